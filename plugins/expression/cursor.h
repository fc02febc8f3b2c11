/* A place in a formula that is being read. After a mistake it stands at the end, so that whoever is
 * reading comes to a stop without further checks. */
#pragma once

#include "scope.h"

#define MAX_NESTING 200
/* A loop reads its body again for each value of its index. */
#define MAX_TOKENS 30000000

/* A loop's index, or a function's argument. */
typedef struct binding {
    token name;
    node value;
    const struct binding *outer;
} binding;

typedef struct cursor {
    scope *scope;
    token token; /* the next to be read */
    const binding *bindings;
    size_t depth;
    double repeats; /* how often the loops around it come here; 0 outside any */
    bool built_in;  /* the text is ours, and knows none of the user's names */
} cursor;

#define cursor_fail(c, where, ...)                                                                 \
    (mistake_at(&(c)->scope->mistake, where, __VA_ARGS__), cursor_take(c), (node)NO_NODE)

/* Moves on, and returns the token that it has passed. */
token cursor_take(cursor *c);
/* Takes the next token if it is of that kind. */
bool cursor_accept(cursor *c, int kind);
/* The same, but any other is a mistake: it should have been `what`. */
bool cursor_expect(cursor *c, int kind, const char *what);
/* Takes the bracket that closes `opening`. */
void cursor_close(cursor *c, token opening);

/* Goes one level deeper, unless that is past the limit. The caller takes it off `depth` again. */
bool cursor_descend(cursor *c);

/* Moves to the next comma, closing bracket or token of the kind `stop` at this level. */
void cursor_skip(cursor *c, int stop);
