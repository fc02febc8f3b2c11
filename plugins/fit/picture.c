#include "picture.h"

#include <math.h>
#include <stdlib.h>

/* More rows than this are shuffled, so the first are a fair sample. */
enum { SHOWN_ROWS = 4096, CURVE_POINTS = 2000 };

typedef struct sketch {
    const model *model;
    size_t count;
    double *observed, *fitted, *sigma;
    char left[80], caption[80];
    clm_canvas *canvas;
} sketch;

static void ends_of(const double *values, size_t count, double ends[2])
{
    ends[0] = ends[1] = values[0];
    for (size_t i = 0; i < count; i++) {
        ends[0] = fmin(ends[0], values[i]);
        ends[1] = fmax(ends[1], values[i]);
    }
}

static void draw_curve(const sketch *s, const double *x, const char *label)
{
    const model *m = s->model;
    const double *at = m->data.columns[m->axis], *columns[MAX_COLUMNS];
    const double from = at[m->axis_ends[0]], to = at[m->axis_ends[1]];
    double grid[CURVE_POINTS], ends[2];
    for (size_t i = 0; i < CURVE_POINTS; i++)
        grid[i] = from + (to - from) * (double)i / (CURVE_POINTS - 1);
    for (size_t k = 0; k < m->data.column_count; k++)
        columns[k] = grid;
    double *sides = model_sides(m, x, columns, CURVE_POINTS);
    if (!sides)
        return;
    /* A pole between two rows would flatten all else. */
    double *curve = sides + SIDE_FITTED * CURVE_POINTS;
    ends_of(s->observed, s->count, ends);
    for (size_t i = 0; i < CURVE_POINTS && ends[1] > ends[0]; i++)
        curve[i] =
            fabs(curve[i] - (ends[0] + ends[1]) / 2) > 2 * (ends[1] - ends[0]) ? NAN : curve[i];
    const clm_series series[] = {{"data", CLM_MARK_POINTS, s->count, at, s->observed, NULL},
                                 {"fit", CLM_MARK_LINE, CURVE_POINTS, grid, curve, NULL}};
    s->canvas->plot(s->canvas, &(clm_plot){"The fit", s->caption, label, s->left, 2, series});
    free(sides);
}

static void draw_agreement(const sketch *s)
{
    double ends[2];
    ends_of(s->fitted, s->count, ends);
    const clm_series series[] = {{"data", CLM_MARK_POINTS, s->count, s->fitted, s->observed, NULL},
                                 {"a perfect fit", CLM_MARK_LINE, 2, ends, ends, NULL}};
    s->canvas->plot(s->canvas,
                    &(clm_plot){"The fit", s->caption, "Fitted value", s->left, 2, series});
}

/* Overwrites the sigmas. */
static void draw_residuals(const sketch *s, const double *at, const char *label)
{
    static const double zeros[2];
    const bool weighted = !graph_equals(model_graph(s->model), s->model->roots[SIDE_SIGMA], 1);
    double ends[2];
    ends_of(at, s->count, ends);
    for (size_t i = 0; i < s->count; i++)
        s->sigma[i] = (s->observed[i] - s->fitted[i]) / s->sigma[i];
    const clm_series series[] = {{NULL, CLM_MARK_POINTS, s->count, at, s->sigma, NULL},
                                 {NULL, CLM_MARK_LINE, 2, ends, zeros, NULL}};
    s->canvas->plot(
        s->canvas, &(clm_plot){"Residuals", "A pattern here means that the model misses something.",
                               label, weighted ? "(Data - fit) / sigma" : "Data - fit", 2, series});
}

void picture_draw(const model *m, const double *x, clm_canvas *canvas)
{
    const size_t count = m->data.rows < SHOWN_ROWS ? m->data.rows : SHOWN_ROWS;
    double *sides = model_sides(m, x, m->data.columns, count);
    if (!sides)
        return;
    sketch s = {
        m, count, sides, sides + SIDE_FITTED * count, sides + SIDE_SIGMA * count, .canvas = canvas};
    if (m->left_length < sizeof s.left)
        memcpy(s.left, m->text.text, m->left_length);
    if (count < m->data.rows)
        snprintf(s.caption, sizeof s.caption, "A sample of %zu of the %zu rows.", count,
                 m->data.rows);
    char room[32];
    const bool curve = m->input_count == 1;
    const char *label = curve ? data_name(&m->data, m->axis, room) : "Fitted value";
    if (curve)
        draw_curve(&s, x, label);
    else
        draw_agreement(&s);
    draw_residuals(&s, curve ? m->data.columns[m->axis] : s.fitted, label);
    free(sides);
}
