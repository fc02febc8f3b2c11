#include "forecast.h"

#include <clm/simd.h>
#include <math.h>
#include <stdalign.h>
#include <stdlib.h>

bool forecaster_open(forecaster *f, const dataset *data, network net, clm_cpu cpu,
                     const clm_outcome *outcome)
{
    *f = (forecaster){data, net, outcome, CLM_FOR_CPU(predict_rows, cpu),
                      .scaled = calloc(TILE_ROWS * (net.inputs + 1), sizeof(double))};
    return f->scaled && tiles_pack(net, TILE_ROWS, f->scaled, &f->tile);
}

void forecaster_close(forecaster *f)
{
    free(f->scaled);
    tiles_free(&f->tile);
}

static void load_tile(forecaster *f, const rows *set, size_t first)
{
    f->tile.rows = set->count - first < TILE_ROWS ? set->count - first : TILE_ROWS;
    for (size_t row = 0; row < f->tile.rows; row++) {
        dataset_scale_row(f->data, set->values + (first + row) * (f->net.inputs + 1), f->scaled);
        for (size_t input = 0; input < f->net.inputs; input++)
            f->tile.exact[input * TILE_ROWS + row] = f->scaled[input];
    }
}

/* Welford's running mean and variance over the members. */
static void forecast_tile(forecaster *f)
{
    const clm_outcome *outcome = f->outcome;
    alignas(64) double y[TILE_ROWS];
    double squares[TILE_ROWS] = {0};
    f->kernel(f->net, outcome->x, &f->tile, y);
    for (size_t row = 0; row < f->tile.rows; row++)
        f->ready[row] = (forecast){.best = y[row], .mean = y[row]};
    for (size_t i = 0; i < outcome->member_count; i++) {
        f->kernel(f->net, outcome->members + i * network_weights(f->net), &f->tile, y);
        for (size_t row = 0; row < f->tile.rows; row++) {
            const double step = y[row] - f->ready[row].mean;
            f->ready[row].mean += step / (double)(i + 1);
            squares[row] += step * (y[row] - f->ready[row].mean);
        }
    }
    for (size_t row = 0; outcome->member_count > 0 && row < f->tile.rows; row++)
        f->ready[row].spread = sqrt(fmax(squares[row], 0) / (double)outcome->member_count);
}

forecast forecast_row(forecaster *f, const rows *set, size_t row)
{
    if (row % TILE_ROWS == 0) {
        load_tile(f, set, row);
        forecast_tile(f);
    }
    const column *target = &f->data->columns[f->net.inputs];
    const forecast y = f->ready[row % TILE_ROWS];
    return (forecast){target->centre + target->scale * y.best,
                      target->centre + target->scale * y.mean, target->scale * y.spread};
}
