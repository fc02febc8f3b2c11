#include "run/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *const own_names[] = {CHECKPOINT_FILE, RESULT_FILE, SETTINGS_FILE, TRACE_FILE,
                                        MEMBERS_FILE,    RING_FILE,   PICTURES_FILE, REPORT_FILE};
enum { OWN_COUNT = sizeof own_names / sizeof *own_names, PARTIAL_NAME_SIZE = 280 };

/* Locked through fcntl, since unlike flock that lets a visitor look without locking. */
static const char lock_name[] = ".lock";

/* As mkdir -p. */
static bool make_folders(const char *path)
{
    char start[PATH_MAX];
    if (snprintf(start, sizeof start, "%s/", path) >= (int)sizeof start) {
        errno = ENAMETOOLONG;
        return false;
    }
    for (char *slash = start; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (access(start, F_OK) != 0 && mkdir(start, 0777) != 0 && errno != EEXIST)
            return false;
        *slash = '/';
    }
    return true;
}

bool folder_open(folder *f, const char *path, error *err)
{
    *f = (folder){path, -1, -1, false};
    if (make_folders(path))
        f->handle = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (f->handle >= 0 && faccessat(f->handle, ".", W_OK, AT_EACCESS) == 0)
        f->lock = openat(f->handle, lock_name, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    struct flock whole = {.l_type = F_WRLCK};
    if (f->lock < 0)
        fail(err, "cannot write to the folder %s: %s", path, strerror(errno));
    else if ((f->locked = fcntl(f->lock, F_OFD_SETLK, &whole) == 0) ||
             (errno != EAGAIN && errno != EACCES))
        return true;
    else
        fail(err, "the folder %s is in use by another run", path);
    folder_close(f);
    return false;
}

bool folder_visit(folder *f, const char *path, error *err)
{
    *f = (folder){path, open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC), -1, false};
    if (f->handle < 0)
        return fail(err, "cannot open the folder %s: %s", path, strerror(errno));
    f->lock = openat(f->handle, lock_name, O_RDONLY | O_CLOEXEC);
    return true;
}

bool folder_in_use(const folder *f)
{
    struct flock holder = {.l_type = F_RDLCK};
    return f->lock >= 0 && fcntl(f->lock, F_OFD_GETLK, &holder) == 0 && holder.l_type != F_UNLCK;
}

void folder_close(folder *f)
{
    /* A child that was forked meanwhile shares the lock, and would keep it. */
    if (f->locked)
        fcntl(f->lock, F_OFD_SETLK, &(struct flock){.l_type = F_UNLCK});
    f->locked = false;
    if (f->lock >= 0)
        close(f->lock);
    if (f->handle >= 0)
        close(f->handle);
    f->lock = f->handle = -1;
}

bool folder_holds(const folder *f, const char *name)
{
    return faccessat(f->handle, name, F_OK, AT_SYMLINK_NOFOLLOW) == 0;
}

bool folder_is_own_name(const char *name)
{
    for (size_t i = 0; i < OWN_COUNT; i++)
        if (strcmp(name, own_names[i]) == 0)
            return true;
    return false;
}

const char *folder_earlier_run(const folder *f)
{
    for (size_t i = 0; i < OWN_COUNT; i++)
        if (folder_holds(f, own_names[i]))
            return own_names[i];
    return NULL;
}

bool folder_clear(const folder *f, error *err)
{
    for (size_t i = 0; i < OWN_COUNT; i++)
        if (unlinkat(f->handle, own_names[i], 0) != 0 && errno != ENOENT)
            return fail(err, "cannot remove %s/%s: %s", f->path, own_names[i], strerror(errno));
    return true;
}

static const char *partial_name(const draft *d, char name[PARTIAL_NAME_SIZE])
{
    snprintf(name, PARTIAL_NAME_SIZE, ".%s.partial", d->name);
    return name;
}

static bool abandon(const folder *f, const draft *d, int cause, error *err)
{
    char partial[PARTIAL_NAME_SIZE];
    unlinkat(f->handle, partial_name(d, partial), 0);
    return fail(err, "cannot write %s/%s: %s", f->path, d->name, strerror(cause ? cause : EIO));
}

bool draft_begin(const folder *f, const char *name, draft *d, error *err)
{
    char partial[PARTIAL_NAME_SIZE];
    snprintf(d->name, sizeof d->name, "%s", name);
    const int file =
        openat(f->handle, partial_name(d, partial), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    d->file = file >= 0 ? fdopen(file, "wb") : NULL;
    const int cause = errno;
    if (file >= 0 && !d->file)
        close(file);
    return d->file || abandon(f, d, cause, err);
}

bool draft_commit(const folder *f, draft *d, bool durable, error *err)
{
    /* Some file systems cannot sync, and say EINVAL. */
    const bool written = fflush(d->file) == 0 && !ferror(d->file) &&
                         (!durable || fsync(fileno(d->file)) == 0 || errno == EINVAL);
    const int cause = errno;
    const bool closed = fclose(d->file) == 0;
    d->file = NULL;
    char partial[PARTIAL_NAME_SIZE];
    if (!written || !closed ||
        renameat(f->handle, partial_name(d, partial), f->handle, d->name) != 0)
        return abandon(f, d, written ? errno : cause, err);
    if (durable)
        fsync(f->handle);
    return true;
}
