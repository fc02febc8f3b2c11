/* What the ranks say to each other. All run one program on one kind of machine, so structs travel
 * as they are.
 *
 *     HELLO     to rank 0     a `hello`, once the plugin is loaded or has failed to
 *     QUESTION  from rank 0   a `parcel` with a packet to evaluate
 *     ANSWER    to rank 0     the same `parcel` with the results, for every question
 *     PAUSE     from rank 0   answer what you hold now, without a further call
 *     SIGNAL    to rank 0     a double: the signal that asked this rank to stop
 */
#pragma once

#include "problem/flow.h"
#include "problem/task.h"
#include "ranks/courier.h"

#include <limits.h>

typedef struct hello {
    uint64_t threads; /* 0 if the rank cannot take part */
    uint64_t cpu;
    char host[HOST_NAME_MAX + 1];
    char text[]; /* the task's identity, or why there is none */
} hello;

/* Lines of "name = value" for all that must be equal on every rank. NULL if a file is unreadable.
 */
const char *task_identity(task *t, error *err);

typedef struct parcel {
    ticket ticket; /* its pointer has meaning on rank 0 only */
    uint64_t variant;
    double seconds; /* that the evaluation took */
    double words[];
} parcel;

static inline parcel *parcel_in(letter *l) { return (parcel *)(void *)l->data; }

/* A letter with the packet's question or answer under that heading. */
letter *parcel_letter(int rank, const parcel *heading, const packet *job, packet_way way);

/* A running mean of the seconds that packets take. */
static inline double next_pace(double pace, double seconds)
{
    return pace > 0 ? pace + (seconds - pace) / 8 : seconds;
}
