/* Every call of a plugin's energy goes through here, and is counted.
 *
 * Which thread makes a call, and when, has no effect on its result.
 */
#pragma once

#include "base/clock.h"
#include "base/crew.h"
#include "problem/packet.h"

typedef struct evaluator evaluator;

/* `scale` sets the usual steps of central differences; one that only evaluates the packets of
 * another needs none. NULL if out of memory. */
evaluator *evaluator_create(store *s, const problem *p, const double *scale, size_t most_points);

/* 1, or what central differences take. None are taken for a problem with constraints: without a
 * gradient, its points must be asked for as `bare`. */
uint64_t evaluator_calls_per_point(const evaluator *e);

/* The calls made so far for the points that a batch wants. */
uint64_t batch_calls(const batch *b);

/* Cuts what one block still wants into at most CLM_LANES packets, as far as the allowance goes, and
 * takes their calls off it. Returns how many. */
size_t evaluator_cut(const evaluator *e, batch *b, size_t block, uint64_t *allowance,
                     packet *packets);

/* On the calling thread, which is that worker. Makes no further call once `when` is due. */
void evaluate_packet(const evaluator *e, size_t worker, const packet *job, const halt *when);

/* One call of the `energy` hook, on worker 0. The caller counts it. False, with `energy` as it was,
 * if the call was spoilt. */
bool evaluate_energy(const problem *p, const double *x, const halt *when, double *energy);

/* The same, with the constraints' values unless `values` is NULL. Either function asks the
 * constraints first, and gives an infinite energy where they bar it. */
bool evaluate_with_values(const problem *p, const double *x, const halt *when, double *energy,
                          double *values);

/* Variable j of lane l is x[j * lanes + l], for each lane whose bit is set in `active`. */
typedef struct call_site {
    const double *x; /* NULL outside a call */
    size_t dimension, lanes;
    uint32_t active;
} call_site;

/* Where the calling thread is evaluating the plugin. Safe in a signal handler. */
call_site evaluator_current_point(void);

/* Whether the calling thread is in a call that will be made again if it gives NaN. */
bool evaluator_stopping(void);

/* Whether no point of the batches needs another call. */
bool evaluator_finished(const evaluator *e, batch *const *batches, size_t count);

/* Evaluates what the batch still wants on the calling thread, which is that worker. Workers may do
 * so at the same time. False if it paused because `when` was due. */
bool evaluate_alone(evaluator *e, size_t worker, batch *b, const halt *when);

/* Evaluates several batches together on the threads. If they need more than `allowance`
 * calls, the earliest points get them. False if any point is left unfinished. */
bool evaluate_pooled(evaluator *e, crew *threads, batch *const *batches, size_t count,
                     uint64_t allowance, const halt *when);

/* How long the first packet of the last pooled evaluation took, for each of its points. */
double evaluator_seconds_per_point(const evaluator *e);

/* The lowest true, finite, double-precision energy seen for a point of the batch, or infinity.
 * Central differences may have seen it next to the point: evaluator_lowest_point tells where. */
double evaluator_lowest_energy(const evaluator *e, const batch *b, size_t point);
void evaluator_lowest_point(const evaluator *e, const batch *b, size_t point, double *x);
