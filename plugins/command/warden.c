#include "warden.h"

#include "environment.h"
#include "exchange.h"

#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { HOST_LINE = STDERR_FILENO + 1 };

/* The question's text follows it. The answer is a `reply` and `count` numbers. */
typedef struct heading {
    size_t length, count;
} heading;

/* Two parts in one go, so that the other side is woken once. */
static bool transfer(int line, bool sending, struct iovec first, struct iovec second)
{
    struct iovec parts[] = {first, second};
    const struct msghdr whole = {.msg_iov = parts, .msg_iovlen = 2};
    while (parts[0].iov_len + parts[1].iov_len > 0) {
        struct msghdr message = whole;
        const ssize_t moved =
            sending ? sendmsg(line, &message, MSG_NOSIGNAL) : recvmsg(line, &message, 0);
        if (moved == 0 || (moved < 0 && errno != EINTR))
            return false;
        for (size_t i = 0, left = moved > 0 ? (size_t)moved : 0; i < 2 && left > 0; i++) {
            const size_t taken = left < parts[i].iov_len ? left : parts[i].iov_len;
            parts[i] = (struct iovec){(char *)parts[i].iov_base + taken, parts[i].iov_len - taken};
            left -= taken;
        }
    }
    return true;
}

static bool receive(int line, void *bytes, size_t size)
{
    return transfer(line, false, (struct iovec){bytes, size}, (struct iovec){0});
}

static bool transfer_answer(int line, bool sending, reply *r, double *values, size_t count)
{
    return transfer(line, sending, (struct iovec){r, sizeof *r},
                    (struct iovec){values, count * sizeof *values});
}

/* The warden's side. */

/* With poll, since a read that waits is woken whenever the other side reads too. */
static bool answer_one(exchange *e)
{
    heading h;
    poll(&(struct pollfd){HOST_LINE, POLLIN, 0}, 1, -1);
    if (!receive(HOST_LINE, &h, sizeof h))
        return false;
    char *question = calloc(h.length + 1, 1);
    double *values = calloc(h.count, sizeof *values);
    reply r = {0};
    const bool asked = question && values && receive(HOST_LINE, question, h.length);
    if (asked)
        exchange_ask(e, question, values, h.count, &r);
    const bool answered = asked && transfer_answer(HOST_LINE, true, &r, values, h.count);
    free(values);
    free(question);
    return answered;
}

/* A descriptor of the host's that stayed open here would keep a lock or another warden alive. */
static void leave_host(int line)
{
    setsid();
    prctl(PR_SET_NAME, "clm-warden");
    dup2(line, HOST_LINE);
    fcntl(HOST_LINE, F_SETFD, FD_CLOEXEC);
    closefrom(HOST_LINE + 1);
    const int nothing = open("/dev/null", O_RDWR);
    for (int standard = STDIN_FILENO; standard <= STDERR_FILENO; standard++)
        if (standard != STDERR_FILENO || standard == line || fcntl(standard, F_GETFD) < 0)
            dup2(nothing, standard);
    if (nothing > HOST_LINE)
        close(nothing);
    uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static _Noreturn void serve(int line, const recipe *how, const scratch *s)
{
    leave_host(line);
    environment_prepare(how->folder, s->path);
    exchange e;
    for (bool going = exchange_init(&e, how, s, HOST_LINE); going;)
        going = answer_one(&e);
    exchange_end(&e);
    scratch_remove(s);
    _exit(EXIT_SUCCESS);
}

/* The host's side. */

static bool fork_warden(warden *w, const recipe *how, const scratch *s)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t pid = fork();
    if (pid == 0) {
        close(ends[0]);
        serve(ends[1], how, s);
    }
    const int cause = errno;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    close(ends[1]);
    if (pid > 0)
        *w = (warden){pid, ends[0], false};
    else
        close(ends[0]);
    errno = cause;
    return pid > 0;
}

bool warden_start(warden *w, const recipe *how, reply *r)
{
    scratch s;
    if (!scratch_create(&s))
        return reply_fail(r, VERDICT_FATAL, "cannot make a scratch folder in %s: %s; set TMPDIR",
                          scratch_home(), strerror(errno));
    if (fork_warden(w, how, &s))
        return true;
    reply_fail(r, VERDICT_FATAL, "cannot start a process: %s; try fewer --threads",
               strerror(errno));
    scratch_remove(&s);
    return false;
}

/* If this fails, so does warden_hear. */
void warden_ask(const warden *w, const char *question, size_t count)
{
    heading h = {strlen(question), count};
    if (!transfer(w->line, true, (struct iovec){&h, sizeof h},
                  (struct iovec){(char *)question, h.length}))
        shutdown(w->line, SHUT_RDWR);
}

bool warden_await(const warden *w, int milliseconds)
{
    return poll(&(struct pollfd){w->line, POLLIN, 0}, 1, milliseconds) > 0;
}

void warden_hear(const warden *w, double *values, size_t count, reply *r)
{
    if (transfer_answer(w->line, false, r, values, count))
        return;
    r->interrupted = false;
    reply_fail(r, VERDICT_FATAL, "cannot be run any more: its clm-warden process was killed");
}

void warden_dismiss(warden *w)
{
    shutdown(w->line, SHUT_RDWR);
    w->dismissed = true;
}

void warden_end(warden *w)
{
    if (!w->pid)
        return;
    warden_dismiss(w);
    close(w->line);
    while (waitpid(w->pid, NULL, 0) < 0 && errno == EINTR)
        continue;
    w->pid = 0;
}
