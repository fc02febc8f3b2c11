/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_MOVES_H
#define CLM_EXT_MOVES_H

#define CLM_EXT_MOVES "clm.moves/1"

/* The problem's own ways from one minimum to another. A move depends on its arguments alone: an
 * instance remembers nothing from one call to the next. The minima that it is given are converged
 * only roughly, and what it makes is folded back into the bounds. Any hook may be NULL. */
typedef struct clm_moves {
    /* Writes up to `room` starting points near the minimum x, n values each, that are likely to
     * lead lower, the most promising first. Returns how many. */
    size_t (*improve)(void *self, clm_rng *rng, const double *x, size_t room, double *points);
    /* Throws x out of its basin, in place. */
    void (*kick)(void *self, clm_rng *rng, double *x);
    /* May turn x, a draw from the prior, into a better start. Returns nonzero if x then
     * needs no descent of an easier energy first. */
    int (*begin)(void *self, clm_rng *rng, double *x);
} clm_moves;

#endif
