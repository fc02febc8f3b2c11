#include "local/secant.h"

#include "base/clamp.h"
#include "base/vector.h"
#include "local/axis.h"
#include "local/line.h"
#include "local/qp.h"
#include "local/stencil.h"
#include "problem/difference.h"

#include <string.h>

/* The first look from afar, as a share of the job's step in one variable; each further one, as a
 * share of the last; and the narrowest that is worth its calls. */
static const double FIRST_LOOK = 0.7;
static const double NEXT_LOOK = 0.3;
static const double LEAST_LOOK = 0.03;
/* In looks: how far a step may go along a variable with no curvature, and along all. */
static const double FLAT_REACH = 4, LOOK_REACH = 8;
/* The ground is smooth if a step gains what a look has promised, to within this share. */
static const double SMOOTH = 0.02;
/* Another call on a line must promise this share of what a call of the iteration has gained. */
static const double WORTH_A_CALL = 0.2;
/* A difference step as a share of the last steps: forward, and after each of two failures. */
static const double SPREAD[] = {1e-6, 1e-3, 0.1};
enum { MOST_CARE = 2, MOST_WIDENINGS = 3 };
/* In units: a shorter step ends a minimum whose energy is 0, and a longer one has run away. */
static const double LEAST_STEP = 1e-11, RUNAWAY_STEP = 1e60, RUNAWAY_ENERGY = -1e140;
/* In grains of the energy: a step that promises less is not tried. */
static const double LEAST_PROMISE = 8;
enum { MOST_ITERATIONS = 300, ITERATIONS_PER_VARIABLE = 40 };

typedef enum stage { STARTING, LOOKING, DIFFERENCING, STEPPING } stage;

typedef struct secant_counts {
    uint64_t stage, outcome, flat;
    stencil_plan stencil;
    uint64_t point; /* in the batch, of a single one */
    uint64_t calls, iterations;
    uint64_t pairs;     /* that the metric has learned from */
    uint64_t has_step;  /* `parts` and `before` are of the step that led here */
    uint64_t care;      /* a place in SPREAD */
    uint64_t failures;  /* in a row */
    uint64_t widenings; /* because the energy did not change at all */
    uint64_t sighted;   /* the offset at which a look has seen its lowest energy */
} secant_counts;

typedef struct secant_values {
    double energy, start;
    double lowest, sighted; /* on the line, and in the last look */
    double look;            /* in units; 0 once the differences are fine */
    double radius;          /* in units: no first trial is longer */
    double pace;            /* running mean of the gain of a step */
    double promise;
    double noise, rounding; /* of the energy: its own, and from the last digits of x */
    double spacing;         /* of the last differences */
    double bar, haste;
    line line;
} secant_values;

typedef struct secant {
    const problem *problem;
    bench *bench;
    batch *batch;
    size_t n;
    secant_counts *counts;
    secant_values *values;
    double *vectors, *matrices;
    qp *qp;
    qp_row *rows;
    double *spare[2];
} secant;

/* One lane's share of the above. */
typedef struct walker {
    secant *all;
    size_t n;
    secant_counts *is;
    secant_values *has;
    double *x, *units, *direction;
    double *slopes, *before, *parts; /* in the metric's terms */
    double *offsets;
    metric metric;
} walker;
enum { VECTORS = 8 };

static size_t room(const problem *p) { return 2 * p->dimension; }

static void *create(store *s, const problem *p, const shape *sh, bench *b, size_t lanes)
{
    (void)sh;
    secant *all = store_scratch(s, 1, sizeof *all);
    if (!all)
        return NULL;
    const size_t n = p->dimension;
    *all = (secant){p, b, b->batch, .n = n};
    store_enter(s, "secant", 0);
    all->counts = STORE_WORD_STRUCTS(s, "counts", lanes, secant_counts);
    all->values = STORE_REAL_STRUCTS(s, "values", lanes, secant_values);
    all->vectors = store_reals(s, "vectors", lanes * VECTORS * n);
    all->matrices = store_reals(s, "matrices", lanes * 2 * n * n);
    store_leave(s);
    all->qp = qp_create(s, n, n);
    all->rows = store_scratch(s, n, sizeof *all->rows);
    all->spare[0] = store_scratch(s, n, sizeof(double));
    all->spare[1] = store_scratch(s, n, sizeof(double));
    return store_failed(s) ? NULL : all;
}

static walker walker_at(const secant *s, size_t lane)
{
    const size_t n = s->n;
    double *v = s->vectors + lane * VECTORS * n, *m = s->matrices + lane * 2 * n * n;
    return (walker){(secant *)s, n,         &s->counts[lane], &s->values[lane],
                    v,           v + n,     v + 2 * n,        v + 3 * n,
                    v + 4 * n,   v + 5 * n, v + 6 * n,        {n, m, m + n * n}};
}

static stencil stencil_of(walker w)
{
    return (stencil){&w.is->stencil, w.offsets, w.all->problem, w.x, w.metric};
}

static void take_points(walker w, size_t count)
{
    w.is->point = bench_take(w.all->bench, count);
    w.is->stencil.count = count;
}

static void ask_point(walker w, const double *x, stage next)
{
    take_points(w, 1);
    lane_put(w.all->batch->x, w.n, w.is->point, x);
    w.all->batch->slots[w.is->point] = (slot){.wanted = 1, .bare = 1};
    w.is->stage = next;
}

static bool end(walker w, descent_outcome outcome)
{
    w.is->outcome = outcome;
    w.is->stencil.count = 0;
    return false;
}

static double grain(walker w) { return grain_of(w.has->energy, w.has->noise + w.has->rounding); }

static double length_in_units(walker w, const double *step)
{
    double sum = 0;
    for (size_t j = 0; j < w.n; j++)
        sum += w.units[j] > 0 ? step[j] / w.units[j] * (step[j] / w.units[j]) : 0;
    return sqrt(sum);
}

static bool ask_stencil(walker w, stencil_plan plan, double step, stage next)
{
    plan.first = w.all->bench->next;
    w.is->stencil = plan;
    stencil_ask(stencil_of(w), w.all->batch, step);
    take_points(w, w.is->stencil.count);
    w.is->stage = next;
    return w.is->stencil.count > 0 || end(w, DESCENT_UNTESTED);
}

static bool ask_differences(walker w)
{
    double rounding = 0;
    metric_gradient(w.metric, w.slopes, w.all->spare[0]);
    for (size_t j = 0; j < w.n; j++) {
        const double last_digit = DBL_EPSILON * fabs(w.x[j]);
        rounding += last_digit *
                    (fabs(w.all->spare[0][j]) + 4 * last_digit * metric_curvature(w.metric, j));
    }
    w.has->rounding = rounding;
    w.has->spacing = fmax(sqrt(grain(w)), SPREAD[w.is->care] * sqrt(2 * w.has->pace));
    if (!(w.has->spacing > 0 && isfinite(w.has->spacing)))
        return end(w, DESCENT_UNTESTED);
    return ask_stencil(w, (stencil_plan){.sides = w.is->care ? 2 : 1}, w.has->spacing,
                       DIFFERENCING);
}

static bool ask_look(walker w)
{
    metric_reset(w.metric, w.units);
    return ask_stencil(w, (stencil_plan){.sides = 2, .along_variables = 1}, w.has->look, LOOKING);
}

static bool ask_slopes(walker w) { return w.has->look > 0 ? ask_look(w) : ask_differences(w); }

static void start(void *self, size_t lane, const descent_job *job, const double *units,
                  double energy)
{
    secant *s = self;
    const walker w = walker_at(s, lane);
    memcpy(w.x, job->x, w.n * sizeof *w.x);
    memcpy(w.units, units, w.n * sizeof *w.units);
    memset(w.slopes, 0, w.n * sizeof *w.slopes);
    *w.is = (secant_counts){.outcome = DESCENT_GAVE_UP};
    *w.has =
        (secant_values){energy, energy, .radius = job->step, .bar = job->bar, .haste = job->haste};
    if (job->gamma > 0) {
        for (size_t j = 0; j < w.n; j++)
            s->spare[0][j] = sqrt(job->gamma) * units[j];
        metric_reset(w.metric, s->spare[0]);
        w.has->pace = isfinite(job->step) ? job->step * job->step / (2 * job->gamma) : 0;
    } else {
        w.has->look = FIRST_LOOK * job->step / sqrt((double)w.n);
    }
    if (isnan(energy) || !ask_slopes(w)) {
        w.has->energy = INFINITY;
        ask_point(w, w.x, STARTING);
    }
}

static void place_trial(walker w, double at, double *x)
{
    const problem *p = w.all->problem;
    for (size_t j = 0; j < w.n; j++) {
        x[j] = clamp(w.x[j] + at * w.direction[j], p->lower[j], p->upper[j]);
        /* A step onto a bound must not stop a rounding error short of it. */
        const double wall = w.direction[j] > 0 ? p->upper[j] : p->lower[j];
        x[j] = fabs(wall - x[j]) < 1e-9 * fabs(at * w.direction[j]) ? wall : x[j];
    }
}

static bool ask_trial(walker w)
{
    place_trial(w, w.has->line.trial, w.all->spare[0]);
    ask_point(w, w.all->spare[0], STEPPING);
    return true;
}

/* The model's lowest point in the box. Returns the slope towards it. */
static double choose_direction(walker w)
{
    const problem *p = w.all->problem;
    qp_row *rows = w.all->rows;
    const size_t count = p->bounded ? w.n : 0;
    for (size_t j = 0; j < count; j++)
        rows[j] = (qp_row){w.metric.z + j * w.n, p->lower[j] - w.x[j], p->upper[j] - w.x[j], 0};
    qp_solve(w.all->qp, rows, count, w.slopes, w.parts);
    metric_step(w.metric, w.parts, w.direction);
    for (size_t j = 0; j < count; j++)
        if (rows[j].multiplier != 0)
            w.direction[j] = rows[j].multiplier > 0 ? rows[j].lower : rows[j].upper;
    metric_parts(w.metric, w.direction, w.parts);
    return vector_dot(w.n, w.slopes, w.parts);
}

static bool hopeless(walker w)
{
    const secant_values *v = w.has;
    return w.is->pairs > 0 && fmax(v->promise, v->pace / 2) < v->haste * (v->energy - v->bar);
}

/* One that has come to rest above its bar is not worth a test. */
static bool settle(walker w)
{
    const secant_values *v = w.has;
    const double margin = 1e-6 * (v->start - v->energy) + 1e3 * grain(w);
    return end(w, v->haste > 0 && v->energy > v->bar + margin ? DESCENT_GAVE_UP : DESCENT_UNTESTED);
}

/* A point of the look may be lower than any that it has led to. */
static void go_to_sighted(walker w)
{
    if (!(w.has->sighted < w.has->energy))
        return;
    const size_t j = w.is->sighted / 2;
    double values[2];
    difference_stencil(w.all->problem, j, w.x[j], w.has->look * w.units[j], values);
    w.x[j] = values[w.is->sighted % 2];
    w.has->energy = w.has->sighted;
}

static bool after_failure(walker w)
{
    secant_values *v = w.has;
    w.is->has_step = 0;
    if (v->look > 0) {
        go_to_sighted(w);
        v->look = NEXT_LOOK * v->look > LEAST_LOOK ? NEXT_LOOK * v->look : 0;
        return ask_slopes(w);
    }
    /* After wide differences, narrow ones may do better again. */
    if (++w.is->failures > MOST_CARE || (w.is->pairs > 0 && v->promise < 1e3 * grain(w)))
        return settle(w);
    w.is->care = w.is->care % MOST_CARE + 1;
    return ask_differences(w);
}

static bool begin_line(walker w)
{
    secant_values *v = w.has;
    const double slope = choose_direction(w), length = length_in_units(w, w.direction);
    v->promise = -slope - vector_dot(w.n, w.parts, w.parts) / 2;
    const double least = LEAST_PROMISE * grain(w) + w.all->problem->tolerance * fabs(v->energy);
    if (!isfinite(slope) || !isfinite(length))
        return end(w, DESCENT_UNTESTED);
    /* A curvature that is far too high promises little as well, but then the last step gained much.
     */
    const bool spent = v->promise <= least || length < LEAST_STEP;
    if (v->look > 0 && !(slope < 0 && length > 0.01 * v->look))
        return after_failure(w);
    if (!(slope < 0) || (spent && w.is->pairs > 0 && v->look == 0))
        return settle(w);
    if (hopeless(w) || w.is->iterations++ > MOST_ITERATIONS + ITERATIONS_PER_VARIABLE * w.n)
        return end(w, DESCENT_GAVE_UP);
    v->line = line_begin(fmin(1, v->radius / length), 2 * RUNAWAY_STEP / length, slope, grain(w));
    v->line.worth = WORTH_A_CALL / (double)(w.n + 1);
    v->line.failures = v->look > 0 ? 2 : w.is->care ? 6 : 4;
    v->line.refinements = 2;
    return ask_trial(w);
}

/* Each variable's curvature is what the look shows, or else enough to keep the step in reach. */
static bool digest_look(walker w)
{
    secant_values *v = w.has;
    double *gradient = w.all->spare[0], *curvature = w.all->spare[1], most = 0, change = 0;
    const double reach = FLAT_REACH * v->look;
    v->sighted = v->energy;
    for (size_t j = 0, point = w.is->point; j < w.n; j++) {
        const size_t first = point;
        const reading r = stencil_read(stencil_of(w), w.all->batch, v->energy, j, &point);
        for (size_t k = first; k < point; k++)
            if (isfinite(w.all->batch->energy[k]) && w.all->batch->energy[k] < v->sighted) {
                v->sighted = w.all->batch->energy[k];
                w.is->sighted = 2 * j + k - first;
            }
        gradient[j] = isnan(r.curvature) ? r.slope + r.model * w.offsets[2 * j] / 2 : r.slope;
        gradient[j] = r.rise > 0 ? gradient[j] : 0;
        curvature[j] = r.curvature * w.units[j] * w.units[j];
        if (!(r.bend > 1e-6 * r.rise))
            curvature[j] = fabs(gradient[j]) * w.units[j] / reach;
        most = fmax(most, curvature[j]);
        change = fmax(change, r.rise);
    }
    w.is->flat = !(most > 0 && isfinite(most));
    if (w.is->flat)
        return settle(w);
    for (size_t j = 0; j < w.n; j++)
        curvature[j] = w.units[j] / sqrt(curvature[j] > 0 ? curvature[j] : most);
    metric_reset(w.metric, curvature);
    metric_slopes(w.metric, gradient, w.slopes);
    v->pace = w.is->iterations ? v->pace : change;
    v->radius = fmax(v->radius, LOOK_REACH * v->look * sqrt((double)w.n));
    return begin_line(w);
}

/* The factor by which a direction or variable must grow to have the model's curvature. */
static double stretch_for(walker w, reading r)
{
    if (r.bend > 10 * grain(w))
        return clamp(sqrt(r.model / r.curvature), 1e-3, 1e2);
    return !isnan(r.curvature) && w.has->spacing * w.has->spacing > 100 * grain(w) ? 2 : 1;
}

static void rescale(walker w, double *measured, const double *factors)
{
    if (w.is->stencil.along_variables) {
        metric_stretch_variables(w.metric, factors);
        w.is->has_step = 0;
        return;
    }
    metric_stretch_directions(w.metric, factors);
    for (size_t i = 0; i < w.n; i++) {
        measured[i] *= factors[i];
        w.before[i] *= factors[i];
        w.parts[i] /= factors[i];
    }
}

static void learn(walker w)
{
    double *change = w.all->spare[0];
    for (size_t i = 0; i < w.n; i++)
        change[i] = w.slopes[i] - w.before[i];
    const double square = vector_dot(w.n, w.parts, w.parts);
    double ratio = vector_dot(w.n, w.parts, change) / square;
    if (!(ratio > 0 && isfinite(ratio)))
        return;
    /* BFGS is quick to raise a curvature that is too low, and slow to lower one. So the whole
     * model follows the first pair in part, and any that is flatter than it. */
    const bool first = w.is->pairs++ == 0;
    const double factor = pow(ratio, -(first + (ratio < 1)) / 4.0);
    double *factors = w.all->spare[1];
    for (size_t i = 0; i < w.n && factor != 1; i++) {
        factors[i] = factor;
        w.parts[i] /= factor;
        change[i] *= factor;
        w.slopes[i] *= factor;
    }
    if (factor != 1)
        metric_stretch_directions(w.metric, factors);
    metric_update(w.metric, w.parts, change);
    metric_carry_over(w.metric, w.parts, change, w.slopes);
}

static bool digest_differences(walker w)
{
    secant_values *v = w.has;
    double *measured = w.all->spare[0], *factors = w.all->spare[1], least_rise = INFINITY;
    size_t unchanged = 0, missing = 0;
    for (size_t i = 0, point = w.is->point; i < w.n; i++) {
        const reading r = stencil_read(stencil_of(w), w.all->batch, v->energy, i, &point);
        measured[i] = r.rise > 0 ? r.slope : 0;
        factors[i] = stretch_for(w, r);
        unchanged += r.model > 0 && r.rise == 0;
        missing += isnan(r.rise);
        least_rise = r.rise > 0 ? fmin(least_rise, r.rise) : least_rise;
    }
    /* The energy has few digits, or steps. */
    const size_t count = w.is->stencil.count / w.is->stencil.sides;
    if (2 * unchanged > count && v->pace > 1e4 * grain(w) && w.is->widenings++ < MOST_WIDENINGS) {
        v->noise = isfinite(least_rise) ? fmax(least_rise, 100 * v->spacing * v->spacing)
                                        : 1e4 * v->spacing * v->spacing;
        v->noise = fmin(v->noise, 0.01 * v->pace);
        return ask_differences(w);
    }
    if (missing > 0 && w.is->care == 0) {
        w.is->care = 1;
        return ask_differences(w);
    }
    if (w.is->stencil.sides == 2)
        rescale(w, measured, factors);
    if (w.is->stencil.along_variables)
        metric_slopes(w.metric, measured, w.slopes);
    else
        memcpy(w.slopes, measured, w.n * sizeof *measured);
    if (w.is->has_step)
        learn(w);
    return begin_line(w);
}

static bool take_step(walker w)
{
    secant_values *v = w.has;
    double *x = w.all->spare[0], *step = w.all->spare[1];
    place_trial(w, v->line.best.at, x);
    for (size_t j = 0; j < w.n; j++)
        step[j] = x[j] - w.x[j];
    memcpy(w.x, x, w.n * sizeof *x);
    metric_parts(w.metric, step, w.parts);
    memcpy(w.before, w.slopes, w.n * sizeof *w.before);
    const double gain = v->energy - v->lowest, length = length_in_units(w, step);
    v->energy = v->lowest;
    v->pace = w.is->iterations > 1 ? (v->pace + 3 * gain) / 4 : gain;
    v->radius = fmax(v->radius, 3 * length);
    if (v->energy < RUNAWAY_ENERGY || length > RUNAWAY_STEP)
        return end(w, DESCENT_RUNAWAY);

    w.is->has_step = v->look == 0;
    if (gain <= grain(w) && v->look == 0)
        return after_failure(w);
    w.is->failures = 0;
    const double next = fmin(NEXT_LOOK * v->look, length / sqrt((double)w.n));
    const bool smooth = fabs(gain - v->promise) < SMOOTH * gain;
    v->look = next > LEAST_LOOK && !smooth ? next : 0;
    return ask_slopes(w);
}

static bool step(void *self, size_t lane)
{
    secant *s = self;
    const walker w = walker_at(s, lane);
    secant_values *v = w.has;
    const double energy = s->batch->energy[w.is->point];
    w.is->calls += w.is->stencil.count;
    if (w.is->stage == LOOKING)
        return digest_look(w);
    if (w.is->stage == DIFFERENCING)
        return digest_differences(w);
    if (w.is->stage == STARTING) {
        v->start = v->energy = isfinite(energy) ? energy : INFINITY;
        return isfinite(energy) ? ask_slopes(w) : end(w, DESCENT_INVALID);
    }
    if (isfinite(energy) && energy - v->energy < v->line.best.rise)
        v->lowest = energy;
    if (line_tell(&v->line, energy - v->energy))
        return ask_trial(w);
    const bool gained = v->line.best.at > 0 && (v->look == 0 || v->lowest <= v->sighted);
    return gained ? take_step(w) : after_failure(w);
}

static void stop(void *self, size_t lane)
{
    const walker w = walker_at(self, lane);
    bench_withdraw(w.all->bench, w.is->point, w.is->stencil.count);
    end(w, DESCENT_GAVE_UP);
}

static const double *point(const void *self, size_t lane) { return walker_at(self, lane).x; }

static descent_end result(const void *self, size_t lane)
{
    const walker w = walker_at(self, lane);
    const secant_values *v = w.has;
    double logs = 0, count = 0;
    for (size_t j = 0; j < w.n && w.is->pairs > 0; j++)
        if (w.units[j] > 0) {
            logs -= log(metric_curvature(w.metric, j) * w.units[j] * w.units[j]);
            count++;
        }
    const double accuracy = LEVEL_SHARE * fabs(v->energy) + 100 * grain(w);
    return (descent_end){.outcome = (descent_outcome)w.is->outcome,
                         .energy = v->energy,
                         .accuracy = isfinite(accuracy) ? accuracy : 0,
                         .gamma = count > 0 && isfinite(logs) ? exp(logs / count) : 0,
                         .ground = w.is->flat ? GROUND_FLAT : GROUND_BOWL,
                         .fell = v->start - v->energy > accuracy,
                         .steps = w.is->calls};
}

static double energy(const void *self, size_t lane) { return walker_at(self, lane).has->energy; }

const minimizer secant_minimizer = {room, create, start, step, stop, point, energy, result};
