#include "run/run.h"

#include "base/clamp.h"
#include "run/files.h"
#include "run/settings_file.h"

#include <math.h>

/* Unless the user sets the interval: a first sight of the run soon, then little to lose, at no more
 * than 2% of the time. */
static const double FIRST_SAVE_SECONDS = 0.5, USUAL_SAVE_SECONDS = 10, SEARCH_PER_SAVE = 50;
/* However short the interval, the search gets this long between two saves. */
static const double LEAST_SAVE_SECONDS = 1e-3;

static void plan_next_save(run *r, double save_began)
{
    const double now = clock_now();
    const double grown = clamp(now - r->began, FIRST_SAVE_SECONDS, USUAL_SAVE_SECONDS);
    const double usual = fmax(grown, SEARCH_PER_SAVE * (now - save_began));
    const value *interval = config_get(&r->task->config, "output", "checkpoint_seconds");
    r->save_due = now + fmax(value_at(interval, 0, usual), LEAST_SAVE_SECONDS);
}

/* A first checkpoint finds a full disk now, and fixes a drawn seed for every later resume. */
static void settle_in_folder(run *r)
{
    const bool kept = r->options.settings_kept;
    const double began = clock_now();
    r->saving_fails = !((r->archive.resumed || kept ||
                         archive_save_state(&r->archive, r->search, &r->saving_fault)) &&
                        settings_save(r->task, &r->archive.folder, !kept, &r->saving_fault));
    plan_next_save(r, began);
}

static void warn_of_lost_file(task *t)
{
    const clm_summary *summary = t->problem.summary;
    if (summary && summary->wanted_file)
        config_note(&t->config,
                    pool_print(&t->memory, "%s is not written: give --out DIR to get it",
                               summary->wanted_file));
}

bool run_open(run *r, task *t, const run_options *options, error *err)
{
    *r = (run){.options = *options, .task = t, .save_due = INFINITY};
    r->search = options->folder
                    ? archive_open(&r->archive, t, options->folder, options->earlier, err)
                    : search_create(&t->settings, &t->problem, false, err);
    r->began = clock_now();
    if (!r->search) {
        pool_sufficed(&t->memory, err);
        return false;
    }
    double seconds_left = t->settings.stop.max_seconds;
    if (r->archive.resumed) {
        const result *so_far = search_result(r->search);
        r->nfev_resumed = so_far->nfev;
        seconds_left -= so_far->seconds;
    }
    r->time_limit = isnan(seconds_left) ? INFINITY : r->began + seconds_left;
    if (options->folder)
        settle_in_folder(r);
    else
        warn_of_lost_file(t);
    return true;
}

run_status run_advance(run *r, const halt *when)
{
    const halt until = {fmin(when->deadline, r->save_due), when->signal};
    r->advanced_at = clock_now();
    return search_advance(r->search, &until);
}

const outcome *run_look(run *r)
{
    outcome_init(&r->outcome, r->task, search_result(r->search));
    return &r->outcome;
}

void run_checkpoint(run *r)
{
    const double began = clock_now();
    run_look(r);
    r->outcome.result.status = RUN_GOING;
    r->outcome.result.message = "the search has not ended; this is its last checkpoint";
    r->saving_fails = !archive_save_state(&r->archive, r->search, &r->saving_fault) ||
                      !outcome_save_snapshot(&r->outcome, &r->archive.folder, &r->saving_fault);
    plan_next_save(r, began);
}

static const char *why_no_point(const result *r)
{
    if (r->x)
        return "";
    if (r->nfev == 0)
        return " before its first evaluation";
    return r->nonfinite > 0 ? " before it had a valid point with a finite energy"
                            : " before it had a point that the plugin accepts as valid";
}

static bool save_at_end(run *r)
{
    error ignored, later;
    const bool state_saved = archive_save_state(&r->archive, r->search, &r->saving_fault);
    /* If the disk was full at the start, the settings are still missing. */
    if (!folder_holds(&r->archive.folder, SETTINGS_FILE))
        settings_save(r->task, &r->archive.folder, true, &ignored);
    if (outcome_save(&r->outcome, &r->archive.folder, &later))
        return state_saved;
    return state_saved ? fail(&r->saving_fault, "%s", later.message)
                       : fail(&r->saving_fault, "%s; %s", r->saving_fault.message, later.message);
}

static void mark_interrupted(run *r, const char *cause, const char *moment)
{
    result *found = &r->outcome.result;
    fail(&r->interruption, "stopped by %s%s%s%s", cause, moment, why_no_point(found),
         !r->options.folder      ? ""
         : r->task->from_library ? "; the run can be resumed"
                                 : "; --resume continues the run");
    found->status = RUN_INTERRUPTED;
    found->message = r->interruption.message;
}

const outcome *run_finish(run *r, const char *cause)
{
    run_look(r);
    if (cause)
        mark_interrupted(r, cause, "");
    r->saving_fails =
        !(r->options.folder ? save_at_end(r)
                            : outcome_ask_plugin(&r->outcome, NULL, &r->saving_fault));
    return &r->outcome;
}

const outcome *run_salvage(run *r, const char *cause)
{
    result *found = &r->outcome.result;
    run_look(r);
    found->seconds += clock_now() - r->advanced_at;
    found->message = "the search has not ended; it waits for a call of the plugin";
    if (cause)
        mark_interrupted(r, cause, " while waiting for a call of the plugin");
    r->saving_fails =
        r->options.folder && !outcome_save_bare(&r->outcome, &r->archive.folder, &r->saving_fault);
    return &r->outcome;
}

void run_close(run *r)
{
    search_destroy(r->search);
    if (r->options.folder)
        archive_close(&r->archive);
}
