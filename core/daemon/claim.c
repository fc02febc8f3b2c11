#include "daemon/claim.h"

#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool claim_private_folder(const char *path, pool *memory)
{
    return path_is_folder(path) ||
           ((strcmp(path, "/") == 0 || claim_private_folder(path_folder(memory, path), memory)) &&
            (mkdir(path, S_IRWXU) == 0 || errno == EEXIST));
}

/* A lock of this kind does not pass to children, and so ends exactly with the daemon. */
static bool lock(int file, const char *state, error *err)
{
    struct flock whole = {.l_type = F_WRLCK};
    for (int tries = 0; tries < CLAIM_TRIES; tries++) {
        if (fcntl(file, F_SETLK, &whole) == 0)
            return true;
        if (errno != EAGAIN && errno != EACCES)
            return fail(err, "cannot lock the state folder %s: %s", state, strerror(errno));
        usleep(CLAIM_PAUSE_MICROSECONDS);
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
        claim_private_folder(state, &memory) ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600) : -1;
    if (file < 0)
        fail(err, "cannot write to the state folder %s: %s", state, strerror(errno));
    pool_free(&memory);
    if (file < 0 || lock(file, state, err))
        return file;
    close(file);
    return -1;
}
