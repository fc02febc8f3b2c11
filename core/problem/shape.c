#include "problem/shape.h"

#include "problem/constraints.h"
#include "problem/draw.h"
#include "problem/integers.h"
#include "problem/prior.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Gives each scale to about 9%. */
enum { DRAWS = 64 };
/* Scales within this factor of the median differ by chance, and L-BFGS would pay for the noise. */
static const double SAME_SCALE = 1.5;
/* The scale of a variable that the prior does not vary, relative to its value. */
static const double POINT_PRIOR_SCALE = 0.25;

/* The prior keeps this share of the starts, in case the learned scales hold in one place only. */
static const double PRIOR_SHARE = 0.25;
/* The others are spread over this range of the learned scales, which are rough. */
static const double LEAST_SPREAD = 0.5, MOST_SPREAD = 4;

static bool try_to_draw(const problem *p, size_t worker, rng *stream, size_t member, double *x)
{
    for (int attempt = 0; attempt < 100; attempt++)
        if (problem_draw(p, worker, stream, member, x))
            return true;
    return false;
}

void shape_draw(const shape *sh, const problem *p, size_t worker, rng *stream, size_t member,
                double *x)
{
    if (sh->learned && rng_uniform(stream) > PRIOR_SHARE) {
        const double spread = rng_log_uniform(stream, LEAST_SPREAD, MOST_SPREAD);
        for (size_t j = 0; j < p->dimension; j++)
            x[j] = sh->mean[j] + spread * sh->scale[j] * rng_normal(stream);
        fold_into_bounds(p, x);
    } else if (!try_to_draw(p, worker, stream, member, x)) {
        memcpy(x, sh->mean, p->dimension * sizeof *x);
    }
}

void shape_scatter(const shape *sh, const problem *p, rng *stream, double *x)
{
    for (size_t j = 0; j < p->dimension; j++)
        x[j] += sh->scale[j] * rng_normal(stream);
    fold_into_bounds(p, x);
}

static size_t count_starts(const shape *sh, const problem *p, rng *stream, double *first, double *x)
{
    const size_t bytes = p->dimension * sizeof *x;
    shape_draw(sh, p, 0, stream, 0, first);
    shape_draw(sh, p, 0, stream, 0, x);
    if (memcmp(first, x, bytes) != 0)
        return 0;
    size_t count = 1;
    for (; count < DRAWS; count++) {
        shape_draw(sh, p, 0, stream, count, x);
        if (memcmp(first, x, bytes) == 0)
            break;
    }
    return count;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void pool_scales(shape *sh, size_t n, double *sorted)
{
    memcpy(sorted, sh->scale, n * sizeof *sorted);
    qsort(sorted, n, sizeof *sorted, ascending);
    const double median = sorted[n - 1 - sh->free_count / 2];
    for (size_t j = 0; j < n; j++)
        if (sh->scale[j] < SAME_SCALE * median && SAME_SCALE * sh->scale[j] > median)
            sh->scale[j] = median;
}

static double scale_without_spread(const problem *p, size_t j, double mean)
{
    const double width = p->upper[j] - p->lower[j];
    if (isfinite(width))
        return width / sqrt(12);
    return mean != 0 ? POINT_PRIOR_SCALE * fabs(mean) : 1;
}

/* Welford's running mean and sum of squares, over draws into x. */
static bool sum_squares(const problem *p, rng *stream, double *mean, double *squares, double *x,
                        error *err)
{
    memset(mean, 0, p->dimension * sizeof *mean);
    memset(squares, 0, p->dimension * sizeof *squares);
    for (size_t draw = 0; draw < DRAWS; draw++) {
        if (!try_to_draw(p, 0, stream, draw, x))
            return fail(err, "the prior gives NaN or infinity, or leaves entries of x unwritten");
        const double share = 1 / (double)(draw + 1);
        for (size_t j = 0; j < p->dimension; j++) {
            const double offset = x[j] - mean[j];
            mean[j] += share * offset;
            squares[j] += offset * (x[j] - mean[j]);
        }
    }
    return true;
}

static void keep_arrays(shape *sh, store *s, size_t n, size_t m)
{
    store_enter(s, "shape", 0);
    sh->prior_mean = store_reals(s, "prior_mean", n);
    sh->prior_scale = store_reals(s, "prior_scale", n);
    sh->mean = store_reals(s, "mean", n);
    sh->scale = store_reals(s, "scale", n);
    sh->variance = store_reals(s, "variance", n);
    sh->weight = store_reals(s, "weight", n);
    sh->resolution = store_reals(s, "resolution", n);
    sh->spread = store_reals(s, "spread", m);
    sh->slack = store_reals(s, "slack", m);
    KEEP_REALS(s, sh, energy_spread);
    KEEP_WORDS(s, sh, learned);
    KEEP_REALS(s, sh, noise);
    store_leave(s);
}

bool shape_measure(shape *sh, store *s, const problem *p, uint64_t seed, error *err)
{
    const size_t n = p->dimension;
    keep_arrays(sh, s, n, p->constraint_count);
    sh->likeliest = p->start ? p->start : sh->prior_mean;
    double *x = store_scratch(s, 2 * n, sizeof *x);
    if (store_failed(s))
        return fail(err, "out of memory for %zu variables", n);

    rng stream = rng_stream(seed, RNG_SURVEY, 0);
    if (!sum_squares(p, &stream, sh->mean, sh->scale, x, err))
        return false;
    sh->starts = count_starts(sh, p, &stream, x, x + n);
    /* A file gives places, not lengths. Those are the plugin's own, if it has a prior. */
    problem unlisted = *p;
    unlisted.prior = NULL;
    if (sh->starts && p->prior && p->prior->kind == PRIOR_FILE && p->plugin->initial &&
        !sum_squares(&unlisted, &stream, x + n, sh->scale, x, err))
        return false;

    sh->free_count = 0;
    for (size_t j = 0; j < n; j++) {
        sh->prior_mean[j] = clamp(sh->mean[j], p->lower[j], p->upper[j]);
        const double deviation = sqrt(sh->scale[j] / (DRAWS - 1));
        sh->scale[j] = deviation > 0 ? deviation : scale_without_spread(p, j, sh->prior_mean[j]);
        if (!(sh->scale[j] < 1e150))
            return fail(err, "the prior of variable %zu is wider than the limit of 1e150", j);
        sh->free_count += sh->scale[j] > 0;
    }
    pool_scales(sh, n, x);
    memcpy(sh->prior_scale, sh->scale, n * sizeof *x);
    shape_learn(sh, p, NULL, NULL);
    for (size_t k = 0; k < p->constraint_count; k++)
        sh->spread[k] = 1;
    return true;
}

void shape_learn(shape *sh, const problem *p, const double *mean, const double *scale)
{
    sh->learned = scale != NULL;
    for (size_t j = 0; j < p->dimension; j++) {
        sh->mean[j] = mean ? mean[j] : sh->prior_mean[j];
        sh->scale[j] = scale ? scale[j] : sh->prior_scale[j];
        sh->variance[j] = sh->scale[j] * sh->scale[j];
        sh->weight[j] = sh->scale[j] > 0 ? 1 / fmax(sh->variance[j], 1e-300) : 0;
    }
}

double shape_remoteness(const shape *sh, size_t n, const double *x)
{
    double sum = 0;
    for (size_t j = 0; j < n; j++) {
        const double z =
            sh->prior_scale[j] > 0 ? (x[j] - sh->likeliest[j]) / sh->prior_scale[j] : 0;
        sum += z * z;
    }
    return sum;
}

double shape_distance(const shape *sh, size_t n, const double *a, const double *b, double enough)
{
    double largest = 0;
    for (size_t j = 0; j < n && largest <= enough * enough; j++) {
        const double square = sh->weight[j] * (a[j] - b[j]) * (a[j] - b[j]);
        largest = square > largest ? square : largest;
    }
    return sqrt(largest);
}

bool shape_admits(const shape *sh, const problem *p, const double *values)
{
    for (size_t k = 0; k < p->constraint_count; k++)
        if (constraint_violation(&p->constraints[k], values[k]) > sh->slack[k])
            return false;
    return true;
}

void fold_into_bounds(const problem *p, double *x)
{
    integers_round(p, x);
    if (!p->bounded)
        return;
    for (size_t j = 0; j < p->dimension; j++) {
        const double lower = p->lower[j], upper = p->upper[j];
        for (int fold = 0; fold < 4 && (x[j] < lower || x[j] > upper); fold++)
            x[j] = 2 * (x[j] < lower ? lower : upper) - x[j];
        x[j] = clamp(x[j], lower, upper);
    }
}
