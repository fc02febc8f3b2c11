#include "daemon/address.h"

#include "base/path.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

/* Far longer than the daemon takes over any request: only a stopped one is silent for so long. */
enum { SILENCE_SECONDS = 600 };

static const char *variable(const char *name)
{
    const char *text = getenv(name);
    return text && *text ? text : NULL;
}

const char *address_of_state(const char *given, pool *memory, error *err)
{
    if (given)
        return path_absolute(memory, NULL, given);
    if (variable("XDG_STATE_HOME"))
        return path_absolute(memory, variable("XDG_STATE_HOME"), "clmhost");
    if (variable("HOME"))
        return path_absolute(memory, variable("HOME"), ".local/state/clmhost");
    fail(err, "HOME is not set, so --state DIR is needed");
    return NULL;
}

static const char *usual_socket(pool *memory, error *err)
{
    if (variable("CLM_SOCKET"))
        return variable("CLM_SOCKET");
    if (variable("XDG_RUNTIME_DIR"))
        return path_absolute(memory, variable("XDG_RUNTIME_DIR"), "clmhost.sock");
    const char *state = address_of_state(NULL, memory, err);
    if (!state)
        fail(err, "HOME is not set, so --socket PATH is needed");
    return state ? path_absolute(memory, state, "clmhost.sock") : NULL;
}

bool address_of_socket(const char *given, struct sockaddr_un *address, error *err)
{
    pool memory = {0};
    const char *path = given ? given : usual_socket(&memory, err);
    const size_t most = sizeof address->sun_path - 1;
    const bool fits =
        path && (strlen(path) <= most ||
                 fail(err, "%s: a socket's path can have at most %zu bytes", path, most));
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    if (fits)
        memcpy(address->sun_path, path, strlen(path));
    pool_free(&memory);
    return fits;
}

int address_connect(const struct sockaddr_un *address)
{
    const int line = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (line < 0)
        return -1;
    const struct timeval patience = {SILENCE_SECONDS, 0};
    setsockopt(line, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(line, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    if (connect(line, (const struct sockaddr *)address, sizeof *address) == 0)
        return line;
    const int cause = errno;
    close(line);
    errno = cause;
    return -1;
}
