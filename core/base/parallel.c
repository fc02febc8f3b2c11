#include "base/parallel.h"

#include <stdatomic.h>

/* The first stretches each belong to the worker of that number, as long as it comes in time. */
enum { OWNED = 64 };

typedef struct loop {
    parallel_body *body;
    void *shared;
    size_t items, stretches;
    _Atomic uint64_t taken; /* a bit for each owned stretch */
    atomic_size_t next;
} loop;

static void try_stretch(loop *l, size_t stretch, size_t worker)
{
    if (stretch < OWNED && atomic_fetch_or(&l->taken, UINT64_C(1) << stretch) >> stretch & 1)
        return;
    const size_t end = (stretch + 1) * l->items / l->stretches;
    for (size_t item = stretch * l->items / l->stretches; item < end; item++)
        l->body(l->shared, item, worker);
}

static void take_part(void *shared, size_t worker)
{
    loop *l = shared;
    if (worker < OWNED && worker < l->stretches)
        try_stretch(l, worker, worker);
    for (size_t stretch; (stretch = l->next++) < l->stretches;)
        try_stretch(l, stretch, worker);
}

static void run(crew *threads, size_t items, size_t stretches, parallel_body *body, void *shared)
{
    if (threads && stretches > 1) {
        loop l = {body, shared, items, stretches, .next = 1};
        crew_run(threads, stretches, take_part, &l);
        return;
    }
    for (size_t item = 0; item < items; item++)
        body(shared, item, 0);
}

void parallel_even(crew *threads, size_t items, parallel_body *body, void *shared)
{
    run(threads, items, crew_start(threads, items), body, shared);
}

void parallel_balanced(crew *threads, size_t items, parallel_body *body, void *shared)
{
    run(threads, items, items, body, shared);
}
