#include "run/checkpoint.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checkpoints are little-endian");

static const char magic[] = "CLMCHKPT";
enum { VERSION = 2, WORD = 8, HEADER_BYTES = 3 * WORD };

/* A text and its NUL, in whole words. */
static size_t padded(size_t length) { return (length / WORD + 1) * WORD; }

/* With no file it only measures. */
typedef struct writer {
    FILE *file;
    uint64_t size, checksum;
} writer;

static void put(writer *w, const void *bytes, size_t size)
{
    w->size += size;
    if (!w->file || size == 0 || ferror(w->file))
        return;
    w->checksum = crc32_z(w->checksum, bytes, size);
    fwrite(bytes, 1, size, w->file);
}

static void put_word(writer *w, uint64_t word) { put(w, &word, WORD); }

static void put_text(writer *w, const char *text)
{
    static const char zeros[WORD] = {0};
    const size_t length = strlen(text);
    put_word(w, length);
    put(w, text, length);
    put(w, zeros, padded(length) - length);
}

static void put_all(writer *w, const checkpoint_label *label, const store *state, uint64_t size)
{
    put(w, magic, WORD);
    put_word(w, VERSION);
    put_word(w, size);
    put_word(w, label->seed);
    put_word(w, label->plugin_digest);
    put_text(w, label->fingerprint);
    size_t count = 0;
    const field *fields = store_fields(state, &count);
    put_word(w, count);
    for (size_t i = 0; i < count; i++) {
        char name[FIELD_NAME_SIZE];
        field_full_name(&fields[i], name);
        put_text(w, name);
        put_word(w, fields[i].type);
        put_word(w, fields[i].count);
        put(w, fields[i].data, fields[i].count * WORD);
    }
    put_word(w, w->checksum);
}

bool checkpoint_write(const folder *f, const checkpoint_label *label, const store *state,
                      error *err)
{
    draft d;
    if (!draft_begin(f, CHECKPOINT_FILE, &d, err))
        return false;
    writer measure = {0}, real = {.file = d.file};
    put_all(&measure, label, state, 0);
    put_all(&real, label, state, measure.size);
    return draft_commit(f, &d, true, err);
}

/* Past the end it gives zeros and NULL, and remembers. */
typedef struct cursor {
    const checkpoint *source;
    size_t at;
    bool overran;
} cursor;

static const void *take(cursor *c, uint64_t words)
{
    c->overran = c->overran || words > (c->source->size - c->at) / WORD;
    if (c->overran)
        return NULL;
    c->at += words * WORD;
    return c->source->bytes + c->at - words * WORD;
}

static uint64_t take_word(cursor *c)
{
    const uint64_t *word = take(c, 1);
    return word ? *word : 0;
}

static const char *take_text(cursor *c)
{
    const uint64_t length = take_word(c);
    const char *text = take(c, length / WORD + 1);
    c->overran = !text || text[length] != '\0';
    return c->overran ? "" : text;
}

static bool map(checkpoint *c, const folder *f, error *err)
{
    const int file = openat(f->handle, CHECKPOINT_FILE, O_RDONLY | O_CLOEXEC);
    struct stat status = {0};
    const bool opened = file >= 0 && fstat(file, &status) == 0;
    void *bytes =
        opened ? mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, file, 0) : NULL;
    if (bytes && bytes != MAP_FAILED)
        *c = (checkpoint){.bytes = bytes, .size = (size_t)status.st_size};
    else if (opened && status.st_size == 0)
        fail(err, "is truncated: it is empty");
    else
        fail(err, "cannot be read: %s", strerror(S_ISDIR(status.st_mode) ? EISDIR : errno));
    if (file >= 0)
        close(file);
    return c->bytes != NULL;
}

static bool list_fields(checkpoint *c, cursor *read, error *err)
{
    const uint64_t count = take_word(read);
    if (read->overran || count > c->size / WORD)
        return fail(err, "is corrupt: its header is malformed");
    c->fields = calloc(count + 1, sizeof *c->fields);
    if (!c->fields)
        return fail(err, "cannot be read: out of memory");
    for (; c->field_count < count; c->field_count++) {
        saved_field *f = &c->fields[c->field_count];
        f->name = take_text(read);
        f->type = take_word(read);
        f->count = take_word(read);
        f->data = take(read, f->count);
    }
    return !read->overran || fail(err, "is corrupt: its fields are malformed");
}

bool checkpoint_open(checkpoint *c, const folder *f, error *err)
{
    if (!map(c, f, err))
        return false;
    if (memcmp(c->bytes, magic, c->size < WORD ? c->size : WORD) != 0)
        return fail(err, "is corrupt or no checkpoint: it does not begin with %s", magic);
    if (c->size < HEADER_BYTES)
        return fail(err, "is truncated: it has only %zu bytes", c->size);
    cursor read = {c, WORD, false};
    const uint64_t version = take_word(&read), size = take_word(&read);
    if (version > VERSION)
        return fail(err,
                    "is from a newer clmhost: it has format version %" PRIu64
                    ", and this one reads up to %d",
                    version, VERSION);
    if (c->size < size)
        return fail(err, "is truncated: it has %zu of its %" PRIu64 " bytes", c->size, size);
    uint64_t checksum = 0;
    memcpy(&checksum, c->bytes + c->size - WORD, WORD);
    if (c->size > size || checksum != crc32_z(0, c->bytes, c->size - WORD))
        return fail(err, "is corrupt: its checksum does not match");
    c->label.seed = take_word(&read);
    c->label.plugin_digest = take_word(&read);
    c->label.fingerprint = take_text(&read);
    c->version = version;
    return list_fields(c, &read, err);
}

/* Goes on from `*filled` to the state's last field. */
static bool fill(const checkpoint *c, const store *state, size_t *filled, error *err)
{
    size_t count = 0;
    const field *fields = store_fields(state, &count);
    for (size_t i = *filled; i < count; i++) {
        char name[FIELD_NAME_SIZE];
        field_full_name(&fields[i], name);
        const saved_field *saved = i < c->field_count ? &c->fields[i] : NULL;
        if (!saved || strcmp(saved->name, name) != 0 || saved->type != fields[i].type ||
            saved->count != fields[i].count)
            return fail(err, "does not fit this search: its field %s is missing or of another size",
                        name);
        if (saved->count > 0)
            memcpy(fields[i].data, saved->data, saved->count * WORD);
    }
    *filled = count;
    return true;
}

bool checkpoint_restore(const checkpoint *c, search *r, error *err)
{
    size_t count = 0;
    if (!fill(c, search_store(r), &count, err))
        return false;
    if (!search_regrow(r))
        return fail(err, "cannot be restored: there is no memory for all its teams");
    if (!fill(c, search_store(r), &count, err))
        return false;
    return c->field_count == count ||
           fail(err, "does not fit this search: it has %zu fields, not %zu", c->field_count, count);
}

void checkpoint_close(checkpoint *c)
{
    if (c->bytes)
        munmap((void *)c->bytes, c->size);
    free(c->fields);
    *c = (checkpoint){0};
}
