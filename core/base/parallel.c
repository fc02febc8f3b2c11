#include "base/parallel.h"

#include <omp.h>
#include <stdbool.h>

static bool ran_alone(size_t threads, size_t items, parallel_body *body, void *shared)
{
    if (threads > 1 && items > 1)
        return false;
    for (size_t item = 0; item < items; item++)
        body(shared, item, 0);
    return true;
}

void parallel_even(size_t threads, size_t items, parallel_body *body, void *shared)
{
    if (ran_alone(threads, items, body, shared))
        return;
#pragma omp parallel for schedule(static) num_threads((int)threads)
    for (size_t item = 0; item < items; item++)
        body(shared, item, (size_t)omp_get_thread_num());
}

void parallel_balanced(size_t threads, size_t items, parallel_body *body, void *shared)
{
    if (ran_alone(threads, items, body, shared))
        return;
#pragma omp parallel for schedule(dynamic) num_threads((int)threads)
    for (size_t item = 0; item < items; item++)
        body(shared, item, (size_t)omp_get_thread_num());
}
