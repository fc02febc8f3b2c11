#include "daemon/server.h"

#include "daemon/child.h"
#include "daemon/claim.h"
#include "daemon/http.h"
#include "daemon/routes.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <unistd.h>

/* With no child to look at, only slow things can fall due: a wait, a drain or a retry. */
static const double IDLE_LOOK_SECONDS = 1;

/* The signals arrive as input on the descriptor that this returns. */
static int catch_signals(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    sigset_t caught;
    sigemptyset(&caught);
    sigaddset(&caught, SIGCHLD);
    sigaddset(&caught, SIGTERM);
    sigaddset(&caught, SIGINT);
    /* Under nohup it stays ignored. */
    struct sigaction hang_up;
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 && hang_up.sa_handler != SIG_IGN)
        sigaddset(&caught, SIGHUP);
    sigprocmask(SIG_BLOCK, &caught, NULL);
    return signalfd(-1, &caught, SFD_CLOEXEC | SFD_NONBLOCK);
}

static bool asked_to_stop(int signals)
{
    bool asked = false;
    for (struct signalfd_siginfo got; read(signals, &got, sizeof got) == sizeof got;)
        asked = asked || got.ssi_signo != SIGCHLD;
    return asked;
}

/* As sd_notify(3) describes, so that `systemctl start` returns when requests can be made. */
static void tell_systemd_ready(void)
{
    const char *path = getenv("NOTIFY_SOCKET");
    struct sockaddr_un address;
    error ignored;
    if (path && address_of_socket(path, &address, &ignored)) {
        const socklen_t size = offsetof(struct sockaddr_un, sun_path) + strlen(path);
        address.sun_path[0] = path[0] == '@' ? '\0' : path[0];
        const int line = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
        sendto(line, "READY=1", strlen("READY=1"), 0, (struct sockaddr *)&address, size);
        close(line);
    }
    unsetenv("NOTIFY_SOCKET");
}

static void serve(service *s, routes *r, http *h, int signals)
{
    for (;;) {
        s->stopping = asked_to_stop(signals) || s->stopping;
        http_tend(h);
        admission_tend(r->admission);
        scheduler_tend(r->scheduler);
        const bool busy = r->scheduler->running || r->admission->applicants;
        routes_tend(r, s->stopping && !busy);
        if (s->stopping && !busy)
            return;
        const double pause = fmin(http_patience(h), busy ? CHILD_LOOK_SECONDS : IDLE_LOOK_SECONDS);
        epoll_wait(s->wake, &(struct epoll_event){0}, 1, (int)ceil(1e3 * pause));
    }
}

static bool listen_and_serve(service *s, const struct sockaddr_un *address, int signals, error *err)
{
    const int listener = claim_socket(address, err);
    if (listener < 0)
        return false;
    routes r = {s, &(scheduler){.service = s}, .admission = &(admission){.service = s}};
    http *h = http_start(s, listener, routes_handle, &r, err);
    const bool started = h != NULL;
    if (started) {
        fprintf(stderr, "clmhost: listening on %s, with %" PRId64 " core%s and the state in %s\n",
                address->sun_path, s->cores, s->cores == 1 ? "" : "s", s->state);
        tell_systemd_ready();
        serve(s, &r, h, signals);
    }
    unlink(address->sun_path);
    http_stop(h);
    return started;
}

/* Whatever is opened later then lies above the descriptors that a child is given. */
static void fill_low_descriptors(void)
{
    int filler = 0;
    while (filler >= 0 && filler < CHILD_DESCRIPTORS)
        filler = open("/dev/null", O_RDWR | O_CLOEXEC);
}

bool server_run(service *s, const struct sockaddr_un *address, error *err)
{
    fill_low_descriptors();
    const int signals = catch_signals();
    s->wake = epoll_create1(EPOLL_CLOEXEC);
    if (signals < 0 || s->wake < 0)
        return fail(err, "cannot start: %s", strerror(errno));
    service_watch(s, signals);
    const int lock = claim_state(s->state, err);
    const bool served = lock >= 0 && (s->jobs = database_open(s->state, err)) &&
                        listen_and_serve(s, address, signals, err);
    database_close(s->jobs);
    if (lock >= 0)
        close(lock);
    close(s->wake);
    close(signals);
    return served;
}
