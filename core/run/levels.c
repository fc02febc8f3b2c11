#include "run/levels.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* As a share of their size: the search does not tell energies apart that are closer than this. */
static const double ROUNDING = 2 * LEVEL_SHARE;
enum { USUAL_DECIMALS = 6, USUAL_DIGITS = 9, SURE_DIGITS = 15, MOST_EXTRA_DIGITS = 6 };

const char *levels_text(const levels *l, double energy, char text[ENERGY_TEXT_SIZE])
{
    const double size = fabs(energy), room = SURE_DIGITS - 1 - floor(log10(size));
    if (size >= 1 && room >= 0)
        snprintf(text, ENERGY_TEXT_SIZE, "%.*f", (int)fmin(USUAL_DECIMALS + l->extra_digits, room),
                 energy);
    else
        snprintf(text, ENERGY_TEXT_SIZE, "%.*g", USUAL_DIGITS + l->extra_digits, energy);
    return text;
}

static bool apart(double low, double high) { return fabs(high - low) > ROUNDING * fabs(low); }

bool levels_rise_at(const levels *l, size_t rank)
{
    return rank >= l->lowest_count && apart(l->minima[rank - 1].energy, l->minima[rank].energy);
}

/* Near zero, rounding is no share of the energy. But while the first minima do not account for all
 * the starts that reached the lowest energy, the next one has it too. */
static size_t count_lowest(const result *r)
{
    size_t count = 0;
    for (uint64_t starts = 0; count < r->minimum_count; starts += r->minima[count++].times_found)
        if (starts >= r->times_found && apart(r->minima[0].energy, r->minima[count].energy))
            break;
    return count;
}

static bool look_alike(const levels *l, size_t count, size_t shown)
{
    for (size_t rank = 1, before = 0; rank < count && shown > 1; rank++) {
        char low[ENERGY_TEXT_SIZE], high[ENERGY_TEXT_SIZE];
        if (!levels_rise_at(l, rank))
            continue;
        if (strcmp(levels_text(l, l->minima[before].energy, low),
                   levels_text(l, l->minima[rank].energy, high)) == 0)
            return true;
        before = rank;
        shown--;
    }
    return false;
}

levels levels_of(const result *r, size_t shown)
{
    levels l = {r->minima, count_lowest(r), 0};
    while (l.extra_digits < MOST_EXTRA_DIGITS && look_alike(&l, r->minimum_count, shown))
        l.extra_digits++;
    return l;
}
