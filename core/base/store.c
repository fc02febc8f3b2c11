#include "base/store.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LINE = 64 };

typedef struct store_scope {
    const struct store_scope *outer;
    const char *name;
    size_t index;
} store_scope;

typedef struct allocation {
    struct allocation *next;
} allocation;

typedef struct ending {
    const struct ending *next;
    void (*end)(void *self);
    void *self;
} ending;

/* Small requests share their pages, since page faults are most of the time of a short run. Structs
 * are written at set-up, while an array may never be, so they fill an arena from its two ends. */
#ifdef __SANITIZE_ADDRESS__
enum { ARENA_BYTES = 0 }; /* so that an overrun is seen */
#else
enum { ARENA_BYTES = 1 << 20 };
#endif

struct store {
    char *arena;
    size_t arena_left;
    allocation *allocations;
    const ending *endings;
    const store_scope *scope;
    field *fields;
    size_t count, room, kept_bytes;
    bool failed, closed;
};

store *store_create(void) { return calloc(1, sizeof(store)); }

void store_destroy(store *s)
{
    if (!s)
        return;
    for (const ending *e = s->endings; e; e = e->next)
        e->end(e->self);
    while (s->allocations) {
        allocation *next = s->allocations->next;
        free(s->allocations);
        s->allocations = next;
    }
    free(s->fields);
    free(s);
}

void store_on_destroy(store *s, void (*end)(void *self), void *self)
{
    ending *e = store_scratch(s, 1, sizeof *e);
    if (e) {
        *e = (ending){s->endings, end, self};
        s->endings = e;
    }
}

bool store_failed(const store *s) { return s->failed; }

static char *allocate(store *s, size_t bytes)
{
    /* calloc, since pages then cost nothing until they are used. */
    allocation *made = s->failed ? NULL : calloc(1, sizeof *made + bytes + (size_t)3 * LINE);
    if (!made) {
        s->failed = true;
        return NULL;
    }
    made->next = s->allocations;
    s->allocations = made;
    char *start = (char *)(made + 1) + LINE;
    return start + (-(uintptr_t)start & (LINE - 1));
}

void *store_scratch(store *s, size_t count, size_t size)
{
    s->failed = s->failed || (size > 0 && count > SIZE_MAX / 2 / size);
    const size_t bytes = (count * size + LINE - 1) / LINE * LINE;
    if (s->failed || 4 * (double)bytes >= ARENA_BYTES)
        return allocate(s, count * size);
    if (bytes >= s->arena_left) {
        s->arena = allocate(s, ARENA_BYTES);
        s->arena_left = ARENA_BYTES;
        if (!s->arena)
            return NULL;
    }
    s->arena_left -= bytes;
    if (count != 1)
        return s->arena + s->arena_left;
    s->arena += bytes;
    return s->arena - bytes;
}

void store_keep(store *s, const char *name, field_type type, void *data, size_t bytes)
{
    s->kept_bytes += bytes;
    if (s->closed)
        return;
    if (s->count == s->room) {
        const size_t room = s->room ? 2 * s->room : 1024;
        field *grown = realloc(s->fields, room * sizeof *grown);
        if (!grown) {
            s->failed = true;
            return;
        }
        s->fields = grown;
        s->room = room;
    }
    s->fields[s->count++] = (field){s->scope, name, type, bytes / 8, data};
}

double *store_reals(store *s, const char *name, size_t count)
{
    double *data = store_scratch(s, count, sizeof *data);
    store_keep(s, name, FIELD_REAL, data, count * sizeof *data);
    return data;
}

uint64_t *store_words(store *s, const char *name, size_t count)
{
    uint64_t *data = store_scratch(s, count, sizeof *data);
    store_keep(s, name, FIELD_WORD, data, count * sizeof *data);
    return data;
}

bool store_set_keeping(store *s, bool keeping)
{
    const bool before = !s->closed;
    s->closed = !keeping;
    return before;
}

size_t store_kept_bytes(const store *s) { return s->kept_bytes; }

store_mark store_set_mark(const store *s) { return s->count; }

void store_go_back(store *s, store_mark mark)
{
    s->count = mark;
    s->scope = NULL;
    s->failed = false;
    s->arena_left = 0;
}

void store_enter(store *s, const char *name, size_t index)
{
    store_scope *scope = s->closed ? NULL : store_scratch(s, 1, sizeof *scope);
    if (scope) {
        *scope = (store_scope){s->scope, name, index};
        s->scope = scope;
    }
}

void store_leave(store *s)
{
    if (!s->failed && !s->closed)
        s->scope = s->scope->outer;
}

const field *store_fields(const store *s, size_t *count)
{
    *count = s->count;
    return s->fields;
}

void field_full_name(const field *f, char name[FIELD_NAME_SIZE])
{
    snprintf(name, FIELD_NAME_SIZE, "%s", f->name);
    for (const store_scope *scope = f->scope; scope; scope = scope->outer) {
        char inner[FIELD_NAME_SIZE];
        memcpy(inner, name, strlen(name) + 1);
        snprintf(name, FIELD_NAME_SIZE, "%.30s.%zu.%.200s", scope->name, scope->index, inner);
    }
}
