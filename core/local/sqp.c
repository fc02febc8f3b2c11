#include "local/sqp.h"

#include "base/vector.h"
#include "local/axis.h"
#include "local/gauss_newton.h"
#include "local/metric.h"
#include "local/qp.h"
#include "problem/constraints.h"
#include "problem/difference.h"
#include "problem/residuals.h"

#include <string.h>

/* A forward difference's step: at least this share of the variable, and within these of its unit.
 * After a failure it is longer. */
static const double STEP_SHARE = 1.5e-8, LEAST_STEP = 1e-13, MOST_STEP = 1e-7, WIDE_STEP = 100;
/* If the linearized constraints cannot be met, these shares of each violation are tried. */
static const double AMBITION[] = {1, 0.4, 0.1, 0.01, 0};
/* Powell's: the share of the model's curvature that a pair keeps at least. */
static const double DAMPING = 0.2;
/* A trial must deliver this share of the promised fall. A weight exceeds its multiplier by this. */
static const double SUFFICIENT_FALL = 1e-3, WEIGHT_MARGIN = 1.5;
/* In grains of the energy: a step that promises less is not tried; and one that fails while it
 * promises less has met rounding, not a kink. */
static const double LEAST_PROMISE = 30, ROUNDED_PROMISE = 1e6;
/* An end is checked with a model whose steps are this much longer, since one that is too stiff
 * promises little anywhere. */
static const double BOLDER = 30;
/* In last digits of its terms: how far inside an inequality steps aim, and a guarded one. */
static const double MARGIN = 4, GUARDED_MARGIN = 400;
/* A way back into a guarded constraint is this multiple of its violation. */
static const double OVERSHOOT = 1.5;
/* In units. */
static const double SHORTEST = 1e-13, RUNAWAY_STEP = 1e60, RUNAWAY_ENERGY = -1e140;
enum { MOST_TRIALS = 10, MOST_FAILURES = 3, MOST_CHECKS = 3, MOST_STALLS = 8, MOST_WIDENINGS = 3 };
/* A variable is at rest if the forces on it cancel to this share, or if a curvature has been seen
 * along it, which fades by the second with each step. Otherwise its unit may be far too small, and
 * grows by the third, so many times at most. */
static const double BALANCE = 1e-3, FADING = 0.1, UNIT_GROWTH = 1e3;
/* With residuals, the model is that of Levenberg and Marquardt after a step that has changed the
 * energy by this share, and else it learns as usual (Fletcher and Xu, 1987). */
static const double BRISK = 0.2;
/* Its damping, as a share of each variable's curvature; and the factor by which that changes. */
static const double FIRST_RIDGE = 1e-2, LEAST_RIDGE = 1e-14, MOST_RIDGE = 1e2, RIDGE_STEP = 8;
enum { MOST_GROWTHS = 10 };
enum { MOST_ITERATIONS = 200, ITERATIONS_PER_VARIABLE = 10 };

typedef enum stage { STARTING, DIFFERENCING, STEPPING, CORRECTING } stage;

typedef struct sqp_counts {
    uint64_t stage, outcome, ground;
    uint64_t first, count; /* its points in the batch */
    uint64_t calls, iterations, pairs, trials;
    uint64_t has_model, has_step;
    uint64_t central, wide; /* its differences */
    uint64_t failures, checks, growths, widenings;
    uint64_t undamped; /* the residuals' model has been tried at x with the least damping */
    uint64_t stalls;   /* steps in a row that have hardly lessened the violations */
} sqp_counts;

typedef struct sqp_values {
    double energy; /* infinite where it may not be called */
    double start, merit, slope, promise, pace;
    double at;       /* of the trial, along the direction */
    double ambition; /* of the step */
    double radius;   /* in units */
    double grain, bar, haste;
    double ridge;
    double stride; /* of the last step, in units */
    double noise;  /* of an energy with few digits */
    double blur;   /* the energy that is given up to keep differences inside guarded constraints */
} sqp_values;

typedef struct sqp {
    const problem *problem;
    const shape *shape;
    bench *bench;
    size_t n, m, stride;
    sqp_counts *counts;
    sqp_values *values;
    double *arrays;
    /* These hold nothing from one step to the next. */
    qp *qp;
    qp_row *rows;
    double *normals, *slopes, *parts, *spare, *columns;
} sqp;

/* One lane's share of the above. */
typedef struct walker {
    sqp *all;
    const problem *problem;
    size_t n, m;
    sqp_counts *is;
    sqp_values *has;
    double *x, *units, *gradient, *direction, *trial, *lengths;
    double *bends;         /* of each variable: a curvature that the last steps have proved */
    double *step, *before; /* the last step, and the Lagrangian's gradient ahead of it */
    double *values, *multipliers, *weights, *margins;
    double *jacobian, *factor;
    metric metric;
} walker;
enum { VECTORS = 9, PER_CONSTRAINT = 4 };

static size_t room(const problem *p) { return problem_has_gradient(p) ? 1 : 2 * p->dimension; }

static bool has_factor(const problem *p) { return p->residuals && problem_has_gradient(p); }

static void *create(store *s, const problem *p, const shape *sh, bench *b, size_t lanes)
{
    sqp *all = store_scratch(s, 1, sizeof *all);
    if (!all)
        return NULL;
    const size_t n = p->dimension, m = p->constraint_count;
    *all = (sqp){p, sh, b, n, m, .stride = (VECTORS + 2 * n + m) * n + PER_CONSTRAINT * m};
    store_enter(s, "sqp", 0);
    if (has_factor(p)) {
        all->stride += factor_size(n);
        all->columns = store_scratch(s, gauss_newton_room(n), sizeof(double));
        residuals_extend(b->batch, s, b->first + lanes * (room(p) + 1));
    }
    all->counts = STORE_WORD_STRUCTS(s, "counts", lanes, sqp_counts);
    all->values = STORE_REAL_STRUCTS(s, "values", lanes, sqp_values);
    all->arrays = store_reals(s, "arrays", lanes * all->stride);
    store_leave(s);
    all->qp = qp_create(s, n, n + m);
    all->rows = store_scratch(s, n + m, sizeof *all->rows);
    all->normals = store_scratch(s, m * n, sizeof(double));
    all->slopes = store_scratch(s, n, sizeof(double));
    all->parts = store_scratch(s, n, sizeof(double));
    all->spare = store_scratch(s, n + m, sizeof(double));
    return store_failed(s) ? NULL : all;
}

static walker walker_at(const sqp *s, size_t lane)
{
    const size_t n = s->n, m = s->m;
    walker w = {(sqp *)s, s->problem, n, m, &s->counts[lane], .has = &s->values[lane]};
    double *next = s->arrays + lane * s->stride;
    double **const vectors[VECTORS] = {&w.x,       &w.units, &w.gradient, &w.direction, &w.trial,
                                       &w.lengths, &w.step,  &w.before,   &w.bends};
    double **const lists[PER_CONSTRAINT] = {&w.values, &w.multipliers, &w.weights, &w.margins};
    for (size_t k = 0; k < VECTORS; k++, next += n)
        *vectors[k] = next;
    for (size_t k = 0; k < PER_CONSTRAINT; k++, next += m)
        *lists[k] = next;
    w.jacobian = next;
    w.metric = (metric){n, next + m * n, next + (m + n) * n};
    w.factor = next + (m + 2 * n) * n;
    return w;
}

static bool end(walker w, descent_outcome outcome)
{
    w.is->outcome = outcome;
    w.is->count = 0;
    return false;
}

static bool ask_point(walker w, const double *x, stage next)
{
    batch *b = w.all->bench->batch;
    w.is->first = bench_take(w.all->bench, w.is->count = 1);
    lane_put(b->x, w.n, w.is->first, x);
    b->slots[w.is->first] =
        (slot){.wanted = 1,
               .bare = !problem_has_gradient(w.problem),
               .residuals = has_factor(w.problem) ? RESIDUALS_FACTOR : RESIDUALS_NONE};
    w.is->stage = next;
    return true;
}

static void start(void *self, size_t lane, const descent_job *job, const double *units,
                  double energy)
{
    (void)energy;
    const walker w = walker_at(self, lane);
    memcpy(w.x, job->x, w.n * sizeof *w.x);
    memcpy(w.units, units, w.n * sizeof *w.units);
    memset(w.multipliers, 0, w.m * sizeof(double));
    memset(w.weights, 0, w.m * sizeof(double));
    memset(w.bends, 0, w.n * sizeof(double));
    *w.is = (sqp_counts){.outcome = DESCENT_GAVE_UP};
    *w.has = (sqp_values){INFINITY,        .merit = INFINITY,   .radius = job->step,
                          .bar = job->bar, .haste = job->haste, .ridge = FIRST_RIDGE};
    ask_point(w, w.x, STARTING);
}

static double length_in_units(walker w, const double *step)
{
    double sum = 0;
    for (size_t j = 0; j < w.n; j++)
        sum += w.units[j] > 0 ? step[j] / w.units[j] * (step[j] / w.units[j]) : 0;
    return sqrt(sum);
}

/* Of the limits that steps aim at, which keep a margin. */
static double violation(walker w, size_t k, double value)
{
    const constraint *c = &w.problem->constraints[k];
    const constraint aim = {.lower = c->lower + w.margins[k], .upper = c->upper - w.margins[k]};
    return constraint_violation(&aim, value);
}

static double penalty(walker w, const double *weights, const double *values)
{
    double sum = 0;
    for (size_t k = 0; k < w.m; k++) {
        const double by = violation(w, k, values[k]);
        sum += isinf(by) ? by : fabs(weights[k]) * by;
    }
    return sum;
}

static bool feasible(walker w) { return shape_admits(w.all->shape, w.problem, w.values); }

/* An end short of a minimum. */
static bool break_off(walker w)
{
    w.is->ground =
        w.has->promise > ROUNDED_PROMISE * w.has->grain + w.has->blur ? GROUND_KINK : w.is->ground;
    return end(w, feasible(w) && isfinite(w.has->energy) ? DESCENT_CONVERGED : DESCENT_INVALID);
}

/* Differences. */

/* The share of their units that the variables have shown to matter. It is far below 1 in a box that
 * is far too wide. */
static double reach_in_units(walker w)
{
    double reach = w.has->stride;
    for (size_t j = 0; j < w.n; j++)
        reach = w.units[j] > 0 ? fmax(reach, fabs(w.x[j]) / w.units[j]) : reach;
    return reach > 0 ? fmin(reach, 1) : 1;
}

static void choose_lengths(walker w)
{
    const double reach = reach_in_units(w);
    const double widening =
        pow(WIDE_STEP, (double)(w.is->widenings ? w.is->widenings : w.is->wide));
    for (size_t j = 0; j < w.n; j++) {
        const double unit = reach * w.units[j];
        const double best = w.is->pairs > 0 && unit > 0
                                ? sqrt(w.has->grain / metric_curvature(w.metric, j))
                                : INFINITY;
        const double length =
            fmax(STEP_SHARE * fabs(w.x[j]), clamp(best, LEAST_STEP * unit, MOST_STEP * unit));
        w.lengths[j] = unit > 0 ? length * widening : 0;
    }
}

static bool begin_iteration(walker w);

static bool ask_differences(walker w)
{
    batch *b = w.all->bench->batch;
    const size_t sides = 1 + w.is->central;
    choose_lengths(w);
    w.is->count = 0;
    for (size_t j = 0; j < w.n; j++)
        w.is->count += w.lengths[j] > 0 ? sides : 0;
    if (w.is->count == 0)
        return end(w, feasible(w) && isfinite(w.has->energy) ? DESCENT_CONVERGED : DESCENT_INVALID);
    size_t point = w.is->first = bench_take(w.all->bench, w.is->count);
    for (size_t j = 0; j < w.n; j++) {
        double places[2];
        difference_stencil(w.problem, j, w.x[j], w.lengths[j], places);
        for (size_t side = 0; side < sides && w.lengths[j] > 0; side++, point++) {
            lane_put(b->x, w.n, point, w.x);
            b->x[lane_offset(w.n, point) + j * CLM_LANES] = places[side];
            b->slots[point] = (slot){.wanted = 1, .bare = 1};
        }
    }
    w.is->stage = DIFFERENCING;
    return true;
}

/* From one or two rises, either of which may be missing. NaN if both are. */
static double slope_from(const double offsets[2], double first, double second)
{
    if (isfinite(first) && isfinite(second) && offsets[0] != offsets[1])
        return (first / offsets[0] * offsets[1] - second / offsets[1] * offsets[0]) /
               (offsets[1] - offsets[0]);
    return isfinite(first) ? first / offsets[0] : isfinite(second) ? second / offsets[1] : NAN;
}

static bool has_no_effect(walker w, size_t j)
{
    bool none = w.gradient[j] == 0 || !isfinite(w.has->energy);
    for (size_t k = 0; k < w.m && none; k++)
        none = w.jacobian[k * w.n + j] == 0;
    return none;
}

static void read_differences(walker w)
{
    const batch *b = w.all->bench->batch;
    const size_t other = w.is->central;
    w.is->ground = GROUND_BOWL;
    for (size_t j = 0, point = w.is->first; j < w.n; j++) {
        const bool moved = w.lengths[j] > 0;
        double offsets[2];
        difference_stencil(w.problem, j, w.x[j], w.lengths[j], offsets);
        offsets[0] -= w.x[j];
        offsets[1] -= w.x[j];
        w.gradient[j] = moved ? slope_from(offsets, b->energy[point] - w.has->energy,
                                           other ? b->energy[point + 1] - w.has->energy : NAN)
                              : 0;
        for (size_t k = 0; k < w.m; k++)
            w.jacobian[k * w.n + j] =
                moved ? slope_from(offsets, batch_values(b, point)[k] - w.values[k],
                                   other ? batch_values(b, point + 1)[k] - w.values[k] : NAN)
                      : 0;
        point += moved ? 1 + other : 0;
    }
}

/* If most differences have changed nothing at all, the values have few digits, or the variables are
 * far larger than their units. The differences then widen. */
static bool too_fine(walker w)
{
    size_t moved = 0, unchanged = 0;
    double most = 0;
    for (size_t j = 0; j < w.n; j++) {
        moved += w.lengths[j] > 0;
        unchanged += w.lengths[j] > 0 && has_no_effect(w, j);
        most = fmax(most, fabs(w.gradient[j] * w.lengths[j]));
    }
    if (w.is->widenings > 0 && w.has->noise == 0)
        w.has->noise = most / (WIDE_STEP * WIDE_STEP);
    if (2 * unchanged < moved || w.is->widenings >= MOST_WIDENINGS)
        return false;
    w.is->widenings += w.is->widenings ? 1 : 2;
    w.is->central = 1;
    return true;
}

/* The model. */

static void lagrangian_gradient(walker w, double *out)
{
    memcpy(out, w.gradient, w.n * sizeof *out);
    for (size_t k = 0; k < w.m; k++)
        if (w.multipliers[k] != 0)
            vector_add(w.n, out, -w.multipliers[k], w.jacobian + k * w.n);
}

/* A variable with little effect is damped by its unit. */
static bool model_residuals(walker w)
{
    double *damping = w.all->spare;
    for (size_t j = 0; j < w.n; j++) {
        const double own = gauss_newton_curvature(w.n, w.factor, j), unit = w.units[j];
        damping[j] = unit > 0 ? w.has->ridge * (own + w.has->energy / unit / unit) : INFINITY;
        w.bends[j] = own;
        if (unit > 0 && !isfinite(damping[j]))
            return false;
    }
    return gauss_newton_metric(w.problem, w.metric, w.factor, damping, w.all->columns);
}

/* Without residuals, a round bowl in which a free step has the length of the radius. */
static void reset_model(walker w)
{
    w.is->has_model = 1;
    w.is->has_step = w.is->pairs = 0;
    if (has_factor(w.problem) && isfinite(w.has->energy) && model_residuals(w))
        return;
    double square = 0;
    for (size_t j = 0; j < w.n; j++)
        square += w.gradient[j] * w.units[j] * (w.gradient[j] * w.units[j]);
    const double factor = isnormal(square) ? sqrt(w.has->radius / sqrt(square)) : 1;
    for (size_t j = 0; j < w.n; j++)
        w.all->spare[j] = factor * w.units[j];
    metric_reset(w.metric, w.all->spare);
}

static void stretch_model(walker w, double factor)
{
    for (size_t j = 0; j < w.n; j++)
        w.all->spare[j] = factor;
    metric_stretch_variables(w.metric, w.all->spare);
}

static void learn(walker w)
{
    double *change = w.all->slopes, *parts = w.all->parts;
    lagrangian_gradient(w, w.all->spare);
    vector_add(w.n, w.all->spare, -1, w.before);
    const double *y = w.all->spare, product = vector_dot(w.n, w.step, y);
    for (size_t j = 0; j < w.n; j++)
        w.bends[j] = fmax(FADING * w.bends[j], product > 0 ? y[j] / product * y[j] : 0);
    metric_slopes(w.metric, y, change);
    metric_parts(w.metric, w.step, parts);
    const double ratio = vector_dot(w.n, parts, change) / vector_dot(w.n, parts, parts);
    if (!isfinite(ratio))
        return;
    const double trust = ratio < DAMPING ? (1 - DAMPING) / (1 - ratio) : 1;
    vector_scale(w.n, change, trust);
    vector_add(w.n, change, 1 - trust, parts);
    metric_update(w.metric, parts, change);
    w.is->pairs++;
}

/* Steps stay inside an inequality by what rounding may add, and inside a guarded one by what the
 * differences may. Also sets the energy's grain, to which
 * the same rounding adds. */
static void choose_margins(walker w)
{
    double rounding = w.has->blur = 0;
    for (size_t j = 0; j < w.n; j++)
        rounding += DBL_EPSILON * fabs(w.gradient[j] * w.x[j]);
    for (size_t k = 0; k < w.m; k++) {
        const constraint *c = &w.problem->constraints[k];
        const double *row = w.jacobian + k * w.n;
        double terms = fabs(w.values[k]);
        for (size_t j = 0; j < w.n; j++)
            terms += fabs(row[j] * w.x[j]);
        const double margin = (c->guarded ? GUARDED_MARGIN : MARGIN) * DBL_EPSILON * terms;
        double reach = 0;
        for (size_t j = 0; j < w.n && c->guarded && !problem_has_gradient(w.problem); j++)
            reach = fmax(reach, 1.5 * fabs(row[j] * w.lengths[j]));
        w.margins[k] = fmin(margin + reach, (c->upper - c->lower) / 4);
        w.has->blur += fabs(w.multipliers[k]) * reach;
        rounding += fabs(w.multipliers[k]) * margin / MARGIN;
    }
    w.has->grain = grain_of(isfinite(w.has->energy) ? w.has->energy : 0,
                            rounding + w.has->noise + w.all->shape->noise);
}

/* For constraints whose values at x are taken to be those. Fills `parts` and `direction`. */
static bool solve(walker w, const double *x, const double *values, double ambition,
                  double *direction)
{
    const problem *p = w.problem;
    qp_row *rows = w.all->rows;
    for (size_t k = 0; k < w.m; k++) {
        const double lower = p->constraints[k].lower + w.margins[k] - values[k];
        const double upper = p->constraints[k].upper - w.margins[k] - values[k];
        rows[k] =
            (qp_row){w.all->normals + k * w.n, lower > 0 ? fmin(ambition * lower, upper) : lower,
                     upper < 0 ? fmax(ambition * upper, lower) : upper, w.multipliers[k]};
    }
    qp_row *walls = rows + w.m;
    for (size_t j = 0; j < w.n; j++)
        walls[j] = (qp_row){w.metric.z + j * w.n, p->lower[j] - x[j], p->upper[j] - x[j], 0};
    if (!qp_solve(w.all->qp, rows, w.m + w.n, w.all->slopes, w.all->parts))
        return false;
    metric_step(w.metric, w.all->parts, direction);
    for (size_t j = 0; j < w.n; j++)
        if (walls[j].multiplier != 0)
            direction[j] = walls[j].multiplier > 0 ? walls[j].lower : walls[j].upper;
    return true;
}

static void project(walker w)
{
    metric_slopes(w.metric, w.gradient, w.all->slopes);
    for (size_t k = 0; k < w.m; k++)
        metric_slopes(w.metric, w.jacobian + k * w.n, w.all->normals + k * w.n);
}

/* Sets the direction, the multipliers and the promise. */
static bool plan_step(walker w)
{
    project(w);
    for (size_t i = 0; i < sizeof AMBITION / sizeof *AMBITION; i++) {
        if (!solve(w, w.x, w.values, w.has->ambition = AMBITION[i], w.direction))
            continue;
        for (size_t k = 0; k < w.m; k++)
            w.multipliers[k] = w.all->rows[k].multiplier;
        w.has->promise =
            fabs(vector_dot(w.n, w.gradient, w.direction)) + penalty(w, w.multipliers, w.values);
        return isfinite(w.has->promise);
    }
    return false;
}

/* Steps. */

static bool ask_trial(walker w, const double *from, double at, const double *direction, stage next)
{
    const problem *p = w.problem;
    for (size_t j = 0; j < w.n; j++) {
        const double step = at * direction[j], wall = step > 0 ? p->upper[j] : p->lower[j];
        const bool arrives = step != 0 && fabs(wall - from[j]) <= (1 + 1e-9) * fabs(step);
        w.trial[j] = arrives ? wall : from[j] + step;
    }
    return ask_point(w, w.trial, next);
}

static bool after_failure(walker w)
{
    const bool rounded = w.has->promise <= ROUNDED_PROMISE * w.has->grain + w.has->blur;
    if (++w.is->failures >= MOST_FAILURES || (rounded && feasible(w)))
        return break_off(w);
    w.is->has_step = 0;
    if (!w.is->wide && !problem_has_gradient(w.problem)) {
        w.is->central = w.is->wide = 1;
        return ask_differences(w);
    }
    w.is->has_model = 0;
    w.has->radius /= 10;
    w.has->ridge = fmax(RIDGE_STEP * w.has->ridge, FIRST_RIDGE);
    return begin_iteration(w);
}

static bool is_spent(walker w, double grains)
{
    const double least =
        grains * w.has->grain + w.has->blur + w.problem->tolerance * fabs(w.has->energy);
    return isfinite(w.has->energy) && feasible(w) &&
           (w.has->promise <= least ||
            (!has_factor(w.problem) &&
             length_in_units(w, w.direction) < SHORTEST * reach_in_units(w)));
}

static bool has_converged(walker w)
{
    if (!is_spent(w, LEAST_PROMISE))
        return false;
    if (w.is->checks++ >= MOST_CHECKS)
        return true;
    stretch_model(w, BOLDER);
    return !plan_step(w) || is_spent(w, ROUNDED_PROMISE);
}

static bool is_at_rest(walker w, size_t j)
{
    const problem *p = w.problem;
    if (has_no_effect(w, j) && !problem_has_gradient(p))
        return w.units[j] >= p->upper[j] - p->lower[j];
    double force = w.gradient[j], forces = fabs(force);
    for (size_t k = 0; k < w.m; k++) {
        force -= w.multipliers[k] * w.jacobian[k * w.n + j];
        forces += fabs(w.multipliers[k] * w.jacobian[k * w.n + j]);
    }
    const double room = force > 0 ? w.x[j] - p->lower[j] : p->upper[j] - w.x[j];
    const double negligible = ROUNDED_PROMISE * w.has->grain + w.has->blur;
    return fabs(force) <= BALANCE * forces || fabs(force) * room <= negligible ||
           force * force <= 2 * w.bends[j] * negligible;
}

/* The model calls the point a minimum. True if some variable, at its own scale, may not agree. */
static bool grow_units(walker w)
{
    double *factors = w.all->spare;
    bool any = false;
    for (size_t j = 0; j < w.n; j++) {
        const bool restless = w.units[j] > 0 && !is_at_rest(w, j);
        factors[j] = restless ? UNIT_GROWTH : 1;
        w.units[j] *= factors[j];
        any = any || restless;
    }
    if (any)
        metric_stretch_variables(w.metric, factors);
    return any;
}

static bool hopeless(walker w)
{
    const sqp_values *v = w.has;
    const double height = v->energy - penalty(w, w.multipliers, w.values) - v->bar;
    return w.is->pairs > 1 && v->ambition == 1 && isfinite(v->energy) &&
           fmax(v->promise, v->pace) < v->haste * height;
}

/* A slope that is missing counts as 0. A variable with no effect at all is on a plateau. */
static bool mend_slopes(walker w)
{
    bool missing = false;
    for (size_t i = 0; i < w.m * w.n; i++)
        if (!isfinite(w.jacobian[i])) {
            w.jacobian[i] = 0;
            missing = true;
        }
    for (size_t j = 0; j < w.n; j++) {
        missing = missing || (isfinite(w.has->energy) && !isfinite(w.gradient[j]));
        w.gradient[j] = isfinite(w.gradient[j]) && isfinite(w.has->energy) ? w.gradient[j] : 0;
    }
    return missing;
}

static bool begin_iteration(walker w)
{
    sqp_values *v = w.has;
    const bool missing = mend_slopes(w);
    if (missing && !w.is->central && !problem_has_gradient(w.problem)) {
        w.is->central = 1;
        return ask_differences(w);
    }
    w.is->ground = missing ? GROUND_KINK : GROUND_BOWL;
    if (!w.is->has_model)
        reset_model(w);
    if (w.is->has_step)
        learn(w);
    choose_margins(w);
    if (!plan_step(w))
        return after_failure(w);
    if (has_converged(w)) {
        if (has_factor(w.problem) && !w.is->undamped++) {
            v->ridge = LEAST_RIDGE;
            w.is->has_model = 0;
            return begin_iteration(w);
        }
        if (!grow_units(w))
            return end(w, DESCENT_CONVERGED);
        w.is->ground = GROUND_FLAT;
        w.is->has_step = 0;
        if (w.is->growths++ == MOST_GROWTHS)
            return end(w, DESCENT_CONVERGED);
        return problem_has_gradient(w.problem) ? begin_iteration(w) : ask_differences(w);
    }
    if (hopeless(w))
        return end(w, DESCENT_GAVE_UP);
    if (w.is->iterations++ > MOST_ITERATIONS + ITERATIONS_PER_VARIABLE * w.n ||
        w.is->stalls > MOST_STALLS) {
        v->promise = INFINITY;
        return break_off(w);
    }

    for (size_t k = 0; k < w.m; k++) {
        const double needed = WEIGHT_MARGIN * fabs(w.multipliers[k]);
        w.weights[k] = fmax(needed, (w.weights[k] + needed) / 2);
    }
    const double violations = penalty(w, w.weights, w.values);
    v->merit = (isfinite(v->energy) ? v->energy : 0) + violations;
    v->slope = vector_dot(w.n, w.gradient, w.direction) - v->ambition * violations;
    if (!(v->slope < 0))
        return after_failure(w);
    v->at = fmin(1, v->radius / length_in_units(w, w.direction));
    w.is->trials = 0;
    return ask_trial(w, w.x, v->at, w.direction, STEPPING);
}

/* Takes over the point in the batch, and goes on from it. */
static bool arrive(walker w)
{
    const batch *b = w.all->bench->batch;
    const size_t point = w.is->first;
    const double before = w.has->energy;
    w.has->energy = b->slots[point].barred ? INFINITY : b->energy[point];
    if (has_factor(w.problem)) {
        memcpy(w.factor, batch_factor(b, point), factor_size(w.n) * sizeof(double));
        w.is->has_model = w.is->has_model && fabs(before - w.has->energy) < BRISK * before;
        w.is->undamped = 0;
    }
    memcpy(w.values, batch_values(b, point), w.m * sizeof(double));
    if (!problem_has_gradient(w.problem))
        return ask_differences(w);
    lane_get(b->g, w.n, point, w.gradient);
    memcpy(w.jacobian, batch_jacobian(b, point), w.m * w.n * sizeof(double));
    return begin_iteration(w);
}

static bool take_step(walker w, double merit)
{
    sqp_values *v = w.has;
    for (size_t j = 0; j < w.n; j++)
        w.step[j] = w.trial[j] - w.x[j];
    memcpy(w.x, w.trial, w.n * sizeof *w.x);
    lagrangian_gradient(w, w.before);
    const double length = length_in_units(w, w.step), gain = v->merit - merit;
    if (merit < RUNAWAY_ENERGY || length > RUNAWAY_STEP)
        return end(w, feasible(w) ? DESCENT_RUNAWAY : DESCENT_INVALID);
    /* While the energy was out of reach, the model and the weights knew nothing of it. */
    w.is->has_step = w.is->has_model = isfinite(v->energy);
    if (!isfinite(v->energy))
        memset(w.weights, 0, w.m * sizeof(double));
    w.is->stalls = v->ambition * v->at < 0.05 && v->ambition < 1 ? w.is->stalls + 1 : 0;
    w.is->failures = gain > ROUNDED_PROMISE * v->grain ? 0 : w.is->failures;
    v->pace = (v->pace + gain) / 2;
    w.is->checks = gain > ROUNDED_PROMISE * v->grain ? 0 : w.is->checks;
    v->stride = length;
    v->ridge =
        clamp(v->ridge * (w.is->trials ? RIDGE_STEP : 1 / RIDGE_STEP), LEAST_RIDGE, MOST_RIDGE);
    v->radius = w.is->trials == 0 ? fmax(v->radius, 3 * length) : fmax(v->radius / 2, 2 * length);
    return arrive(w);
}

/* Aims anew, with the constraints bent as a whole step has found them. */
static bool ask_correction(walker w, const double *found)
{
    double *bent = w.all->spare, *direction = w.step;
    for (size_t k = 0; k < w.m; k++)
        if (!isfinite(bent[k] = found[k] - vector_dot(w.n, w.jacobian + k * w.n, w.direction)))
            return false;
    project(w);
    return solve(w, w.x, bent, 1, direction) && ask_trial(w, w.x, 1, direction, CORRECTING);
}

/* The shortest way from a trial that was barred to a little inside. */
static bool ask_retreat(walker w, const double *found)
{
    double *direction = w.step;
    if (!isfinite(constraints_maxcv(w.problem, found)))
        return false;
    project(w);
    memset(w.all->slopes, 0, w.n * sizeof(double));
    return solve(w, w.trial, found, OVERSHOOT, direction) &&
           ask_trial(w, w.trial, 1, direction, CORRECTING);
}

static bool judge_trial(walker w)
{
    sqp_values *v = w.has;
    const batch *b = w.all->bench->batch;
    const double *found = batch_values(b, w.is->first), energy = b->energy[w.is->first];
    const bool seeking = !isfinite(v->energy),
               usable = isfinite(energy) || (seeking && b->slots[w.is->first].barred);
    const double violations = penalty(w, w.weights, found);
    const double merit = !usable ? INFINITY : seeking ? violations : energy + violations;
    const double rise = merit - v->merit;
    if (rise <= SUFFICIENT_FALL * v->at * v->slope + v->grain || (seeking && isfinite(energy)))
        return take_step(w, fmin(merit, v->merit));
    const bool first = w.is->stage == STEPPING, whole = v->at == 1 && v->ambition == 1;
    if (first && (b->slots[w.is->first].barred && !seeking
                      ? ask_retreat(w, found)
                      : whole && violations > 0 && ask_correction(w, found)))
        return true;
    const double fall = -v->at * v->slope;
    v->at *= isfinite(rise) && w.is->stage == STEPPING ? clamp(fall / (2 * (rise + fall)), 0.1, 0.5)
                                                       : 0.4;
    if (++w.is->trials >= MOST_TRIALS || -v->at * v->slope < v->grain)
        return after_failure(w);
    return ask_trial(w, w.x, v->at, w.direction, STEPPING);
}

static bool step(void *self, size_t lane)
{
    const walker w = walker_at(self, lane);
    const batch *b = w.all->bench->batch;
    w.is->calls += w.is->count;
    if (w.is->stage == DIFFERENCING) {
        read_differences(w);
        return too_fine(w) ? ask_differences(w) : begin_iteration(w);
    }
    if (w.is->stage != STARTING)
        return judge_trial(w);
    const double *values = batch_values(b, w.is->first), energy = b->energy[w.is->first];
    if (!(isfinite(energy) || b->slots[w.is->first].barred) ||
        !isfinite(constraints_maxcv(w.problem, values)))
        return end(w, DESCENT_INVALID);
    w.has->start = shape_admits(w.all->shape, w.problem, values) ? energy : INFINITY;
    return arrive(w);
}

static void stop(void *self, size_t lane)
{
    const walker w = walker_at(self, lane);
    bench_withdraw(w.all->bench, w.is->first, w.is->count);
    end(w, DESCENT_GAVE_UP);
}

static const double *point(const void *self, size_t lane) { return walker_at(self, lane).x; }

/* What the point is worth once its violations have been paid for. */
static double energy(const void *self, size_t lane)
{
    const walker w = walker_at(self, lane);
    if (w.is->outcome == DESCENT_CONVERGED)
        return w.has->energy;
    const bool known = w.is->iterations > 0 && w.has->ambition == 1;
    return known ? w.has->energy + penalty(w, w.multipliers, w.values) : INFINITY;
}

static descent_end result(const void *self, size_t lane)
{
    const walker w = walker_at(self, lane);
    const sqp_values *v = w.has;
    /* Another point may be lower by using up the slack. */
    double accuracy = fmax(LEVEL_SHARE, w.problem->tolerance) * fabs(v->energy) + 100 * v->grain +
                      fmin(v->promise, ROUNDED_PROMISE * v->grain) + v->blur;
    for (size_t k = 0; k < w.m; k++)
        accuracy += fabs(w.multipliers[k]) * (w.all->shape->slack[k] + w.margins[k]);
    const bool invalid = w.is->outcome == DESCENT_INVALID;
    return (descent_end){.outcome = (descent_outcome)w.is->outcome,
                         .energy = invalid ? INFINITY : energy(self, lane),
                         .accuracy = isfinite(accuracy) ? accuracy : 0,
                         .ground = (ground)w.is->ground,
                         .fell = v->start - v->energy > accuracy,
                         .steps = w.is->calls,
                         .values = w.values,
                         .multipliers = w.multipliers};
}

const minimizer sqp_minimizer = {room, create, start, step, stop, point, energy, result};
