#include "problem/handover.h"

#include "problem/constraints.h"
#include "problem/difference.h"
#include "problem/integers.h"

#include <string.h>

/* In one consignment: 32 MB. The differences of one point in n variables alone have 2 n^2. */
static const double MOST_VALUES = 1 << 22;

typedef struct origin {
    batch *batch;
    size_t point;
} origin;

struct handover {
    const problem *problem;
    const evaluator *evaluator;
    size_t room, count;
    double *x, *energies, *gradients, *values, *jacobians;
    bool wants_jacobians; /* the consignment at hand */
    origin *origins;
};

handover *handover_create(store *s, const problem *p, const evaluator *e, size_t most_points)
{
    handover *h = p->recipient && e ? store_scratch(s, 1, sizeof *h) : NULL;
    if (!h)
        return NULL;
    const double calls = (double)most_points * (double)evaluator_calls_per_point(e);
    const size_t n = p->dimension, m = p->constraint_count;
    const size_t largest = problem_has_gradient(p) && m ? m * n : m > n ? m : n;
    const size_t room = (size_t)fmin(calls, ceil(MOST_VALUES / (double)largest));
    *h = (handover){p,
                    e,
                    room,
                    .x = store_scratch(s, room * n, sizeof(double)),
                    .energies = store_scratch(s, room, sizeof(double)),
                    .origins = store_scratch(s, room, sizeof(origin))};
    if (problem_has_gradient(p))
        h->gradients = store_scratch(s, room * n, sizeof(double));
    if (m)
        h->values = store_scratch(s, room * m, sizeof(double));
    if (m && problem_has_gradient(p))
        h->jacobians = store_scratch(s, room * m * n, sizeof(double));
    return store_failed(s) ? NULL : h;
}

/* A point goes ahead of its differences, since one without an energy needs none. */
static void gather(handover *h, const packet *job)
{
    const size_t n = h->problem->dimension;
    const uint64_t made = job->batch->slots[job->point].calls, until = made ? job->until : 1;
    for (uint64_t call = made; call < until && h->count < h->room; call++) {
        double *x = h->x + h->count * n;
        lane_get(job->batch->x, n, job->point, x);
        difference_move(h->problem, job->batch, job->point, call, x);
        h->origins[h->count++] = (origin){job->batch, job->point};
        h->wants_jacobians = h->wants_jacobians || job->jacobian;
    }
}

static void enter_constraints(const handover *h, size_t row)
{
    const size_t n = h->problem->dimension, m = h->problem->constraint_count;
    const size_t point = h->origins[row].point;
    batch *b = h->origins[row].batch;
    memcpy(batch_values(b, point), h->values + row * m, m * sizeof(double));
    if (b->jacobian && !b->slots[point].bare)
        memcpy(batch_jacobian(b, point), h->jacobians + row * m * n, m * n * sizeof(double));
    b->slots[point].barred = constraints_bar(h->problem, batch_values(b, point));
    if (!b->slots[point].barred)
        return;
    h->energies[row] = INFINITY;
    if (h->gradients)
        memset(h->gradients + row * n, 0, n * sizeof(double));
}

static void enter(const handover *h, size_t row)
{
    const size_t n = h->problem->dimension, point = h->origins[row].point;
    batch *b = h->origins[row].batch;
    b->slots[point].coarse = 0;
    if (h->values)
        enter_constraints(h, row);
    if (h->gradients) {
        b->energy[point] = h->energies[row];
        lane_put(b->g, n, point, h->gradients + row * n);
        b->slots[point].calls = 1;
    } else {
        difference_enter(h->problem, b, point, h->energies[row]);
    }
    if (h->problem->integer)
        integers_clear_slopes(h->problem, b, point);
}

void handover_evaluate(handover *h, batch *const *batches, size_t count, uint64_t allowance)
{
    h->count = 0;
    h->wants_jacobians = false;
    for (size_t i = 0; i < count; i++)
        for (size_t block = 0; block < batches[i]->blocks; block++) {
            packet packets[CLM_LANES];
            const size_t cut = evaluator_cut(h->evaluator, batches[i], block, &allowance, packets);
            for (size_t k = 0; k < cut; k++)
                gather(h, &packets[k]);
        }
    if (h->count == 0)
        return;
    const recipient *to = h->problem->recipient;
    const size_t done =
        to->evaluate(to->self, &(consignment){h->count, h->x, h->energies, h->gradients, h->values,
                                              h->wants_jacobians ? h->jacobians : NULL});
    for (size_t row = 0; row < done; row++)
        enter(h, row);
}
