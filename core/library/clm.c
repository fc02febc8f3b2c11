/* The functions of <clm/clm.h>: a run of run/run.h, and the order in which calls may come. */
#include <clm/clm.h>

#include "base/install.h"
#include "library/blank.h"
#include "library/order.h"
#include "library/relay.h"
#include "library/view.h"
#include "problem/handover.h"
#include "run/files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef enum phase { SETTING_UP, BROKEN, GOING, ENDED, FINISHED } phase;

struct clm_run {
    phase phase;
    error error; /* empty until a call fails */
    atomic_int signal;
    pid_t process;
    order order;
    task *task;
    struct run run;
    view view;

    clm_progress *progress;
    void *progress_data;
    uint64_t iterations_shown;
    double shown_at;

    /* For clm_from_dimension. With ask and tell, the search waits in the relay for its results. */
    blank blank;
    recipient recipient;
    clm_evaluator *evaluator;
    void *evaluator_data;
    relay relay;
    clm_batch batch;
    bool asked, told;
};

const char *clm_version(void) { return PROGRAM_VERSION; }

const char *clm_error(const clm_run *run)
{
    return !run ? "out of memory" : *run->error.message ? run->error.message : NULL;
}

void clm_stop(clm_run *run)
{
    if (run)
        run->signal = HALT_STOP;
}

/* Making a run. */

static clm_run *make(void)
{
    clm_run *run = calloc(1, sizeof *run);
    if (run)
        run->process = getpid();
    return run;
}

/* Makes a failure of set-up stick. */
static bool settle(clm_run *run, bool succeeded)
{
    if (!succeeded)
        run->phase = BROKEN;
    return succeeded;
}

clm_run *clm_from_plugin(const char *name)
{
    clm_run *run = make();
    if (run)
        run->order.request.plugin = order_keep(&run->order, name);
    return run;
}

clm_run *clm_from_table(const clm_plugin *table, void *data)
{
    clm_run *run = make();
    if (run && settle(run, table || fail(&run->error, "clm_from_table was given no table"))) {
        run->order.request.table = table;
        run->order.request.data = data;
    }
    return run;
}

static size_t hand_to_caller(void *self, const consignment *points)
{
    clm_run *run = self;
    if (run->signal || !(run->evaluator || run->relay.under_way))
        return 0;
    run->batch = (clm_batch){points->count,
                             run->blank.dimension,
                             points->x,
                             points->energies,
                             points->gradients,
                             run->phase == GOING ? run->run.time_limit - clock_now() : INFINITY,
                             run->blank.constraint_count,
                             points->values,
                             points->jacobians};
    if (points->jacobians)
        memset(points->jacobians, 0,
               points->count * run->blank.constraint_count * run->blank.dimension * sizeof(double));
    size_t done;
    if (run->evaluator) {
        done = run->evaluator(&run->batch, run->evaluator_data);
    } else {
        run->asked = run->told = false;
        relay_yield(&run->relay);
        done = run->told ? points->count : 0;
    }
    if (done == 0)
        clm_stop(run);
    return done < points->count ? done : points->count;
}

clm_run *clm_from_dimension(size_t dimension, int with_gradient)
{
    clm_run *run = make();
    if (!run)
        return NULL;
    run->blank = (blank){blank_table(with_gradient), .dimension = dimension};
    run->recipient = (recipient){hand_to_caller, run};
    run->order.request.table = &run->blank.table;
    run->order.request.data = &run->blank;
    return run;
}

void clm_free(clm_run *run)
{
    /* The child of a fork has none of the run's threads, and no right to its folder. */
    if (!run || run->process != getpid())
        return;
    if (run->phase >= GOING) {
        clm_finish(run);
        run_close(&run->run);
    }
    task_destroy(run->task);
    pool_free(&run->order.memory);
    free(run);
}

/* Setting it up. */

static bool may_set(clm_run *run)
{
    if (run && run->phase >= GOING)
        return fail(&run->error, "the run has started, so its settings cannot change");
    return run && run->phase == SETTING_UP;
}

int clm_set(clm_run *run, const char *key, const char *value)
{
    return may_set(run) && settle(run, order_set(&run->order, key, value, &run->error));
}

int clm_set_numbers(clm_run *run, const char *key, const double *numbers, size_t count)
{
    return may_set(run) &&
           settle(run, order_set_numbers(&run->order, key, numbers, count, &run->error));
}

int clm_set_constraints(clm_run *run, const clm_constraint *constraints, size_t count)
{
    if (!may_set(run))
        return false;
    if (!run->recipient.evaluate || (!constraints && count > 0))
        return settle(run, fail(&run->error, "clm_set_constraints needs a list, and a run from "
                                             "clm_from_dimension"));
    clm_constraint *kept = pool_take(&run->order.memory, count + 1, sizeof *kept);
    if (!settle(run, pool_sufficed(&run->order.memory, &run->error)))
        return false;
    for (size_t i = 0; i < count; i++) {
        kept[i] = constraints[i];
        kept[i].name = order_keep(&run->order, constraints[i].name);
    }
    run->blank.constraints = kept;
    run->blank.constraint_count = count;
    return true;
}

int clm_set_conf(clm_run *run, const char *name)
{
    if (!may_set(run))
        return false;
    run->order.request.conf = order_keep(&run->order, name);
    return true;
}

int clm_set_folder(clm_run *run, const char *path, clm_earlier earlier)
{
    if (!may_set(run) ||
        !settle(run, (path && *path) || fail(&run->error, "the folder's name is empty")))
        return false;
    run->order.options.folder = order_keep(&run->order, path);
    run->order.options.earlier = earlier == CLM_RESUME      ? EARLIER_RESUME
                                 : earlier == CLM_OVERWRITE ? EARLIER_OVERWRITE
                                                            : EARLIER_REFUSE;
    return true;
}

int clm_set_progress(clm_run *run, clm_progress *progress, void *data)
{
    if (!may_set(run))
        return false;
    run->progress = progress;
    run->progress_data = data;
    return true;
}

int clm_set_evaluator(clm_run *run, clm_evaluator *evaluator, void *data)
{
    if (!may_set(run) ||
        !settle(run, run->recipient.evaluate ||
                         fail(&run->error, "an evaluator needs a run from clm_from_dimension")))
        return false;
    run->evaluator = evaluator;
    run->evaluator_data = data;
    return true;
}

/* Running it. */

static bool open_run(clm_run *run)
{
    if (!(run->task = order_load(&run->order, &run->error)))
        return false;
    run->task->problem.recipient = run->recipient.evaluate ? &run->recipient : NULL;
    return view_make(&run->view, run->task, &run->error) &&
           run_open(&run->run, run->task, &run->order.options, &run->error);
}

int clm_start(clm_run *run)
{
    if (run && run->phase == SETTING_UP) {
        run->phase = open_run(run) ? GOING : BROKEN;
        run->shown_at = clock_now();
    }
    return run && run->phase >= GOING;
}

const clm_result *clm_look(clm_run *run)
{
    if (!clm_start(run))
        return NULL;
    if (run->phase != FINISHED)
        run_look(&run->run);
    /* The search may have ended but for its last call, which is still with the caller. */
    if (run->phase == GOING) {
        run->run.outcome.result.status = RUN_GOING;
        run->run.outcome.result.message = "the search is still going";
    }
    return view_fill(&run->view, &run->run);
}

static void show_progress(clm_run *run)
{
    const clm_result *so_far = clm_look(run);
    if (so_far->iterations == run->iterations_shown && run->phase == GOING &&
        clock_now() - run->shown_at < RUN_PATIENCE_SECONDS / 2)
        return;
    run->iterations_shown = so_far->iterations;
    run->shown_at = clock_now();
    if (run->progress(so_far, run->progress_data))
        clm_stop(run);
}

static bool may_go_on(const clm_run *run) { return run->phase == GOING && !run->signal; }

static void search_until(clm_run *run, double due)
{
    for (bool first = true; may_go_on(run) && (first || clock_now() < due); first = false) {
        const halt when = {(run->progress ? clock_now() : due) + RUN_PATIENCE_SECONDS,
                           &run->signal};
        if (run_advance(&run->run, &when) != RUN_GOING)
            run->phase = ENDED;
        if (may_go_on(run) && run_checkpoint_due(&run->run))
            run_checkpoint(&run->run);
        if (run->progress && !run->signal)
            show_progress(run);
    }
}

static bool is_asked_and_told(const clm_run *run)
{
    return run->recipient.evaluate && !run->evaluator;
}

static bool can_evaluate(clm_run *run)
{
    return !is_asked_and_told(run) ||
           fail(&run->error, "a run from clm_from_dimension needs clm_set_evaluator, or clm_ask "
                             "and clm_tell");
}

int clm_advance(clm_run *run, double seconds)
{
    if (!clm_start(run) || !may_go_on(run) || !can_evaluate(run))
        return false;
    search_until(run, clock_now() + fmax(seconds, 0));
    return may_go_on(run);
}

const clm_result *clm_minimize(clm_run *run)
{
    clm_advance(run, INFINITY);
    return run && (run->phase != GOING || !is_asked_and_told(run)) ? clm_finish(run) : NULL;
}

static void search_to_end(void *run) { search_until(run, INFINITY); }

const clm_batch *clm_ask(clm_run *run)
{
    if (!clm_start(run))
        return NULL;
    if (!is_asked_and_told(run)) {
        fail(&run->error, "clm_ask needs a run from clm_from_dimension, with no evaluator");
        return NULL;
    }
    if (may_go_on(run) && !run->relay.under_way && !relay_begin(&run->relay, search_to_end, run))
        fail(&run->error, "the system refuses the thread that ask and tell need");
    run->asked = may_go_on(run) && run->relay.under_way;
    return run->asked ? &run->batch : NULL;
}

int clm_tell(clm_run *run)
{
    if (!clm_start(run))
        return false;
    if (!run->asked || !run->relay.under_way)
        return fail(&run->error, "no points have been asked for");
    run->told = true;
    relay_resume(&run->relay);
    return true;
}

int clm_checkpoint(clm_run *run)
{
    if (!clm_start(run))
        return false;
    if (!run->order.options.folder)
        return fail(&run->error, "a checkpoint needs a folder");
    if (run->phase != FINISHED)
        run_checkpoint(&run->run);
    return !run->run.saving_fails || fail(&run->error, "%s", run->run.saving_fault.message);
}

const clm_result *clm_finish(clm_run *run)
{
    if (!clm_start(run))
        return NULL;
    clm_stop(run);
    if (run->relay.under_way)
        relay_resume(&run->relay);
    if (run->phase != FINISHED)
        run_finish(&run->run, run->phase == GOING ? "the caller" : NULL);
    run->phase = FINISHED;
    return clm_look(run);
}

int clm_write(clm_run *run, const char *name, FILE *out)
{
    return clm_look(run) && outcome_write_file(&run->run.outcome, name, out, &run->error);
}
