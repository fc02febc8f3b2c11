/* A local minimizer that takes the place of L-BFGS in a descent, with full matrices.
 *
 * Each lane is one minimization. All share one batch, in which they take the points that they need.
 *
 *     start();  do { evaluate the batch;  bench_clear(); } while (step());  result();
 */
#pragma once

#include "local/job.h"
#include "problem/batch.h"
#include "problem/shape.h"

/* The part of a batch in which the lanes ask. */
typedef struct bench {
    batch *batch;
    size_t first;
    uint64_t next; /* the first free point */
} bench;

static inline void bench_clear(bench *b)
{
    b->next = b->first;
    b->batch->blocks = blocks_for(b->first);
}

/* Returns the first of them. */
static inline size_t bench_take(bench *b, size_t points)
{
    b->next += points;
    b->batch->blocks = blocks_for(b->next);
    return b->next - points;
}

static inline void bench_withdraw(bench *b, size_t first, size_t points)
{
    for (size_t k = 0; k < points; k++)
        b->batch->slots[first + k].wanted = 0;
}

typedef struct minimizer {
    /* The most points that one lane asks for at once. */
    size_t (*room)(const problem *p);
    /* NULL if out of memory. */
    void *(*create)(store *s, const problem *p, const shape *sh, bench *b, size_t lanes);
    /* `units` are the lengths in which the job's step and gamma are measured; 0 holds a variable.
     * With an `energy` that is not NaN, x need not be evaluated again. */
    void (*start)(void *self, size_t lane, const descent_job *job, const double *units,
                  double energy);
    /* Digests the lane's points and asks for its next. False if it has ended. */
    bool (*step)(void *self, size_t lane);
    /* Withdraws the lane's points, and gives up. */
    void (*stop)(void *self, size_t lane);
    /* Where it stands, at any time. */
    const double *(*point)(const void *self, size_t lane);
    double (*energy)(const void *self, size_t lane);
    descent_end (*result)(const void *self, size_t lane);
} minimizer;
