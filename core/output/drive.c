#include "output/drive.h"

#include "output/progress.h"
#include "output/signals.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Unless the user sets the interval: a first sight of the run soon, then little to lose, at no more
 * than 2% of the time. */
static const double FIRST_SAVE_SECONDS = 0.5, USUAL_SAVE_SECONDS = 10, SEARCH_PER_SAVE = 50;
/* However short the interval, the search gets this long between two saves. */
static const double LEAST_SAVE_SECONDS = 1e-3;
/* Warnings arise early, so the looks for them begin after the first turn and grow rare. */
static const double LEAST_LOOK_SECONDS = 0.2, LOOK_GROWTH = 2;
/* A look waits this long for the run to pause by itself, which costs its threads nothing. */
static const double LOOK_PATIENCE_SECONDS = 1;
/* After a signal, a point of up to this many variables is printed even though it was saved. */
enum { PRINTED_VARIABLES = 1000 };

typedef struct driver {
    const drive_options *options;
    FILE *out;
    task *task;
    run *run;
    archive archive; /* if there is a folder */
    progress progress;
    double began, look_due, save_due; /* on clock_now */
    size_t warnings_said;
    uint64_t nfev_resumed;
    bool saving_fails;
} driver;

static void say_warnings(driver *d, const outcome *o)
{
    for (; !d->options->quiet && d->warnings_said < o->warning_count; d->warnings_said++)
        progress_say(&d->progress, "warning: %s", o->warnings[d->warnings_said]);
}

static void look(driver *d)
{
    outcome o;
    outcome_init(&o, d->task, run_result(d->run));
    say_warnings(d, &o);
    const double now = clock_now();
    if (now >= d->progress.due)
        progress_draw(&d->progress, &o.result);
    const double age = fmax(LOOK_GROWTH * (now - d->began), LEAST_LOOK_SECONDS);
    d->look_due = fmin(d->progress.due, d->began + age);
    if (d->options->watcher) {
        d->options->watcher(&o.result, false);
        d->look_due = now + LEAST_LOOK_SECONDS;
    }
}

/* Plans the next save. A failure is told once, and the search goes on: there may be room again
 * later, and the result reaches standard output in any case. */
static void note_save(driver *d, double began, bool saved, const error *err)
{
    const double now = clock_now();
    const double grown = fmin(fmax(now - d->began, FIRST_SAVE_SECONDS), USUAL_SAVE_SECONDS);
    const double usual = fmax(grown, SEARCH_PER_SAVE * (now - began));
    const value *interval = config_get(&d->task->config, "output", "checkpoint_seconds");
    d->save_due = now + fmax(value_at(interval, 0, usual), LEAST_SAVE_SECONDS);
    if (!saved && !d->saving_fails)
        progress_say(&d->progress, "%s; the search goes on, and will try again", err->message);
    if (saved && d->saving_fails)
        progress_say(&d->progress, "saving in %s works again", d->options->folder);
    d->saving_fails = !saved;
}

static void save_while_going(driver *d)
{
    const double began = clock_now();
    outcome o;
    outcome_init(&o, d->task, run_result(d->run));
    o.result.status = RUN_GOING;
    o.result.message = "the search has not ended; this is its last checkpoint";
    error err;
    const bool saved = archive_save_state(&d->archive, d->run, &err) &&
                       outcome_save_snapshot(&o, &d->archive.folder, &err);
    note_save(d, began, saved, &err);
}

/* Returns the signal that stopped the run, or 0. */
static int search(driver *d)
{
    const bool saves = d->options->folder != NULL;
    for (;;) {
        const halt when = {fmin(d->save_due, d->look_due + LOOK_PATIENCE_SECONDS), signals_flag()};
        if (run_advance(d->run, &when) != RUN_GOING)
            return 0;
        const signal_requests asked = signals_take();
        if (asked.stop)
            return asked.stop;
        const double now = clock_now();
        if (saves && (asked.save || now >= d->save_due))
            save_while_going(d);
        if (asked.save && !saves)
            progress_say(&d->progress, "SIGUSR1 saves nothing without --out");
        else if (asked.save && !d->saving_fails && !d->options->quiet)
            progress_say(&d->progress, "saved a checkpoint in %s", d->options->folder);
        if (now >= d->look_due)
            look(d);
    }
}

static bool save_at_end(driver *d, outcome *o)
{
    error err;
    bool saved = true;
    if (d->options->folder && !(saved = archive_save_state(&d->archive, d->run, &err)))
        progress_say(&d->progress, "%s", err.message);
    /* If the disk was full at the start, the settings are still missing. */
    if (d->options->folder && !folder_holds(&d->archive.folder, SETTINGS_FILE))
        archive_save_settings(&d->archive, true, &err);
    if (d->options->folder ? outcome_save(o, &d->archive.folder, &err)
                           : outcome_ask_plugin(o, NULL, &err))
        return saved;
    progress_say(&d->progress, "%s", err.message);
    return false;
}

static bool same_file(int one, int other)
{
    struct stat a, b;
    return fstat(one, &a) == 0 && fstat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static bool print(driver *d, const outcome *o, bool saved)
{
    const char *saved_in = saved ? d->options->folder : NULL;
    const bool stopped = o->result.status == RUN_INTERRUPTED;
    /* After a signal or a failed save, the summary may be the only copy of the point. */
    const bool whole_point =
        !saved || (stopped && (!saved_in || o->result.dimension <= PRINTED_VARIABLES));
    /* The summary has the warnings, but one screen or log need not show any twice. */
    const size_t seen = same_file(fileno(d->out), STDERR_FILENO) ? d->warnings_said : 0;
    if (d->options->json)
        say_warnings(d, o);
    progress_erase(&d->progress);
    bool whole = true;
    if (d->options->json)
        whole = outcome_write_json(o, d->out);
    else
        outcome_write_summary(o, &(summary_form){saved_in, whole_point, seen}, d->out);
    if (whole && fflush(d->out) == 0 && !ferror(d->out))
        return true;
    progress_say(&d->progress, "cannot print the result: %s", strerror(errno));
    return false;
}

/* Else the old result would pass for a new one. */
static void say_if_idle(driver *d, const result *r)
{
    if (!d->archive.resumed || r->nfev > d->nfev_resumed || d->options->quiet ||
        r->status == RUN_FAILED || r->status == RUN_INTERRUPTED)
        return;
    /* A status that names a limit is spelt as its key. */
    const char *advice = r->status == RUN_CONVERGED
                             ? "raise stop.patience or give a limit"
                             : pool_print(&d->task->memory, "change stop.%s or set it to none",
                                          status_name(r->status));
    progress_say(&d->progress, "nothing is left to do: %s; to go on, %s", r->message, advice);
}

static const char *why_no_point(const result *r)
{
    if (r->success)
        return "";
    if (r->nfev == 0)
        return " before its first evaluation";
    return r->nonfinite > 0 ? " before it had a valid point with a finite energy"
                            : " before it had a point that the plugin accepts as valid";
}

static int finish(driver *d, int stop_signal)
{
    outcome o;
    outcome_init(&o, d->task, run_result(d->run));
    if (stop_signal) {
        o.result.status = RUN_INTERRUPTED;
        o.result.message = pool_print(&d->task->memory, "stopped by %s%s%s", signals_stop_cause(),
                                      why_no_point(&o.result),
                                      d->options->folder ? "; --resume continues the run" : "");
    }
    say_if_idle(d, &o.result);
    const bool saved = save_at_end(d, &o);
    if (d->options->watcher)
        d->options->watcher(&o.result, saved);
    const bool printed = print(d, &o, saved);
    if (stop_signal)
        return saved ? EXIT_SIGNALLED + stop_signal : EXIT_FAILED;
    if (o.result.success && o.result.status != RUN_FAILED)
        return saved && printed ? EXIT_OK : EXIT_FAILED;
    progress_say(&d->progress, "the search failed: %s", o.result.message);
    return EXIT_FAILED;
}

static void watch_plugin(task *t, const char *advice)
{
    const char *name = t->plugin.path;
    if (t->prior_library.path)
        name = pool_print(&t->memory, "%s with the prior %s", name, t->prior_library.path);
    signals_watch_plugin(name, advice);
}

/* A first checkpoint finds a full disk now, and fixes a drawn seed for every later resume. */
static void settle_in_folder(driver *d)
{
    error err;
    d->nfev_resumed = run_result(d->run)->nfev;
    if (d->archive.resumed && !d->options->quiet)
        progress_say(&d->progress, "resuming %s after %" PRIu64 " evaluations", d->options->folder,
                     d->nfev_resumed);
    const double began = clock_now();
    const bool kept = d->options->settings_kept;
    const bool saved =
        (d->archive.resumed || kept || archive_save_state(&d->archive, d->run, &err)) &&
        archive_save_settings(&d->archive, !kept, &err);
    note_save(d, began, saved, &err);
}

static bool prepare(driver *d, const task_request *request, error *err)
{
    task *t = d->task = task_configure(request, err);
    if (!t)
        return false;
    watch_plugin(t, "it was still being set up");
    if (!task_instantiate(t, err))
        return false;
    if (d->options->enlist && !d->options->enlist(d->options->enlisting, t, err))
        return false;
    signals_catch_stops();
    const char *folder = d->options->folder;
    d->run = folder ? archive_open(&d->archive, t, folder, d->options->earlier, err)
                    : run_create(&t->settings, &t->problem, false, err);
    if (!d->run)
        return false;
    d->began = clock_now();
    if (folder)
        settle_in_folder(d);
    watch_plugin(
        t, folder && !d->saving_fails
               ? pool_print(&t->memory, "--resume continues from the last checkpoint in %s", folder)
               : pool_print(&t->memory, "--seed %" PRIu64 " repeats the run", t->settings.seed));
    if (t->problem.workers > 1)
        signals_watch_threads(t->problem.workers);
    return true;
}

int drive(const task_request *request, const drive_options *options)
{
    driver d = {options, signals_begin(), .progress = progress_begin(options->quiet),
                .save_due = INFINITY};
    error err;
    int status = EXIT_BAD_INPUT;
    if (prepare(&d, request, &err)) {
        d.look_due = options->quiet && !options->watcher ? INFINITY : d.began;
        if (options->watcher)
            options->watcher(run_result(d.run), false);
        status = finish(&d, search(&d));
        run_destroy(d.run);
        if (options->folder)
            archive_close(&d.archive);
    } else {
        progress_say(&d.progress, "%s", err.message);
    }
    task_destroy(d.task);
    signals_watch_plugin(NULL, NULL);
    return status;
}
