#include "support.h"

#include "lineup.h"

#include <math.h>

/* As factors between a spacing and the potential's bond, either way. Past the first it is odd. No
 * close-packed solid is past the second, and nothing is denser by the third: even in ice, the bond
 * of a hydrogen is a quarter of the oxygen's size. */
static const double ODD = 1.5, ODD_IF_PACKED = 2, TOO_DENSE = 5;
/* An atom is close-packed if so many others are at most this much farther than the nearest. No
 * sheet or covalent network has as many. */
enum { PACKED_NEIGHBOURS = 8 };
static const double SHELL = 1.2;
/* Fewer atoms are anchors, which may lie as far apart as they like. */
enum { FEWEST_IN_SOLID = 4 };

typedef struct surroundings {
    double gap, bond; /* to the nearest fixed atom: the distance, and what the potential wants */
    size_t neighbours;
} surroundings;

static double square_between(const roster *r, size_t i, size_t j)
{
    const double *a = r->places + 3 * i, *b = r->places + 3 * j;
    return i == j ? INFINITY : pow(a[0] - b[0], 2) + pow(a[1] - b[1], 2) + pow(a[2] - b[2], 2);
}

static surroundings around(const material *m, size_t atom)
{
    const roster *r = &m->roster;
    size_t nearest = atom, neighbours = 0;
    double least = INFINITY;
    for (size_t j = 0; j < r->fixed; j++)
        if (square_between(r, atom, j) < least)
            least = square_between(r, atom, nearest = j);
    for (size_t j = 0; j < r->fixed; j++)
        neighbours += square_between(r, atom, j) < SHELL * SHELL * least;
    return (surroundings){sqrt(least), m->lengths[r->kind[atom]][r->kind[nearest]], neighbours};
}

bool support_check(const clm_setup *setup, const material *m)
{
    const size_t count = m->roster.fixed;
    size_t odd = 0, wrong = 0, far_off = 0;
    bool packed = false;
    surroundings example = {0};
    for (size_t atom = 0; atom < count && count > 1; atom++) {
        const surroundings s = around(m, atom);
        if (s.gap == 0)
            return setup->fail(setup, "fixed", "fixed atom %zu lies at the place of another",
                               atom + 1);
        const double squeeze = s.bond / s.gap;
        const double factor = count < FEWEST_IN_SOLID ? squeeze : fmax(squeeze, 1 / squeeze);
        packed |= s.neighbours >= PACKED_NEIGHBOURS;
        example = factor > ODD ? s : example;
        odd += factor > ODD;
        far_off += factor > ODD_IF_PACKED;
        wrong += squeeze > TOO_DENSE;
    }
    char words[160];
    (void)snprintf(words, sizeof words,
                   "neighbours among the fixed atoms are %.4g apart, but their bond under this "
                   "potential is %.4g long",
                   example.gap, example.bond);
    if (2 * (packed ? far_off : wrong) > count)
        return setup->fail(setup, "fixed",
                           "%s, so the file is in another unit; scale its coordinates, or give the "
                           "potential's parameters for those atoms",
                           words);
    if (2 * odd > count)
        option_warning(setup, "%s; check the file's unit. The energy includes their own pairs",
                       words);
    return true;
}
