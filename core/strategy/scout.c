/* The first calls of a constrained run, which measure how widely the energy and each constraint
 * vary over the prior. If descents then find nothing feasible, it measures the linear constraints,
 * and a linear program tells whether they contradict each other. */
#include "problem/constraints.h"
#include "problem/polytope.h"
#include "strategy/strategy.h"

#include <string.h>

enum { DRAWS = 6 };
/* For each variable: the calls without a feasible point after which it looks for a contradiction.
 */
static const double PATIENCE = 10;

typedef enum task { WAITING, DRAWING, DRAWN, IDLE, MEASURING, MEASURED, DONE } task;

typedef struct scout {
    batch points;
    double *matrix, *offsets; /* NULL without linear constraints */
    double *x;
    bool *conflict;
    uint64_t task, measured, asked;
} scout;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    (void)team;
    scout *c = store_scratch(s, 1, sizeof *c);
    if (!c)
        return NULL;
    const problem *p = w->problem;
    batch_init(&c->points, s, p, members, NULL);
    c->points.raw = true;
    for (size_t k = 0; k < p->constraint_count && !c->matrix; k++)
        if (p->constraints[k].linear) {
            c->matrix = store_reals(s, "matrix", p->constraint_count * p->dimension);
            c->offsets = store_reals(s, "offsets", p->constraint_count);
        }
    c->x = store_scratch(s, p->dimension, sizeof *c->x);
    c->conflict = store_scratch(s, p->constraint_count, sizeof *c->conflict);
    KEEP_WORDS(s, c, task);
    KEEP_WORDS(s, c, measured);
    KEEP_WORDS(s, c, asked);
    return c;
}

static batch *current(void *self) { return &((scout *)self)->points; }

/* Point 0 is the prior's centre, and point j + 1 has variable j moved from there. */
static void place(const world *w, size_t point, double *x)
{
    const problem *p = w->problem;
    memcpy(x, w->shape.prior_mean, p->dimension * sizeof *x);
    fold_into_bounds(p, x);
    if (point == 0)
        return;
    const size_t j = point - 1;
    const double step = p->integer && p->integer[j] ? ceil(w->shape.scale[j]) : w->shape.scale[j];
    x[j] = p->upper[j] - x[j] > x[j] - p->lower[j] ? fmin(x[j] + step, p->upper[j])
                                                   : fmax(x[j] - step, p->lower[j]);
}

static void measure(scout *s, const context *c)
{
    const size_t n = s->points.dimension, m = s->points.constraints;
    place(c->world, 0, s->x);
    for (size_t point = 0; point < s->asked; point++, s->measured++) {
        const double *values = batch_values(&s->points, point);
        if (s->measured == 0) {
            memcpy(s->offsets, values, m * sizeof *values);
            continue;
        }
        const size_t j = s->measured - 1;
        const double step = s->points.x[lane_offset(n, point) + j * CLM_LANES] - s->x[j];
        for (size_t k = 0; k < m; k++)
            s->matrix[k * n + j] = step != 0 ? (values[k] - s->offsets[k]) / step : 0;
    }
    for (s->asked = 0; s->asked < CLM_LANES && s->measured + s->asked <= n; s->asked++) {
        place(c->world, s->measured + s->asked, c->x);
        batch_ask_energy(&s->points, s->asked, c->x);
    }
    s->task = s->asked > 0 ? MEASURING : MEASURED;
}

static void step(void *self, context *c)
{
    scout *s = self;
    if (s->task == IDLE || s->task == MEASURING) {
        measure(s, c);
        return;
    }
    for (size_t point = 0; point < DRAWS && s->task == WAITING; point++) {
        rng stream = rng_stream(c->world->seed, RNG_SURVEY, 2 + point);
        shape_draw(&c->world->shape, c->world->problem, c->worker, &stream, point, c->x);
        if (c->world->shape.starts)
            shape_scatter(&c->world->shape, c->world->problem, &stream, c->x);
        batch_ask_energy(&s->points, point, c->x);
    }
    s->task += s->task < DRAWN;
}

/* Of the finite ones among the draws' values; 1 if they do not vary. */
static double spread_of(const double *values, size_t stride)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t point = 0; point < DRAWS; point++)
        if (isfinite(values[point * stride])) {
            low = fmin(low, values[point * stride]);
            high = fmax(high, values[point * stride]);
        }
    return high > low ? high - low : 1;
}

static void examine(scout *s, world *w)
{
    const size_t n = s->points.dimension, m = s->points.constraints;
    place(w, 0, s->x);
    for (size_t k = 0; k < m; k++)
        for (size_t j = 0; j < n; j++)
            s->offsets[k] -= s->matrix[k * n + j] * s->x[j];
    w->contradiction = polytope_examine(w->problem, (linear_rows){s->matrix, s->offsets},
                                        w->shape.scale, s->x, s->conflict) == POLYTOPE_EMPTY;
    for (size_t k = 0; k < m && w->contradiction; k++)
        w->conflict[k] = s->conflict[k];
}

static void teach(void *self, world *w)
{
    scout *s = self;
    const problem *p = w->problem;
    if (s->task == MEASURED)
        examine(s, w);
    for (size_t k = 0; k < p->constraint_count && s->task == DRAWN; k++) {
        w->shape.spread[k] = spread_of(s->points.values + k, p->constraint_count);
        w->shape.slack[k] = p->constraint_tolerance * fmin(w->shape.spread[k], 1);
    }
    if (s->task == DRAWN)
        w->shape.energy_spread = spread_of(s->points.energy, 1);
    s->task += s->task == DRAWN || s->task == MEASURED;
}

static need needs(const void *self, const world *w)
{
    const scout *s = self;
    const bool doubt = s->matrix && !isfinite(w->best->energy) &&
                       (double)w->nfev > PATIENCE * (double)w->problem->dimension;
    const bool busy = s->task < IDLE || s->task == MEASURING || (s->task == IDLE && doubt);
    return (need){.share = busy ? INFINITY : 0, .before_end = busy};
}

static bool serves(const settings *s, const problem *p)
{
    (void)s;
    return p->constraint_count > 0;
}

const strategy scout_strategy = {.name = "survey",
                                 .serves = serves,
                                 .needs = needs,
                                 .teach = teach,
                                 .members = CLM_LANES,
                                 .create = create,
                                 .batch = current,
                                 .step = step};
