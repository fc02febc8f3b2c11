#include "problem/shape.h"

#include "problem/draw.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Gives each scale to about 9%. */
enum { DRAWS = 64 };
/* Scales within this factor of the median differ by chance, and L-BFGS would pay for the noise. */
static const double SAME_SCALE = 1.5;
/* The scale of a variable that the prior does not vary, relative to its value. */
static const double POINT_PRIOR_SCALE = 0.25;

/* The least scale of a variable of a list, relative to that of the plugin's own prior. */
static const double LEAST_LIST_SCALE = 0.01;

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
    if (!try_to_draw(p, worker, stream, member, x))
        memcpy(x, sh->mean, p->dimension * sizeof *x);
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

/* A list that is only the origin has the scale 1 throughout. */
static bool all_zero(const double *values, size_t n)
{
    for (size_t j = 0; j < n; j++)
        if (values[j] != 0)
            return false;
    return true;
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

bool shape_measure(shape *sh, store *s, const problem *p, uint64_t seed, error *err)
{
    const size_t n = p->dimension;
    sh->mean = store_reals(s, "prior_mean", n);
    sh->scale = store_reals(s, "prior_scale", n);
    sh->weight = store_reals(s, "prior_weight", n);
    sh->variance = store_scratch(s, n, sizeof(double));
    double *x = store_scratch(s, 3 * n, sizeof *x);
    if (store_failed(s))
        return fail(err, "out of memory for %zu variables", n);

    rng stream = rng_stream(seed, RNG_SURVEY, 0);
    if (!sum_squares(p, &stream, sh->mean, sh->scale, x, err))
        return false;
    sh->starts = count_starts(sh, p, &stream, x, x + n);
    /* A list says little of lengths: a value near 0 would get a tiny scale, and never move. So the
     * plugin's own prior gives a floor, or the lengths themselves where its moves do the exploring.
     */
    problem unlisted = *p;
    unlisted.prior = NULL;
    double *own = x + 2 * n;
    const bool borrows = sh->starts && p->plugin->initial && !all_zero(sh->mean, n);
    if (borrows && !sum_squares(&unlisted, &stream, x + n, own, x, err))
        return false;

    sh->free_count = 0;
    for (size_t j = 0; j < n; j++) {
        sh->mean[j] = clamp(sh->mean[j], p->lower[j], p->upper[j]);
        const double deviation = sqrt(sh->scale[j] / (DRAWS - 1));
        sh->scale[j] = deviation > 0 ? deviation : scale_without_spread(p, j, sh->mean[j]);
        const double borrowed = borrows ? sqrt(own[j] / (DRAWS - 1)) : 0;
        if (borrowed > 0)
            sh->scale[j] = p->moves ? borrowed : fmax(sh->scale[j], LEAST_LIST_SCALE * borrowed);
        if (!(sh->scale[j] < 1e150))
            return fail(err, "the prior of variable %zu is wider than the limit of 1e150", j);
        sh->free_count += sh->scale[j] > 0;
    }
    pool_scales(sh, n, x);
    for (size_t j = 0; j < n; j++) {
        sh->variance[j] = sh->scale[j] * sh->scale[j];
        sh->weight[j] = sh->scale[j] > 0 ? 1 / fmax(sh->variance[j], 1e-300) : 0;
    }
    return true;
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

void fold_into_bounds(const problem *p, double *x)
{
    if (!p->bounded)
        return;
    for (size_t j = 0; j < p->dimension; j++) {
        const double lower = p->lower[j], upper = p->upper[j];
        for (int fold = 0; fold < 4 && (x[j] < lower || x[j] > upper); fold++)
            x[j] = 2 * (x[j] < lower ? lower : upper) - x[j];
        x[j] = clamp(x[j], lower, upper);
    }
}
