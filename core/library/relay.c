#include "library/relay.h"

#include "base/thread.h"

static void await(sem_t *turn)
{
    while (sem_wait(turn) != 0) /* a signal's handler has run */
        ;
}

static void *work(void *self)
{
    relay *r = self;
    await(&r->for_job);
    r->job(r->context);
    r->under_way = false;
    sem_post(&r->for_owner);
    return NULL;
}

static void forget_turns(relay *r)
{
    sem_destroy(&r->for_job);
    sem_destroy(&r->for_owner);
}

bool relay_begin(relay *r, void (*job)(void *context), void *context)
{
    *r = (relay){.job = job, .context = context};
    sem_init(&r->for_job, 0, 0);
    sem_init(&r->for_owner, 0, 0);
    /* The process's signals must reach a thread that it knows of. */
    r->under_way = thread_start_without_signals(&r->thread, work, r);
    if (!r->under_way) {
        forget_turns(r);
        return false;
    }
    relay_resume(r);
    return true;
}

void relay_resume(relay *r)
{
    sem_post(&r->for_job);
    await(&r->for_owner);
    if (r->under_way)
        return;
    pthread_join(r->thread, NULL);
    forget_turns(r);
}

void relay_yield(relay *r)
{
    sem_post(&r->for_owner);
    await(&r->for_job);
}
