/* Letters between rank 0 and each other rank, and the watch on whether they are still there.
 *
 * MPI's own waits spin, and it moves data only while it is being called. So nothing here waits in
 * MPI: threads make a round when they pass by, and a thread of the courier's own, which sleeps in
 * between, makes the rounds while they are inside the plugin. */
#pragma once

#include "ranks/launch.h"

typedef enum letter_kind {
    LETTER_BEAT,     /* says only that its sender lives; never delivered */
    LETTER_FAREWELL, /* the last from its sender */
    LETTER_HELLO,    /* the rest are in protocol.h */
    LETTER_QUESTION,
    LETTER_ANSWER,
    LETTER_PAUSE,
    LETTER_SIGNAL
} letter_kind;

typedef struct letter {
    struct letter *next;
    envelope envelope;
    transfer transfer;
    double data[];
} letter;

/* Zeroed; free() frees it. If the memory is not there, the process says so and exits. */
letter *letter_create(int rank, letter_kind kind, size_t bytes);

/* How soon the next round is needed. */
typedef struct urgency {
    double pace; /* the seconds that a packet takes */
    bool keen;   /* the next letter may put an idle worker to work */
} urgency;

/* All are called with the courier locked, on any thread. */
typedef struct courier_client {
    /* Takes the letter over. Those of one rank come in the order of sending. */
    void (*deliver)(void *self, letter *l);
    /* Ends each round. */
    urgency (*tend)(void *self);
    /* That rank has been silent for the launch's timeout. */
    void (*lose)(void *self, int rank);
    void *self;
} courier_client;

typedef struct courier courier;

/* Sets *made before the client is first called. */
void courier_start(courier **made, const launch *l, const courier_client *client);

/* Says farewell, waits for the answers and leaves MPI. If a rank is lost or does not answer within
 * the timeout, it ends the whole job with `status`, or with 1 in place of 0. */
void courier_finish(courier *c, int status);

void courier_lock(courier *c);
void courier_unlock(courier *c);

/* The rest need the lock. */

/* Takes the letter over. */
void courier_send(courier *c, letter *l);
void courier_round(courier *c);
/* Lets go of the lock until a letter has been delivered or a rank lost. May return early. */
void courier_await(courier *c);
_Noreturn void courier_abort(courier *c, int status);
