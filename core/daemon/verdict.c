#include "daemon/verdict.h"

#include "base/path.h"
#include "daemon/room.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

/* A file's times come from a clock that lags by up to a tick. */
static const double TICK_SECONDS = 0.01;

/* A message that comes from a system call has the system's words for its cause. */
static bool names_trouble(const char *message)
{
    static const int causes[] = {ENOSPC, EDQUOT, EROFS, EIO, ESTALE, ENFILE, EAGAIN};
    for (size_t i = 0; i < sizeof causes / sizeof *causes; i++)
        if (strstr(message, strerror(causes[i])))
            return true;
    return false;
}

/* These may be the job's own doing, or pass. */
static bool names_doubt(const char *message)
{
    return strstr(message, "cannot write") == message || strstr(message, "out of memory") ||
           strstr(message, strerror(ENOMEM));
}

/* Copying a new build over a plugin crashes the processes that have it loaded. */
static bool plugin_changed_since(const service *s, const job *j, double time, pool *memory)
{
    for (size_t i = 0; i < json_array_size(s->plugin_folders); i++) {
        const char *folder = json_string_value(json_array_get(s->plugin_folders, i));
        struct stat file;
        if (stat(path_absolute(memory, folder, j->plugin), &file) == 0)
            return (double)file.st_ctim.tv_sec + 1e-9 * (double)file.st_ctim.tv_nsec >
                   time - TICK_SECONDS;
    }
    return false;
}

verdict verdict_on(child *ended, const job *j, const char **cause, pool *memory)
{
    const service *s = ended->service;
    const int status = child_exit_status(ended);
    if (status == 0 && ended->progress.saved && ended->excess != OVER_MEMORY)
        return VERDICT_DONE;
    /* It must fit a row of the list of jobs. The log has the rest. */
    const char *reason = child_reason(ended, memory);
    *cause = pool_print(memory, "%.*s", (int)strcspn(reason, "\n"), reason);
    if (ended->excess != WITHIN_LIMITS)
        return VERDICT_OWN_FAULT;
    if (ended->asked_to_stop)
        return VERDICT_STOPPED;
    if (child_was_killed(ended))
        return VERDICT_DOUBTFUL;
    if (child_was_hindered(ended) || names_trouble(*cause))
        return VERDICT_TROUBLE;
    /* Whatever went wrong may have come of a full disk. If not, it will go wrong again. */
    error full;
    if (!room_check(s->state, &full)) {
        *cause = pool_print(memory, "%s", full.message);
        return VERDICT_TROUBLE;
    }
    const bool doubtful = status == EXIT_HINDERED || names_doubt(*cause) ||
                          plugin_changed_since(s, j, ended->began, memory);
    return doubtful ? VERDICT_DOUBTFUL : VERDICT_OWN_FAULT;
}
