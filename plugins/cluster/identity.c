#include "identity.h"

#include "cluster.h"
#include "signature.h"

#include <math.h>
#include <stdlib.h>

/* In bonds. An atom farther than this from all others has left: no minimum has such a gap. */
static const float EVAPORATED = 1.5F;
/* In bond energies. No minimum pays this much for one pair, unless a confinement forces it to. */
static const double OVERLAPPING = 20;
/* In bonds. A metal's dimer is longer than this, and its tables may hold nonsense below it. */
static const double SHORTEST_IN_METAL = 0.6;
/* A dimer or trimer of any size may be a point on a curve of the potential. */
enum { FEWEST_FOR_UNITS = 4 };

int cluster_same(void *self, const double *a, const double *b)
{
    const cluster *c = self;
    return same_atoms(&c->material->roster, c->material->bond.length, a, b, c->signatures);
}

/* The shortest distance from a moving atom to any other, or `closest` if that is less. */
static float closest_pair(surface *s, float closest)
{
    for (cloud earlier = s->atoms; earlier.count-- > s->fixed;) {
        const vec3 atom = cloud_at(&earlier, earlier.count);
        for (size_t k = s->scans->near(&earlier, atom, closest, s->found); k-- > 0;)
            closest =
                fminf(closest, sqrtf(squared_distance(atom, cloud_at(&earlier, s->found[k]))));
    }
    return closest;
}

/* `closest` is a share of the shortest bond. */
static bool overlaps(const cluster *c, double closest)
{
    const material *m = c->material;
    const double pressure = c->confine * pow(m->bond.length, 2) / m->bond.energy * (double)c->atoms;
    if (m->potential.family != FAMILY_PAIRS)
        return !(closest > SHORTEST_IN_METAL / (1 + pressure));
    const double r = closest * pair_spacing(&m->potential.law);
    double slope;
    return !(r > 0 && pair_energy(&m->potential.law, r * r, &slope) < OVERLAPPING * (1 + pressure));
}

int cluster_valid(void *self, const double *x)
{
    cluster *c = self;
    const material *m = c->material;
    surface *s = &c->workshop.surface;
    workshop_place(&c->workshop, x, m->shortest);
    return !overlaps(c, closest_pair(s, 1)) &&
           surface_connected(s, EVAPORATED * (float)(m->longest / m->shortest));
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_gap(size_t atoms, const double *x, double *squares)
{
    for (size_t i = 0; i < atoms; i++) {
        squares[i] = INFINITY;
        for (size_t j = 0; j < atoms; j++) {
            const double *a = x + 3 * i, *b = x + 3 * j;
            const double dx = a[0] - b[0], dy = a[1] - b[1], dz = a[2] - b[2];
            const double square = dx * dx + dy * dy + dz * dz;
            if (j != i && square < squares[i])
                squares[i] = square;
        }
    }
    qsort(squares, atoms, sizeof *squares, ascending);
    return sqrt(squares[atoms / 2]);
}

double cluster_foreign_unit(void *self, const double *x)
{
    cluster *c = self;
    if (c->atoms < FEWEST_FOR_UNITS || c->material->roster.fixed || cluster_valid(c, x))
        return 0;
    const double unit = median_gap(c->atoms, x, c->signatures) / c->material->bond.length;
    if (!isnormal(unit) || (unit < EVAPORATED && unit * EVAPORATED > 1))
        return 0;
    for (size_t j = 0; j < 3 * c->atoms; j++)
        c->signatures[j] = x[j] / unit;
    return cluster_valid(c, c->signatures) ? unit : 0;
}
