#include "problem/draw.h"

#include "base/clamp.h"
#include "problem/prior.h"

#include <math.h>

/* In this form the width of the range cannot overflow. */
static double uniform(rng *stream, double low, double high)
{
    const double share = rng_uniform(stream);
    return clamp((1 - share) * low + share * high, low, high);
}

static double log_uniform(rng *stream, double low, double high)
{
    if (low == high)
        return low;
    if (high < 0)
        return -log_uniform(stream, -high, -low);
    return clamp(exp(uniform(stream, log(low), log(high))), low, high);
}

/* For a range with an infinite end: about its point nearest to the guess, as widely as that is
 * large, or 1. A guess that is smaller by far tells of the variable's unit. */
static double open_ended(rng *stream, double guess, double low, double high)
{
    static const double FAR = 1000;
    const double centre = clamp(guess, low, high);
    const double least = guess == 0 ? 1 : fmin(FAR * fabs(guess), 1);
    const double x = centre + fmax(fabs(centre), least) * rng_normal(stream);
    return x < low ? low + (low - x) : x > high ? high - (x - high) : x;
}

/* A direction from normal draws, and a radius whose n-th power is uniform (Muller, 1959). */
static void draw_ball(const prior *source, size_t n, rng *stream, double *x)
{
    double square = 0;
    for (size_t j = 0; j < n; j++) {
        x[j] = rng_normal(stream);
        square += x[j] * x[j];
    }
    const double radius = source->radius * pow(rng_uniform(stream), 1 / (double)n);
    for (size_t j = 0; j < n; j++)
        x[j] = value_at(source->mean, j, 0) + (square > 0 ? radius * x[j] / sqrt(square) : 0);
}

static double draw_variable(const problem *p, rng *stream, size_t member, size_t j)
{
    const prior *source = p->prior;
    if (source->lower) {
        const double lower = source->lower[j], upper = source->upper[j];
        if (isinf(lower) || isinf(upper))
            return open_ended(stream, p->start ? p->start[j] : 0, lower, upper);
        if (source->kind == PRIOR_UNIFORM)
            return uniform(stream, lower, upper);
        if (source->kind == PRIOR_LOGUNIFORM)
            return log_uniform(stream, lower, upper);
    }
    if (source->kind == PRIOR_GAUSSIAN)
        return value_at(source->mean, j, 0) + value_at(source->sigma, j, 1) * rng_normal(stream);
    /* A row outside the box starts from the nearest point inside. */
    const double given = source->rows.x[member % source->rows.count * p->dimension + j];
    const double start = p->bounded ? clamp(given, p->lower[j], p->upper[j]) : given;
    const double noise = value_at(source->sigma, j, 0);
    return noise > 0 ? start + noise * rng_normal(stream) : start;
}

/* Clamping would pile the draws of a wide prior up on the bounds. A mirror image keeps a draw that
 * just missed near its bound; one that missed by more than the box is wide says nothing of where.
 */
static double bring_inside(rng *stream, double x, double low, double high)
{
    if (x >= low && x <= high)
        return x;
    const double passed = x < low ? low : high, image = passed + (passed - x);
    if (image >= low && image <= high && isfinite(image))
        return image;
    return isfinite(low) && isfinite(high) ? uniform(stream, low, high) : passed;
}

bool problem_draw(const problem *p, size_t worker, rng *stream, size_t member, double *x)
{
    const prior_kind kind = p->prior ? p->prior->kind : PRIOR_PLUGIN;
    const size_t n = p->dimension;
    rng_handle handle = rng_lend(stream);
    /* So that an entry which a hook leaves unwritten shows. */
    for (size_t j = 0; j < n; j++)
        x[j] = NAN;
    if (kind == PRIOR_PLUGIN)
        p->plugin->initial(p->instances[0][worker], &handle.face, x);
    else if (kind == PRIOR_LIBRARY)
        p->prior->hooks->draw(p->prior->instances[worker], &handle.face, n, x);
    else if (kind == PRIOR_BALL)
        draw_ball(p->prior, n, stream, x);
    else
        for (size_t j = 0; j < n; j++)
            x[j] = draw_variable(p, stream, member, j);

    for (size_t j = 0; j < n; j++) {
        if (!isfinite(x[j]))
            return false;
        if (p->bounded)
            x[j] = bring_inside(stream, x[j], p->lower[j], p->upper[j]);
    }
    return true;
}
