#include "process/drive.h"

#include "base/cpu.h"
#include "process/children.h"
#include "process/owner.h"
#include "process/progress.h"
#include "process/signals.h"
#include "process/summary.h"
#include "process/vigil.h"
#include "run/json.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Warnings arise early, so the looks for them begin after the first turn and grow rare. */
static const double LEAST_LOOK_SECONDS = 0.2, LOOK_GROWTH = 2;
/* After a signal, a point of up to this many variables is printed even though it was saved. */
enum { PRINTED_VARIABLES = 1000 };
enum { MOST_SAID = 2 * MAX_OUTCOME_WARNINGS };

typedef struct driver {
    const drive_options *options;
    FILE *out;
    task *task;
    run run;
    progress progress;
    vigil vigil;
    double look_due, children_due; /* on clock_now */
    uint64_t said[MOST_SAID];      /* the gist of each warning */
    size_t said_count;
    bool saving_fails; /* as last said */
} driver;

/* A warning stays the same one while its numbers change. */
static uint64_t gist_of(const char *warning)
{
    uint64_t gist = 0;
    for (; *warning; warning++)
        if (!strchr("0123456789.e+-", *warning))
            gist = 31 * gist + (unsigned char)*warning;
    return gist;
}

static bool was_said(const driver *d, const char *warning)
{
    const uint64_t gist = gist_of(warning);
    for (size_t i = 0; i < d->said_count; i++)
        if (d->said[i] == gist)
            return true;
    return false;
}

static void say_warnings(driver *d, const outcome *o)
{
    for (size_t i = 0; !d->options->quiet && i < o->warning_count; i++)
        if (d->said_count < MOST_SAID && !was_said(d, o->warnings[i])) {
            d->said[d->said_count++] = gist_of(o->warnings[i]);
            progress_say(&d->progress, "warning: %s", o->warnings[i]);
        }
}

static void look(driver *d)
{
    const outcome *o = run_look(&d->run);
    say_warnings(d, o);
    const double now = clock_now();
    if (now >= d->progress.due)
        progress_draw(&d->progress, &o->result);
    const double age = fmax(LOOK_GROWTH * (now - d->run.began), LEAST_LOOK_SECONDS);
    d->look_due = fmin(d->progress.due, d->run.began + age);
    vigil_tell(&d->vigil, &o->result, false);
    if (d->options->watcher)
        d->look_due = now + LEAST_LOOK_SECONDS;
}

/* A failure is told once. The result reaches standard output in any case. */
static void say_how_saving_goes(driver *d)
{
    if (d->run.saving_fails && !d->saving_fails)
        progress_say(&d->progress, "%s; the search goes on, and will try again",
                     d->run.saving_fault.message);
    if (!d->run.saving_fails && d->saving_fails)
        progress_say(&d->progress, "saving in %s works again", d->options->run.folder);
    d->saving_fails = d->run.saving_fails;
}

/* Returns the signal that stopped the run, or 0. */
static int keep_searching(driver *d)
{
    const char *folder = d->options->run.folder;
    for (;;) {
        const halt when = {d->look_due + RUN_PATIENCE_SECONDS, signals_flag()};
        vigil_leave(&d->vigil, ERRAND_SEARCH, fmin(when.deadline, d->run.save_due));
        const run_status status = run_advance(&d->run, &when);
        vigil_return(&d->vigil);
        if (status != RUN_GOING)
            return 0;
        if (clock_now() >= d->children_due) {
            children_look();
            d->children_due = clock_now() + LEAST_LOOK_SECONDS;
        }
        const signal_requests asked = signals_take();
        if (asked.stop)
            return asked.stop;
        if (folder && (asked.save || run_checkpoint_due(&d->run))) {
            run_checkpoint(&d->run);
            say_how_saving_goes(d);
        }
        if (asked.save && !folder)
            progress_say(&d->progress, "SIGUSR1 saves nothing without --out");
        else if (asked.save && !d->saving_fails && !d->options->quiet)
            progress_say(&d->progress, "saved a checkpoint in %s", folder);
        if (clock_now() >= d->look_due)
            look(d);
    }
}

static bool same_file(int one, int other)
{
    struct stat a, b;
    return fstat(one, &a) == 0 && fstat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static void write_summary(const driver *d, const outcome *o, bool saved, FILE *out)
{
    const char *saved_in = saved ? d->options->run.folder : NULL;
    const bool stopped = o->result.status == RUN_INTERRUPTED;
    /* After a signal or a failed save, the summary may be the only copy of the point. */
    const bool whole_point =
        !saved || (stopped && (!saved_in || o->result.dimension <= PRINTED_VARIABLES));
    /* The summary has the warnings, but one screen or log need not show any twice. */
    size_t seen = 0;
    while (seen < o->warning_count && was_said(d, o->warnings[seen]) &&
           same_file(fileno(out), STDERR_FILENO))
        seen++;
    outcome_write_summary(o, &(summary_form){saved_in, whole_point, seen}, out);
}

static bool print(driver *d, const outcome *o, bool saved)
{
    if (d->options->json)
        say_warnings(d, o);
    progress_erase(&d->progress);
    bool whole = true;
    if (d->options->json)
        whole = outcome_write_json(o, d->out);
    else
        write_summary(d, o, saved, d->out);
    if (whole && fflush(d->out) == 0 && !ferror(d->out))
        return true;
    progress_say(&d->progress, "cannot print the result: %s", strerror(errno));
    return false;
}

/* Standard output takes only one JSON object, and the call may yet return. */
static void print_while_held_up(void *context, const outcome *o, bool saved, bool last)
{
    driver *d = context;
    if (!saved)
        progress_say(&d->progress, "%s", d->run.saving_fault.message);
    if (d->options->json && !last)
        write_summary(d, o, saved, stderr);
    else if (d->options->json || !last || !d->vigil.rescued)
        print(d, o, saved);
}

/* Else the old result would pass for a new one. */
static void say_if_idle(driver *d, const result *r)
{
    if (!d->run.archive.resumed || r->nfev > d->run.nfev_resumed || d->options->quiet ||
        r->status == RUN_FAILED || r->status == RUN_INFEASIBLE || r->status == RUN_INTERRUPTED)
        return;
    /* A status that names a limit is spelt as its key. */
    const char *advice = r->status == RUN_CONVERGED || r->status == RUN_UNCONFIRMED
                             ? "raise stop.patience or give a limit"
                             : pool_print(&d->task->memory, "change stop.%s or set it to none",
                                          status_name(r->status));
    progress_say(&d->progress, "nothing is left to do: %s; to go on, %s", r->message, advice);
}

static int finish(driver *d, int stop_signal)
{
    vigil_leave(&d->vigil, ERRAND_RESULT, INFINITY);
    const outcome *o = run_finish(&d->run, stop_signal ? signals_stop_cause() : NULL);
    vigil_return(&d->vigil);
    const bool saved = !d->run.saving_fails;
    say_if_idle(d, &o->result);
    if (!saved)
        progress_say(&d->progress, "%s", d->run.saving_fault.message);
    vigil_tell(&d->vigil, &o->result, saved);
    const bool printed = print(d, o, saved);
    if (stop_signal)
        return saved ? EXIT_SIGNALLED + stop_signal : EXIT_FAILED;
    if (o->result.success && o->result.status != RUN_FAILED)
        return saved && printed ? EXIT_OK : EXIT_FAILED;
    progress_say(&d->progress, "the search failed: %s", o->result.message);
    return EXIT_FAILED;
}

static void watch_plugin(task *t, const char *advice)
{
    const char *name = t->plugin.path;
    if (t->prior_library.path)
        name = pool_print(&t->memory, "%s with the prior %s", name, t->prior_library.path);
    signals_watch_plugin(
        name, pool_print(&t->memory, "%s, and `clmhost check` looks for faults", advice));
}

static bool load(driver *d, const task_request *request, error *err)
{
    task *t = d->task = task_configure(request, err);
    if (!t)
        return false;
    watch_plugin(t, "it was still being set up");
    children_watch(t);
    if (!task_instantiate(t, err))
        return false;
    children_look();
    owner_restore_locale();
    return !d->options->enlist || d->options->enlist(d->options->enlisting, t, err);
}

static bool open_run(driver *d, error *err)
{
    task *t = d->task;
    vigil_leave(&d->vigil, ERRAND_SET_UP, INFINITY);
    const bool opened = run_open(&d->run, t, &d->options->run, err);
    vigil_return(&d->vigil);
    if (!opened)
        return false;
    const char *folder = d->options->run.folder;
    if (d->run.archive.resumed && !d->options->quiet)
        progress_say(&d->progress, "resuming %s after %" PRIu64 " evaluations", folder,
                     d->run.nfev_resumed);
    say_how_saving_goes(d);
    watch_plugin(
        t, folder && !d->saving_fails
               ? pool_print(&t->memory, "--resume continues from the last checkpoint in %s", folder)
               : pool_print(&t->memory, "--seed %" PRIu64 " repeats the run", t->settings.seed));
    cpu_unpin();
    return true;
}

/* Returns the exit status. If that is EXIT_BAD_INPUT, `err` says why. */
static int run_task(driver *d, error *err)
{
    const drive_options *options = d->options;
    signals_catch_stops();
    vigil_begin(&d->vigil,
                &(vigil_orders){&d->run, d->task->plugin.path, &d->progress, options->quiet,
                                options->watcher, print_while_held_up, d});
    int status = EXIT_BAD_INPUT;
    if (open_run(d, err)) {
        d->look_due = options->quiet && !options->watcher ? INFINITY : d->run.began;
        say_warnings(d, run_look(&d->run));
        if (options->watcher)
            vigil_tell(&d->vigil, &run_look(&d->run)->result, false);
        status = finish(d, keep_searching(d));
        run_close(&d->run);
    }
    vigil_end(&d->vigil);
    return status;
}

int drive(const task_request *request, const drive_options *options)
{
    driver d = {options, signals_begin(), .progress = progress_begin(options->quiet)};
    error err;
    const int status = load(&d, request, &err) ? run_task(&d, &err) : EXIT_BAD_INPUT;
    if (status == EXIT_BAD_INPUT)
        progress_say(&d.progress, "%s", err.message);
    task_destroy(d.task);
    signals_watch_plugin(NULL, NULL);
    return status;
}
