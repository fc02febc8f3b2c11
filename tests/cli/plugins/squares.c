/* Fits a exp(-k t) cos(w t) to a made-up signal through the residuals extension, with no Jacobian.
 * Its figure `calls` counts them, and it aborts if one leaves the bounds. */
#include <clm/plugin.h>

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS = 40, PARAMETERS = 3 };
static const double LOWER[PARAMETERS] = {0, 0, 0}, UPPER[PARAMETERS] = {10, 2, 12};
static atomic_ulong calls;

static size_t dimension(void *self) { return (void)self, PARAMETERS; }
static size_t count(void *self) { return (void)self, ROWS; }

static void evaluate(void *self, const double *x, const clm_rows *rows)
{
    (void)self;
    calls++;
    for (size_t j = 0; j < PARAMETERS; j++)
        if (!(x[j] >= LOWER[j] && x[j] <= UPPER[j]))
            abort();
    for (size_t i = 0; i < ROWS; i++) {
        const double t = (double)i / 4;
        const double signal = 3 * exp(-0.2 * t) * cos(7 * t) + 0.1 * sin((double)(i * i));
        rows->residuals[i] = x[0] * exp(-x[1] * t) * cos(x[2] * t) - signal;
    }
}

static double energy(void *self, const double *x)
{
    double r[ROWS], sum = 0;
    evaluate(self, x, &(clm_rows){0, ROWS, r, NULL});
    for (size_t i = 0; i < ROWS; i++)
        sum += r[i] * r[i];
    return getenv("SQUARES_HALVED") ? sum / 2 : sum;
}

static void fill_bounds(void *self, double *lower, double *upper)
{
    (void)self;
    memcpy(lower, LOWER, sizeof LOWER);
    memcpy(upper, UPPER, sizeof UPPER);
}

static void write_output(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    (void)self, (void)outcome;
    sink->figure(sink, "calls", (double)calls);
}

static const void *extension(void *self, const char *name)
{
    (void)self;
    static const clm_residuals residuals = {.count = count, .evaluate = evaluate};
    static const clm_bounds bounds = {fill_bounds};
    static const clm_output output = {write_output};
    if (strcmp(name, CLM_EXT_RESIDUALS) == 0)
        return &residuals;
    if (strcmp(name, CLM_EXT_BOUNDS) == 0)
        return &bounds;
    return strcmp(name, CLM_EXT_OUTPUT) == 0 ? &output : NULL;
}

CLM_PLUGIN(.name = "squares", .dimension = dimension, .energy = energy, .extension = extension);
