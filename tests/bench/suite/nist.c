/* nist.so: the residual sum of squares of a NIST reference fit, read from NIST's own .dat file. */
#include "nist_models.h"

#include <clm/plugin.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define MAX_OBSERVATIONS 1024

typedef struct fit {
    const nist_model *model;
    size_t parameters, observations, stated_observations;
    double lower[MAX_PARAMETERS], upper[MAX_PARAMETERS];
    double y[MAX_OBSERVATIONS], x[MAX_OBSERVATIONS];
} fit;

static const clm_option options[] = {
    {"file", CLM_FILE, NULL, .help = "NIST's .dat file, as published"},
    /* 4 is the least whole factor at which all six boxes hold the certified values. */
    {"widen", CLM_REAL, "4", 1, 1e6,
     .help = "The box and the uniform prior reach this factor beyond NIST's two starting points"},
    {0},
};

/* What follows `label` at the start of a line, or NULL. */
static const char *after(const char *line, const char *label)
{
    line += strspn(line, " \t");
    return strncmp(line, label, strlen(label)) == 0 ? line + strlen(label) : NULL;
}

/* Returns the rest of the text, or NULL unless it starts with two numbers. */
static const char *read_pair(const char *text, double pair[2])
{
    for (size_t k = 0; k < 2; k++) {
        char *end = NULL;
        pair[k] = strtod(text, &end);
        if (end == text || !isfinite(pair[k]))
            return NULL;
        text = end;
    }
    return text + strspn(text, " \t\r\n");
}

static void add_parameter(fit *self, const double starts[2], double widen)
{
    const double low = fmin(starts[0], starts[1]);
    const double high = fmax(starts[0], starts[1]);
    self->lower[self->parameters] = low > 0 ? low / widen : low * widen;
    self->upper[self->parameters++] = high > 0 ? high * widen : high / widen;
}

static void read_line(fit *self, const char *line, double widen)
{
    const char *name = after(line, "Dataset Name:");
    for (const nist_model *model = nist_models; name && model->name; model++)
        if (after(name, model->name))
            self->model = model;

    const char *count = after(line, "Number of Observations:");
    if (count)
        self->stated_observations = strtoul(count, NULL, 10);

    double pair[2];
    const char *equals = after(line, "b") ? strchr(line, '=') : NULL;
    if (equals && read_pair(equals + 1, pair) && self->parameters < MAX_PARAMETERS)
        add_parameter(self, pair, widen);

    const char *rest = read_pair(line, pair);
    if (rest && !*rest && self->observations < MAX_OBSERVATIONS) {
        self->y[self->observations] = pair[0];
        self->x[self->observations++] = pair[1];
    }
}

/* NULL, or what is wrong with the file. */
static const char *read_fit(fit *self, const char *path, double widen)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return "cannot be opened";
    char line[256];
    while (fgets(line, sizeof line, file))
        read_line(self, line, widen);
    (void)fclose(file);

    if (!self->model)
        return "is not NIST's ASCII file of Bennett5, BoxBOD, Eckerle4, MGH09, Rat42 or Thurber";
    if (self->parameters != self->model->parameters)
        return "lacks two starting values for each parameter";
    if (self->observations == 0 || self->observations != self->stated_observations)
        return "does not have the number of observations that it states";
    return NULL;
}

static void *create(const clm_setup *setup)
{
    const char *path = clm_text(setup, "file");
    if (!path)
        return setup->fail(setup, "file", "name one of NIST's .dat files");
    fit *self = calloc(1, sizeof *self);
    if (!self)
        return setup->fail(setup, NULL, "out of memory");
    const char *fault = read_fit(self, path, clm_real(setup, "widen"));
    if (!fault)
        return self;
    free(self);
    return setup->fail(setup, "file", "%s %s", path, fault);
}

static size_t dimension(void *self) { return ((fit *)self)->parameters; }

/* g may be NULL. */
static double gradient(void *self, const double *b, double *g)
{
    const fit *data = self;
    double slopes[MAX_PARAMETERS];
    double sum = 0;
    if (g)
        memset(g, 0, data->parameters * sizeof *g);
    for (size_t k = 0; k < data->observations; k++) {
        const double residual = data->model->predict(b, data->x[k], g ? slopes : NULL) - data->y[k];
        sum += residual * residual;
        for (size_t i = 0; g && i < data->parameters; i++)
            g[i] += 2 * residual * slopes[i];
    }
    return sum;
}

static double energy(void *self, const double *b) { return gradient(self, b, NULL); }

static void initial(void *self, clm_rng *rng, double *b)
{
    const fit *data = self;
    for (size_t i = 0; i < data->parameters; i++)
        b[i] = data->lower[i] + (data->upper[i] - data->lower[i]) * clm_uniform(rng);
}

static void fill_bounds(void *self, double *lower, double *upper)
{
    const fit *data = self;
    memcpy(lower, data->lower, data->parameters * sizeof *lower);
    memcpy(upper, data->upper, data->parameters * sizeof *upper);
}

static const void *extension(void *self, const char *name)
{
    static const clm_bounds bounds = {fill_bounds};
    (void)self;
    return strcmp(name, CLM_EXT_BOUNDS) == 0 ? &bounds : NULL;
}

CLM_PLUGIN(.name = "nist", .description = "NIST's reference curve fits", .options = options,
           .create = create, .destroy = free, .dimension = dimension, .energy = energy,
           .gradient = gradient, .initial = initial, .extension = extension);
