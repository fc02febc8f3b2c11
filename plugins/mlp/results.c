#include "results.h"

#include "forecast.h"
#include "saved.h"

#include <math.h>
#include <stdlib.h>

/* Sums of squares over rows, in units of the target's scale. */
typedef struct squares {
    double best, mean, spread;
} squares;

void write_number(FILE *file, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value)
        snprintf(text, sizeof text, "%.17g", value);
    fputc(',', file);
    fputs(text, file);
}

static void write_header(FILE *file, const char *before, const dataset *data, size_t columns,
                         const char *after)
{
    fputs(before, file);
    for (size_t i = 0; i < columns; i++) {
        fputc(',', file);
        clm_write_cell(file, data->columns[i].name);
    }
    fprintf(file, "%s\n", after);
}

/* Predicts for each row, and writes its first `columns` values and the forecast, if there is a
 * file. */
static squares predict_rows(forecaster *f, const rows *set, const char *set_name, size_t columns,
                            FILE *file)
{
    const size_t inputs = f->net.inputs;
    const column *target = &f->data->columns[inputs];
    const double unit = target->scale > 0 ? target->scale : 1;
    squares sum = {0};
    for (size_t i = 0; i < set->count; i++) {
        const double *row = set->values + i * (inputs + 1);
        const forecast y = forecast_row(f, set, i);
        const double best = target->centre + target->scale * y.best;
        const double mean = target->centre + target->scale * y.mean;
        const double spread = target->scale * y.spread;
        sum.best += pow((best - row[inputs]) / unit, 2);
        sum.mean += pow((mean - row[inputs]) / unit, 2);
        sum.spread += pow(spread / unit, 2);
        if (!file)
            continue;
        fprintf(file, "%zu%s", set->origin[i] + 1, set_name);
        for (size_t k = 0; k < columns; k++)
            write_number(file, row[k]);
        fprintf(file, ",%.17g,%.17g,%.17g\n", best, mean, spread);
    }
    return sum;
}

static double root_mean(const dataset *data, double sum, size_t count)
{
    const double scale = data->columns[data->inputs].scale;
    return (scale > 0 ? scale : 1) * sqrt(sum / (double)count);
}

static const char forecast_names[] = ",prediction,ensemble_mean,ensemble_spread";

static void write_fit(forecaster *f, clm_sink *sink)
{
    const dataset *data = f->data;
    const size_t columns = data->inputs + 1, trained = data->train.count, tested = data->test.count;
    FILE *file = sink->file(sink, "fit.csv");
    if (file)
        write_header(file, "row,set", data, columns, forecast_names);
    const squares train = predict_rows(f, &data->train, ",train", columns, file);
    const squares test = predict_rows(f, &data->test, ",test", columns, file);
    sink->figure(sink, "train_rmse", root_mean(data, train.best, trained));
    if (tested > 0)
        sink->figure(sink, "test_rmse", root_mean(data, test.best, tested));
    sink->figure(sink, "ensemble_train_rmse", root_mean(data, train.mean, trained));
    if (tested > 0)
        sink->figure(sink, "ensemble_test_rmse", root_mean(data, test.mean, tested));
    sink->figure(sink, "ensemble_spread",
                 root_mean(data, train.spread + test.spread, trained + tested));
}

/* The scaling is folded in, so that the weights apply to the user's own numbers. */
static void write_weights(const dataset *data, network net, const double *theta, FILE *file)
{
    const column *target = &data->columns[net.inputs];
    write_header(file, WEIGHTS_HEADER, data, net.inputs, ",bias");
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

void results_write(const dataset *data, network net, clm_cpu cpu, const clm_outcome *outcome,
                   clm_sink *sink)
{
    FILE *file = sink->file(sink, "weights.csv");
    if (file)
        write_weights(data, net, outcome->x, file);
    forecaster f;
    if (forecaster_open(&f, data, net, cpu, outcome)) {
        write_fit(&f, sink);
        if (data->fresh.count > 0 && (file = sink->file(sink, "predictions.csv"))) {
            write_header(file, "row", data, net.inputs, forecast_names);
            predict_rows(&f, &data->fresh, "", net.inputs, file);
        }
    }
    forecaster_close(&f);
}
