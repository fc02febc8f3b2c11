#include "daemon/room.h"

#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* What a small job needs. The reserve is less, so that giving it up lets no job start. */
enum { JOB_BYTES = 256 << 10, JOB_FILES = 16, RESERVE_BYTES = JOB_BYTES * 3 / 4 };
/* This much of it outlasts the opening of the database, for the changes that then make room. */
enum { LAST_RESERVE_BYTES = RESERVE_BYTES / 3 };

static const char reserve_name[] = "reserve", trial_name[] = ".trial";

/* Returns an errno, and leaves no file unless it is 0. */
static int allocate(const char *path, off_t bytes)
{
    const int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
    if (file < 0)
        return errno;
    const int cause = posix_fallocate(file, 0, bytes);
    close(file);
    if (cause != 0)
        unlink(path);
    return cause;
}

static off_t size_of(const char *path)
{
    struct stat facts;
    return stat(path, &facts) == 0 ? facts.st_size : 0;
}

/* A trial on a disk that is nearly full would take the last of it from a job that is saving. */
static bool is_known_to_be_full(const char *state)
{
    struct statvfs disk;
    return statvfs(state, &disk) == 0 &&
           ((disk.f_blocks > 0 && disk.f_bfree * disk.f_frsize < JOB_BYTES) ||
            (disk.f_files > 0 && disk.f_ffree < JOB_FILES));
}

/* Only a trial shows a quota, or a disk that has become read-only. */
bool room_check(const char *state, error *err)
{
    pool memory = {0};
    const char *trial = path_absolute(&memory, state, trial_name);
    const char *reserve = path_absolute(&memory, state, reserve_name);
    const int cause = is_known_to_be_full(state) ? ENOSPC : allocate(trial, JOB_BYTES);
    if (cause == 0 && size_of(reserve) < RESERVE_BYTES)
        allocate(reserve, RESERVE_BYTES);
    if (cause == 0)
        unlink(trial);
    pool_free(&memory);
    return cause == 0 || fail(err, "cannot write to %s: %s", state, strerror(cause));
}

void room_release_reserve(const char *state)
{
    pool memory = {0};
    const char *reserve = path_absolute(&memory, state, reserve_name);
    if (size_of(reserve) <= LAST_RESERVE_BYTES || truncate(reserve, LAST_RESERVE_BYTES) != 0)
        unlink(reserve);
    pool_free(&memory);
}
