#include "signature.h"

#include <math.h>
#include <stdlib.h>

/* In bonds. Minima are converged a hundred times better; moving one atom of a thousand to another
 * site changes a signature ten times more. */
static const double SAME_SIGNATURE = 2e-4;
/* In bonds. Each kind's entries are raised by a multiple of this, and so are sorted apart. */
static const double KIND_APART = 1e5;

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Two sorted lists that no symmetry changes: each atom's distance from the centroid, then the same
 * in the metric of the cluster's own second moments, which also tells directions apart. */
static void signature(const roster *r, double bond, const double *x, double *lists)
{
    const size_t atoms = roster_size(r);
    double centre[3] = {0}, moments[3][3] = {{0}}, trace = 0;
    for (size_t j = 0; j < 3 * atoms; j++)
        centre[j % 3] += roster_place(r, x, j / 3)[j % 3] / (double)atoms;
    for (size_t i = 0; i < atoms; i++)
        for (size_t a = 0; a < 3; a++)
            for (size_t b = 0; b < 3; b++)
                moments[a][b] +=
                    (roster_place(r, x, i)[a] - centre[a]) * (roster_place(r, x, i)[b] - centre[b]);
    for (size_t a = 0; a < 3; a++)
        trace += moments[a][a];

    for (size_t i = 0; i < atoms; i++) {
        const double *place = roster_place(r, x, i);
        const double raised = KIND_APART * bond * (2 * r->kind[i] + (i < r->fixed));
        double plain = 0, weighted = 0;
        for (size_t a = 0; a < 3; a++) {
            const double offset = place[a] - centre[a];
            plain += offset * offset;
            for (size_t b = 0; b < 3; b++)
                weighted += offset * moments[a][b] * (place[b] - centre[b]);
        }
        lists[i] = raised + sqrt(plain);
        lists[atoms + i] = raised + (weighted > 0 ? sqrt(3 * weighted / trace) : 0);
    }
    qsort(lists, atoms, sizeof *lists, ascending);
    qsort(lists + atoms, atoms, sizeof *lists, ascending);
}

bool same_atoms(const roster *r, double bond, const double *a, const double *b, double *room)
{
    const size_t length = 2 * roster_size(r);
    signature(r, bond, a, room);
    signature(r, bond, b, room + length);
    for (size_t k = 0; k < length; k++)
        if (!(fabs(room[k] - room[length + k]) < SAME_SIGNATURE * bond))
            return false;
    return true;
}
