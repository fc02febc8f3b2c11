/* The small-world shuffler of the paper's section 3: some members trade places in the ring. */
#pragma once

#include "base/random.h"
#include "clm/ring.h"

/* Picks that fraction of the members, and at least two if it is above 0, and moves each to the
 * place of the next one picked. Points, gradients and energies move. The multipliers move with
 * them, as in the paper, unless the frame's `lambda` is NULL. */
void shuffle_members(ring *r, const frame *f, double *energy, double fraction, rng *stream);
