#include "program.h"

#include "descendants.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

/* From SIGTERM to SIGKILL: enough for ssh or srun to pass the signal on. */
static const double GRACE_SECONDS = 0.5;
static const double LONGEST_POLL_SECONDS = 3600;

double program_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Programs inherit the reading end of a pipe that only we can write to. Should we be killed too, it
 * closes, and the kernel then kills the group that owns it. */
static bool make_lifeline(program *p)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    p->lifeline = ends[0];
    return fcntl(p->lifeline, F_SETFD, 0) == 0 && fcntl(p->lifeline, F_SETSIG, SIGKILL) == 0 &&
           fcntl(p->lifeline, F_SETFL, O_ASYNC) == 0;
}

bool program_init(program *p, int host)
{
    *p = (program){.input = -1, .output.source = -1, .errors.source = -1, .host = host};
    descendants_adopt();
    signal(SIGCHLD, SIG_DFL);
    sigset_t deaths;
    sigemptyset(&deaths);
    sigaddset(&deaths, SIGCHLD);
    p->deaths = signalfd(-1, &deaths, SFD_CLOEXEC | SFD_NONBLOCK);
    return p->deaths >= 0 && make_lifeline(p) && tail_reserve(&p->output, 0) &&
           tail_reserve(&p->errors, 0);
}

static bool make_pipe(int *reading, int *writing)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    *reading = ends[0];
    *writing = ends[1];
    return true;
}

static bool make_terminal(int *reading, int *writing)
{
    const int manner = O_RDWR | O_NOCTTY | O_CLOEXEC, ours = posix_openpt(manner);
    if (ours < 0)
        return false;
    const char *name = unlockpt(ours) == 0 ? ptsname(ours) : NULL;
    if (!name || (*writing = open(name, manner)) < 0) {
        close(ours);
        return false;
    }
    struct termios raw = {0};
    tcgetattr(*writing, &raw);
    cfmakeraw(&raw);
    tcsetattr(*writing, TCSANOW, &raw);
    *reading = ours;
    return true;
}

/* Returns an errno. */
static int spawn(pid_t *pid, char *const *words, const char *folder, const int given[3])
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < 3; i++)
        posix_spawn_file_actions_adddup2(&actions, given[i], i);
    posix_spawn_file_actions_addchdir_np(&actions, folder);
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_t manner;
    posix_spawnattr_init(&manner);
    posix_spawnattr_setsigmask(&manner, &none);
    posix_spawnattr_setsigdefault(&manner, &all);
    posix_spawnattr_setflags(&manner, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                          POSIX_SPAWN_SETSIGDEF);
    const int cause = posix_spawn(pid, words[0], &actions, &manner, words, environ);
    posix_spawnattr_destroy(&manner);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

void program_close_input(program *p)
{
    if (p->input >= 0)
        close(p->input);
    p->input = -1;
}

static void close_pipes(program *p)
{
    program_close_input(p);
    tail_close(&p->output);
    tail_close(&p->errors);
}

bool program_start(program *p, char *const *words, const char *folder, bool terminal)
{
    tail_drop(&p->output, p->output.length);
    tail_drop(&p->errors, p->errors.length);
    p->ended = false;
    int given[3] = {-1, -1, -1};
    const bool piped = make_pipe(&given[STDIN_FILENO], &p->input) &&
                       ((terminal && make_terminal(&p->output.source, &given[STDOUT_FILENO])) ||
                        make_pipe(&p->output.source, &given[STDOUT_FILENO])) &&
                       make_pipe(&p->errors.source, &given[STDERR_FILENO]);
    const int cause = piped ? spawn(&p->pid, words, folder, given) : errno;
    for (int i = 0; i < 3; i++)
        if (given[i] >= 0)
            close(given[i]);
    if (cause != 0) {
        p->pid = 0;
        close_pipes(p);
        errno = cause;
        return false;
    }
    fcntl(p->lifeline, F_SETOWN, -p->pid);
    fcntl(p->input, F_SETFL, O_NONBLOCK);
    fcntl(p->output.source, F_SETFL, O_NONBLOCK);
    fcntl(p->errors.source, F_SETFL, O_NONBLOCK);
    return true;
}

void program_send(program *p, const char **unsent)
{
    const size_t length = strlen(*unsent);
    const ssize_t sent = length > 0 ? write(p->input, *unsent, length) : 0;
    *unsent += sent >= 0 ? (size_t)sent : errno == EAGAIN ? 0 : length;
}

/* Also reaps the orphans that a program which runs for long has left to us. */
static void note_deaths(program *p)
{
    struct signalfd_siginfo taken;
    if (read(p->deaths, &taken, sizeof taken) < 0)
        return;
    for (siginfo_t dead = {0};
         !p->ended && waitid(P_ALL, 0, &dead, WEXITED | WNOHANG | WNOWAIT) == 0 && dead.si_pid;) {
        p->ended = dead.si_pid == p->pid;
        if (!p->ended)
            waitpid(dead.si_pid, NULL, 0);
    }
}

static event await(program *p, bool sending, double deadline, int host)
{
    if (p->ended)
        return EVENT_ENDED;
    const double left = deadline - program_clock();
    if (left <= 0)
        return EVENT_DEADLINE;
    enum { OUTPUT, ERRORS, DEATHS, HOST, INPUT, WATCHED };
    struct pollfd watched[WATCHED] = {[OUTPUT] = {p->output.source, POLLIN, 0},
                                      [ERRORS] = {p->errors.source, POLLIN, 0},
                                      [DEATHS] = {p->deaths, POLLIN, 0},
                                      [HOST] = {host, POLLIN, 0},
                                      [INPUT] = {sending ? p->input : -1, POLLOUT, 0}};
    poll(watched, WATCHED, isinf(left) ? -1 : (int)ceil(1e3 * fmin(left, LONGEST_POLL_SECONDS)));
    if (watched[OUTPUT].revents)
        tail_read(&p->output);
    if (watched[ERRORS].revents)
        tail_read(&p->errors);
    if (watched[DEATHS].revents)
        note_deaths(p);
    if (p->ended)
        tail_catch_up(&p->output);
    return watched[HOST].revents ? EVENT_HOST_GONE : EVENT_PROGRESS;
}

event program_wait(program *p, bool sending, double deadline)
{
    return await(p, sending, deadline, p->host);
}

static void await_end(program *p, double seconds)
{
    const double deadline = program_clock() + seconds;
    while (await(p, false, deadline, -1) == EVENT_PROGRESS)
        continue;
}

void program_finish(program *p, double patience)
{
    if (!p->pid)
        return;
    if (patience > 0)
        program_close_input(p);
    await_end(p, patience);
    if (!p->ended)
        kill(-p->pid, SIGTERM);
    await_end(p, GRACE_SECONDS);
    kill(-p->pid, SIGKILL);
    kill(p->pid, SIGKILL); /* it may have left its group */
    waitpid(p->pid, &p->status, 0);
    descendants_end();
    p->pid = 0;
    tail_catch_up(&p->errors);
    close_pipes(p);
}
