/* Points that a strategy wants evaluated, in lane-major blocks, and their results.
 *
 * A batch remembers how far each point has got, so its evaluation can pause after any call.
 */
#pragma once

#include "base/store.h"
#include "problem/problem.h"

/* One lane of one block. */
typedef struct slot {
    uint64_t wanted;
    uint64_t smoothed;  /* on the smoothing extension's energy, with this lane's parameters */
    uint64_t coarse;    /* single precision will do; cleared if the lane gets double after all */
    uint64_t bare;      /* the energy will do, with no gradient */
    uint64_t stepped;   /* the batch has its difference steps; one that is 0 gets the usual */
    uint64_t calls;     /* made so far */
    uint64_t probe;     /* which call of a central difference was lowest; 0 is the point itself */
    uint64_t misses;    /* how many of those beside the point gave no finite energy */
    uint64_t residuals; /* what it wants of them, if anything; see residuals.h */
} slot;

typedef struct batch {
    size_t dimension, parameters, blocks;
    uint64_t variant;
    double *x, *g;     /* blocks x dimension x CLM_LANES */
    double *steps;     /* the same, of central differences; NULL with a gradient */
    double *smoothing; /* blocks x parameters x CLM_LANES */
    double *energy;    /* of each slot */
    double *probe_energy;
    double *factors; /* NULL unless it may ask for residuals */
    slot *slots;
} batch;

static inline size_t blocks_for(size_t points) { return (points + CLM_LANES - 1) / CLM_LANES; }

/* Where a point begins in blocks of `rows` rows; its entries are CLM_LANES apart. */
static inline size_t lane_offset(size_t rows, size_t point)
{
    return point / CLM_LANES * rows * CLM_LANES + point % CLM_LANES;
}

void lane_get(const double *blocks, size_t rows, size_t point, double *values);
void lane_put(double *blocks, size_t rows, size_t point, const double *values);

/* `gradients` is NULL, or another batch's `g` to share. */
void batch_init(batch *b, store *s, const problem *p, size_t points, double *gradients);

/* Asks for the true energy at one point, or at the first `points`. */
static inline void batch_want(batch *b, size_t point) { b->slots[point] = (slot){.wanted = 1}; }
void batch_want_first(batch *b, size_t points);

/* Puts x there, and asks for its energy alone. Points are to be asked for from the first on: it
 * fills the rest of the block too, since a lanes kernel computes idle lanes. */
void batch_ask_energy(batch *b, size_t point, const double *x);

/* Withdraws every request, once the results have been looked at. */
void batch_clear(batch *b);

size_t batch_wanted(const batch *b);
