#include "run/archive.h"

#include "base/path.h"
#include "config/interpret.h"
#include "problem/evaluator.h"
#include "run/checkpoint_v1.h"
#include "run/fingerprint.h"
#include "run/warm_start.h"
#include "search/inherit.h"

#include <errno.h>
#include <math.h>
#include <string.h>

/* Two builds of one energy differ by rounding only. */
static const double SAME_ENERGY_RELATIVE = 1e-9, SAME_ENERGY_ABSOLUTE = 1e-12;

/* True if the plugin may have changed its energy by itself. */
static bool remind_plugin(const problem *p, search *r)
{
    const clm_resume *hooks = problem_extension(p, CLM_EXT_RESUME);
    if (!hooks || !hooks->recall)
        return false;
    const result *so_far = search_result(r);
    bool reaches_all = p->other_ranks == 0;
    for (size_t variant = 1; variant <= MAX_STAGES; variant++)
        reaches_all &= !p->instances[variant];
    if (reaches_all && so_far->success)
        hooks->recall(p->instances[0][0], so_far->x, so_far->fun);
    return true;
}

static bool same_energy(double now, double then)
{
    return fabs(now - then) <= SAME_ENERGY_RELATIVE * fabs(then) + SAME_ENERGY_ABSOLUTE;
}

/* A plugin may be rebuilt, to mend a crash for one, if its energy stays what it was. A noisy one
 * cannot be judged, nor can one whose caller answers only later. */
static bool check_energy(const task *t, search *r, error *err)
{
    static const halt never = {INFINITY, NULL};
    const result *so_far = search_result(r);
    const double then = problem_signed(&t->problem, so_far->fun);
    double now = then, again = NAN;
    if (!so_far->x || !isfinite(then) || !evaluate_energy(&t->problem, so_far->x, &never, &now) ||
        same_energy(now, then))
        return true;
    evaluate_energy(&t->problem, so_far->x, &never, &again);
    return (isfinite(now) && isfinite(again) && !same_energy(again, now)) ||
           fail(err,
                "is from a different problem: %s has changed, and gives %.12g where it gave %.12g",
                t->shared.dependencies ? "its program or an input file" : t->plugin.path, now,
                then);
}

static bool make_label(archive *a, error *err)
{
    a->label.seed = a->task->settings.seed;
    a->label.fingerprint = fingerprint_make(a->task, err);
    return a->label.fingerprint && fingerprint_plugin(a->task, &a->label.plugin_digest, err);
}

static search *refuse(const archive *a, search *r, error *err)
{
    fail(err, "%s/%s %s; it was left as it is", a->folder.path, CHECKPOINT_FILE, err->message);
    search_destroy(r);
    return NULL;
}

static search *restore(archive *a, const checkpoint *saved, error *err)
{
    task *t = a->task;
    if (!config_get(&t->config, "search", "seed")->entry)
        config_set_seed(&t->config, &t->settings, saved->label.seed);
    if (!warm_start_recall(t, &a->folder, err) || !make_label(a, err))
        return NULL;
    if (!fingerprint_match(t, saved->label.fingerprint, a->label.fingerprint, err))
        return refuse(a, NULL, err);
    const settings *s = &t->settings;
    const bool old = saved->version == 1;
    search *r = old ? inherit_begin(s, &t->problem, err) : search_create(s, &t->problem, true, err);
    if (!r)
        return NULL;
    const bool filled = old ? checkpoint_v1_convert(saved, s, &t->problem, r, err)
                            : checkpoint_restore(saved, r, err);
    /* Nothing else tells whether a function in the caller's memory is what it was. */
    const bool rebuilt = !t->plugin.handle || saved->label.plugin_digest != a->label.plugin_digest;
    const bool doubtful = filled && (remind_plugin(&t->problem, r) || rebuilt);
    return filled && (!doubtful || check_energy(t, r, err)) ? r : refuse(a, r, err);
}

static search *resume(archive *a, error *err)
{
    checkpoint saved = {0};
    search *r =
        checkpoint_open(&saved, &a->folder, err) ? restore(a, &saved, err) : refuse(a, NULL, err);
    checkpoint_close(&saved);
    return r;
}

/* A result whose checkpoint is gone cannot be resumed, but must not be lost either. */
static bool set_result_aside(const folder *f, error *err)
{
    return renameat(f->handle, RESULT_FILE, f->handle, "result.earlier.json") == 0 ||
           errno == ENOENT ||
           fail(err, "cannot rename %s/%s: %s", f->path, RESULT_FILE, strerror(errno));
}

static search *start(archive *a, earlier_run earlier, error *err)
{
    const char *found = folder_earlier_run(&a->folder);
    if (found && earlier == EARLIER_REFUSE) {
        fail(err, "%s already holds a run (%s); %s", a->folder.path, found,
             a->task->from_library ? "resume it, overwrite it, or name another folder"
                                   : "add --resume to continue it or --overwrite to replace it");
        return NULL;
    }
    search *r =
        make_label(a, err) ? search_create(&a->task->settings, &a->task->problem, true, err) : NULL;
    if (r && warm_start_keep(a->task, &a->folder, err) &&
        (!found || (earlier == EARLIER_RESUME ? set_result_aside(&a->folder, err)
                                              : folder_clear(&a->folder, err))))
        return r;
    search_destroy(r);
    return NULL;
}

void archive_complete_request(task_request *request, const char *run_folder, pool *memory)
{
    const char *saved = pool_print(memory, "%s/%s", run_folder, SETTINGS_FILE);
    if (request->conf || request->plugin)
        return;
    if (path_exists(saved))
        request->conf = saved;
    else if (path_is_folder(run_folder) || !path_exists(run_folder))
        request->missing_plugin_cause = pool_print(
            memory, "%s holds no run (%s), and no --plugin or --conf is given", run_folder,
            path_exists(run_folder) ? "it has no " SETTINGS_FILE : "there is no such folder");
}

search *archive_open(archive *a, task *t, const char *path, earlier_run earlier, error *err)
{
    *a = (archive){.task = t};
    if (!folder_open(&a->folder, path, err))
        return NULL;
    if (!a->folder.locked)
        config_note(&t->config, "the folder cannot be locked; see that no other run uses it");
    a->resumed = earlier == EARLIER_RESUME && folder_holds(&a->folder, CHECKPOINT_FILE);
    search *r = a->resumed ? resume(a, err) : start(a, earlier, err);
    if (!r)
        folder_close(&a->folder);
    return r;
}

bool archive_save_state(const archive *a, const search *r, error *err)
{
    return checkpoint_write(&a->folder, &a->label, search_store(r), err);
}

void archive_close(archive *a) { folder_close(&a->folder); }
