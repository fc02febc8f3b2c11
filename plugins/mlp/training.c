#include "training.h"

#include "network.h"
#include "selection.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Points of the true sine that a fit is tested on: some ten to each of the paper's samples. */
enum { SINE_TEST_ROWS = 201 };

static const double USUAL_HOLDOUT = 0.2;
/* Fitting p weights to N rows adds about p / N to the squared error: here half a percent. Further
 * rows would mostly add time, unless the table is quick to fit anyway. */
static const double ROWS_PER_WEIGHT = 200, ENOUGH_ROWS = 20000;

static clm_rng *data_stream(const clm_setup *setup)
{
    return setup->random(setup, (uint64_t)clm_integer(setup, "data_seed"));
}

/* Evenly spaced over [-pi, pi]. */
static bool sample_sine(rows *made, size_t count, double noise, clm_rng *rng)
{
    if (!rows_make(made, count, 1))
        return false;
    for (size_t row = 0; row < count; row++) {
        const double u = M_PI * (2 * (double)row / (double)(count - 1) - 1);
        made->values[2 * row] = u;
        made->values[2 * row + 1] = sin(u) + noise * clm_normal(rng);
    }
    return true;
}

static bool load_sine(const clm_setup *setup, dataset *data)
{
    static const char *const need_data[] = {"target",     "inputs", "ignore",
                                            "categories", "test",   "predict"};
    for (size_t i = 0; i < sizeof need_data / sizeof *need_data; i++)
        if (clm_text(setup, need_data[i]))
            return setup->fail(setup, need_data[i],
                               "\"%s\" needs \"data\", the table to learn from", need_data[i]);
    clm_rng *rng = data_stream(setup);
    const size_t samples = (size_t)clm_integer(setup, "samples");
    data->variable_count = (data->variables = calloc(1, sizeof(variable))) != NULL;
    return (data->variables && (data->variables->name = strdup("u")) &&
            (data->target_name = strdup("d")) && dataset_lay_out(setup, data) &&
            sample_sine(&data->train, samples, clm_real(setup, "noise"), rng) &&
            sample_sine(&data->test, SINE_TEST_ROWS, 0, rng)) ||
           out_of_memory(setup);
}

static double rows_to_hold_out(const clm_setup *setup, const dataset *data)
{
    const double count = (double)data->train.count;
    if (clm_text(setup, "holdout"))
        return round(clm_real(setup, "holdout") * count);
    const network net = {data->inputs, (size_t)clm_integer(setup, "hidden")};
    const double enough = fmax(ENOUGH_ROWS, ROWS_PER_WEIGHT * (double)network_weights(net));
    return fmax(round(USUAL_HOLDOUT * count), count - enough);
}

/* Moves a random share of the training rows to the test rows, keeping their order (Knuth's
 * selection sampling). At least one row stays. */
static bool hold_out(const clm_setup *setup, dataset *data)
{
    const size_t count = data->train.count, width = data->inputs + 1;
    const size_t wanted = (size_t)fmin(rows_to_hold_out(setup, data), (double)count - 1);
    if (!rows_make(&data->test, wanted, data->inputs))
        return out_of_memory(setup);
    clm_rng *rng = data_stream(setup);
    data->train.count = data->test.count = 0;
    for (size_t row = 0; row < count; row++) {
        const bool held = clm_bits(rng) % (count - row) < wanted - data->test.count;
        rows *to = held ? &data->test : &data->train;
        memmove(to->values + to->count * width, data->train.values + row * width,
                width * sizeof(double));
        to->origin[to->count++] = row;
    }
    return true;
}

static bool load_other(const clm_setup *setup, const source *learned, const char *option,
                       source *other, dataset *data)
{
    const bool is_test = strcmp(option, "test") == 0;
    return source_open(setup, option, data->variable_count + 1, other) &&
           selection_match(setup, learned, data->variable_count, other) &&
           dataset_read(setup, data, other, is_test, is_test ? &data->test : &data->fresh);
}

static bool load_tables(const clm_setup *setup, dataset *data)
{
    source learned = {0}, test = {0};
    const bool loaded = source_open(setup, "data", 0, &learned) &&
                        selection_make(setup, &learned, data) && dataset_lay_out(setup, data) &&
                        dataset_read(setup, data, &learned, true, &data->train) &&
                        (clm_text(setup, "test") ? load_other(setup, &learned, "test", &test, data)
                                                 : hold_out(setup, data)) &&
                        (!clm_text(setup, "predict") ||
                         load_other(setup, &learned, "predict", &data->fresh_source, data));
    source_close(&learned);
    source_close(&test);
    return loaded;
}

/* The mean and the standard deviation over the training rows, safe from overflow. A column that
 * never varies there has no scale: the network sees it as 0. */
static void standardize(const dataset *data, size_t index, column *c)
{
    const size_t count = data->train.count, width = data->inputs + 1;
    const double *values = data->train.values + index;
    double unit = 0, mean = 0, squares = 0;
    for (size_t row = 0; row < count; row++)
        unit = fmax(unit, fabs(values[row * width]));
    for (size_t row = 0; unit > 0 && row < count; row++) {
        const double value = values[row * width] / unit, step = value - mean;
        mean += step / (double)(row + 1);
        squares += step * (value - mean);
    }
    c->centre = unit * mean;
    c->scale = unit * sqrt(squares / (double)count);
    /* Else a rare category would be a huge input, which the decay hardly restrains. */
    if (c->is_category && c->scale > 0)
        c->scale = 1;
}

bool training_load(const clm_setup *setup, dataset *data)
{
    const bool loaded = clm_text(setup, "data") ? load_tables(setup, data) : load_sine(setup, data);
    for (size_t i = 0; loaded && clm_integer(setup, "scale") && i <= data->inputs; i++)
        standardize(data, i, &data->columns[i]);
    return loaded;
}
