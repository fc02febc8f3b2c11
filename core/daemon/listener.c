#include "daemon/listener.h"

#include "base/clock.h"
#include "base/path.h"
#include "daemon/claim.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

static const double LOOK_SECONDS = 0.2;

/* Without waiting: a daemon that is stopped still holds its socket. Returns an errno. */
static int knock(const struct sockaddr_un *address)
{
    const int line = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (line < 0)
        return errno;
    const int cause =
        connect(line, (const struct sockaddr *)address, sizeof *address) == 0 ? 0 : errno;
    close(line);
    return cause == EAGAIN ? 0 : cause;
}

static bool clear_way(const struct sockaddr_un *address, int tries, error *err)
{
    const char *path = address->sun_path;
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return fail(err, "%s exists and is not a socket; it was left as it is", path);
    int cause;
    while ((cause = knock(address)) == 0 && --tries > 0)
        usleep(CLAIM_PAUSE_MICROSECONDS);
    if (cause == 0)
        return fail(err, "the socket %s is in use by another daemon", path);
    return cause == ENOENT || (cause == ECONNREFUSED && unlink(path) == 0) ||
           fail(err, "cannot replace the socket %s: %s", path,
                strerror(cause == ECONNREFUSED ? errno : cause));
}

static bool listen_anew(listener *l, int tries, error *err)
{
    const char *path = l->address->sun_path;
    if (!clear_way(l->address, tries, err))
        return false;
    pool memory = {0};
    claim_private_folder(path_folder(&memory, path), &memory);
    pool_free(&memory);
    const int fresh = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    /* Through the mask, so that there is no moment in which others could connect. */
    const mode_t mask = umask(S_IXUSR | S_IRWXG | S_IRWXO);
    const bool bound =
        fresh >= 0 && bind(fresh, (const struct sockaddr *)l->address, sizeof *l->address) == 0;
    umask(mask);
    struct stat status;
    if (!bound || listen(fresh, SOMAXCONN) != 0 || lstat(path, &status) != 0) {
        fail(err, "cannot listen on %s: %s", path, strerror(errno));
        if (fresh >= 0)
            close(fresh);
        return false;
    }
    service_forget(l->service, &l->socket);
    l->socket = fresh;
    l->device = status.st_dev;
    l->inode = status.st_ino;
    service_watch_arrivals(l->service, fresh);
    return true;
}

bool listener_open(listener *l, error *err) { return listen_anew(l, CLAIM_TRIES, err); }

static bool is_in_place(const listener *l)
{
    struct stat status;
    return lstat(l->address->sun_path, &status) == 0 && status.st_dev == l->device &&
           status.st_ino == l->inode;
}

void listener_tend(listener *l)
{
    if (clock_now() < l->look_due)
        return;
    l->look_due = clock_now() + LOOK_SECONDS;
    if (is_in_place(l))
        return;
    error err;
    const bool back = listen_anew(l, 1, &err);
    if (back)
        fprintf(stderr, "clmhost: the socket was removed; listening on %s again\n",
                l->address->sun_path);
    else if (!l->lost)
        fprintf(stderr, "clmhost: %s; the jobs go on, and the daemon keeps trying\n", err.message);
    l->lost = !back;
}

int listener_accept(const listener *l)
{
    return accept4(l->socket, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
}

void listener_close(listener *l)
{
    if (l->socket >= 0 && is_in_place(l))
        unlink(l->address->sun_path);
    service_forget(l->service, &l->socket);
}
