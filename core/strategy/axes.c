/* Global searches along single variables, side by side.
 *
 * If the energy is a sum of terms in one variable each, which four calls tell, their gains add up
 * and n searches along a line find the minimum. Otherwise a sweep from the best point may still
 * find a lower basin, and a descent follows.
 */
#include "local/axis.h"
#include "strategy/profile.h"
#include "strategy/strategy.h"

#include <string.h>

enum { MOST_VARIABLES = 1000, MOST_AT_ONCE = 31 };
/* The samples of one variable, and of all. */
static const double MOST_SAMPLES = 200, LEAST_SAMPLES = 40, ALL_SAMPLES = 1e4;
/* Without a box of about that size, it searches this many scales to each side. */
static const double REACH = 2.5;
/* The energy separates if two changes add up to within this share. */
static const double ADDITIVE = 1e-7;
/* Samples of each variable: those without a gain after which a sweep ends, unless the energy
 * separates; and if it does. */
static const double PATIENCE = 12;
static const double PATIENCE_IF_SEPARATE = 25;

/* The same after a gain, if it does not separate: a descent will do better from there. */
static const double PATIENCE_AFTER_GAIN = 1.5;
/* That descent's first step, beside a fresh start's. */
static const double SHORT_STEP = 0.02;
/* Its promise for the test, and for the first sweep of an energy that separates; and otherwise. If
 * the energy does not separate, that fades over so many calls to a lasting share. */
static const double EAGER = 30, USUAL_PROMISE = 3, FADING_CALLS = 2500, LASTING = 0.02;
static const double LASTING_UNDER_CONSTRAINTS = 0.3, BESIDE_GRADIENT = 0.017;

typedef enum activity { RESTING, TESTING, SWEEPING, DESCENDING } activity;

typedef struct axes {
    const world *world;
    batch points;
    descent *descent;
    size_t n, room, team;
    double *base, *low, *high;
    sample *samples;
    uint64_t *counts;
    uint64_t variable_in[MOST_AT_ONCE];
    rng stream;
    struct {
        uint64_t activity, separate, sweeps, lineage;
        uint64_t asked, cursor;
        uint64_t unsure;               /* the base is in the batch, after the others */
        uint64_t calls, calls_at_gain; /* in this sweep */
        uint64_t fruitless_sweeps;
    } at;
    struct {
        double base, start; /* of this sweep */
        double best;        /* of the run, when it began */
    } energy;
} axes;

static size_t room(const void *self)
{
    const size_t n = ((const axes *)self)->n;
    return n < CLM_LANES ? CLM_LANES : n < MOST_AT_ONCE ? n + 1 : MOST_AT_ONCE + 1;
}

static void *create(store *s, const world *w, size_t members, size_t team)
{
    (void)members;
    axes *a = store_scratch(s, 1, sizeof *a);
    if (!a)
        return NULL;
    const size_t n = w->problem->dimension;
    *a = (axes){.world = w, .n = n, .team = team, .stream = rng_stream(w->seed, RNG_AXES, team)};
    a->room = (size_t)clamp(ALL_SAMPLES / (double)n, LEAST_SAMPLES, MOST_SAMPLES);
    batch_init(&a->points, s, w->problem, room(a), NULL);
    a->descent = descent_create(s, w->problem, &w->shape, 1, false);
    a->base = store_reals(s, "base", n);
    a->low = store_reals(s, "low", n);
    a->high = store_reals(s, "high", n);
    a->samples = STORE_REAL_STRUCTS(s, "samples", n * a->room, sample);
    a->counts = store_words(s, "sample_counts", n);
    KEEP_WORDS(s, a, variable_in);
    KEEP_WORDS(s, a, stream);
    KEEP_WORDS(s, a, at);
    KEEP_REALS(s, a, energy);
    return a;
}

static batch *current(void *self)
{
    axes *a = self;
    return a->at.activity == DESCENDING ? descent_batch(a->descent) : &a->points;
}

static profile profile_of(const axes *a, size_t j)
{
    const bool whole = a->world->problem->integer && a->world->problem->integer[j];
    return (profile){
        a->samples + j * a->room, &a->counts[j], a->room, a->low[j], a->high[j], whole};
}

/* Four corners of a rectangle, whose sides are in two halves of the variables. */
static void ask_test(axes *a, const context *c)
{
    const world *w = a->world;
    for (size_t corner = 0; corner < 4; corner++) {
        rng stream = a->stream;
        for (size_t j = 0; j < a->n; j++) {
            const size_t side = j < 2 ? j + 1 : 1 + rng_below(&stream, 2);
            const double move = w->shape.scale[j] * (rng_uniform(&stream) - 0.5);
            c->x[j] = w->shape.mean[j] + w->shape.scale[j] * (rng_uniform(&stream) - 0.5) +
                      (corner & side ? move : 0);
        }
        fold_into_bounds(w->problem, c->x);
        batch_ask_energy(&a->points, corner, c->x);
    }
    a->at.activity = TESTING;
}

static bool test_shows_separate(const axes *a)
{
    const double *e = a->points.energy, first = e[1] - e[0], second = e[2] - e[0];
    return fabs(e[3] - e[0] - first - second) < ADDITIVE * (fabs(first) + fabs(second));
}

static void begin_sweep(axes *a, const context *c)
{
    const world *w = a->world;
    const problem *p = w->problem;
    const landmark lowest = lowest_known(c);
    const record best = lowest.level.energy < w->best->energy
                            ? (record){lowest.level.energy, .x = (double *)lowest.x}
                            : *w->best;
    /* A second sweep from the best point would only repeat the first. */
    const bool afresh = !isfinite(best.energy) || (a->at.separate && a->at.sweeps > 0);
    a->at.fruitless_sweeps =
        a->at.sweeps > 0 && !(best.energy < a->energy.best - 1e-9 * fabs(best.energy))
            ? a->at.fruitless_sweeps + 1
            : 0;
    a->at.lineage = afresh ? new_lineage(c->id, a->team, a->at.sweeps) : lowest.lineage;
    if (afresh)
        shape_draw(&w->shape, p, c->worker, &a->stream, a->at.sweeps, a->base);
    else
        memcpy(a->base, best.x, a->n * sizeof *a->base);
    fold_into_bounds(p, a->base);
    a->at.sweeps++;
    a->at.unsure = afresh;
    a->at.calls = a->at.calls_at_gain = 0;
    a->at.activity = SWEEPING;
    a->energy.best = best.energy;
    a->energy.base = a->energy.start = afresh ? INFINITY : best.energy;
    for (size_t j = 0; j < a->n; j++) {
        const double reach = REACH * w->shape.scale[j], mean = w->shape.mean[j];
        a->low[j] = fmax(fmin(mean - reach, a->base[j] - reach / 2), p->lower[j]);
        a->high[j] = fmin(fmax(mean + reach, a->base[j] + reach / 2), p->upper[j]);
        a->low[j] = profile_of(a, j).whole ? floor(a->low[j]) : a->low[j];
        a->high[j] = profile_of(a, j).whole ? ceil(a->high[j]) : a->high[j];
        a->counts[j] = 0;
        profile_enter(profile_of(a, j), a->base[j], 0);
    }
}

/* False if no variable has a place left to try. */
static bool ask_sweep(axes *a, const context *c)
{
    memcpy(c->x, a->base, a->n * sizeof *c->x);
    a->at.asked = 0;
    for (size_t tried = 0; tried < a->n && a->at.asked < MOST_AT_ONCE; tried++) {
        const size_t j = a->at.cursor++ % a->n;
        const double grain = isfinite(a->energy.base) ? grain_of(a->energy.base, 0) : 0;
        /* A gain that had to wait for another's is tried again. */
        const sample lowest = profile_lowest(profile_of(a, j));
        c->x[j] = lowest.rise < -grain
                      ? lowest.at
                      : profile_next(profile_of(a, j), rng_uniform(&a->stream), grain);
        if (!isnan(c->x[j])) {
            a->variable_in[a->at.asked] = j;
            batch_ask_energy(&a->points, a->at.asked++, c->x);
        }
        c->x[j] = a->base[j];
    }
    if (a->at.unsure)
        batch_ask_energy(&a->points, a->at.asked, a->base);
    return a->at.asked + a->at.unsure > 0;
}

static double place_tried(const axes *a, size_t point)
{
    return a->points.x[lane_offset(a->n, point) + a->variable_in[point] * CLM_LANES];
}

static void move_base(axes *a, size_t point, double rise)
{
    const size_t j = a->variable_in[point];
    const profile p = profile_of(a, j);
    /* Only a step out of its dip is worth more patience. */
    if (fabs(place_tried(a, point) - a->base[j]) > 0.01 * a->world->shape.scale[j] || p.whole)
        a->at.calls_at_gain = a->at.calls;
    a->base[j] = place_tried(a, point);
    profile_shift(p, -rise);
}

static void digest_sweep(axes *a)
{
    const double *energy = a->points.energy;
    if (a->at.unsure)
        a->energy.base = isfinite(energy[a->at.asked]) ? energy[a->at.asked] : INFINITY;
    a->at.calls += a->at.asked;
    const double base = a->energy.base, least = base - grain_of(base, 0);
    size_t best = 0, moves = 0;
    for (size_t point = 0; point < a->at.asked; point++) {
        profile_enter(profile_of(a, a->variable_in[point]), place_tried(a, point),
                      energy[point] - base);
        best = !isfinite(energy[best]) || (isfinite(energy[point]) && energy[point] < energy[best])
                   ? point
                   : best;
    }
    for (size_t point = 0; point < a->at.asked; point++)
        if (isfinite(energy[point]) && energy[point] < least && (a->at.separate || point == best)) {
            move_base(a, point, energy[point] - base);
            a->energy.base = energy[best];
            moves++;
        }
    a->at.unsure = moves > 1;
}

static bool sweep_is_over(const axes *a)
{
    const double n = (double)a->world->shape.free_count;
    const double fruitless = (double)(a->at.calls - a->at.calls_at_gain) / n;
    if (a->at.separate)
        return !isfinite(a->energy.base) || fruitless > PATIENCE_IF_SEPARATE;
    return !isfinite(a->energy.base) ||
           fruitless > (a->at.calls_at_gain ? PATIENCE_AFTER_GAIN : PATIENCE);
}

static void end_sweep(axes *a, const context *c)
{
    a->at.activity = RESTING;
    if (!(a->energy.base < a->energy.start))
        return;
    descent_job job = fresh_job(c, NULL, NULL);
    job.x = a->base;
    job.step *= SHORT_STEP;
    descent_start(a->descent, 0, &job);
    a->at.activity = DESCENDING;
}

static void step(void *self, context *c)
{
    axes *a = self;
    descent_end end;
    if (a->at.activity == DESCENDING) {
        descent_step(a->descent, NULL);
        if (!take_descent(c, a->descent, 0, a->at.lineage, &end))
            return;
        a->at.activity = RESTING;
    } else if (a->at.activity == SWEEPING) {
        digest_sweep(a);
        if (sweep_is_over(a) || !ask_sweep(a, c))
            end_sweep(a, c);
    } else if (a->at.activity == TESTING) {
        a->at.separate = test_shows_separate(a) && !c->world->problem->constraint_count;
        a->at.activity = RESTING;
    } else if (a->at.sweeps == 0 && a->n > 1) {
        ask_test(a, c);
    }
    if (a->at.activity != RESTING)
        return;
    a->at.separate |= a->n == 1;
    begin_sweep(a, c);
    if (!ask_sweep(a, c))
        a->at.activity = RESTING;
}

static double promise(const void *self, const world *w)
{
    const axes *a = self;
    if (a->at.sweeps == 0 || (a->at.separate && a->at.sweeps == 1))
        return EAGER;
    const double hope = USUAL_PROMISE / (1 + (double)a->at.fruitless_sweeps);
    if (a->at.separate)
        return hope;
    const bool gaining = a->energy.base < a->energy.start || a->at.activity == DESCENDING;
    const double young = youth(w, FADING_CALLS);
    const double lasting = w->problem->constraint_count ? LASTING_UNDER_CONSTRAINTS : LASTING;
    return hope * (gaining ? 3 : 1) * (lasting + young * young) *
           (problem_has_gradient(w->problem) ? BESIDE_GRADIENT : 1);
}

static bool serves(const settings *s, const problem *p)
{
    return s->method == METHOD_AUTO && !(s->without & WITHOUT_AXES) && !rounds_alone(s) &&
           !uses_plugin_moves(s, p) && p->dimension <= MOST_VARIABLES;
}

const strategy axes_strategy = {.name = "axes",
                                .serves = serves,
                                .least_share = 0.15,
                                .usual_share = 0.25,
                                .promise = promise,
                                .solitary = true,
                                .members = CLM_LANES,
                                .room = room,
                                .create = create,
                                .batch = current,
                                .step = step};
