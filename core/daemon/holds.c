#include "daemon/holds.h"

#include "base/clock.h"
#include "base/pool.h"

#include <math.h>

/* Each pause is twice the last. A job that was killed once goes on at once; trouble takes longer
 * to pass, but a job should not be far behind when it has. */
static const double SETBACK_SECONDS = 0.02, TROUBLE_SECONDS = 0.25, LONGEST_SECONDS = 15;
/* Between trials while they fail, so that thousands of held jobs do not keep the machine busy. */
static const double TRIAL_SECONDS = 0.1;

typedef struct hold {
    struct hold *next;
    int64_t id;
    double due; /* on clock_now */
    int troubles, setbacks;
    uint64_t nfev_resumed;
    const char *cause;
    pool memory; /* holds the hold too */
} hold;

static hold **place_of(holds *h, int64_t id)
{
    hold **link = &h->first;
    while (*link && (*link)->id < id)
        link = &(*link)->next;
    return link;
}

void holds_drop(holds *h, int64_t id)
{
    hold **link = place_of(h, id);
    if (!*link || (*link)->id != id)
        return;
    pool memory = (*link)->memory;
    *link = (*link)->next;
    pool_free(&memory);
}

/* The job's hold, with its counts as they were and the given cause. */
static hold *renew(holds *h, int64_t id, const char *cause)
{
    hold **link = place_of(h, id);
    pool memory = {0};
    hold *fresh = pool_take(&memory, 1, sizeof *fresh);
    if (*link && (*link)->id == id)
        *fresh = **link;
    holds_drop(h, id);
    fresh->id = id;
    fresh->due = 0;
    fresh->troubles = cause ? fresh->troubles + 1 : 0;
    fresh->cause = cause ? pool_print(&memory, "%s", cause) : NULL;
    fresh->memory = memory;
    fresh->next = *link;
    return *link = fresh;
}

void holds_add(holds *h, int64_t id) { renew(h, id, NULL); }

bool holds_add_for_trouble(holds *h, int64_t id, const char *cause)
{
    hold *held = renew(h, id, cause);
    held->due = clock_now() + fmin(ldexp(TROUBLE_SECONDS, held->troubles - 1), LONGEST_SECONDS);
    h->trial_due = clock_now() + TRIAL_SECONDS;
    return held->troubles == 1;
}

bool holds_add_for_setback(holds *h, int64_t id, uint64_t nfev_resumed)
{
    hold *held = renew(h, id, NULL);
    if (nfev_resumed > held->nfev_resumed) {
        held->nfev_resumed = nfev_resumed;
        held->setbacks = 0;
    }
    held->due = clock_now() + SETBACK_SECONDS * (ldexp(1, held->setbacks) - 1);
    return ++held->setbacks < MOST_SETBACKS;
}

int64_t holds_next(const holds *h)
{
    const double now = clock_now();
    for (const hold *held = h->first; held; held = held->next)
        if (now >= held->due && (!held->cause || now >= h->trial_due))
            return held->id;
    return 0;
}

void holds_note_start(holds *h, int64_t id)
{
    hold *held = *place_of(h, id);
    if (held && held->id == id)
        held->due = INFINITY;
}

const char *holds_cause(const holds *h, int64_t id)
{
    for (const hold *held = h->first; held && held->id <= id; held = held->next)
        if (held->id == id)
            return held->cause;
    return NULL;
}

void holds_free(holds *h)
{
    while (h->first)
        holds_drop(h, h->first->id);
}
