#include "problem/prior.h"

#include "base/clamp.h"
#include "problem/integers.h"

#include <math.h>

bool prior_read_start(problem *p, config *c, error *err)
{
    const value *given = config_get(c, "search", "start");
    const clm_start_point *own = given->as.text ? NULL : problem_extension(p, CLM_EXT_START);
    if (!given->as.text && !own)
        return true;
    if (!value_fits(given, p->dimension, err))
        return false;
    double *start = pool_take(c->entries.memory, p->dimension, sizeof *start);
    if (start && own)
        own->fill(p->instances[0][0], start);
    for (size_t j = 0; start && j < p->dimension; j++) {
        const double wanted = value_at(given, j, start[j]);
        if (!isfinite(wanted))
            return fail(err, "the plugin's first guess of variable %zu is not finite", j + 1);
        start[j] = clamp(wanted, p->lower[j], p->upper[j]);
        if (start[j] != wanted)
            config_note(c, "the first guess lies outside the bounds, so the nearest point inside "
                           "takes its place");
    }
    if (start)
        integers_round(p, start);
    p->start = start;
    return pool_sufficed(c->entries.memory, err);
}

/* A bound that is a number will do, even one that stands for none. */
static bool check_range(const prior *source, const config *c, size_t j, const double written[2],
                        error *err)
{
    const value *kind = config_get(c, "prior", "kind");
    const value *lower = config_get(c, "prior", "lower"), *upper = config_get(c, "prior", "upper");
    const double low = source->lower[j], high = source->upper[j];
    const bool lacks_lower = isinf(low) && isinf(written[0]);
    if (lacks_lower || (isinf(high) && isinf(written[1])))
        return ini_fail(kind->entry, err, "\"kind = %s\" needs \"%s\", in [prior] or in [bounds]",
                        kind->as.text, lacks_lower ? "lower" : "upper");
    const ini_entry *blamed = lower->entry   ? lower->entry
                              : upper->entry ? upper->entry
                                             : kind->entry;
    if (low > high)
        return ini_fail(blamed, err, "lower = %g is above upper = %g for variable %zu", low, high,
                        j + 1);
    if (source->kind == PRIOR_LOGUNIFORM && low <= 0 && high >= 0 && low != high)
        return ini_fail(blamed, err,
                        "a log-uniform range cannot reach zero, but variable %zu has %g to %g",
                        j + 1, low, high);
    return true;
}

static void note_open_ends(const prior *source, config *c, const problem *p)
{
    for (size_t j = 0; j < p->dimension && !p->start; j++)
        if (isinf(source->lower[j]) || isinf(source->upper[j]))
            config_note(c,
                        "nothing says where to start a variable that lacks a bound, so it starts "
                        "near 0, or near its one bound; a [prior] can give a better guess");
}

static bool configure_range(prior *source, config *c, const problem *p,
                            const double *written_bounds, error *err)
{
    const value *lower = config_get(c, "prior", "lower"), *upper = config_get(c, "prior", "upper");
    if (!value_fits(lower, p->dimension, err) || !value_fits(upper, p->dimension, err))
        return false;
    double *low = pool_take(c->entries.memory, 2 * p->dimension, sizeof *low);
    if (!low)
        return pool_sufficed(c->entries.memory, err);
    double *high = low + p->dimension;
    source->lower = low;
    source->upper = high;
    for (size_t j = 0; j < p->dimension; j++) {
        low[j] = value_at(lower, j, p->lower[j]);
        high[j] = value_at(upper, j, p->upper[j]);
        if (low[j] <= high[j] && low[j] < p->upper[j] && high[j] > p->lower[j]) {
            low[j] = fmax(low[j], p->lower[j]);
            high[j] = fmin(high[j], p->upper[j]);
        }
        const double written[2] = {written_bounds[j], written_bounds[p->dimension + j]};
        if (!check_range(source, c, j, written, err))
            return false;
    }
    note_open_ends(source, c, p);
    return true;
}

static bool configure_rows(prior *source, const config *c, const problem *p, error *err)
{
    const value *file = config_get(c, "prior", "file");
    if (!file->entry)
        return ini_fail(config_get(c, "prior", "kind")->entry, err,
                        "\"kind = file\" needs \"file\" in [prior]");
    return points_read(p, file->as.text, &source->rows, err) ||
           ini_fail(file->entry, err, "%s", err->message);
}

bool prior_configure(prior *source, config *c, const problem *p, const double *written_bounds,
                     error *err)
{
    source->kind = (prior_kind)config_get(c, "prior", "kind")->as.number;
    if (source->kind == PRIOR_LIBRARY)
        return true;
    source->mean = config_get(c, "prior", "mean");
    source->sigma = config_get(c, "prior", "sigma");
    if ((source->mean && !value_fits(source->mean, p->dimension, err)) ||
        (source->sigma && !value_fits(source->sigma, p->dimension, err)))
        return false;
    switch (source->kind) {
    case PRIOR_PLUGIN:
        if (!p->plugin->initial) {
            *source = (prior){PRIOR_UNIFORM, .lower = p->lower, .upper = p->upper};
            note_open_ends(source, c, p);
        }
        return true;
    case PRIOR_UNIFORM:
    case PRIOR_LOGUNIFORM:
        return configure_range(source, c, p, written_bounds, err);
    case PRIOR_BALL:
        source->radius = config_get(c, "prior", "radius")->as.number;
        return true;
    case PRIOR_FILE:
        return configure_rows(source, c, p, err);
    default:
        return true;
    }
}
