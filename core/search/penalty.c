#include "search/penalty.h"

#include "problem/constraints.h"

/* The least weight, in spreads of the energy for a violation of one spread. */
static const double LEAST_WEIGHT = 1;
/* Of a weight: its growth while nothing is feasible, the most in one turn and in all, and its decay
 * in each turn. */
static const double BLIND_GROWTH = 2, MOST_GROWTH = 1e3, MOST_GROWN = 1e40, DECAY = 0.9;

static double violation(const world *w, const double *values, size_t k)
{
    return constraint_violation(&w->problem->constraints[k], values[k]);
}

void penalty_apply(const world *w, batch *b, double *pressure)
{
    const shape *sh = &w->shape;
    for (size_t point = 0; point < b->blocks * CLM_LANES; point++) {
        const double *values = batch_values(b, point);
        if (!b->slots[point].wanted || shape_admits(sh, w->problem, values))
            continue;
        double rise = 0;
        for (size_t k = 0; k < b->constraints; k++)
            rise += (1 + w->penalty_growth[k]) * violation(w, values, k) / sh->spread[k];
        rise *= LEAST_WEIGHT * sh->energy_spread;
        const double lead = w->best->energy - b->energy[point];
        b->energy[point] += rise;
        for (size_t k = 0; k < b->constraints && lead > rise; k++)
            if (violation(w, values, k) > sh->slack[k])
                pressure[k] = fmax(pressure[k], isfinite(lead) ? 2 * lead / rise : BLIND_GROWTH);
    }
}

void penalty_heed(world *w, double *pressure)
{
    for (size_t k = 0; k < w->problem->constraint_count; k++) {
        const double weight = (1 + w->penalty_growth[k]) * clamp(pressure[k], 1, MOST_GROWTH);
        w->penalty_growth[k] = fmin(weight - 1, MOST_GROWN);
        pressure[k] = 0;
    }
}

void penalty_relax(world *w)
{
    for (size_t k = 0; k < w->problem->constraint_count; k++)
        w->penalty_growth[k] *= DECAY;
}
