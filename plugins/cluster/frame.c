#include "frame.h"

#include "cluster.h"
#include "elements.h"
#include "identity.h"
#include "xyz_read.h"

#include <string.h>

typedef struct arrival {
    cluster *cluster;
    clm_points *points;
    size_t frames;
} arrival;

/* One kind under a pair potential is the same whatever it is called. */
static bool any_name_serves(const material *m, const char *name)
{
    return m->roster.kinds == 1 && (m->potential.family == FAMILY_PAIRS ||
                                    roster_has_labels(&m->roster) || !element_named(name));
}

/* Whether the names tell the kinds. If not, the atoms are taken in their order. */
static bool named(const material *m, const xyz_frame *frame)
{
    const char *name = frame->atoms[0].name;
    return xyz_second_kind(frame) ||
           (!any_name_serves(m, name) &&
            (element_named(name) || roster_find(&m->roster, name) < m->roster.kinds));
}

static bool refuse_atom(const arrival *a, const xyz_frame *frame, const xyz_atom *atom)
{
    const material *m = a->cluster->material;
    char formula[FORMULA_SIZE];
    roster_formula(&m->roster, formula);
    const xyz_atom *second = xyz_second_kind(frame);
    if (second && m->roster.kinds == 1 && m->potential.family == FAMILY_PAIRS)
        a->points->fail(a->points, second->line,
                        "the file has several elements, %s and %s, but the plugin's atoms are all "
                        "alike; give them one symbol, or give ljcluster.so a sigma for each",
                        frame->atoms[0].name, second->name);
    else
        a->points->fail(a->points, atom->line, "the composition %s has no place for this %s%s",
                        formula, *atom->name ? atom->name : "atom",
                        m->roster.fixed ? ", and no fixed atom lies here" : "");
    return false;
}

static bool sort_atoms(const arrival *a, const xyz_frame *frame, double *x)
{
    const roster *r = &a->cluster->material->roster;
    const bool by_name = named(a->cluster->material, frame);
    size_t next[MAX_KINDS + 1] = {0}, placed = 0;
    for (const xyz_atom *atom = frame->atoms; atom < frame->atoms + frame->count; atom++) {
        if (fixed_atom_at(r->places, r->fixed, atom->place) < r->fixed)
            continue;
        const size_t kind = by_name ? xyz_kind_of(atom, r) : 0;
        while (by_name && next[kind] < r->moving && r->kind[r->fixed + next[kind]] != kind)
            next[kind]++;
        if (next[kind] == r->moving)
            return refuse_atom(a, frame, atom);
        memcpy(x + 3 * next[kind]++, atom->place, sizeof atom->place);
        placed++;
    }
    if (placed < r->moving)
        a->points->fail(a->points, frame->atoms[0].line, "two atoms lie at one fixed atom's place");
    return placed == r->moving;
}

static bool in_own_units(const arrival *a, const double *x)
{
    const material *m = a->cluster->material;
    const double unit = cluster_foreign_unit(a->cluster, x), bond = m->bond.length;
    if (unit > 0)
        a->points->fail(a->points, 0,
                        "nearest neighbours are %.4g apart, but a bond of this potential is %.4g "
                        "long; %sdivide the coordinates by %.4g",
                        unit * bond, bond,
                        material_has_sigma(m) ? "give problem.sigma and problem.epsilon, or " : "",
                        unit);
    return unit == 0;
}

/* The first frame shows the file's unit. Later ones may be a cluster that flies apart. */
static bool take_frame(void *context, const xyz_frame *frame)
{
    arrival *a = context;
    double *x = a->cluster->point;
    if (!sort_atoms(a, frame, x) || (a->frames++ == 0 && !in_own_units(a, x)))
        return false;
    a->points->add(a->points, x);
    return true;
}

int cluster_read(void *self, const char *path, const char *text, clm_points *points)
{
    cluster *c = self;
    const roster *r = &c->material->roster;
    const bool plain = r->kinds == 1 && !r->fixed && c->material->potential.family == FAMILY_PAIRS;
    arrival a = {c, points, 0};
    const xyz_request request = {&c->frame, roster_size(r),
                                 plain ? "problem.atoms is" : "the cluster has", take_frame, &a};
    return xyz_read(path, text, &request, points);
}
