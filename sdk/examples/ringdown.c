/* A curve fit with options, bounds, a data file and its own output. SPDX-License-Identifier: MIT
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags clm-plugin) ringdown.c -o ringdown.so -lm
 *     clmhost --plugin ringdown.so --conf ringdown.ini
 *
 * Fits signal = amplitude exp(-decay t) cos(2 pi frequency t + phase) by least squares. Nearly
 * every cycle that the frequency is out by makes another local minimum.
 */
#include <clm/plugin.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TWO_PI 6.283185307179586

enum { AMPLITUDE, DECAY, FREQUENCY, PHASE, PARAMETERS };

typedef struct fit {
    size_t rows;
    const double *time, *signal; /* the host's, shared by all instances */
    double peak, duration, max_frequency;
} fit;

static const clm_option options[] = {
    {"data", CLM_FILE, .help = "A table with a column of times and one of the signal"},
    {"time", CLM_TEXT, "1", .help = "The column of times, by name or number"},
    {"signal", CLM_TEXT, "2", .help = "The column to fit, by name or number"},
    {"max_frequency", CLM_REAL, "10", 1e-12, 1e12, .help = "In cycles per unit of time"},
    {0},
};

static void *create(const clm_setup *setup)
{
    const clm_table *data = clm_read_table(setup, "data");
    const double *time = clm_column(data, clm_text(setup, "time"));
    const double *signal = time ? clm_column(data, clm_text(setup, "signal")) : NULL;
    if (!signal)
        return NULL; /* the host has the reason */
    if (data->rows < PARAMETERS)
        return setup->fail(setup, "data", "%zu rows cannot fix %d parameters", data->rows,
                           PARAMETERS);

    fit *self = malloc(sizeof *self);
    if (!self)
        return setup->fail(setup, NULL, "out of memory");
    *self = (fit){data->rows, time, signal, .max_frequency = clm_real(setup, "max_frequency")};
    for (size_t row = 0; row < self->rows; row++) {
        self->peak = fmax(self->peak, fabs(signal[row]));
        self->duration = fmax(self->duration, fabs(time[row]));
    }
    return self;
}

static size_t dimension(void *self) { return PARAMETERS; }

/* The curve at time t, and its derivative by each parameter. */
static double curve(const double *x, double t, double *slopes)
{
    const double envelope = exp(-x[DECAY] * t);
    const double angle = TWO_PI * x[FREQUENCY] * t + x[PHASE];
    slopes[AMPLITUDE] = envelope * cos(angle);
    slopes[DECAY] = -t * x[AMPLITUDE] * slopes[AMPLITUDE];
    slopes[PHASE] = -x[AMPLITUDE] * envelope * sin(angle);
    slopes[FREQUENCY] = TWO_PI * t * slopes[PHASE];
    return x[AMPLITUDE] * slopes[AMPLITUDE];
}

static double gradient(void *self, const double *x, double *g)
{
    const fit *data = self;
    double sum = 0;
    memset(g, 0, PARAMETERS * sizeof *g);
    for (size_t row = 0; row < data->rows; row++) {
        double slopes[PARAMETERS];
        const double residual = curve(x, data->time[row], slopes) - data->signal[row];
        sum += residual * residual;
        for (size_t i = 0; i < PARAMETERS; i++)
            g[i] += 2 * residual * slopes[i];
    }
    return sum;
}

static double energy(void *self, const double *x)
{
    double unused[PARAMETERS];
    return gradient(self, x, unused);
}

/* Each parameter gets the scale that the data suggest. The search may go beyond it. */
static void initial(void *self, clm_rng *rng, double *x)
{
    const fit *data = self;
    x[AMPLITUDE] = 2 * data->peak * clm_uniform(rng);
    x[DECAY] = 5 / data->duration * clm_uniform(rng);
    x[FREQUENCY] = data->max_frequency * clm_uniform(rng);
    x[PHASE] = TWO_PI * (clm_uniform(rng) - 0.5);
}

/* What is not set stays infinite. */
static void fill_bounds(void *self, double *lower, double *upper)
{
    const fit *data = self;
    lower[AMPLITUDE] = lower[DECAY] = lower[FREQUENCY] = 0;
    upper[FREQUENCY] = data->max_frequency;
}

static void write_output(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    const fit *data = self;
    sink->figure(sink, "amplitude", outcome->x[AMPLITUDE]);
    sink->figure(sink, "decay", outcome->x[DECAY]);
    sink->figure(sink, "frequency", outcome->x[FREQUENCY]);
    sink->figure(sink, "phase", remainder(outcome->x[PHASE], TWO_PI));
    sink->figure(sink, "rms_error", sqrt(outcome->energy / (double)data->rows));

    FILE *file = sink->file(sink, "fit.csv");
    if (!file)
        return;
    fputs("time,signal,fit\n", file);
    for (size_t row = 0; row < data->rows; row++) {
        double unused[PARAMETERS];
        fprintf(file, "%.15g,%.15g,%.15g\n", data->time[row], data->signal[row],
                curve(outcome->x, data->time[row], unused));
    }
}

static const void *extension(void *self, const char *name)
{
    static const clm_bounds bounds = {fill_bounds};
    static const clm_output output = {write_output};
    if (strcmp(name, CLM_EXT_BOUNDS) == 0)
        return &bounds;
    return strcmp(name, CLM_EXT_OUTPUT) == 0 ? &output : NULL;
}

CLM_PLUGIN(.name = "ringdown", .description = "Fits a decaying oscillation to a table",
           .options = options, .create = create, .destroy = free, .dimension = dimension,
           .energy = energy, .gradient = gradient, .initial = initial, .extension = extension);
