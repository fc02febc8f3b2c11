#include "identity.h"

#include "cluster.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In spacings. Minima are converged a hundred times better; moving one atom of a thousand to
 * another site changes a signature ten times more. */
static const double SAME_SIGNATURE = 2e-4;
/* In spacings. An atom farther than this from all others has left: no minimum has such a gap. */
static const float EVAPORATED = 1.5F;
/* In bond energies. No minimum pays this much for one pair, unless a confinement forces it to. */
static const double OVERLAPPING = 20;
/* A dimer or trimer of any size may be a point on a curve of the potential. */
enum { FEWEST_FOR_UNITS = 4 };

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Two sorted lists that no symmetry changes: each atom's distance from the centroid, then the same
 * in the metric of the cluster's own second moments, which also tells directions apart. */
static void signature(size_t atoms, const double *x, double *lists)
{
    double centre[3] = {0}, moments[3][3] = {{0}}, trace = 0;
    for (size_t j = 0; j < 3 * atoms; j++)
        centre[j % 3] += x[j] / (double)atoms;
    for (size_t i = 0; i < atoms; i++)
        for (size_t a = 0; a < 3; a++)
            for (size_t b = 0; b < 3; b++)
                moments[a][b] += (x[3 * i + a] - centre[a]) * (x[3 * i + b] - centre[b]);
    for (size_t a = 0; a < 3; a++)
        trace += moments[a][a];

    for (size_t i = 0; i < atoms; i++) {
        double plain = 0, weighted = 0;
        for (size_t a = 0; a < 3; a++) {
            const double offset = x[3 * i + a] - centre[a];
            plain += offset * offset;
            for (size_t b = 0; b < 3; b++)
                weighted += offset * moments[a][b] * (x[3 * i + b] - centre[b]);
        }
        lists[i] = sqrt(plain);
        lists[atoms + i] = weighted > 0 ? sqrt(3 * weighted / trace) : 0;
    }
    qsort(lists, atoms, sizeof *lists, ascending);
    qsort(lists + atoms, atoms, sizeof *lists, ascending);
}

int cluster_same(void *self, const double *a, const double *b)
{
    const cluster *c = self;
    double *of_a = c->block_x, *of_b = c->block_gradient;
    signature(c->atoms, a, of_a);
    signature(c->atoms, b, of_b);
    const double tolerance = SAME_SIGNATURE * pair_spacing(&c->potential);
    for (size_t k = 0; k < 2 * c->atoms; k++)
        if (!(fabs(of_a[k] - of_b[k]) < tolerance))
            return 0;
    return 1;
}

/* Walks from atom to neighbouring atom. Those not yet reached are kept at the front of the cloud,
 * and those waiting for a visit right after them. */
static bool connected(surface *s)
{
    cloud unreached = s->atoms;
    unreached.count--;
    for (size_t waiting = s->atoms.count; waiting-- > unreached.count && unreached.count > 0;) {
        const vec3 atom = cloud_at(&unreached, waiting);
        for (size_t k = s->scans->near(&unreached, atom, EVAPORATED, s->found); k-- > 0;) {
            const vec3 reached = cloud_at(&unreached, s->found[k]);
            cloud_set(&unreached, s->found[k], cloud_at(&unreached, --unreached.count));
            cloud_set(&unreached, unreached.count, reached);
        }
    }
    return unreached.count == 0;
}

/* The shortest distance between atoms, or 1 if that is less. */
static float closest_pair(surface *s)
{
    float closest = 1;
    for (cloud earlier = s->atoms; --earlier.count > 0;) {
        const vec3 atom = cloud_at(&earlier, earlier.count);
        for (size_t k = s->scans->near(&earlier, atom, closest, s->found); k-- > 0;)
            closest =
                fminf(closest, sqrtf(squared_distance(atom, cloud_at(&earlier, s->found[k]))));
    }
    return closest;
}

int cluster_valid(void *self, const double *x)
{
    cluster *c = self;
    surface *s = &c->workshop.surface;
    const double spacing = pair_spacing(&c->potential);
    surface_place(s, c->atoms, x, spacing);
    const double closest = spacing * closest_pair(s);
    double slope;
    const double repulsion = pair_energy(&c->potential, closest * closest, &slope);
    return closest > 0 && repulsion < OVERLAPPING * (1 + c->confine * (double)c->atoms) &&
           connected(s);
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
    if (c->atoms < FEWEST_FOR_UNITS || cluster_valid(c, x))
        return 0;
    const double unit = median_gap(c->atoms, x, c->block_x) / pair_spacing(&c->potential);
    if (!isnormal(unit) || (unit < EVAPORATED && unit * EVAPORATED > 1))
        return 0;
    for (size_t j = 0; j < 3 * c->atoms; j++)
        c->block_x[j] = x[j] / unit;
    return cluster_valid(c, c->block_x) ? unit : 0;
}
