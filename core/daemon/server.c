#include "daemon/server.h"

#include "daemon/child.h"
#include "daemon/claim.h"
#include "daemon/http.h"
#include "daemon/leftovers.h"
#include "daemon/room.h"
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

/* With no child to look at, only slow things can fall due: a wait, a drain, a retry, or a
 * socket that is gone. */
static const double IDLE_LOOK_SECONDS = 0.25;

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

static void serve(service *s, routes *r, listener *l, http *h, int signals)
{
    for (;;) {
        s->stopping = asked_to_stop(signals) || s->stopping;
        listener_tend(l);
        http_tend(h);
        admission_tend(r->admission);
        scheduler_tend(r->scheduler);
        const bool busy = r->scheduler->running || r->admission->applicants;
        const bool ending = s->stopping && !busy;
        const bool work_left = routes_tend(r, ending);
        if (r->scheduler->has_removed && !r->admission->applicants) {
            r->scheduler->has_removed = false;
            leftovers_delete_inputs(s);
        }
        if (ending)
            return;
        const double look = work_left ? 0 : busy ? CHILD_LOOK_SECONDS : IDLE_LOOK_SECONDS;
        const double pause = fmin(http_patience(h), look);
        epoll_wait(s->wake, &(struct epoll_event){0}, 1, (int)ceil(1e3 * pause));
    }
}

static bool listen_and_serve(service *s, const struct sockaddr_un *address, int signals, error *err)
{
    listener l = {s, address, .socket = -1};
    if (!listener_open(&l, err))
        return false;
    routes r = {&(scheduler){.service = s}, .admission = &(admission){.service = s}};
    http *h = http_start(&l, routes_handle, &r, err);
    const bool started = h != NULL;
    if (started) {
        fprintf(stderr, "clmhost: listening on %s, with %" PRId64 " core%s and the state in %s\n",
                address->sun_path, s->cores, s->cores == 1 ? "" : "s", s->state);
        tell_systemd_ready();
        serve(s, &r, &l, h, signals);
    }
    listener_close(&l);
    http_stop(h);
    scheduler_close(r.scheduler);
    return started;
}

/* Waits if the disk is too full even for this. True with no database, if a signal ends the wait. */
static bool open_database(service *s, int signals, error *err)
{
    for (bool said = false; !asked_to_stop(signals); said = true) {
        error full;
        const bool had_room = room_check(s->state, &full);
        if (!had_room)
            room_release_reserve(s->state);
        s->jobs = database_open(s->state, err);
        if (s->jobs || (had_room && room_check(s->state, &full)))
            return s->jobs != NULL;
        if (!said)
            fprintf(stderr, "clmhost: %s; the daemon starts once that is mended\n", full.message);
        epoll_wait(s->wake, &(struct epoll_event){0}, 1, (int)(1e3 * IDLE_LOOK_SECONDS));
    }
    return true;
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
    const bool served = lock >= 0 && open_database(s, signals, err) &&
                        (!s->jobs || listen_and_serve(s, address, signals, err));
    database_close(s->jobs);
    if (lock >= 0)
        close(lock);
    close(s->wake);
    close(signals);
    return served;
}
