/* All that is wrong with a table, gathered into one message. Private to the table reader. */
#pragma once

#include "base/error.h"
#include "table/row.h"

/* Starts as {0}. */
typedef struct complaints {
    size_t count, listed;
    error list; /* as many as a reader will take in */
} complaints;

/* False if the list is full, so that a further complaint is only counted. */
bool complaints_have_room(const complaints *c);

void complain(complaints *c, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Of the row last read, which is malformed, too short or too long. */
void complain_of_shape(complaints *c, const row_reader *r, size_t columns);

/* Adds those of `from`, and empties it. */
void complaints_move(complaints *to, complaints *from);

/* True if there are none. */
bool complaints_settle(const complaints *c, const char *source, error *err);
