#include "check/threads.h"

#include "base/clock.h"
#include "base/parallel.h"

#include <pthread.h>
#include <string.h>

/* Spans many time slices, so that a race shows even where the threads share one core. */
#define RACE_SECONDS 0.2
#define LEAST_ROUNDS 2

/* A hook's results at one point: the energy, then any array that it fills. */
typedef struct job {
    hook which;
    size_t point;
    double *expected;
} job;

static void run_job(const checker *c, size_t worker, job j, double *result)
{
    const problem *p = c->problem;
    void *self = p->instances[0][worker];
    memset(result, 0, (c->n + 1) * sizeof *result);
    watch_enter(j.which);
    if (j.which == HOOK_ENERGY) {
        result[0] = p->plugin->energy(self, c->points[j.point]);
    } else if (j.which == HOOK_GRADIENT) {
        result[0] = p->plugin->gradient(self, c->points[j.point], result + 1);
    } else {
        rng stream = checker_stream(c, j.point);
        rng_handle handle = rng_lend(&stream);
        p->plugin->initial(self, &handle.face, result + 1);
    }
    watch_leave();
}

static bool job_repeats(const checker *c, size_t worker, job j, double *result)
{
    run_job(c, worker, j, result);
    return first_difference(result, j.expected, c->n + 1) > c->n;
}

typedef struct race {
    const checker *checker;
    const job *jobs;
    size_t count;
    double *results;
    pthread_barrier_t start;
    atomic_bool changed;
} race;

static void run_race(void *shared, size_t item, size_t worker)
{
    race *r = shared;
    pthread_barrier_wait(&r->start);
    const double deadline = clock_now() + RACE_SECONDS / 3;
    for (size_t round = 0; !r->changed && (round < LEAST_ROUNDS || clock_now() < deadline); round++)
        if (!job_repeats(r->checker, worker, r->jobs[(item + round) % r->count],
                         r->results + worker * (r->checker->n + 1)))
            r->changed = true;
}

/* False if a result changed. Each thread works on a point of its own. */
static bool survives_race(const checker *c, const job *jobs, size_t count, double *results)
{
    store *memory = store_create();
    crew *threads = memory ? crew_create(memory, c->problem->workers) : NULL;
    const size_t runners = crew_start(threads, c->problem->workers);
    race r = {c, jobs, count, results, .changed = false};
    pthread_barrier_init(&r.start, NULL, (unsigned)runners);
    parallel_even(threads, runners, run_race, &r);
    pthread_barrier_destroy(&r.start);
    store_destroy(memory);
    return !r.changed;
}

static bool check_hook(checker *c, hook which, double *results, error *finding)
{
    const size_t count = checker_afford(c, 0.5, 2, c->point_count);
    job jobs[MAX_DRAWN_POINTS + 1] = {{0}};
    for (size_t k = 0; k < count; k++) {
        jobs[k] = (job){which, k, checker_array(c, c->n + 1)};
        run_job(c, 0, jobs[k], jobs[k].expected);
    }
    for (size_t worker = 1; worker < c->problem->workers; worker++)
        if (!job_repeats(c, worker, jobs[0], results))
            return fail(finding,
                        "%s varies between instances, so a run would depend on its threads; the "
                        "create hook must make them all alike (draw from setup->random)",
                        hook_name(which));
    return survives_race(c, jobs, count, results) ||
           fail(finding,
                "%s varies when threads call it at once; move what it writes from static or global "
                "variables into the instance, or set .flags = CLM_SERIAL",
                hook_name(which));
}

bool check_threads(checker *c, error *finding)
{
    const problem *p = c->problem;
    double *results = checker_array(c, p->workers * (c->n + 1));
    return check_hook(c, HOOK_ENERGY, results, finding) &&
           (!p->plugin->gradient || check_hook(c, HOOK_GRADIENT, results, finding)) &&
           (p->prior || check_hook(c, HOOK_INITIAL, results, finding));
}
