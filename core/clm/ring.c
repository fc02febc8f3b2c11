#include "clm/ring.h"

#include "base/parallel.h"

#include <clm/simd.h>
#include <math.h>

void ring_init(ring *r, store *s, const problem *p, size_t members)
{
    r->kernels = CLM_FOR_CPU(dynamics_kernels, p->cpu);
    r->blocks = blocks_for(members);
    r->gamma = store_reals(s, "gamma", r->blocks * CLM_LANES);
    r->slope = store_scratch(s, members, sizeof *r->slope);
    r->products = store_scratch(s, r->blocks, sizeof *r->products);
    r->of_block = store_scratch(s, r->blocks, sizeof *r->of_block);
    r->order = store_scratch(s, members, sizeof *r->order);
    r->dynamics = (dynamics){.dimension = p->dimension, .members = members, .gamma = r->gamma};
    KEEP_REALS(s, &r->dynamics, eta);
}

void ring_resize(ring *r, size_t members)
{
    r->blocks = blocks_for(members);
    r->dynamics.members = members;
}

/* The arguments of a kernel, on their way to the threads. */
typedef struct task {
    ring *ring;
    const frame *from, *to;
    const combination *combination;
    double time, rtol, atol;
} task;

static void measure_block(void *shared, size_t block, size_t worker)
{
    (void)worker;
    const task *t = shared;
    t->ring->kernels->products(&t->ring->dynamics, block, t->from, &t->ring->products[block]);
}

ring_sums ring_measure(ring *r, const frame *at, crew *threads)
{
    parallel_even(threads, r->blocks, measure_block, &(task){.ring = r, .from = at});
    ring_sums sums = {0};
    for (size_t i = 0; i < r->dynamics.members; i++) {
        const link_products *products = &r->products[i / CLM_LANES];
        const size_t lane = i % CLM_LANES;
        r->slope[i] = products->slope[lane];
        sums.slope += products->slope[lane];
        sums.absolute_slope += fabs(products->slope[lane]);
        sums.distance += products->distance[lane];
        sums.gradient += products->gradient[lane];
        sums.pull += products->pull[lane];
    }
    return sums;
}

static void combine_block(void *shared, size_t block, size_t worker)
{
    (void)worker;
    const task *t = shared;
    ring *r = t->ring;
    r->of_block[block] = r->kernels->combine(&r->dynamics, block, t->combination, t->to);
}

bool ring_combine(ring *r, const combination *c, const frame *to, crew *threads)
{
    parallel_even(threads, r->blocks, combine_block,
                  &(task){.ring = r, .to = to, .combination = c});
    for (size_t block = 0; block < r->blocks; block++)
        if (r->of_block[block] != 0)
            return false;
    return true;
}

static void bend_block(void *shared, size_t block, size_t worker)
{
    (void)worker;
    const task *t = shared;
    ring *r = t->ring;
    r->of_block[block] =
        r->kernels->bend(&r->dynamics, block, t->from, t->to, t->time, t->rtol, t->atol);
}

double ring_bend(ring *r, const frame *before, const frame *at, double time, double rtol,
                 double atol, crew *threads)
{
    parallel_even(threads, r->blocks, bend_block, &(task){r, before, at, NULL, time, rtol, atol});
    double largest = 0;
    for (size_t block = 0; block < r->blocks; block++)
        largest = fmax(largest, r->of_block[block]);
    return largest;
}

double ring_mean_gamma(const ring *r)
{
    double sum = 0;
    for (size_t i = 0; i < r->dynamics.members; i++)
        sum += r->gamma[i];
    return sum / (double)r->dynamics.members;
}
