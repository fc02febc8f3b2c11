#include "check/slope.h"

#include "base/clamp.h"

#include <math.h>
#include <stdbool.h>

/* From a tenth of a variable's scale down to 1e-12 of it. With a whole number as the ratio,
 * rounded energies would often give equal quotients by chance. */
#define USUAL_RUNGS 19
/* A variable may be far smaller than its scale, and the energy's features with it. The ladder then
 * goes on down to this share of the variable itself, but no further than 1e-60 of the scale. */
#define SHORTEST_SHARE 1e-7
#define MOST_RUNGS 97
#define LONGEST_STEP 0.1
#define STEP_RATIO 4.13
/* Near the cube root of the precision, so that a good gradient is mostly settled in two calls. */
#define FIRST_RUNG 7

/* No wrong gradient comes this close to a difference by chance. */
#define MATCH 1e-5
/* Less than this is forgiven: it does the search no harm, and single precision gives it. */
#define TOLERANCE 1e-4
/* A discrepancy must be this many times the differences' own scatter. */
#define SAFETY 30

typedef struct rung {
    double step;
    double excess;  /* of the difference quotient over the claimed slope; NaN if there is none */
    bool flat;      /* both energies were equal, perhaps only by rounding */
    double scatter; /* NaN unless both neighbours have an excess */
} rung;

static double energy_along(const slope_site *site, size_t first, size_t count, double step,
                           double *predicted)
{
    bool inside = true;
    for (size_t i = first; i < first + count; i++) {
        site->x[i] = site->point[i] + step * site->direction[i];
        inside = inside && site->x[i] >= site->lower[i] && site->x[i] <= site->upper[i];
        /* By the step really taken, after rounding. */
        if (site->direction[i] != 0)
            *predicted += site->g[i] * (site->x[i] - site->point[i]);
    }
    const double energy = inside ? site->energy(site->context, site->x) : NAN;
    for (size_t i = first; i < first + count; i++)
        site->x[i] = site->point[i];
    return energy;
}

static rung climb(const slope_site *site, size_t first, size_t count, int index)
{
    const double step = LONGEST_STEP / pow(STEP_RATIO, index);
    double rise = 0;
    double fall = 0;
    const double ahead = energy_along(site, first, count, step, &rise);
    const double behind = energy_along(site, first, count, -step, &fall);
    const double excess = ((ahead - behind) - (rise - fall)) / (2 * step);
    return (rung){step, isfinite(excess) ? excess : NAN, ahead == behind, NAN};
}

/* Sets each rung's uncertainty from its two neighbours, and from the noise that shorter steps show:
 * an energy with cancellation inside is far noisier than its size says. */
static void measure_scatter(rung *rungs, int height, double noise)
{
    for (rung *r = rungs + height - 2; r > rungs; r--) {
        const double below = fabs(r->excess - r[1].excess);
        noise = fmax(noise, below * r[1].step);
        r->scatter = fabs(r[-1].excess - r->excess) + below + noise / r[1].step;
    }
}

static slope judge(const rung *rungs, int height, double claimed)
{
    const rung *best = NULL;
    double least = INFINITY;
    bool level = true; /* so far */
    for (const rung *r = rungs + 1; r < rungs + height - 1; r++) {
        level = level && (r[-1].flat || isnan(r[-1].excess));
        /* Where longer steps saw a change, short ones that see none have only lost it. */
        if ((level || !r[1].flat) && r->scatter < least) {
            best = r;
            least = r->scatter;
        }
    }
    if (!best)
        return (slope){SLOPE_UNCLEAR, claimed, NAN};

    const double measured = claimed + best->excess;
    const double size = fmax(fabs(claimed), fabs(measured));
    if (fabs(best->excess) <= SAFETY * least + TOLERANCE * size)
        return (slope){SAFETY * least < size || size == 0 ? SLOPE_AGREES : SLOPE_UNCLEAR, claimed,
                       measured};
    /* Long steps can agree on the slope of a trend, while short ones follow its ripples. */
    for (const rung *r = rungs + 1; r < rungs + height - 1; r++)
        if (fabs(r->excess) + r->scatter < fabs(best->excess) / 10)
            return (slope){SLOPE_AGREES, claimed, claimed + r->excess};
    return (slope){SLOPE_DIFFERS, claimed, measured};
}

static int ladder_height(const slope_site *site, size_t first, size_t count)
{
    double shortest = LONGEST_STEP;
    for (size_t i = first; i < first + count; i++)
        if (site->point[i] != 0 && site->direction[i] != 0)
            shortest = fmin(shortest, SHORTEST_SHARE * fabs(site->point[i] / site->direction[i]));
    return (int)clamp(1 + log(LONGEST_STEP / shortest) / log(STEP_RATIO), USUAL_RUNGS, MOST_RUNGS);
}

slope slope_compare(const slope_site *site, size_t first, size_t count)
{
    double claimed = 0;
    for (size_t i = first; i < first + count; i++)
        claimed += site->direction[i] != 0 ? site->g[i] * site->direction[i] : 0;

    rung rungs[MOST_RUNGS];
    const int height = ladder_height(site, first, count);
    for (int turn = 0; turn < 2 * height; turn++) {
        const int index = FIRST_RUNG + (turn % 2 ? (turn + 1) / 2 : -turn / 2);
        if (index < 0 || index >= height)
            continue;
        rungs[index] = climb(site, first, count, index);
        if (!rungs[index].flat && fabs(rungs[index].excess) < MATCH * fabs(claimed))
            return (slope){SLOPE_AGREES, claimed, claimed + rungs[index].excess};
    }
    measure_scatter(rungs, height, site->noise);
    return judge(rungs, height, claimed);
}

double slope_discrepancy(slope s)
{
    return s.verdict == SLOPE_DIFFERS
               ? fabs(s.claimed - s.measured) / fmax(fabs(s.claimed), fabs(s.measured))
               : 0;
}
