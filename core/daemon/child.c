#include "daemon/child.h"

#include "base/clock.h"
#include "daemon/wire.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* In a group of its own, so that Ctrl-C reaches the daemon alone and one signal ends all that a
 * plugin started. Returns an errno. */
static int spawn(pid_t *pid, const char *program, const int descriptors[CHILD_DESCRIPTORS])
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < CHILD_DESCRIPTORS; i++)
        posix_spawn_file_actions_adddup2(&actions, descriptors[i], i);
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_t manner;
    posix_spawnattr_init(&manner);
    posix_spawnattr_setsigmask(&manner, &none);
    posix_spawnattr_setsigdefault(&manner, &all);
    posix_spawnattr_setflags(&manner,
                             POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    char *const words[] = {(char *)program, CHILD_COMMAND, NULL};
    const int cause = posix_spawn(pid, program, &actions, &manner, words, environ);
    posix_spawnattr_destroy(&manner);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static bool make_pipe(int *read_end, int *write_end)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    *read_end = ends[0];
    *write_end = ends[1];
    return true;
}

/* Orders and answers pass through files in memory, so that neither side waits for the other. */
static bool make_order(const service *s, const char *kind, json_t *subject, int *file)
{
    json_t *order =
        json_pack("{si sb so so so}", "format", ORDER_FORMAT, "allow_commands", s->allow_commands,
                  "plugin_folders", wire_exact_list(s->plugin_folders), "state",
                  wire_exact(s->state), kind, subject);
    char *text = json_dumps(order, JSON_COMPACT);
    json_decref(order);
    errno = ENOMEM;
    const bool made = text && (*file = memfd_create("order", MFD_CLOEXEC)) >= 0 &&
                      pwrite(*file, text, strlen(text), 0) == (ssize_t)strlen(text);
    free(text);
    return made;
}

bool child_start(child *c, const service *s, const char *kind, json_t *subject, error *err)
{
    int given[CHILD_DESCRIPTORS] = {-1, -1, -1, -1, -1};
    c->service = s;
    c->began = job_clock();
    c->order = c->answer = c->messages = c->glimpses = c->lifeline = -1;
    const bool ready = make_order(s, kind, subject, &c->order) &&
                       (given[STDIN_FILENO] = fcntl(c->order, F_DUPFD_CLOEXEC, 0)) >= 0 &&
                       (c->answer = memfd_create("answer", MFD_CLOEXEC)) >= 0 &&
                       (given[STDOUT_FILENO] = fcntl(c->answer, F_DUPFD_CLOEXEC, 0)) >= 0 &&
                       make_pipe(&c->messages, &given[STDERR_FILENO]) &&
                       make_pipe(&c->glimpses, &given[GLIMPSE_DESCRIPTOR]) &&
                       make_pipe(&given[LIFELINE_DESCRIPTOR], &c->lifeline);
    const int cause = ready ? spawn(&c->pid, s->program, given) : errno;
    for (int i = 0; i < CHILD_DESCRIPTORS; i++)
        if (given[i] >= 0)
            close(given[i]);
    if (cause != 0) {
        c->pid = 0;
        child_close(c);
        return fail(err, "cannot start %s: %s", s->program, strerror(cause));
    }
    fcntl(c->messages, F_SETFL, O_NONBLOCK);
    fcntl(c->glimpses, F_SETFL, O_NONBLOCK);
    service_watch(s, c->messages);
    c->heard = c->advanced = clock_now();
    c->kill_due = INFINITY;
    c->look_due = clock_now() + CHILD_LOOK_SECONDS;
    return true;
}

static void take_news(child *c)
{
    if (c->messages >= 0 && !transcript_read(&c->said, c->messages))
        service_forget(c->service, &c->messages);
    for (glimpse next; read(c->glimpses, &next, sizeof next) == sizeof next;) {
        c->heard = clock_now();
        if (!c->glimpsed)
            c->nfev_resumed = next.nfev;
        if (!c->glimpsed || next.nfev != c->progress.nfev)
            c->advanced = c->heard;
        c->glimpsed = true;
        c->progress = next;
    }
}

static double resident_mebibytes(pid_t pid)
{
    char path[64], line[256] = "";
    snprintf(path, sizeof path, "/proc/%d/statm", (int)pid);
    FILE *file = fopen(path, "re");
    const char *second = file && fgets(line, sizeof line, file) ? strchr(line, ' ') : NULL;
    if (file)
        fclose(file);
    return second ? strtod(second, NULL) * (double)sysconf(_SC_PAGESIZE) / (1 << 20) : 0;
}

static void enforce_limits(child *c)
{
    const double now = clock_now();
    /* By the search's own clock, which is heard from even while a call hangs. */
    const bool late = c->glimpsed && c->progress.seconds >= c->allowed.seconds;
    if ((late || now >= c->heard + c->setup_seconds) && !c->asked_to_stop) {
        c->excess = late ? OVER_TIME : OVER_SILENCE;
        child_stop(c, c->service->grace);
    }
    if (now >= c->look_due && isfinite(c->allowed.mebibytes)) {
        c->look_due = now + CHILD_LOOK_SECONDS / 2;
        if (resident_mebibytes(c->pid) > c->allowed.mebibytes) {
            c->excess = OVER_MEMORY;
            c->kill_due = now;
        }
    }
    if (now >= c->kill_due)
        kill(-c->pid, SIGKILL);
}

/* Until the child is reaped its id cannot pass to another group. */
static void reap(child *c)
{
    kill(-c->pid, SIGKILL);
    struct rusage used = {0}, own = {0};
    wait4(c->pid, &c->status, 0, &used);
    c->pid = 0;
    /* A peak between two looks counts too. The kernel's figure starts from the daemon's own. */
    getrusage(RUSAGE_SELF, &own);
    if (used.ru_maxrss > own.ru_maxrss && (double)used.ru_maxrss / 1024 > c->allowed.mebibytes)
        c->excess = OVER_MEMORY;
}

bool child_tend(child *c)
{
    if (!c->pid)
        return false;
    siginfo_t end = {0};
    if (waitid(P_PID, (id_t)c->pid, &end, WEXITED | WNOHANG | WNOWAIT) == 0 && end.si_pid)
        reap(c);
    take_news(c);
    if (c->pid)
        enforce_limits(c);
    else
        service_forget(c->service, &c->messages);
    return c->pid != 0;
}

void child_stop(child *c, double grace)
{
    if (c->pid && !c->asked_to_stop)
        kill(c->pid, SIGTERM);
    c->asked_to_stop = true;
    c->kill_due = fmin(c->kill_due, clock_now() + grace);
}

int child_exit_status(const child *c) { return WIFEXITED(c->status) ? WEXITSTATUS(c->status) : -1; }

/* The signal that ended it, whether or not it saved first; or 0. */
static int ending_signal(const child *c)
{
    const int status = child_exit_status(c);
    const int signal = status < 0 ? WTERMSIG(c->status) : status - 128;
    return signal > 0 && signal < SIGRTMIN ? signal : 0;
}

bool child_was_killed(const child *c)
{
    const int signal = ending_signal(c);
    return signal == SIGKILL || signal == SIGTERM || signal == SIGINT || signal == SIGHUP ||
           signal == SIGQUIT;
}

/* The child shares its place in the order's file with the daemon. */
bool child_was_hindered(const child *c)
{
    return (child_exit_status(c) == EXIT_HINDERED && !c->glimpsed) ||
           lseek(c->order, 0, SEEK_CUR) == 0;
}

json_t *child_answer(const child *c)
{
    FILE *file = fdopen(fcntl(c->answer, F_DUPFD_CLOEXEC, 0), "r");
    if (!file)
        return NULL;
    rewind(file);
    json_t *answer = json_loadf(file, 0, NULL);
    fclose(file);
    return answer;
}

const char *child_reason(child *c, pool *memory)
{
    if (c->excess == OVER_SILENCE)
        return pool_print(memory, "was still %s after %g s",
                          c->glimpsed ? "writing its results" : "setting up", c->setup_seconds);
    if (c->excess == OVER_TIME)
        return pool_print(memory, JOB_OVER_TIME " of %g s", c->allowed.seconds);
    if (c->excess == OVER_MEMORY)
        return pool_print(memory, "exceeded its memory limit of %g MiB", c->allowed.mebibytes);
    const int status = child_exit_status(c);
    const int signal = ending_signal(c);
    if (status < 0 && signal == SIGKILL)
        return "was killed (SIGKILL), by a user or because the machine ran out of memory";
    if (signal)
        return pool_print(memory, "was ended by signal %d (%s)", signal, strsignal(signal));
    const char *message = transcript_last_message(&c->said);
    if (!message && child_was_hindered(c))
        return pool_print(memory, "cannot run %s: %.*s", c->service->program,
                          (int)strcspn(c->said.tail, "\n"), c->said.tail);
    return message ? pool_print(memory, "%s", message)
                   : pool_print(memory, "ended with exit status %d and no result", status);
}

void child_close(child *c)
{
    if (c->pid)
        reap(c);
    int *const descriptors[] = {&c->order, &c->answer, &c->messages, &c->glimpses, &c->lifeline};
    for (size_t i = 0; i < sizeof descriptors / sizeof *descriptors; i++)
        service_forget(c->service, descriptors[i]);
}
