#include "clm/shuffle.h"

#include <math.h>

static void swap_lanes(double *blocks, size_t rows, size_t a, size_t b)
{
    double *one = blocks + lane_offset(rows, a), *other = blocks + lane_offset(rows, b);
    for (size_t row = 0; row < rows * CLM_LANES; row += CLM_LANES) {
        const double kept = one[row];
        one[row] = other[row];
        other[row] = kept;
    }
}

void shuffle_members(ring *r, const frame *f, double *energy, double fraction, rng *stream)
{
    const size_t q = r->dynamics.members, n = r->dynamics.dimension;
    const size_t picks = fraction > 0 ? (size_t)fmax(2, round(fraction * (double)q)) : 0;
    for (size_t i = 0; i < q; i++)
        r->order[i] = i;
    for (size_t pick = 0; pick < picks && pick < q; pick++) {
        const size_t place = pick + rng_below(stream, q - pick), member = r->order[place];
        r->order[place] = r->order[pick];
        r->order[pick] = member;
        if (pick == 0)
            continue;
        swap_lanes(f->x, n, r->order[0], member);
        swap_lanes(f->g, n, r->order[0], member);
        swap_lanes(energy, 1, r->order[0], member);
        if (f->lambda)
            swap_lanes(f->lambda, n, r->order[0], member);
    }
}
