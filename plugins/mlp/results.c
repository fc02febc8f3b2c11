#include "results.h"

#include "forecast.h"
#include "saved.h"

#include <math.h>
#include <stdlib.h>

/* Sums of squares over rows, in units of the target's scale. */
typedef struct squares {
    double best, mean, spread;
} squares;

/* A comma, then the shorter of 15 and 17 digits that reads back exactly. */
static void write_number(FILE *file, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value)
        snprintf(text, sizeof text, "%.17g", value);
    fputc(',', file);
    fputs(text, file);
}

static void write_text(FILE *file, const char *text)
{
    fputc(',', file);
    clm_write_cell(file, text);
}

static void write_variable_names(FILE *file, const dataset *data)
{
    for (size_t i = 0; i < data->variable_count; i++)
        write_text(file, data->variables[i].name);
}

static void write_variables(FILE *file, const dataset *data, const double *row)
{
    for (const variable *v = data->variables; v < data->variables + data->variable_count; v++) {
        if (!v->categorical)
            write_number(file, *row);
        for (size_t level = 0; level < v->level_count; level++)
            if (row[level] != 0)
                write_text(file, v->levels[level]);
        row += variable_width(v);
    }
}

/* A saved network has no ensemble. */
static bool has_ensemble(const forecaster *f) { return f->data->train.count > 0; }

static const char *forecast_names(const forecaster *f)
{
    return has_ensemble(f) ? ",prediction,ensemble_mean,ensemble_spread" : ",prediction";
}

static void write_forecast(FILE *file, const forecaster *f, forecast y)
{
    fprintf(file, ",%.17g", y.best);
    if (has_ensemble(f))
        fprintf(file, ",%.17g,%.17g", y.mean, y.spread);
}

static double unit_of(const dataset *data)
{
    const double scale = data->columns[data->inputs].scale;
    return scale > 0 ? scale : 1;
}

/* Writes each row with its forecast, if there is a file. */
static squares score(forecaster *f, const rows *set, const char *set_name, FILE *file)
{
    const size_t inputs = f->net.inputs;
    const double unit = unit_of(f->data);
    squares sum = {0};
    for (size_t i = 0; i < set->count; i++) {
        const double *row = set->values + i * (inputs + 1);
        const forecast y = forecast_row(f, set, i);
        sum.best += pow((y.best - row[inputs]) / unit, 2);
        sum.mean += pow((y.mean - row[inputs]) / unit, 2);
        sum.spread += pow(y.spread / unit, 2);
        if (!file)
            continue;
        fprintf(file, "%zu,%s", set->origin[i] + 1, set_name);
        write_variables(file, f->data, row);
        write_number(file, row[inputs]);
        write_forecast(file, f, y);
        fputc('\n', file);
    }
    return sum;
}

static double root_mean(const dataset *data, double sum, size_t count)
{
    return unit_of(data) * sqrt(sum / (double)count);
}

static errors write_fit(forecaster *f, clm_sink *sink)
{
    const dataset *data = f->data;
    const size_t trained = data->train.count, tested = data->test.count;
    FILE *file = sink->file(sink, "fit.csv");
    if (file) {
        fputs("row,set", file);
        write_variable_names(file, data);
        write_text(file, data->target_name);
        fprintf(file, "%s\n", forecast_names(f));
    }
    const squares train = score(f, &data->train, "train", file);
    const squares test = score(f, &data->test, "test", file);
    const errors found = {root_mean(data, train.best, trained), root_mean(data, test.best, tested),
                          0};
    if (trained > 0)
        sink->figure(sink, "train_rmse", found.train);
    if (tested > 0)
        sink->figure(sink, "test_rmse", found.test);
    if (!has_ensemble(f))
        return found;
    sink->figure(sink, "ensemble_train_rmse", root_mean(data, train.mean, trained));
    if (tested > 0)
        sink->figure(sink, "ensemble_test_rmse", root_mean(data, test.mean, tested));
    sink->figure(sink, "ensemble_spread",
                 root_mean(data, train.spread + test.spread, trained + tested));
    return found;
}

/* A cell of the user's own table. Digits stay as they are, since 007 may be a name. */
static void copy_cell(FILE *file, const source *s, size_t row, size_t column)
{
    const char *text = s->cells->text(s->table, row, column);
    const double number = s->cells->number(s->table, row, column);
    if (text[strspn(text, "0123456789")] == '\0')
        fprintf(file, ",%s", text);
    else if (isnan(number))
        write_text(file, text);
    else
        write_number(file, number);
}

static void write_other_names(FILE *file, source *s, const bool *is_input)
{
    static const char *const ours[] = {"row", "prediction", "ensemble_mean", "ensemble_spread"};
    if (s->cells->label(s->table, 0))
        fputs(",row_label", file);
    for (size_t column = 0; column < s->table->columns; column++) {
        const char *name = source_name(s, column);
        bool taken = false;
        for (size_t i = 0; i < sizeof ours / sizeof *ours; i++)
            taken |= strcmp(name, ours[i]) == 0;
        if (!is_input[column] && taken)
            fprintf(file, ",given_%s", name);
        else if (!is_input[column])
            write_text(file, name);
    }
}

/* Every row of the user's table, with its other columns last. One that was left out has no
 * prediction. */
static void write_predictions(forecaster *f, const bool *is_input, FILE *file)
{
    const dataset *data = f->data;
    source s = data->fresh_source;
    fputs("row", file);
    write_variable_names(file, data);
    fputs(forecast_names(f), file);
    write_other_names(file, &s, is_input);
    for (size_t row = 0, next = 0; row < s.table->rows; row++) {
        fprintf(file, "\n%zu", row + 1);
        if (next < data->fresh.count && data->fresh.origin[next] == row) {
            write_variables(file, data, data->fresh.values + next * (data->inputs + 1));
            write_forecast(file, f, forecast_row(f, &data->fresh, next++));
        } else {
            for (size_t i = 0; i < data->variable_count; i++)
                copy_cell(file, &s, row, s.columns[i]);
            fputs(has_ensemble(f) ? ",,," : ",", file);
        }
        const char *label = s.cells->label(s.table, row);
        if (label)
            write_text(file, label);
        for (size_t column = 0; column < s.table->columns; column++)
            if (!is_input[column])
                copy_cell(file, &s, row, column);
    }
    fputc('\n', file);
}

static size_t predict(forecaster *f, clm_sink *sink)
{
    const source *s = &f->data->fresh_source;
    bool *is_input = calloc(s->table->columns, sizeof *is_input);
    FILE *file = is_input ? sink->file(sink, PREDICTIONS_FILE) : NULL;
    for (size_t i = 0; file && i < f->data->variable_count; i++)
        is_input[s->columns[i]] = true;
    if (file)
        write_predictions(f, is_input, file);
    free(is_input);
    return file ? f->data->fresh.count : 0;
}

/* The scaling is folded in, so that the weights apply to the user's own numbers. */
static void write_weights(const dataset *data, network net, const double *theta, FILE *file)
{
    const column *target = &data->columns[net.inputs];
    fputs(WEIGHTS_HEADER, file);
    for (size_t input = 0; input < net.inputs; input++)
        write_text(file, data->columns[input].name);
    fputs(",bias\n", file);
    for (size_t unit = 0; unit < net.hidden; unit++) {
        double bias = theta[network_beta(net, unit)];
        fprintf(file, "%d,%zu", WEIGHTS_VERSION, unit + 1);
        write_number(file, unit == 0 ? target->centre : 0);
        write_number(file, target->scale * theta[unit]);
        for (size_t input = 0; input < net.inputs; input++) {
            const column *c = &data->columns[input];
            const double weight = c->scale > 0 ? theta[network_v(net, unit, input)] / c->scale : 0;
            bias -= weight * c->centre;
            write_number(file, weight);
        }
        write_number(file, bias);
        fputc('\n', file);
    }
}

errors results_write(const dataset *data, network net, clm_cpu cpu, const clm_outcome *outcome,
                     clm_sink *sink)
{
    FILE *file = data->train.count > 0 ? sink->file(sink, "weights.csv") : NULL;
    if (file)
        write_weights(data, net, outcome->x, file);
    errors found = {NAN, NAN, 0};
    forecaster f;
    const bool open = forecaster_open(&f, data, net, cpu, outcome);
    if (open && data->train.count + data->test.count > 0)
        found = write_fit(&f, sink);
    if (open && data->fresh.count > 0)
        sink->figure(sink, "predicted_rows", (double)(found.predicted = predict(&f, sink)));
    forecaster_close(&f);
    return found;
}

void results_headline(const dataset *data, errors found, char *text, size_t size)
{
    FILE *out = fmemopen(text, size, "w");
    if (!out)
        return;
    const size_t trained = data->train.count, tested = data->test.count;
    if (tested > 0)
        fprintf(out, "the network's test error is %.4g (root mean square, on %zu row%s)",
                found.test, tested, tested == 1 ? "" : "s");
    if (trained > 0 && tested > 0)
        fprintf(out, "; its training error is %.4g", found.train);
    else if (trained > 0)
        fprintf(out, "the network's training error is %.4g (root mean square); no rows test it",
                found.train);
    if (found.predicted > 0)
        fprintf(out, "%s%zu prediction%s in " PREDICTIONS_FILE, trained + tested > 0 ? "; " : "",
                found.predicted, found.predicted == 1 ? " is" : "s are");
    else if (trained + tested == 0)
        fputs("no predictions were saved", out);
    fclose(out);
}
