#include "daemon/inputs.h"

#include "base/path.h"
#include "base/text.h"
#include "daemon/order.h"
#include "run/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

/* Copying this much keeps a submission waiting for about a second. */
#define LARGEST_COPY ((size_t)256 << 20)

enum { PLACES_TO_A_CHECKSUM = 8 };

typedef struct original {
    const char *name;
    char *bytes;
    size_t size;
} original;

/* What one key names. */
typedef struct bundle {
    original files[2];
    size_t count;
} bundle;

static bool bundle_add(bundle *b, const char *path, error *err)
{
    original *file = &b->files[b->count++];
    file->name = path_name(path);
    return (file->bytes = text_read_bytes(path, LARGEST_COPY, &file->size, err)) != NULL;
}

static bool folder_has_bundle(const char *folder, const bundle *b, pool *memory)
{
    bool same = true;
    for (const original *file = b->files; same && file < b->files + b->count; file++) {
        error ignored;
        size_t size = 0;
        char *kept = text_read_bytes(path_absolute(memory, folder, file->name), LARGEST_COPY, &size,
                                     &ignored);
        same = kept && size == file->size && memcmp(kept, file->bytes, size) == 0;
        free(kept);
    }
    return same;
}

static bool write_bundle(const char *path, const bundle *b, error *err)
{
    folder f;
    bool written = folder_open(&f, path, err);
    for (const original *file = b->files; written && file < b->files + b->count; file++) {
        draft d;
        if (!(written = draft_begin(&f, file->name, &d, err)))
            break;
        fwrite(file->bytes, 1, file->size, d.file);
        written = draft_commit(&f, &d, true, err);
    }
    folder_close(&f);
    return written;
}

static void remove_bundle(const char *folder, const bundle *b, pool *memory)
{
    for (size_t i = 0; i < b->count; i++)
        unlink(path_absolute(memory, folder, b->files[i].name));
    unlink(path_absolute(memory, folder, ".lock"));
    rmdir(folder);
}

/* The folder appears whole or not at all. Of two submissions that race to make it, one wins. */
static bool publish(const char *folder, const bundle *b, pool *memory, error *err)
{
    const char *inputs = path_folder(memory, folder);
    const char *scratch = pool_print(memory, "%s/.partial-%d", inputs, (int)getpid());
    const bool placed = write_bundle(scratch, b, err) &&
                        (rename(scratch, folder) == 0 || errno == ENOTEMPTY || errno == EEXIST ||
                         fail(err, "cannot make %s: %s", folder, strerror(errno)));
    remove_bundle(scratch, b, memory);
    const int parent = open(inputs, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (parent >= 0) {
        fsync(parent);
        close(parent);
    }
    return placed;
}

/* A checksum only finds the place; the contents decide whether it is the right one. */
static const char *keep_bundle(const char *state, const bundle *b, pool *memory, error *err)
{
    unsigned long checksum = 0;
    for (const original *file = b->files; file < b->files + b->count; file++) {
        checksum = crc32_z(checksum, (const Bytef *)file->name, strlen(file->name));
        checksum = crc32_z(checksum, (const Bytef *)file->bytes, file->size);
    }
    for (int place = 0; place < PLACES_TO_A_CHECKSUM; place++) {
        const char *name = pool_print(memory, INPUTS_FOLDER "/%08lx-%d", checksum, place);
        const char *folder = path_absolute(memory, state, name);
        if (!path_exists(folder) && !publish(folder, b, memory, err))
            return NULL;
        if (folder_has_bundle(folder, b, memory))
            return name;
    }
    fail(err, "cannot keep a copy of %s in %s/" INPUTS_FOLDER, b->files[0].name, state);
    return NULL;
}

const char *inputs_keep(const char *state, const char *path, pool *memory, error *err)
{
    struct stat status = {0};
    if (stat(path, &status) == 0 && (size_t)status.st_size > LARGEST_COPY)
        return path;
    bundle b = {0};
    const bool of_run = S_ISDIR(status.st_mode);
    const char *members = path_absolute(memory, path, MEMBERS_FILE);
    const bool read = of_run ? bundle_add(&b, path_absolute(memory, path, RESULT_FILE), err) &&
                                   (!path_exists(members) || bundle_add(&b, members, err))
                             : bundle_add(&b, path, err);
    const char *kept = read ? keep_bundle(state, &b, memory, err) : NULL;
    for (size_t i = 0; i < b.count; i++)
        free(b.files[i].bytes);
    return !kept || of_run ? kept : pool_print(memory, "%s/%s", kept, path_name(path));
}
