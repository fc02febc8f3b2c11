#include "strategy/ladder.h"

#include <float.h>
#include <math.h>

static const double RUNG = 10;
/* A rise that is off by this factor departs from the power. */
static const double DEPARTURE = 2;
/* A smaller rise, in grains, still shows the errors of the minimum's place and energy. */
static const double CLEAR = 1e3;
/* The first rung, in widths; or in the guess, for a variable that has no width. */
static const double FIRST_WIDTHS = 10, FIRST_GUESSES = 1e-7;
/* It climbs to the guess, and this far past the first departure... */
static const double PAST_FIRST = 30;
/* ...or, if there is none, past the guess and the variable's value; and through so many decades. */
static const double PAST_GUESS = 100, LEAST_RUNGS = 8;
enum { LEAST_FLAT_RUNGS = 3 };

bool ladder_begin(ladder *l, double at, double width, double grain, double guess, double room)
{
    const double first = width > 0 ? FIRST_WIDTHS * width : FIRST_GUESSES * guess;
    *l = (ladder){room, fmax(guess, fabs(at) / PAST_GUESS), grain,
                  .distance = fmax(first, 1e3 * DBL_EPSILON * fabs(at))};
    return l->distance > 0 && l->distance <= room;
}

bool ladder_climb(ladder *l, double rise)
{
    const bool clear = !(fabs(rise) <= CLEAR * l->grain),
               rising = clear && rise > 0 && isfinite(rise);
    const double expected = l->rise * pow(RUNG, l->power);
    const bool departs = l->power != 0
                             ? !(rise < DEPARTURE * expected && DEPARTURE * rise > expected)
                             : clear && !rising;
    if (departs) {
        l->first_rise = l->first > 0 ? l->first_rise : l->rise;
        l->first = l->first > 0 ? l->first : l->distance;
        l->last = l->distance;
    }
    l->rungs++;
    l->flat_rungs += fabs(rise) <= l->grain;
    l->power = rising && l->rise > 0 ? log(rise / l->rise) / log(RUNG) + DBL_MIN : 0;
    l->rise = rising ? rise : 0;
    l->below = l->distance;
    l->distance *= RUNG;
    const bool more = l->first > 0 ? l->below < fmax(l->guess, PAST_FIRST * l->first)
                                   : l->below < PAST_GUESS * l->guess || l->rungs < LEAST_RUNGS;
    return more && isfinite(rise) && l->distance <= l->room;
}

bool ladder_flat(const ladder *l)
{
    return l->flat_rungs == l->rungs && l->rungs >= LEAST_FLAT_RUNGS;
}
