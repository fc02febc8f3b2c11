#include "problem/flow.h"

#include <math.h>
#include <pthread.h>

/* With this many workers elsewhere, one thread makes no calls. It is then free to follow each
 * finished batch at once, which gains the others more than its own calls would. */
enum { WORTH_A_FREE_THREAD = 12 };

typedef struct entry {
    ticket ticket;
    double urgency;
    uint64_t number; /* in the order of arrival */
} entry;

/* A binary heap, with the packet that goes next on top. */
typedef struct queue {
    entry *entries;
    size_t count;
    uint64_t arrivals;
} queue;

static bool precedes(const entry *a, const entry *b)
{
    return a->urgency != b->urgency ? a->urgency > b->urgency : a->number < b->number;
}

static void push(queue *q, ticket t, double urgency)
{
    const entry added = {t, urgency, q->arrivals++};
    size_t place = q->count++;
    for (; place > 0 && precedes(&added, &q->entries[(place - 1) / 2]); place = (place - 1) / 2)
        q->entries[place] = q->entries[(place - 1) / 2];
    q->entries[place] = added;
}

static ticket pop(queue *q)
{
    const ticket first = q->entries[0].ticket;
    const entry moved = q->entries[--q->count];
    size_t place = 0;
    for (size_t child; (child = 2 * place + 1) < q->count; place = child) {
        child += child + 1 < q->count && precedes(&q->entries[child + 1], &q->entries[child]);
        if (!precedes(&q->entries[child], &moved))
            break;
        q->entries[place] = q->entries[child];
    }
    q->entries[place] = moved;
    return first;
}

struct flow {
    const evaluator *evaluator;
    const outlet *outlet;
    flow_plan plan;

    pthread_mutex_t lock; /* for all below, and the plan's allowance */
    pthread_cond_t changed;
    queue waiting;
    size_t *finished, ready;      /* the items whose batch awaits `next`, and their number */
    size_t *unreturned;           /* of each item: packets that are waiting or with a worker */
    size_t busy, idle;            /* own threads */
    size_t asleep, roused;        /* of the idle, and of the sleepers */
    size_t calling, most_calling; /* own threads */
    size_t lent;
    bool abandoned;
    double seconds, timed; /* a sum over packets, and their number */
};

flow *flow_create(store *s, const evaluator *e, const outlet *others, size_t most_batches,
                  size_t most_points)
{
    flow *f = store_scratch(s, 1, sizeof *f);
    if (!f)
        return NULL;
    *f = (flow){.evaluator = e,
                .outlet = others,
                .waiting.entries = store_scratch(s, most_points, sizeof(entry)),
                .finished = store_scratch(s, most_batches, sizeof(size_t)),
                .unreturned = store_scratch(s, most_batches, sizeof(size_t))};
    return store_failed(s) ? NULL : f;
}

bool flow_pausing(const flow *f) { return halt_due(f->plan.when); }

/* A batch that a pause or the allowance left unfinished has no successor. */
static void check_batch(flow *f, size_t item)
{
    if (f->unreturned[item] == 0 && f->plan.next &&
        evaluator_finished(f->evaluator, &f->plan.batches[item], 1))
        f->finished[f->ready++] = item;
}

static void enter_batch(flow *f, size_t item)
{
    batch *b = f->plan.batches[item];
    const double urgency = f->plan.urgency(f->plan.shared, item);
    f->unreturned[item] = 0;
    for (size_t block = 0; block < b->blocks; block++) {
        packet packets[CLM_LANES];
        const size_t count = evaluator_cut(f->evaluator, b, block, &f->plan.allowance, packets);
        for (size_t i = 0; i < count; i++)
            push(&f->waiting, (ticket){packets[i], item}, urgency);
        f->unreturned[item] += count;
    }
    check_batch(f, item);
}

static bool over(const flow *f)
{
    return f->waiting.count + f->ready + f->busy == 0 && (f->lent == 0 || f->abandoned);
}

/* What own threads may take now. A pausing flow lends nothing, so they must empty its queue. */
static size_t own_work(const flow *f)
{
    const bool left_to_others = f->calling >= f->most_calling && f->lent > 0 && !flow_pausing(f);
    return f->ready + (left_to_others ? 0 : f->waiting.count);
}

static bool must_wait(const flow *f) { return own_work(f) == 0 && !over(f); }

/* One thread for each piece of work, less those that the caller is about to take. To wake hundreds
 * for a few packets would cost more than a call. */
static void wake_idle(flow *f, size_t taken)
{
    if (over(f)) {
        pthread_cond_broadcast(&f->changed);
        return;
    }
    for (; f->roused < f->asleep && f->roused + taken < own_work(f); f->roused++)
        pthread_cond_signal(&f->changed);
}

static void take_back(flow *f, const ticket *t, double seconds)
{
    if (!flow_pausing(f)) {
        f->seconds += seconds;
        f->timed++;
    }
    f->unreturned[t->item]--;
    check_batch(f, t->item);
}

/* The next four are called with the lock held, and let go of it while they work. */

static void attend_outlet(flow *f)
{
    if (!f->outlet)
        return;
    pthread_mutex_unlock(&f->lock);
    f->outlet->attend(f->outlet->self, f);
    pthread_mutex_lock(&f->lock);
}

static void follow_batch(flow *f, size_t worker)
{
    const size_t item = f->finished[--f->ready];
    pthread_mutex_unlock(&f->lock);
    batch *next = f->plan.next(f->plan.shared, item, worker);
    pthread_mutex_lock(&f->lock);
    if (next) {
        f->plan.batches[item] = next;
        enter_batch(f, item);
    }
}

static void evaluate_next(flow *f, size_t worker)
{
    const ticket t = pop(&f->waiting);
    f->calling++;
    attend_outlet(f);
    pthread_mutex_unlock(&f->lock);
    const double start = clock_now();
    evaluate_packet(f->evaluator, worker, &t.packet, f->plan.when);
    const double seconds = clock_now() - start;
    pthread_mutex_lock(&f->lock);
    f->calling--;
    take_back(f, &t, seconds);
}

static void await_work(flow *f)
{
    const double until = f->idle++ == 0 && f->outlet ? clock_now() + LINGER_SECONDS : 0;
    do
        attend_outlet(f);
    while (must_wait(f) && clock_now() < until);
    for (f->asleep++; must_wait(f); f->roused -= f->roused > 0)
        pthread_cond_wait(&f->changed, &f->lock);
    f->asleep--;
    f->idle--;
}

static void work(void *shared, size_t worker)
{
    flow *f = shared;
    pthread_mutex_lock(&f->lock);
    while (!over(f)) {
        if (must_wait(f)) {
            await_work(f);
            continue;
        }
        /* Batches go first, since they make work for everyone. */
        f->busy++;
        if (f->ready > 0)
            follow_batch(f, worker);
        else
            evaluate_next(f, worker);
        f->busy--;
        wake_idle(f, 1);
    }
    pthread_mutex_unlock(&f->lock);
}

double flow_run(flow *f, crew *threads, const flow_plan *plan)
{
    f->plan = *plan;
    f->waiting.count = f->ready = f->lent = 0;
    f->abandoned = false;
    f->seconds = f->timed = 0;
    for (size_t item = 0; item < plan->count; item++)
        enter_batch(f, item);

    pthread_mutex_init(&f->lock, NULL);
    pthread_cond_init(&f->changed, NULL);
    const bool one_is_free = f->outlet && f->outlet->workers >= WORTH_A_FREE_THREAD;
    f->most_calling = one_is_free ? crew_start(threads, plan->most_packets) - 1 : SIZE_MAX;
    if (one_is_free)
        f->outlet->attend(f->outlet->self, f);
    crew_run(threads, plan->most_packets, work, f);
    if (f->outlet)
        f->outlet->attend(f->outlet->self, NULL);
    pthread_cond_destroy(&f->changed);
    pthread_mutex_destroy(&f->lock);
    return f->timed > 0 ? f->seconds / f->timed : NAN;
}

bool flow_lend(flow *f, size_t keep, ticket *t)
{
    pthread_mutex_lock(&f->lock);
    const bool given = f->waiting.count > keep && !flow_pausing(f);
    if (given) {
        *t = pop(&f->waiting);
        f->lent++;
    }
    pthread_mutex_unlock(&f->lock);
    return given;
}

void flow_return(flow *f, const ticket *t, double seconds)
{
    pthread_mutex_lock(&f->lock);
    f->lent--;
    take_back(f, t, seconds);
    wake_idle(f, 0);
    pthread_mutex_unlock(&f->lock);
}

flow_load flow_load_now(flow *f)
{
    pthread_mutex_lock(&f->lock);
    const flow_load load = {f->waiting.count, f->idle};
    pthread_mutex_unlock(&f->lock);
    return load;
}

void flow_abandon(flow *f)
{
    pthread_mutex_lock(&f->lock);
    f->abandoned = true;
    wake_idle(f, 0);
    pthread_mutex_unlock(&f->lock);
}
