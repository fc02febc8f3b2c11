#include "process/children.h"

#include "process/signals.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static atomic_long faults_before;
static atomic_bool seen;
static witness watcher;

/* Every process has some, so this grows with each child that is reaped. */
static long faults_of_children(void)
{
    struct rusage used = {0};
    getrusage(RUSAGE_CHILDREN, &used);
    return used.ru_minflt;
}

void children_look(void)
{
    siginfo_t any;
    if (!seen && (waitid(P_ALL, 0, &any, WEXITED | WNOHANG | WNOWAIT) == 0 ||
                  faults_of_children() > faults_before))
        watcher.wary = seen = true;
}

void children_excuse(void) { faults_before = faults_of_children(); }

/* The signal may still wait for another thread to be given a core. To unblock it takes it here. */
static void take_pending_signal(void)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

/* Without a child, a call that ends after the signal is as good as any, and may have taken hours.
 */
static bool spoilt(void)
{
    if (seen)
        take_pending_signal();
    if (!signals_stopping())
        return false;
    children_look();
    return seen;
}

void children_watch(task *t)
{
    children_excuse();
    watcher.spoilt = spoilt;
    signals_raise_on_stop(&watcher.wary);
    t->problem.witness = &watcher;
}

/* Plugins get this in place of the C library's, which makes the whole process ignore Ctrl-C while
 * it waits: the child alone would die, and the run would go on with what it had left. */
__attribute__((visibility("default"))) int system(const char *command)
{
    if (!command)
        return access("/bin/sh", X_OK) == 0;
    watcher.wary = seen = true;
    char *const words[] = {"sh", "-c", "--", (char *)command, NULL};
    pid_t child = 0;
    int status = 0;
    if ((errno = posix_spawn(&child, "/bin/sh", NULL, NULL, words, environ)) != 0)
        return W_EXITCODE(127, 0);
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return -1;
    return status;
}
