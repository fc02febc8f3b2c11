#include "picture.h"

#include "forecast.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* As many as a plot can show. They also bound the time that it takes. */
enum { CURVE_POINTS = 160, MOST_ROWS = 400, MOST_MEMBERS = 64, MOST_SERIES = 5 };
/* Room for each member's curve and a gap after it, or for a bar and a gap at each row. */
enum { THREAD_POINTS = MOST_MEMBERS * (CURVE_POINTS + 1) + 2 * 3 * MOST_ROWS };

typedef struct sample {
    size_t count;
    double x[MOST_ROWS], y[MOST_ROWS];
} sample;

typedef struct sketch {
    sample train, test;
    double grid[CURVE_POINTS], best[CURVE_POINTS], lower[CURVE_POINTS], upper[CURVE_POINTS];
    size_t thread_count;
    double thread_x[THREAD_POINTS], thread_y[THREAD_POINTS];
    double low, high; /* of x in both samples */
    double rows[];    /* room for MOST_ROWS */
} sketch;

static void extend_thread(sketch *s, double x, double y)
{
    s->thread_x[s->thread_count] = x;
    s->thread_y[s->thread_count++] = y;
}

/* Rows at even steps through the set: the target against the one input, or else the prediction
 * against the target, with a bar for the ensemble. */
static void take_sample(sketch *s, forecaster *f, const rows *set, sample *taken)
{
    const size_t inputs = f->net.inputs, width = inputs + 1;
    const rows chosen = {taken->count = set->count < MOST_ROWS ? set->count : MOST_ROWS, s->rows,
                         NULL};
    for (size_t i = 0; i < chosen.count; i++)
        memcpy(s->rows + i * width, set->values + i * set->count / chosen.count * width,
               width * sizeof(double));
    for (size_t i = 0; i < chosen.count; i++) {
        const double *row = s->rows + i * width;
        const double x = taken->x[i] = inputs == 1 ? row[0] : row[inputs];
        s->low = fmin(s->low, x);
        s->high = fmax(s->high, x);
        taken->y[i] = row[inputs];
        if (inputs == 1)
            continue;
        const forecast y = forecast_row(f, &chosen, i);
        taken->y[i] = y.best;
        extend_thread(s, x, y.mean - y.spread);
        extend_thread(s, x, y.mean + y.spread);
        extend_thread(s, x, NAN);
    }
}

static void trace_members(sketch *s, const forecaster *f, const rows *grid)
{
    for (size_t i = 0; i < f->outcome->member_count; i++) {
        const clm_outcome alone = {.x = f->outcome->members + i * network_weights(f->net)};
        forecaster member = *f;
        member.outcome = &alone;
        for (size_t k = 0; k < CURVE_POINTS; k++)
            extend_thread(s, s->grid[k], forecast_row(&member, grid, k).best);
        extend_thread(s, s->high, NAN);
    }
}

static clm_series points(const char *name, const sample *taken)
{
    return (clm_series){name, CLM_MARK_POINTS, taken->count, taken->x, taken->y, NULL};
}

/* Leaves out what is empty, and the ensemble if the network is a saved one. */
static void show(clm_canvas *canvas, const forecaster *f, clm_plot plot)
{
    const bool saved = f->data->train.count == 0;
    clm_series kept[MOST_SERIES];
    size_t count = 0;
    for (const clm_series *one = plot.series; one < plot.series + plot.series_count; one++)
        if (one->count > 0 &&
            !(saved && (one->mark == CLM_MARK_BAND || one->mark == CLM_MARK_THREAD)))
            kept[count++] = *one;
    plot.caption = saved ? NULL : plot.caption;
    plot.series = kept;
    plot.series_count = count;
    canvas->plot(canvas, &plot);
}

static void draw_curve(sketch *s, forecaster *f, clm_canvas *canvas)
{
    const rows grid = {CURVE_POINTS, s->rows, NULL};
    for (size_t k = 0; k < CURVE_POINTS; k++)
        s->rows[2 * k] = s->grid[k] = s->low + (s->high - s->low) * (double)k / (CURVE_POINTS - 1);
    for (size_t k = 0; k < CURVE_POINTS; k++) {
        const forecast y = forecast_row(f, &grid, k);
        s->best[k] = y.best;
        s->lower[k] = y.mean - y.spread;
        s->upper[k] = y.mean + y.spread;
    }
    trace_members(s, f, &grid);
    const clm_series series[] = {
        {"spread", CLM_MARK_BAND, CURVE_POINTS, s->grid, s->lower, s->upper},
        {"members", CLM_MARK_THREAD, s->thread_count, s->thread_x, s->thread_y, NULL},
        {"best", CLM_MARK_LINE, CURVE_POINTS, s->grid, s->best, NULL},
        points("training", &s->train),
        points("test", &s->test)};
    show(canvas, f,
         (clm_plot){"The network's fit",
                    "The band is the ensemble's mean ± one standard deviation.",
                    f->data->columns[0].name, f->data->target_name, sizeof series / sizeof *series,
                    series});
}

static void draw_agreement(const sketch *s, const forecaster *f, clm_canvas *canvas)
{
    const char *target = f->data->columns[f->net.inputs].name;
    char predicted[256];
    snprintf(predicted, sizeof predicted, "Predicted %s", target);
    const double ends[] = {s->low, s->high};
    const clm_series series[] = {
        {"spread", CLM_MARK_THREAD, s->thread_count, s->thread_x, s->thread_y, NULL},
        {"exact", CLM_MARK_LINE, 2, ends, ends, NULL},
        points("training", &s->train),
        points("test", &s->test)};
    show(canvas, f,
         (clm_plot){"The network's fit",
                    "Dots are the best network's predictions. A bar is the "
                    "ensemble's mean ± one standard deviation.",
                    target, predicted, sizeof series / sizeof *series, series});
}

void picture_draw(const dataset *data, network net, clm_cpu cpu, const clm_outcome *outcome,
                  clm_canvas *canvas)
{
    clm_outcome shown = *outcome;
    shown.member_count = shown.member_count < MOST_MEMBERS ? shown.member_count : MOST_MEMBERS;
    sketch *s = calloc(1, sizeof *s + MOST_ROWS * (net.inputs + 1) * sizeof(double));
    forecaster f;
    if (forecaster_open(&f, data, net, cpu, &shown) && s) {
        s->low = INFINITY;
        s->high = -INFINITY;
        take_sample(s, &f, &data->train, &s->train);
        take_sample(s, &f, &data->test, &s->test);
        if (net.inputs == 1)
            draw_curve(s, &f, canvas);
        else
            draw_agreement(s, &f, canvas);
    }
    free(s);
    forecaster_close(&f);
}
