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
    uint64_t known;     /* 1 if the memo has served it, with no call; see memo.h */
    /* A guarded constraint is violated, so the energy was not called. It is infinite, with a
     * gradient of 0; that is no failure, and the call counts. */
    uint64_t barred;
} slot;

/* Of `known`, during a step: an equal point is being evaluated. No strategy sees this. */
enum { KNOWN_SOON = 2 };

typedef struct batch {
    size_t dimension, parameters, constraints, blocks;
    uint64_t variant;
    double *x, *g;     /* blocks x dimension x CLM_LANES */
    double *steps;     /* the same, of central differences; NULL with a gradient */
    double *smoothing; /* blocks x parameters x CLM_LANES */
    double *energy;    /* of each slot */
    double *probe_energy;
    double *factors;  /* NULL unless it may ask for residuals */
    double *values;   /* of the constraints, one point after another; NULL without any */
    double *jacobian; /* constraints x dimension for each point that is not bare; or NULL */
    slot *slots;
    bool raw; /* its owner heeds the constraints itself; see search/penalty.h */
} batch;

/* What a slot's `residuals` asks for. Without a Jacobian, the first n entries of the point's factor
 * hold the steps of the differences until the factor replaces them. */
enum { RESIDUALS_NONE, RESIDUALS_ENERGY, RESIDUALS_FACTOR, RESIDUALS_FINE_FACTOR };

static inline size_t factor_size(size_t dimension) { return (dimension + 1) * (dimension + 1); }
static inline double *batch_factor(const batch *b, size_t point)
{
    return b->factors + point * factor_size(b->dimension);
}

static inline double *batch_values(const batch *b, size_t point)
{
    return b->values ? b->values + point * b->constraints : NULL;
}

static inline double *batch_jacobian(const batch *b, size_t point)
{
    return b->jacobian ? b->jacobian + point * b->constraints * b->dimension : NULL;
}

/* Whether the point's energy and values are there, from a call or from the memo. */
static inline bool slot_has_energy(const slot *s) { return s->calls > 0 || s->known == 1; }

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

/* Makes room for Jacobians, which are large, if the problem has them. */
void batch_add_jacobian(batch *b, store *s, const problem *p);

/* Asks for the true energy at one point, or at the first `points`. */
static inline void batch_want(batch *b, size_t point) { b->slots[point] = (slot){.wanted = 1}; }
void batch_want_first(batch *b, size_t points);

/* Puts x there, and asks for its energy alone. Points are to be asked for from the first on: it
 * fills the rest of the block too, since a lanes kernel computes idle lanes. */
void batch_ask_energy(batch *b, size_t point, const double *x);

/* Withdraws every request, once the results have been looked at. */
void batch_clear(batch *b);

size_t batch_wanted(const batch *b);
