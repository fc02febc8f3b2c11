#include "daemon/http.h"

#include "base/clock.h"
#include "daemon/wire.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>

#define MAX_REQUEST_BYTES ((size_t)MAX_REQUEST_MIB << 20)

enum { IDLE_SECONDS = 10, MAX_DRAINS = 32 };

/* A client that is still sending a request which was refused for its size. If its socket closed it
 * would see a broken pipe, and never the cause. */
typedef struct drain {
    int socket; /* -1 for none */
    double until;
} drain;

struct http {
    const service *service;
    const listener *listener;
    unsigned connection_limit;
    struct MHD_Daemon *daemon;
    http_handler *handler;
    void *owner;
    drain drains[MAX_DRAINS];
    /* A connection was resumed or added. libmicrohttpd neither wakes the loop for that, nor
     * shortens its timeout. */
    bool work_waits;
    bool closing; /* no exchange may wait: libmicrohttpd aborts if it is stopped with one */
};

static void begin_drain(http *h, struct MHD_Connection *connection)
{
    drain *d = h->drains;
    while (d->socket >= 0 && d < h->drains + MAX_DRAINS - 1)
        d++;
    service_forget(h->service, &d->socket);
    const int socket =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    *d = (drain){fcntl(socket, F_DUPFD_CLOEXEC, 0), clock_now() + IDLE_SECONDS};
    service_watch(h->service, d->socket);
}

static void tend_drain(http *h, drain *d)
{
    char waste[1 << 16];
    if (recv(d->socket, waste, sizeof waste, MSG_DONTWAIT) == 0 || clock_now() > d->until)
        service_forget(h->service, &d->socket);
}

static bool announces_too_much(struct MHD_Connection *connection)
{
    const char *length =
        MHD_lookup_connection_value(connection, MHD_HEADER_KIND, MHD_HTTP_HEADER_CONTENT_LENGTH);
    return length && strtoull(length, NULL, 10) > MAX_REQUEST_BYTES;
}

static bool take_body(exchange *e, const char *bytes, size_t size)
{
    e->too_large = e->too_large || size > MAX_REQUEST_BYTES - e->body_size;
    if (e->too_large)
        return true;
    char *grown = realloc(e->body, e->body_size + size);
    if (!grown)
        return false;
    memcpy(grown + e->body_size, bytes, size);
    e->body = grown;
    e->body_size += size;
    return true;
}

/* Called for the headers, for each piece of the body, at its end, and again after a wait. */
static enum MHD_Result on_request(void *self, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *bytes,
                                  size_t *size, void **kept)
{
    (void)version;
    http *h = self;
    exchange *e = *kept;
    if (!e) {
        if (!(*kept = e = malloc(sizeof *e)))
            return MHD_NO;
        *e = (exchange){method, path, .connection = connection,
                        .too_large = announces_too_much(connection)};
        if (!e->too_large)
            return MHD_YES;
        begin_drain(h, connection);
    } else if (*size > 0) {
        const bool taken = take_body(e, bytes, *size);
        *size = 0;
        return taken ? MHD_YES : MHD_NO;
    }
    if (e->too_large)
        exchange_refuse(e, MHD_HTTP_CONTENT_TOO_LARGE,
                        "the request is larger than the limit of %d MiB", MAX_REQUEST_MIB);
    else if (!e->status && h->closing)
        exchange_refuse(e, MHD_HTTP_SERVICE_UNAVAILABLE, "the daemon is stopping");
    else if (!e->status)
        h->handler(h->owner, e);
    if (e->status)
        return MHD_queue_response(connection, e->status, e->response);
    e->resumed = &h->work_waits;
    MHD_suspend_connection(connection);
    return MHD_YES;
}

static void on_end(void *self, struct MHD_Connection *connection, void **kept,
                   enum MHD_RequestTerminationCode how)
{
    (void)self, (void)connection, (void)how;
    exchange *e = *kept;
    if (!e)
        return;
    if (e->response)
        MHD_destroy_response(e->response);
    free(e->body);
    free(e);
    *kept = NULL;
}

/* Clients may have half of the descriptors; the rest are for the children and the database. */
static unsigned connection_limit(void)
{
    struct rlimit files = {0};
    getrlimit(RLIMIT_NOFILE, &files);
    const rlim_t wanted = 4 * MAX_CONNECTIONS;
    if (files.rlim_cur < wanted) {
        files.rlim_cur = files.rlim_max < wanted ? files.rlim_max : wanted;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    return files.rlim_cur / 2 < MAX_CONNECTIONS ? (unsigned)files.rlim_cur / 2 : MAX_CONNECTIONS;
}

/* The connections are accepted here, so that the listening socket can be replaced. */
http *http_start(const listener *l, http_handler *handler, void *owner, error *err)
{
    http *h = malloc(sizeof *h);
    if (h) {
        *h = (http){l->service, l, connection_limit(), .handler = handler, .owner = owner};
        for (size_t i = 0; i < MAX_DRAINS; i++)
            h->drains[i].socket = -1;
        h->daemon = MHD_start_daemon(
            MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
            on_request, h, MHD_OPTION_CONNECTION_LIMIT, h->connection_limit,
            MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_NOTIFY_COMPLETED,
            on_end, NULL, MHD_OPTION_END);
    }
    if (!h || !h->daemon) {
        free(h);
        fail(err, "cannot start the HTTP server");
        return NULL;
    }
    service_watch(h->service, MHD_get_daemon_info(h->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
    return h;
}

static bool has_room(const http *h)
{
    return MHD_get_daemon_info(h->daemon, MHD_DAEMON_INFO_CURRENT_CONNECTIONS)->num_connections <
           h->connection_limit;
}

static void take_clients(http *h)
{
    const struct sockaddr unnamed = {.sa_family = AF_UNIX};
    for (int client; has_room(h) && (client = listener_accept(h->listener)) >= 0;) {
        MHD_add_connection(h->daemon, client, &unnamed, sizeof unnamed.sa_family);
        h->work_waits = true;
    }
}

void http_tend(http *h)
{
    h->work_waits = false;
    MHD_run(h->daemon);
    take_clients(h);
    for (drain *d = h->drains; d < h->drains + MAX_DRAINS; d++)
        if (d->socket >= 0)
            tend_drain(h, d);
}

double http_patience(http *h)
{
    if (h->work_waits)
        return 0;
    MHD_UNSIGNED_LONG_LONG milliseconds = 0;
    return MHD_get_timeout(h->daemon, &milliseconds) == MHD_YES ? 1e-3 * (double)milliseconds
                                                                : INFINITY;
}

void http_stop(http *h)
{
    if (!h)
        return;
    h->closing = true;
    /* One turn wakes the exchanges that waited, and the others send their answers. */
    for (int turn = 0; turn < 3; turn++)
        MHD_run(h->daemon);
    MHD_stop_daemon(h->daemon);
    for (size_t i = 0; i < MAX_DRAINS; i++)
        service_forget(h->service, &h->drains[i].socket);
    free(h);
}
