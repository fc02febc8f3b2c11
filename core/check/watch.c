#include "check/watch.h"

#include "base/clock.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define POLL_MICROSECONDS 2000

static const char *const hook_names[HOOK_COUNT] = {
    [HOOK_LOADING] = "the code that runs when the plugin is loaded",
    [HOOK_CREATE] = "the create hook",
    [HOOK_DIMENSION] = "the dimension hook",
    [HOOK_EXTENSION] = "the extension hook",
    [HOOK_BOUNDS] = "the fill hook of the bounds extension",
    [HOOK_INITIAL] = "the initial hook",
    [HOOK_ENERGY] = "the energy hook",
    [HOOK_GRADIENT] = "the gradient hook",
    [HOOK_LANES] = "the evaluate hook of the lanes extension",
    [HOOK_SMOOTHING_DRAW] = "the draw hook of the smoothing extension",
    [HOOK_SMOOTHING_GRADIENT] = "the gradient hook of the smoothing extension",
    [HOOK_IMPROVE] = "the improve hook of the moves extension",
    [HOOK_KICK] = "the kick hook of the moves extension",
    [HOOK_BEGIN] = "the begin hook of the moves extension",
    [HOOK_SAME] = "the same hook of the identity extension",
    [HOOK_VALID] = "the valid hook of the identity extension",
    [HOOK_OUTPUT] = "the write hook of the output extension",
    [HOOK_PICTURE] = "the draw hook of the picture extension",
    [HOOK_RESIDUALS] = "the evaluate hook of the residuals extension",
    [HOOK_CONSTRAINTS] = "the values hook of the constraints extension",
    [HOOK_JACOBIAN] = "the jacobian hook of the constraints extension",
    [HOOK_DESTROY] = "the destroy hook",
    [HOOK_PRIOR_CREATE] = "the prior's create hook",
    [HOOK_PRIOR_DRAW] = "the prior's draw hook",
    [HOOK_PRIOR_DESTROY] = "the prior's destroy hook",
    [HOOK_UNLOADING] = "the code that runs when the plugin is unloaded",
};

/* Shared between the two processes. */
typedef struct board {
    atomic_uint last_hook;
    atomic_ulong entered, left;
    atomic_bool finished;
} board;

/* Globals, since a hook's wrapper has no argument to carry them. */
static board *shared;
static const clm_plugin *real_plugin;
static const clm_prior *real_prior;
static const clm_bounds *real_bounds;

const char *hook_name(hook which) { return which < HOOK_COUNT ? hook_names[which] : "a hook"; }

void watch_enter(hook which)
{
    shared->last_hook = which;
    shared->entered++;
}

void watch_leave(void) { shared->left++; }

static void *watched_create(const clm_setup *given)
{
    watch_enter(HOOK_CREATE);
    void *self = real_plugin->create(given);
    watch_leave();
    return self;
}

static void watched_destroy(void *self)
{
    watch_enter(HOOK_DESTROY);
    real_plugin->destroy(self);
    watch_leave();
}

static size_t watched_dimension(void *self)
{
    watch_enter(HOOK_DIMENSION);
    const size_t n = real_plugin->dimension(self);
    watch_leave();
    return n;
}

static void watched_fill(void *self, double *lower, double *upper)
{
    watch_enter(HOOK_BOUNDS);
    real_bounds->fill(self, lower, upper);
    watch_leave();
}

static const void *watched_extension(void *self, const char *name)
{
    static const clm_bounds bounds = {watched_fill};
    watch_enter(HOOK_EXTENSION);
    const void *table = real_plugin->extension(self, name);
    watch_leave();
    if (!table || strcmp(name, CLM_EXT_BOUNDS) != 0)
        return table;
    real_bounds = table;
    return real_bounds->fill ? &bounds : table;
}

static void *watched_prior_create(const clm_setup *given, size_t n)
{
    watch_enter(HOOK_PRIOR_CREATE);
    void *self = real_prior->create(given, n);
    watch_leave();
    return self;
}

static void watched_prior_destroy(void *self)
{
    watch_enter(HOOK_PRIOR_DESTROY);
    real_prior->destroy(self);
    watch_leave();
}

void watch_task(task *t)
{
    static clm_plugin plugin;
    real_plugin = t->plugin.plugin;
    plugin = *real_plugin;
    plugin.dimension = watched_dimension;
    plugin.create = plugin.create ? watched_create : NULL;
    plugin.destroy = plugin.destroy ? watched_destroy : NULL;
    plugin.extension = plugin.extension ? watched_extension : NULL;
    t->plugin.plugin = &plugin;

    static clm_prior own_prior;
    real_prior = t->prior_library.prior;
    if (!real_prior)
        return;
    own_prior = *real_prior;
    own_prior.create = own_prior.create ? watched_prior_create : NULL;
    own_prior.destroy = own_prior.destroy ? watched_prior_destroy : NULL;
    t->prior_library.prior = &own_prior;
}

/* False if the child had to be killed. */
static bool await(pid_t child, double timeout, int *status)
{
    unsigned long seen = 0;
    double since = clock_now();
    while (waitpid(child, status, WNOHANG) == 0) {
        const unsigned long left = shared->left;
        if (left != seen || left == shared->entered) {
            seen = left;
            since = clock_now();
        } else if (clock_now() - since > timeout) {
            kill(child, SIGKILL);
            waitpid(child, status, 0);
            return false;
        }
        usleep(POLL_MICROSECONDS);
    }
    return true;
}

static void explain_death(int status, error *err)
{
    const char *name = hook_name(shared->last_hook);
    if (WIFEXITED(status))
        fail(err, "%s ended the process, with exit status %d; a hook must return", name,
             WEXITSTATUS(status));
    else if (shared->entered != shared->left)
        fail(err, "%s crashed with SIG%s (%s)", name, sigabbrev_np(WTERMSIG(status)),
             strsignal(WTERMSIG(status)));
    else
        fail(err,
             "the process crashed with SIG%s after %s had returned; some hook may have written "
             "to memory that is not its own",
             sigabbrev_np(WTERMSIG(status)), name);
}

int watch_run(int (*body)(const void *context), const void *context, double timeout, error *err)
{
    shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    /* Left ignored by our own parent, it would keep the child's status from us. */
    signal(SIGCHLD, SIG_DFL);
    fflush(NULL);
    const pid_t child = shared == MAP_FAILED ? -1 : fork();
    if (child < 0) {
        fail(err, "cannot start a child process: %s", strerror(errno));
        return -1;
    }
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        const int result = body(context);
        shared->finished = true;
        watch_enter(HOOK_UNLOADING);
        exit(result);
    }

    int status = 0;
    int result = -1;
    if (!await(child, timeout, &status))
        fail(err, "%s hangs: it did not return in %g s (if it is only slow, raise --timeout)",
             hook_name(shared->last_hook), timeout);
    else if (shared->finished && WIFEXITED(status))
        result = WEXITSTATUS(status);
    else
        explain_death(status, err);
    munmap(shared, sizeof *shared);
    return result;
}
