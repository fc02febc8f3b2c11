/* The memory of a run: one owner, one clean-up, and a list of all that a checkpoint must hold.
 *
 * Each part of the search takes its memory here at set-up and names whatever lasts from one step to
 * the next. Building a run from the same settings and filling the named fields therefore restores
 * it. Named state holds no pointers, only doubles and 64-bit words.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum field_type { FIELD_REAL, FIELD_WORD } field_type;

typedef struct field {
    const struct store_scope *scope;
    const char *name;
    field_type type;
    size_t count; /* of 8-byte values */
    void *data;
} field;

typedef struct store store;

/* NULL if out of memory. */
store *store_create(void);
void store_destroy(store *s);

/* Has store_destroy call `end` first, while all the memory is still there. */
void store_on_destroy(store *s, void (*end)(void *self), void *self);

/* True once any request has failed. Failed requests return NULL, so set-up code takes its arrays,
 * touches none, and asks once. */
bool store_failed(const store *s);

/* Zeroed, aligned to 64 bytes, with 64 readable bytes on either side. Not part of a checkpoint. */
void *store_scratch(store *s, size_t count, size_t size);

/* The same, and part of a checkpoint. Names must outlive the store. */
double *store_reals(store *s, const char *name, size_t count);
uint64_t *store_words(store *s, const char *name, size_t count);

/* Arrays of structs whose members are all doubles, or all uint64_t. */
#define STORE_REAL_STRUCTS(s, name, count, type)                                                   \
    ((type *)store_reals(s, name, (count) * (sizeof(type) / 8)))
#define STORE_WORD_STRUCTS(s, name, count, type)                                                   \
    ((type *)store_words(s, name, (count) * (sizeof(type) / 8)))

/* Makes memory that the caller already has part of a checkpoint. */
void store_keep(store *s, const char *name, field_type type, void *data, size_t bytes);

/* For a member that is a double or a uint64_t, an array of them, or a struct of one kind. */
#define KEEP_REALS(s, owner, member)                                                               \
    store_keep(s, #member, FIELD_REAL, &(owner)->member, sizeof((owner)->member))
#define KEEP_WORDS(s, owner, member)                                                               \
    store_keep(s, #member, FIELD_WORD, &(owner)->member, sizeof((owner)->member))

/* While it is false, nothing made is part of a checkpoint, whichever function makes it. Returns
 * what it was. */
bool store_set_keeping(store *s, bool keeping);

/* Of all that has been named, whether it was being kept or not. */
size_t store_kept_bytes(const store *s);

/* To carry on after a failure, as though nothing had been asked for since the mark. */
typedef size_t store_mark;
store_mark store_set_mark(const store *s);
void store_go_back(store *s, store_mark mark);

/* Until the matching leave, names begin with "name.index.". */
void store_enter(store *s, const char *name, size_t index);
void store_leave(store *s);

/* The named fields, in the order in which they were made. */
const field *store_fields(const store *s, size_t *count);

#define FIELD_NAME_SIZE 256
/* Such as "hopping.1.descent.0.x". */
void field_full_name(const field *f, char name[FIELD_NAME_SIZE]);
