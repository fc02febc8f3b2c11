#include "poses.h"

#include "droplet.h"

#include <strings.h>

/* In angstroms. The geometry of another model, or of a calculation, is nearer than this. */
static const double MISFIT = 0.25;

typedef struct arrival {
    droplet *droplet;
    clm_points *points;
} arrival;

/* A molecule's atoms, in its own frame and as the file has them, each about their centroid. */
typedef struct match {
    size_t count;
    vector own[MAX_SITES], seen[MAX_SITES];
    vector own_middle, seen_middle;
} match;

static vector centre_all(vector *places, size_t count)
{
    vector middle = {0};
    for (size_t k = 0; k < count; k++)
        middle = sum(middle, scaled(1 / (double)count, places[k]));
    for (size_t k = 0; k < count; k++)
        places[k] = less(places[k], middle);
    return middle;
}

/* Returns the element that the atoms lack, or NULL. */
static const element *pair_atoms(const species *s, const xyz_atom *atoms, match *m)
{
    bool used[MAX_SITES] = {false};
    size_t count = 0;
    for (size_t k = 0; k < s->site_count; k++)
        count += s->sites[k].element != NULL;
    m->count = 0;
    for (const site *at = s->sites; at < s->sites + s->site_count; at++) {
        if (!at->element)
            continue;
        size_t k = 0;
        while (k < count &&
               (used[k] || (*atoms[k].name && strcasecmp(atoms[k].name, at->element->symbol) != 0)))
            k++;
        if (k == count)
            return at->element;
        used[k] = true;
        m->own[m->count] = at->place;
        m->seen[m->count++] = vector_at(atoms[k].place);
    }
    m->own_middle = centre_all(m->own, m->count);
    m->seen_middle = centre_all(m->seen, m->count);
    return NULL;
}

/* By the atom farthest from the centroid, and the one farthest from that axis. Returns the largest
 * distance that is left between an atom and its place in the file. */
static double align(const match *m, double q[4])
{
    size_t first = 0, second = 0;
    for (size_t k = 0; k < m->count; k++)
        first = norm(m->own[k]) > norm(m->own[first]) ? k : first;
    for (size_t k = 0; k < m->count; k++)
        if (norm(outer(m->own[first], m->own[k])) > norm(outer(m->own[first], m->own[second])))
            second = k;
    rotation_between((vector[]){m->own[first], m->own[second]},
                     (vector[]){m->seen[first], m->seen[second]}, q);
    double misfit = 0;
    for (size_t k = 0; k < m->count; k++)
        misfit = fmax(misfit, norm(less(rotated(q, m->own[k]), m->seen[k])));
    return misfit;
}

static bool take_frame(void *context, const xyz_frame *frame)
{
    const arrival *in = context;
    const assembly *a = in->droplet->assembly;
    double *x = in->droplet->point, q[4];
    const xyz_atom *atoms = frame->atoms;
    for (size_t k = 0; k < frame->count; k++)
        if (atoms[k].fixed) {
            in->points->fail(in->points, atoms[k].line,
                             "move_mask marks this atom as fixed, but molecules cannot be held "
                             "fixed; remove that column");
            return false;
        }
    for (size_t i = 0; i < a->count; i++) {
        match m = {0};
        const element *lacking = pair_atoms(a->molecules[i].species, atoms, &m);
        if (lacking) {
            in->points->fail(in->points, atoms->line,
                             "molecule %zu begins here, and lacks an atom of %s; list the atoms "
                             "molecule by molecule",
                             i + 1, lacking->symbol);
            return false;
        }
        const double misfit = align(&m, q);
        if (!(misfit < MISFIT)) {
            in->points->fail(in->points, atoms->line,
                             "molecule %zu begins here, and is %.2g angstroms off its rigid shape; "
                             "the limit is %g",
                             i + 1, misfit, MISFIT);
            return false;
        }
        vector_put(less(m.seen_middle, rotated(q, m.own_middle)), x + 3 * i);
        set_turn(a, i, q, x);
        atoms += m.count;
    }
    in->points->add(in->points, x);
    return true;
}

int droplet_read(void *self, const char *path, const char *text, clm_points *points)
{
    droplet *d = self;
    arrival in = {d, points};
    const xyz_request request = {&d->frame, d->assembly->roster.moving, "problem.count gives",
                                 take_frame, &in};
    return xyz_read(path, text, &request, points);
}
