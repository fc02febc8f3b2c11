#include "problem/bounds.h"

#include <math.h>

static bool round_inwards(size_t j, double *low, double *high, error *err)
{
    if (ceil(*low) > floor(*high))
        return fail(err,
                    "variable %zu is an integer, but no whole number lies between its bounds "
                    "%.15g and %.15g",
                    j + 1, *low, *high);
    *low = ceil(*low) + 0.0;
    *high = floor(*high) + 0.0;
    return true;
}

static bool read_bounds(const problem *p, const config *c, const char *plugin, double *low,
                        double *high, error *err)
{
    const value *lower = config_get(c, "bounds", "lower");
    const value *upper = config_get(c, "bounds", "upper");
    if (!value_fits(lower, p->dimension, err) || !value_fits(upper, p->dimension, err))
        return false;
    for (size_t j = 0; j < p->dimension; j++) {
        low[j] = -INFINITY;
        high[j] = INFINITY;
    }
    const clm_bounds *own = problem_extension(p, CLM_EXT_BOUNDS);
    if (own && own->fill)
        own->fill(p->instances[0][0], low, high);

    for (size_t j = 0; j < p->dimension; j++) {
        if (!(low[j] <= high[j] && low[j] < INFINITY && high[j] > -INFINITY))
            return fail(err, "%s gives variable %zu the impossible bounds %g and %g", plugin, j + 1,
                        low[j], high[j]);
        const double from = value_at(lower, j, -INFINITY), to = value_at(upper, j, INFINITY);
        const ini_entry *blamed = from > to || from >= high[j] ? lower->entry : upper->entry;
        if (from > to)
            return ini_fail(blamed, err, "lower = %g is above upper = %g for variable %zu", from,
                            to, j + 1);
        if (from > high[j] || to < low[j] || from == INFINITY || to == -INFINITY)
            return ini_fail(
                blamed, err,
                "the bounds %g and %g leave variable %zu no value; the plugin allows %g "
                "to %g",
                from, to, j + 1, low[j], high[j]);
        low[j] = fmax(low[j], from);
        high[j] = fmin(high[j], to);
        if (p->integer && p->integer[j] && !round_inwards(j, &low[j], &high[j], err))
            return false;
    }
    return true;
}

const double *bounds_make(problem *p, const config *c, const char *plugin, error *err)
{
    const size_t n = p->dimension;
    double *written = pool_take(c->entries.memory, 4 * n, sizeof *written);
    if (!pool_sufficed(c->entries.memory, err) ||
        !read_bounds(p, c, plugin, written, written + n, err))
        return NULL;
    double *lower = written + 2 * n, *upper = written + 3 * n;
    for (size_t j = 0; j < n; j++) {
        const double low = written[j], high = written[n + j];
        /* A range that lies wholly out there is meant as it is. */
        lower[j] = low <= -NO_BOUND && high > -NO_BOUND ? -INFINITY : low;
        upper[j] = high >= NO_BOUND && low < NO_BOUND ? INFINITY : high;
        p->bounded = p->bounded || isfinite(lower[j]) || isfinite(upper[j]);
    }
    p->lower = lower;
    p->upper = upper;
    return written;
}
