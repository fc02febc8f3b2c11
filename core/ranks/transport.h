/* The little that the host needs of MPI. transport.c is built as a module of its own, so that a
 * run without a launcher never loads an MPI library.
 *
 * Any thread may call these, but one at a time. An error of MPI ends the job with its message. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A send or a receive under way. */
typedef struct transfer {
    uint64_t handle;
} transfer;

typedef struct envelope {
    int rank; /* the other one */
    int kind;
    size_t words; /* of 8 bytes */
} envelope;

typedef struct transport {
    const char *version; /* of the program that it was built with */

    /* False if the library cannot be called from more than one thread. */
    bool (*join)(int *rank, int *size);
    /* Replaces each number by its sum over the ranks on this machine. All ranks call it. */
    void (*sum_on_machine)(int *numbers, size_t count);
    /* Whether any rank says so. All ranks call it. */
    bool (*true_anywhere)(bool here);

    /* These four never wait. Messages from one rank are announced in the order of sending. */
    transfer (*send)(const envelope *e, const void *data);
    bool (*announced)(envelope *e);
    transfer (*receive)(const envelope *e, void *data);
    bool (*done)(transfer *t);

    /* Waits for all ranks to do the same. */
    void (*leave)(void);
    /* Asks the launcher to end every rank. */
    void (*abort)(int status);
} transport;

#define TRANSPORT_SYMBOL "clm_transport"
