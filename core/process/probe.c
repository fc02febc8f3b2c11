#include "process/probe.h"

#include "base/clock.h"
#include "process/children.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* Enough for the largest result. The copy takes longer only if it needs a lock that a call held. */
static const double LONGEST_LOOK_SECONDS = 10;
enum { POLL_MICROSECONDS = 1000 };

result result_counts(const result *r)
{
    return (result){.status = r->status,
                    .message = "",
                    .success = r->success,
                    .fun = r->fun,
                    .nfev = r->nfev,
                    .nfev_at_best = r->nfev_at_best,
                    .seconds = r->seconds,
                    .seed = r->seed};
}

/* Unlike fork, this runs no library's fork handlers and sends no SIGCHLD, and a plugin's wait()
 * does not see the child. So a call that is only slow goes on undisturbed. */
static pid_t copy_process(void) { return (pid_t)syscall(SYS_clone, 0L, 0L, 0L, 0L, 0L); }

static bool ends_well(pid_t copy)
{
    const double deadline = clock_now() + LONGEST_LOOK_SECONDS;
    int status = 0;
    pid_t ended = 0;
    while ((ended = waitpid(copy, &status, WNOHANG | __WCLONE)) == 0) {
        if (clock_now() > deadline)
            kill(copy, SIGKILL);
        usleep(POLL_MICROSECONDS);
    }
    return ended == copy && WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

bool probe(void (*look)(void *context, probe_report *report), void *context, probe_report *report)
{
    probe_report *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return false;
    children_look();
    const pid_t copy = copy_process();
    if (copy == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        look(context, shared);
        _exit(0);
    }
    const bool looked = copy > 0 && ends_well(copy);
    children_excuse();
    if (looked)
        *report = *shared;
    munmap(shared, sizeof *shared);
    return looked;
}
