#include "check/check.h"

#include "check/constraints.h"
#include "check/cost.h"
#include "check/extensions.h"
#include "check/gradient.h"
#include "check/hooks.h"
#include "check/lanes.h"
#include "check/residuals.h"
#include "check/starts.h"
#include "check/threads.h"
#include "process/drive.h"
#include "process/owner.h"
#include "process/signals.h"

/* At least two, or no race could show. More than a few would add nothing. */
#define LEAST_THREADS 2
#define MOST_THREADS 4

/* A check returns false with the fault in `finding`, or true with a remark there or nothing. It may
 * rely on those before it. */
typedef struct step {
    const char *title;
    bool (*check)(checker *c, error *finding);
    bool applies;
} step;

/* Returns the number of faults. */
static size_t run_steps(checker *c, const step *steps, bool stop_at_fault, FILE *out)
{
    size_t faults = 0;
    for (const step *s = steps; s->title && !(faults && stop_at_fault); s++) {
        if (!s->applies)
            continue;
        error finding = {""};
        if (s->check(c, &finding)) {
            fprintf(out, "ok    %s%s%s\n", s->title, *finding.message ? ", " : "", finding.message);
        } else {
            fprintf(out, "FAIL  %s\n", finding.message);
            faults++;
        }
        fflush(out);
    }
    return faults;
}

static bool run_checks(checker *c, FILE *out)
{
    const problem *p = c->problem;
    const bool has_gradient = p->plugin->gradient;
    bool has_linear = false;
    for (size_t i = 0; i < p->constraint_count; i++)
        has_linear = has_linear || p->constraints[i].linear;
    const step groundwork[] = {
        {"starting points are complete and follow from the seed", check_starts, true},
        {"the energy is finite", check_energies, true},
        {"the hooks fill their arrays and stay inside them", check_arrays, true},
        {"a point gives the same result each time", check_repeats, true},
        {"the constraints fill their arrays and repeat their values", check_constraint_values,
         p->constraint_count},
        {0}};
    const step rest[] = {
        {"the energy and gradient hooks agree", check_agreement, has_gradient},
        {"the gradient matches finite differences", check_gradient, has_gradient},
        {"the Jacobian matches finite differences", check_jacobian,
         p->constraint_count && p->constraint_hooks->jacobian},
        {"linear constraints are linear", check_linearity, has_linear},
        {"threads give the same results as one", check_threads, p->workers > 1},
        {"lanes agree with single points", check_lanes, p->lanes[0]},
        {"the residuals give the energy", check_residuals, p->residuals},
        {"the smoothed energy matches its gradient", check_smoothing, p->smoothing},
        {"moves are complete and follow from the seed", check_moves, p->moves},
        {"a point is the same as itself", check_identity, p->identity},
        {"the output hook runs", check_output, problem_extension(p, CLM_EXT_OUTPUT)},
        {"the picture hook runs", check_picture, problem_picture(p)},
        {0}};

    if (run_steps(c, groundwork, true, out) > 0) {
        fputs("The other checks need this fixed first.\n", out);
        return false;
    }
    if (has_gradient)
        checker_descend(c);
    const size_t faults = run_steps(c, rest, false, out);
    error cost;
    check_cost(c, &cost);
    fprintf(out, "cost per call: %s\n", cost.message);
    return faults == 0;
}

static task *load(const task_request *request, error *err)
{
    watch_enter(HOOK_LOADING);
    task *t = task_configure(request, err);
    watch_leave();
    if (!t)
        return NULL;
    watch_task(t);
    size_t *threads = &t->settings.threads;
    if (!request->threads)
        *threads = *threads < LEAST_THREADS  ? LEAST_THREADS
                   : *threads > MOST_THREADS ? MOST_THREADS
                                             : *threads;
    if (task_instantiate(t, err))
        return t;
    task_destroy(t);
    return NULL;
}

static int check_in_child(const void *context)
{
    const task_request *request = context;
    FILE *out = signals_begin();
    error err;
    task *t = load(request, &err);
    if (!t) {
        fprintf(stderr, "clmhost: %s\n", err.message);
        return EXIT_BAD_INPUT;
    }
    owner_restore_locale();
    if (t->problem.constraint_count)
        check_guard_energy(&t->problem);
    const size_t n = t->problem.dimension;
    fprintf(out, "%s (%s): %zu variable%s\n", t->problem.plugin->name, t->plugin.path, n,
            n == 1 ? "" : "s");
    fflush(out);

    /* The same points each time, so that a fault stays in sight until it is fixed. */
    const bool seeded = config_get(&t->config, "search", "seed")->entry;
    checker c = checker_create(&t->problem, seeded ? t->settings.seed : 0);
    const bool fine = run_checks(&c, out);
    fflush(out);
    checker_destroy(&c);
    task_destroy(t);
    return fine ? EXIT_OK : EXIT_FAILED;
}

int check_plugin(const task_request *request, double timeout)
{
    error err;
    int status = watch_run(check_in_child, request, timeout, &err);
    if (status < 0) {
        printf("FAIL  %s\n", err.message);
        status = EXIT_FAILED;
    }
    if (status != EXIT_BAD_INPUT)
        puts(status == EXIT_OK ? "The plugin passed." : "The plugin failed.");
    return status;
}
