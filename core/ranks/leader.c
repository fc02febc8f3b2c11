#include "ranks/leader.h"

#include "process/signals.h"
#include "ranks/protocol.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

/* Below this, and so much for each variable, a packet's journey costs about what it saves. */
static const double WORTH_SENDING = 100e-6, WORTH_SENDING_A_VALUE = 20e-9;
/* Open MPI 5 kills its ranks a quarter of a second after SIGTERM, and one of them may be dead
 * already. So after a signal to stop, answers are awaited no longer than this. */
static const double STOP_PATIENCE = 0.05;
/* Ranks that work less than this share of the time draw a warning: after so many seconds and so
 * many packets' time, or at the end of a run that took more than a moment. */
static const double POOR_USE = 0.5, JUDGED_AFTER = 10, JUDGED_AFTER_PACKETS = 50, MOMENT = 2;

typedef struct member {
    letter *hello;
    size_t threads, held;
} member;

typedef struct leader {
    const launch *launch;
    courier *courier;
    outlet outlet;

    /* Under the courier's lock. */
    member *members; /* by rank */
    int greeted;
    size_t seats, workers; /* the threads of the other ranks, and of all */
    flow *flow;
    bool pause_sent, judged;
    double pace, stop_seen;
    double began, flow_began, flowing, working; /* for the warning */
    char loss[256];
} leader;

static const hello *hello_of(const leader *d, int rank)
{
    return (const hello *)(void *)d->members[rank].hello->data;
}

static void take_answer(leader *d, letter *l)
{
    const parcel *answer = parcel_in(l);
    d->members[l->envelope.rank].held--;
    d->working += answer->seconds;
    /* Else the flow was abandoned, and the run is ending. */
    if (!d->flow)
        return;
    if (!d->pause_sent)
        d->pace = next_pace(d->pace, answer->seconds);
    packet_read(&answer->ticket.packet, PACKET_ANSWER, answer->words);
    flow_return(d->flow, &answer->ticket, answer->seconds);
}

static void deliver(void *self, letter *l)
{
    leader *d = self;
    if (l->envelope.kind == LETTER_HELLO) {
        d->members[l->envelope.rank].hello = l;
        d->greeted++;
        return;
    }
    if (l->envelope.kind == LETTER_ANSWER)
        take_answer(d, l);
    if (l->envelope.kind == LETTER_SIGNAL)
        signals_ask_stop((int)l->data[0], NULL);
    free(l);
}

static void lose(void *self, int rank)
{
    leader *d = self;
    if (*d->loss)
        return;
    snprintf(d->loss, sizeof d->loss, "the loss of rank %d (%s), which gave no answer for %g s",
             rank, d->members[rank].hello ? hello_of(d, rank)->host : "still starting",
             d->launch->timeout);
    fprintf(stderr, "clmhost: ending every rank after %s\n", d->loss);
    signals_ask_stop(SIGTERM, d->loss);
}

/* Gives every thread `depth` packets, leaving `keep` in the queue. False if there are too few. */
static bool hand_out(leader *d, size_t depth, size_t keep)
{
    for (int rank = 1; rank < d->launch->size; rank++)
        for (member *m = &d->members[rank]; m->held < depth * m->threads; m->held++) {
            parcel heading = {0};
            if (!flow_lend(d->flow, keep, &heading.ticket))
                return false;
            const packet *job = &heading.ticket.packet;
            heading.variant = job->batch->variant;
            courier_send(d->courier, parcel_letter(rank, &heading, job, PACKET_QUESTION));
        }
    return true;
}

static void pause_members(leader *d)
{
    for (int rank = 1; rank < d->launch->size && !d->pause_sent; rank++)
        if (d->members[rank].held > 0)
            courier_send(d->courier, letter_create(rank, LETTER_PAUSE, 0));
    d->pause_sent = true;
    if (signals_stopping())
        d->stop_seen = fmin(d->stop_seen, clock_now());
    if (clock_now() > d->stop_seen + STOP_PATIENCE)
        flow_abandon(d->flow);
}

static void judge_use(leader *d, double after)
{
    const double now = clock_now(), elapsed = now - d->began;
    if (d->judged || !(elapsed > after))
        return;
    d->judged = true;
    const double use = d->working / (double)d->seats / elapsed;
    const bool cheap = d->flowing + (d->flow ? now - d->flow_began : 0) < elapsed / 2;
    if (use < POOR_USE)
        fprintf(stderr, "clmhost: warning: the other ranks have worked %.0f%% of the time; %s\n",
                100 * use,
                cheap ? "this energy is too quick to gain from MPI, so use threads alone"
                      : "raise teams or members in [search] to give them more points at a time");
}

static urgency tend(void *self)
{
    leader *d = self;
    judge_use(d, fmax(JUDGED_AFTER, JUDGED_AFTER_PACKETS * d->pace));
    if (!d->flow)
        return (urgency){d->pace, false};
    if (flow_pausing(d->flow)) {
        pause_members(d);
        return (urgency){d->pace, true};
    }
    /* A spare packet hides the journey. While few are left, a worker might sit on one that an idle
     * worker could have begun. */
    const bool stocked = hand_out(d, 1, 0) && hand_out(d, 2, d->workers - 1);
    const flow_load load = flow_load_now(d->flow);
    return (urgency){d->pace, (!stocked && load.waiting > 0) || load.idle > 0};
}

static void attend(void *self, flow *f)
{
    leader *d = self;
    courier_lock(d->courier);
    if (f && !d->flow)
        d->flow_began = clock_now();
    if (!f && d->flow)
        d->flowing += clock_now() - d->flow_began;
    d->pause_sent = d->pause_sent && f;
    d->flow = f;
    courier_round(d->courier);
    courier_unlock(d->courier);
}

static bool same_identity(const hello *h, int rank, const char *own, error *err)
{
    for (const char *other = h->text; *own || *other;) {
        const int ours = (int)strcspn(own, "\n"), theirs = (int)strcspn(other, "\n");
        if (ours != theirs || strncmp(own, other, (size_t)ours) != 0)
            return fail(err,
                        "rank %d (%s) has \"%.*s\" where rank 0 has \"%.*s\"; give all ranks the "
                        "same files and settings, or set CLM_MPI=off for separate runs",
                        rank, h->host, theirs, other, ours, own);
        own += ours + 1;
        other += theirs + 1;
    }
    return true;
}

static double worth_sending(const problem *p)
{
    const size_t values = p->dimension * (p->lanes[0] ? CLM_LANES : 1);
    return WORTH_SENDING + WORTH_SENDING_A_VALUE * (double)values;
}

static bool admit(leader *d, task *t, const char *identity, error *err)
{
    while (d->greeted < d->launch->size - 1 && !*d->loss)
        courier_await(d->courier);
    if (*d->loss)
        return fail(err, "the run did not start");
    bool mixed = false;
    for (int rank = 1; rank < d->launch->size; rank++) {
        const hello *h = hello_of(d, rank);
        if (h->threads == 0)
            return fail(err, "rank %d (%s): %s", rank, h->host, h->text);
        if (!same_identity(h, rank, identity, err))
            return false;
        d->seats += d->members[rank].threads = h->threads;
        mixed = mixed || h->cpu != t->problem.cpu;
    }
    if (mixed)
        config_note(&t->config, "the ranks use different vector instructions, so the run may not "
                                "repeat exactly; set CLM_CPU to the narrowest");
    d->outlet = (outlet){attend, d, d->launch->send_all ? 0 : worth_sending(&t->problem), d->seats};
    d->workers = d->seats + t->problem.workers;
    t->problem.outlet = &d->outlet;
    t->problem.other_ranks = (size_t)d->launch->size - 1;
    t->problem.other_workers = d->seats;
    d->began = clock_now();
    return true;
}

static bool enlist(void *self, task *t, error *err)
{
    leader *d = self;
    const char *identity = task_identity(t, err);
    courier_lock(d->courier);
    const bool admitted = identity && admit(d, t, identity, err);
    courier_unlock(d->courier);
    return admitted;
}

int lead(const launch *l, const task_request *request, const drive_options *options)
{
    pool memory = {0};
    leader d = {.launch = l,
                .members = pool_take(&memory, (size_t)l->size, sizeof(member)),
                .judged = options->quiet,
                .stop_seen = INFINITY,
                .began = INFINITY};
    courier_start(&d.courier, l, &(courier_client){deliver, tend, lose, &d});
    drive_options with_ranks = *options;
    with_ranks.enlist = enlist;
    with_ranks.enlisting = &d;
    int status = request ? drive(request, &with_ranks) : EXIT_BAD_INPUT;

    courier_lock(d.courier);
    if (*d.loss)
        status = EXIT_FAILED;
    if (status == EXIT_OK)
        judge_use(&d, MOMENT);
    d.judged = true;
    courier_unlock(d.courier);
    courier_finish(d.courier, status);
    for (int rank = 1; rank < l->size; rank++)
        free(d.members[rank].hello);
    pool_free(&memory);
    return status;
}
