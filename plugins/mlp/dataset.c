#include "dataset.h"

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

static bool out_of_memory(const clm_setup *setup)
{
    return setup->fail(setup, NULL, "not enough memory for the data");
}

static bool rows_make(rows *made, size_t count, size_t inputs)
{
    *made = (rows){count, calloc(count * (inputs + 1) + 1, sizeof(double)),
                   calloc(count + 1, sizeof(size_t))};
    for (size_t row = 0; made->origin && row < count; row++)
        made->origin[row] = row;
    return made->values && made->origin;
}

static void rows_free(rows *made)
{
    free(made->values);
    free(made->origin);
}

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
    static const char *const need_data[] = {"target", "inputs", "ignore", "test", "predict"};
    for (size_t i = 0; i < sizeof need_data / sizeof *need_data; i++)
        if (clm_text(setup, need_data[i]))
            return setup->fail(setup, need_data[i],
                               "\"%s\" needs \"data\", the table to learn from", need_data[i]);
    clm_rng *rng = data_stream(setup);
    const size_t samples = (size_t)clm_integer(setup, "samples");
    data->inputs = 1;
    return ((data->columns = calloc(2, sizeof(column))) && (data->columns[0].name = strdup("u")) &&
            (data->columns[1].name = strdup("d")) &&
            sample_sine(&data->train, samples, clm_real(setup, "noise"), rng) &&
            sample_sine(&data->test, SINE_TEST_ROWS, 0, rng)) ||
           out_of_memory(setup);
}

static bool name_columns(const selection *chosen, dataset *data)
{
    data->inputs = chosen->inputs;
    if (!(data->columns = calloc(data->inputs + 1, sizeof(column))))
        return false;
    for (size_t i = 0; i <= data->inputs; i++) {
        char numbered[32];
        const size_t index = chosen->columns[i];
        const char *name = has_name(chosen->table, index) ? chosen->table->names[index] : numbered;
        snprintf(numbered, sizeof numbered, UNNAMED_COLUMN "%zu", index + 1);
        if (!(data->columns[i].name = strdup(name)))
            return false;
    }
    return true;
}

static bool read_rows(const clm_setup *setup, const selection *chosen, const char *option,
                      size_t columns, rows *read)
{
    const clm_table *table = clm_read_table(setup, option);
    if (!table)
        return false;
    if (!rows_make(read, table->rows, chosen->inputs))
        return out_of_memory(setup);
    for (size_t which = 0; which < columns; which++) {
        const double *values = selection_values(setup, chosen, table, option, which);
        if (!values)
            return false;
        for (size_t row = 0; row < table->rows; row++)
            read->values[row * (chosen->inputs + 1) + which] = values[row];
    }
    return true;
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

static bool load_tables(const clm_setup *setup, const selection *chosen, dataset *data)
{
    if (!name_columns(chosen, data))
        return out_of_memory(setup);
    return read_rows(setup, chosen, "data", data->inputs + 1, &data->train) &&
           (clm_text(setup, "test")
                ? read_rows(setup, chosen, "test", data->inputs + 1, &data->test)
                : hold_out(setup, data)) &&
           (!clm_text(setup, "predict") ||
            read_rows(setup, chosen, "predict", data->inputs, &data->fresh));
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
}

bool dataset_load(const clm_setup *setup, dataset *data)
{
    *data = (dataset){0};
    selection chosen = {0};
    const bool loaded = clm_text(setup, "data")
                            ? selection_read(setup, &chosen) && load_tables(setup, &chosen, data)
                            : load_sine(setup, data);
    free(chosen.columns);
    for (size_t i = 0; loaded && i <= data->inputs; i++) {
        data->columns[i].scale = 1;
        if (clm_integer(setup, "scale"))
            standardize(data, i, &data->columns[i]);
    }
    return loaded;
}

void dataset_free(dataset *data)
{
    for (size_t i = 0; data->columns && i <= data->inputs; i++)
        free(data->columns[i].name);
    free(data->columns);
    rows_free(&data->train);
    rows_free(&data->test);
    rows_free(&data->fresh);
}

void dataset_scale_row(const dataset *data, const double *row, double *scaled)
{
    for (size_t i = 0; i <= data->inputs; i++) {
        const column *c = &data->columns[i];
        scaled[i] = c->scale > 0 ? (row[i] - c->centre) / c->scale : 0;
    }
}
