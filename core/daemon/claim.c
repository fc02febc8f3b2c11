#include "daemon/claim.h"

#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

/* A daemon that was killed a moment ago holds both until the kernel has cleared it away. */
enum { TRIES = 50, PAUSE_MICROSECONDS = 10000 };

static bool make_private_folder(const char *path, pool *memory)
{
    return path_is_folder(path) ||
           ((strcmp(path, "/") == 0 || make_private_folder(path_folder(memory, path), memory)) &&
            (mkdir(path, S_IRWXU) == 0 || errno == EEXIST));
}

/* A lock of this kind does not pass to children, and so ends exactly with the daemon. */
static bool lock(int file, const char *state, error *err)
{
    struct flock whole = {.l_type = F_WRLCK};
    for (int tries = 0; tries < TRIES; tries++) {
        if (fcntl(file, F_SETLK, &whole) == 0)
            return true;
        if (errno != EAGAIN && errno != EACCES)
            return fail(err, "cannot lock the state folder %s: %s", state, strerror(errno));
        usleep(PAUSE_MICROSECONDS);
    }
    fcntl(file, F_GETLK, &whole);
    return fail(err, "the state folder %s is in use by another daemon (process %d)", state,
                (int)whole.l_pid);
}

int claim_state(const char *state, error *err)
{
    pool memory = {0};
    const char *path = path_absolute(&memory, state, "daemon.lock");
    const int file =
        make_private_folder(state, &memory) ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600) : -1;
    if (file < 0)
        fail(err, "cannot write to the state folder %s: %s", state, strerror(errno));
    pool_free(&memory);
    if (file < 0 || lock(file, state, err))
        return file;
    close(file);
    return -1;
}

static bool clear_way(const struct sockaddr_un *address, error *err)
{
    const char *path = address->sun_path;
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return fail(err, "%s exists and is not a socket; it was left as it is", path);
    for (int tries = 0; tries < TRIES; tries++) {
        const int line = address_connect(address);
        if (line < 0)
            return errno == ENOENT || (errno == ECONNREFUSED && unlink(path) == 0) ||
                   fail(err, "cannot replace the socket %s: %s", path, strerror(errno));
        close(line);
        usleep(PAUSE_MICROSECONDS);
    }
    return fail(err, "the socket %s is in use by another daemon", path);
}

int claim_socket(const struct sockaddr_un *address, error *err)
{
    if (!clear_way(address, err))
        return -1;
    pool memory = {0};
    make_private_folder(path_folder(&memory, address->sun_path), &memory);
    pool_free(&memory);
    const int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    /* Through the mask, so that there is no moment in which others could connect. */
    const mode_t mask = umask(S_IXUSR | S_IRWXG | S_IRWXO);
    const bool bound =
        listener >= 0 && bind(listener, (const struct sockaddr *)address, sizeof *address) == 0;
    umask(mask);
    if (bound && listen(listener, SOMAXCONN) == 0)
        return listener;
    fail(err, "cannot listen on %s: %s", address->sun_path, strerror(errno));
    if (listener >= 0)
        close(listener);
    return -1;
}
