/* A worker's warden: a small process that runs the programs, and cleans up after them.
 *
 * It lives in a session of its own and heeds no signal. Whenever its line to the host closes, even
 * because the host was killed, it ends all that it has started and removes the scratch folder. It
 * also keeps signals, children and the environment out of a host that may be someone's program. */
#pragma once

#include "recipe.h"
#include "reply.h"

#include <sys/types.h>

/* Starts as {0}. */
typedef struct warden {
    pid_t pid;
    int line;
    bool dismissed;
} warden;

/* If it fails, the reply's cause is a whole sentence. */
bool warden_start(warden *w, const recipe *how, reply *r);

/* Sends a question, as exchange_ask takes it, for `count` numbers. */
void warden_ask(const warden *w, const char *question, size_t count);

/* Whether warden_hear would return at once. */
bool warden_await(const warden *w, int milliseconds);
void warden_hear(const warden *w, double *values, size_t count, reply *r);

/* Tells it to end, and does not wait. warden_hear then returns at once. */
void warden_dismiss(warden *w);

/* Returns once all is cleaned up. */
void warden_end(warden *w);
