#include "problem/batch.h"

void lane_get(const double *blocks, size_t rows, size_t point, double *values)
{
    const double *lane = blocks + lane_offset(rows, point);
    for (size_t j = 0; j < rows; j++)
        values[j] = lane[j * CLM_LANES];
}

void lane_put(double *blocks, size_t rows, size_t point, const double *values)
{
    double *lane = blocks + lane_offset(rows, point);
    for (size_t j = 0; j < rows; j++)
        lane[j * CLM_LANES] = values[j];
}

void batch_init(batch *b, store *s, const problem *p, size_t points, double *gradients)
{
    const size_t lanes = blocks_for(points) * CLM_LANES;
    b->dimension = p->dimension;
    b->parameters = p->smoothing ? p->smoothing->parameters : 0;
    b->blocks = blocks_for(points);
    KEEP_WORDS(s, b, variant);
    b->x = store_reals(s, "points", lanes * b->dimension);
    b->g = gradients ? gradients : store_reals(s, "gradients", lanes * b->dimension);
    b->steps = problem_has_gradient(p) ? NULL : store_reals(s, "steps", lanes * b->dimension);
    b->smoothing = store_reals(s, "smoothing", lanes * b->parameters);
    b->energy = store_reals(s, "energies", lanes);
    b->probe_energy = store_reals(s, "probe_energies", lanes);
    b->slots = STORE_WORD_STRUCTS(s, "slots", lanes, slot);
    b->constraints = p->constraint_count;
    b->values = b->constraints ? store_reals(s, "values", lanes * b->constraints) : NULL;
    b->jacobian = NULL;
}

void batch_add_jacobian(batch *b, store *s, const problem *p)
{
    if (b->constraints && problem_has_gradient(p))
        b->jacobian =
            store_reals(s, "jacobians", b->blocks * CLM_LANES * b->constraints * b->dimension);
}

void batch_want_first(batch *b, size_t points)
{
    for (size_t point = 0; point < points; point++)
        batch_want(b, point);
}

void batch_ask_energy(batch *b, size_t point, const double *x)
{
    const size_t end = point % CLM_LANES ? point + 1 : point + CLM_LANES;
    for (size_t lane = point; lane < end; lane++)
        lane_put(b->x, b->dimension, lane, x);
    b->slots[point] = (slot){.wanted = 1, .bare = 1};
}

void batch_clear(batch *b)
{
    for (size_t point = 0; point < b->blocks * CLM_LANES; point++)
        b->slots[point].wanted = 0;
}

size_t batch_wanted(const batch *b)
{
    size_t count = 0;
    for (size_t point = 0; point < b->blocks * CLM_LANES; point++)
        count += b->slots[point].wanted;
    return count;
}
