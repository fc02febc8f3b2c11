#include "saved.h"

#include "results.h"
#include "selection.h"

#include <math.h>
#include <stdlib.h>

enum { FORMAT, UNIT, OFFSET, OUTPUT_WEIGHT, FIRST_INPUT };

/* The host owns all that this points to. */
typedef struct input {
    const char *name;
    const double *weights; /* of each unit */
    const double *values;  /* of each row to predict for */
} input;

struct saved_model {
    size_t units, rows, input_count;
    const double *offsets, *output_weights, *biases;
    input inputs[];
};

static bool check_options(const clm_setup *setup)
{
    static const char *const of_training[] = {"data",  "target",  "inputs", "ignore",
                                              "decay", "holdout", "test"};
    for (size_t i = 0; i < sizeof of_training / sizeof *of_training; i++)
        if (clm_text(setup, of_training[i]))
            return setup->fail(setup, of_training[i],
                               "\"%s\" is for training, and \"model\" only predicts; leave one out",
                               of_training[i]);
    return clm_text(setup, "predict") ||
           setup->fail(setup, "model", "\"model\" needs \"predict\", the table to predict for");
}

static bool check_format(const clm_setup *setup, const clm_table *file)
{
    const char *path = clm_text(setup, "model");
    if (!file->names || file->columns < FIRST_INPUT + 2 ||
        strcasecmp(file->names[FORMAT], "format") != 0 ||
        strcasecmp(file->names[file->columns - 1], "bias") != 0)
        return setup->fail(setup, "model", "%s is not the weights.csv of a run of mlp.so", path);
    const double *format = file->column(file, FORMAT), *unit = file->column(file, UNIT);
    for (size_t row = 0; format && unit && row < file->rows; row++) {
        if (format[row] != WEIGHTS_VERSION)
            return setup->fail(setup, "model", "%s has format %g, but this release reads format %d",
                               path, format[row], WEIGHTS_VERSION);
        if (unit[row] != (double)(row + 1))
            return setup->fail(setup, "model", "%s: unit %zu is missing or out of place", path,
                               row + 1);
    }
    return format && unit;
}

/* Without the apostrophe that clm_write_cell puts before a formula. */
static const char *plain_name(const char *name)
{
    return name + (name[0] == '\'' && strspn(name + 1, "=+-@") > 0);
}

static bool read_weights(const clm_table *file, saved_model *model)
{
    model->units = file->rows;
    model->input_count = file->columns - FIRST_INPUT - 1;
    for (size_t i = 0; i < model->input_count; i++) {
        model->inputs[i].name = plain_name(file->names[FIRST_INPUT + i]);
        if (!(model->inputs[i].weights = file->column(file, FIRST_INPUT + i)))
            return false;
    }
    return (model->offsets = file->column(file, OFFSET)) &&
           (model->output_weights = file->column(file, OUTPUT_WEIGHT)) &&
           (model->biases = file->column(file, file->columns - 1));
}

/* True if the inputs had no names and stood in their file's order, so that order alone is safe. */
static bool goes_by_order(const saved_model *model)
{
    const size_t length = strlen(UNNAMED_COLUMN);
    unsigned long last = 0;
    for (const input *in = model->inputs; in < model->inputs + model->input_count; in++) {
        const unsigned long number = strncmp(in->name, UNNAMED_COLUMN, length) == 0
                                         ? strtoul(in->name + length, NULL, 10)
                                         : 0;
        if (number <= last)
            return false;
        last = number;
    }
    return true;
}

static bool read_inputs(const clm_setup *setup, saved_model *model)
{
    const clm_table *fresh = clm_read_table(setup, "predict");
    if (!fresh)
        return false;
    const bool named = has_name(fresh, 0);
    if (!named && !(goes_by_order(model) && fresh->columns == model->input_count))
        return setup->fail(setup, "predict",
                           "%s needs a header that names the model's inputs, such as \"%s\"",
                           clm_text(setup, "predict"), model->inputs[0].name);
    model->rows = fresh->rows;
    for (size_t i = 0; i < model->input_count; i++) {
        input *in = &model->inputs[i];
        if (!(in->values = named ? clm_column(fresh, in->name) : fresh->column(fresh, i)))
            return false;
    }
    return true;
}

saved_model *saved_load(const clm_setup *setup)
{
    const clm_table *file = check_options(setup) ? clm_read_table(setup, "model") : NULL;
    if (!file || !check_format(setup, file))
        return NULL;
    saved_model *model = calloc(1, sizeof *model + file->columns * sizeof(input));
    if (!model)
        return setup->fail(setup, NULL, "not enough memory");
    if (read_weights(file, model) && read_inputs(setup, model))
        return model;
    free(model);
    return NULL;
}

static double predict(const saved_model *model, size_t row)
{
    double y = 0;
    for (size_t unit = 0; unit < model->units; unit++) {
        double sum = model->biases[unit];
        for (size_t i = 0; i < model->input_count; i++)
            sum += model->inputs[i].weights[unit] * model->inputs[i].values[row];
        y += model->offsets[unit] + model->output_weights[unit] * tanh(sum);
    }
    return y;
}

void saved_predict(const saved_model *model, clm_sink *sink)
{
    FILE *file = sink->file(sink, "predictions.csv");
    sink->figure(sink, "predicted_rows", file ? (double)model->rows : 0);
    if (!file)
        return;
    fputs("row,", file);
    for (size_t i = 0; i < model->input_count; i++) {
        clm_write_cell(file, model->inputs[i].name);
        fputc(',', file);
    }
    fputs("prediction\n", file);
    for (size_t row = 0; row < model->rows; row++) {
        fprintf(file, "%zu", row + 1);
        for (size_t i = 0; i < model->input_count; i++)
            write_number(file, model->inputs[i].values[row]);
        fprintf(file, ",%.17g\n", predict(model, row));
    }
}
