/* A queue of packets for dear energies. A worker that is free takes the next packet, and a batch
 * that is finished is followed by its owner's next, so that nobody waits for the slowest call. */
#pragma once

#include "problem/evaluator.h"

typedef struct flow flow;

/* The first thread of a process to run out of work looks for messages this long before it sleeps.
 * Falling asleep and waking take about as long. */
#define LINGER_SECONDS 100e-6

/* Workers outside this process. */
typedef struct outlet {
    /* Called by the flow's threads whenever there may be packets to take, and with NULL once the
     * flow has ended. In between, any thread may use the functions for outlets below. */
    void (*attend)(void *self, flow *f);
    void *self;
    double least_seconds; /* a quicker packet is not worth sending */
    size_t workers;
} outlet;

/* `others` may be NULL. NULL if out of memory. */
flow *flow_create(store *s, const evaluator *e, const outlet *others, size_t most_batches,
                  size_t most_points);

typedef struct flow_plan {
    batch **batches;
    size_t count;
    /* If the batches need more calls than this, the earliest points get them. */
    uint64_t allowance;
    size_t most_packets; /* that can be under way at once */
    /* Gives the batch that follows batches[item], now finished, or NULL. Without it there is none.
     */
    batch *(*next)(void *shared, size_t item, size_t worker);
    /* Of batches[item]. The packets of the most urgent batch go first, and among equals the oldest.
     */
    double (*urgency)(void *shared, size_t item);
    void *shared;
    const halt *when;
} flow_plan;

/* Evaluates until there are no more batches or `when` is due. Returns the mean time of a packet, or
 * NaN if none was finished in time. */
double flow_run(flow *f, crew *threads, const flow_plan *plan);

/* For outlets. */

typedef struct ticket {
    packet packet;
    size_t item;
} ticket;

/* Takes the next packet, unless that would leave fewer than `keep` or the flow is pausing. */
bool flow_lend(flow *f, size_t keep, ticket *t);
/* Hands it back, evaluated or not. */
void flow_return(flow *f, const ticket *t, double seconds);
bool flow_pausing(const flow *f);

typedef struct flow_load {
    size_t waiting; /* packets */
    size_t idle;    /* of its own threads */
} flow_load;

flow_load flow_load_now(flow *f);

/* Lets a pausing flow end without the packets that it has lent. They stay wanted. */
void flow_abandon(flow *f);
