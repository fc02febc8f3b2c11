#include "check/threads.h"

#include "base/clamp.h"
#include "base/clock.h"
#include "base/parallel.h"
#include "check/trial.h"
#include "problem/batch.h"

#include <pthread.h>

/* For each hook. Spans many time slices, so that a race shows even where threads share one core. */
#define RACE_SECONDS 0.07
#define LEAST_ROUNDS 2
/* A slow hook is tried at fewer points. */
#define PREPARING_SECONDS 0.5
#define MOST_TRIALS (MAX_DRAWN_POINTS + 1)

/* The workers, and memory as a search would give it to them. */
typedef struct track {
    checker *checker;
    store *memory;
    crew *threads;
    error *finding;
} track;

typedef struct race {
    const checker *checker;
    const trial *trials;
    size_t count, size;
    double *expected, *results; /* for each trial, and for each worker: `stride` values */
    size_t stride;
    pthread_barrier_t start;
    atomic_bool changed;
} race;

static bool repeats(const race *r, size_t worker, size_t k)
{
    double *result = r->results + worker * r->stride;
    trial_run(r->checker, worker, &r->trials[k], result);
    return first_difference(result, r->expected + k * r->stride, r->size) == r->size;
}

/* Each thread is at a trial of its own. */
static void run_race(void *shared, size_t item, size_t worker)
{
    race *r = shared;
    pthread_barrier_wait(&r->start);
    const double deadline = clock_now() + RACE_SECONDS;
    for (size_t round = 0; !r->changed && (round < LEAST_ROUNDS || clock_now() < deadline); round++)
        if (!repeats(r, worker, (item + round) % r->count))
            r->changed = true;
}

static bool survives_race(const track *t, race *r)
{
    const size_t runners = crew_start(t->threads, t->checker->problem->workers);
    pthread_barrier_init(&r->start, NULL, (unsigned)runners);
    parallel_even(t->threads, runners, run_race, r);
    pthread_barrier_destroy(&r->start);
    return !r->changed;
}

/* The trials are of one hook, and should differ in their results. */
static bool check_trials(const track *t, const trial *trials, size_t count)
{
    const checker *c = t->checker;
    const char *name = hook_name(trials->which);
    race r = {c, trials, .size = trial_size(c, trials->which)};
    r.stride = blocks_for(r.size) * CLM_LANES;
    r.expected = store_scratch(t->memory, count * r.stride, sizeof(double));
    r.results = store_scratch(t->memory, c->problem->workers * r.stride, sizeof(double));
    if (store_failed(t->memory))
        return fail(t->finding, "out of memory for a race of %s", name);
    const double deadline = clock_now() + PREPARING_SECONDS;
    for (; r.count < count && (r.count < 2 || clock_now() < deadline); r.count++)
        trial_run(c, 0, &trials[r.count], r.expected + r.count * r.stride);
    if (!repeats(&r, 0, 0))
        return fail(t->finding, "%s varies between calls with the same arguments", name);
    for (size_t worker = 1; worker < c->problem->workers; worker++)
        if (!repeats(&r, worker, 0))
            return fail(t->finding,
                        "%s varies between instances, so a run would depend on its threads; the "
                        "create hook must make them all alike (draw from setup->random)",
                        name);
    return survives_race(t, &r) ||
           fail(t->finding,
                "%s varies when threads call it at once; move what it writes from static or global "
                "variables into the instance, or set .flags = CLM_SERIAL",
                name);
}

/* For the k-th trial, in rows of `lanes` equal values. */
static const double *draw_smoothing(const track *t, size_t k, size_t lanes)
{
    const size_t count = t->checker->problem->smoothing->parameters;
    double *values = store_scratch(t->memory, count * lanes, sizeof *values);
    if (!values)
        return NULL;
    trial_run(t->checker, 0, &(trial){HOOK_SMOOTHING_DRAW, .stream = k}, values);
    for (size_t i = count * lanes; i-- > 0;)
        values[i] = values[i / lanes];
    return values;
}

/* At each of the checker's points, with a random stream of its own. */
static bool check_hook(const track *t, hook which)
{
    const checker *c = t->checker;
    trial trials[MOST_TRIALS];
    for (size_t k = 0; k < MOST_TRIALS; k++)
        trials[k] =
            (trial){which, c->points[k % c->point_count],
                    which == HOOK_SMOOTHING_GRADIENT ? draw_smoothing(t, k, 1) : NULL, .stream = k};
    return check_trials(t, trials, MOST_TRIALS);
}

/* In each way that a search uses them, since each may have code of its own. */
static bool check_lanes_hook(const track *t, bool coarse, bool smoothed)
{
    const checker *c = t->checker;
    trial trials[2];
    for (size_t k = 0; k < 2; k++) {
        double *block = store_scratch(t->memory, c->n * CLM_LANES, sizeof *block);
        for (size_t lane = 0; block && lane < CLM_LANES; lane++)
            lane_put(block, c->n, lane, c->points[(lane + k) % c->point_count]);
        trials[k] = (trial){HOOK_LANES, block, smoothed ? draw_smoothing(t, k, CLM_LANES) : NULL,
                            .coarse = coarse};
    }
    return check_trials(t, trials, 2);
}

/* A race shows in a yes or a no only between questions whose answers differ. */
static bool check_same(const track *t)
{
    const checker *c = t->checker;
    const double *first = c->points[0], *last = c->points[c->point_count - 1];
    const trial trials[] = {{HOOK_SAME, first, .other = first},
                            {HOOK_SAME, last, .other = first},
                            {HOOK_SAME, last, .other = last},
                            {HOOK_SAME, first, .other = last}};
    return check_trials(t, trials, sizeof trials / sizeof *trials);
}

static bool is_valid(const track *t, const double *x, double *result)
{
    trial_run(t->checker, 0, &(trial){HOOK_VALID, .x = x}, result);
    return result[t->checker->n] != 0;
}

/* So this looks for a point with the other answer: among the draws, shrunk and stretched. */
static bool check_valid(const track *t)
{
    static const double factors[] = {1, -1, 0.1, 10, 0.01, 100};
    checker *c = t->checker;
    const problem *p = c->problem;
    double *other = checker_array(c, c->n), *result = checker_array(c, c->n + 1);
    const bool usual = is_valid(t, c->points[0], result);
    bool found = false;
    for (size_t k = 0; !found && k < c->point_count * (sizeof factors / sizeof *factors); k++) {
        for (size_t i = 0; i < c->n; i++)
            other[i] = clamp(factors[k / c->point_count] * c->points[k % c->point_count][i],
                             p->lower[i], p->upper[i]);
        found = is_valid(t, other, result) != usual;
    }
    const trial trials[] = {{HOOK_VALID, .x = c->points[0]}, {HOOK_VALID, .x = other}};
    return check_trials(t, trials, 2);
}

static bool check_every_hook(const track *t)
{
    const problem *p = t->checker->problem;
    const clm_moves *moves = p->moves ? p->moves : &(clm_moves){0};
    const clm_identity *identity = p->identity ? p->identity : &(clm_identity){0};
    const struct {
        hook which;
        bool given;
    } plain[] = {{HOOK_ENERGY, true},
                 {HOOK_GRADIENT, p->plugin->gradient},
                 {HOOK_CONSTRAINTS, p->constraint_count},
                 {HOOK_JACOBIAN, p->constraint_count && p->plugin->gradient},
                 {HOOK_INITIAL, !p->prior},
                 {HOOK_PRIOR_DRAW, p->prior && p->prior->hooks},
                 {HOOK_SMOOTHING_DRAW, p->smoothing},
                 {HOOK_SMOOTHING_GRADIENT, p->smoothing},
                 {HOOK_IMPROVE, moves->improve},
                 {HOOK_KICK, moves->kick},
                 {HOOK_BEGIN, moves->begin}};
    for (size_t i = 0; i < sizeof plain / sizeof *plain; i++)
        if (plain[i].given && !check_hook(t, plain[i].which))
            return false;
    for (int coarse = 0; p->lanes[0] && coarse <= (p->lanes[0]->has_coarse != 0); coarse++)
        if (!check_lanes_hook(t, coarse, false) ||
            (p->smoothing && !check_lanes_hook(t, coarse, true)))
            return false;
    return (!identity->same || check_same(t)) && (!identity->valid || check_valid(t));
}

bool check_threads(checker *c, error *finding)
{
    track t = {c, store_create(), .finding = finding};
    if (!t.memory)
        return fail(finding, "out of memory for a race");
    t.threads = crew_create(t.memory, c->problem->workers);
    const bool fine = check_every_hook(&t);
    store_destroy(t.memory);
    return fine;
}
