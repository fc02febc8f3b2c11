#include "ranks/courier.h"

#include "base/clock.h"
#include "base/pool.h"

#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A nap is one of these shares of a packet's time, or of the time since the last letter. Keen, it
 * bounds what a waiting worker loses. Else everyone has a spare packet, and a thread that passes by
 * after its own call will most likely make the round first. */
static const double KEEN_NAP = 1.0 / 32, EASY_NAP = 1.1;
/* Below the shortest, waking takes more from a call than it gains. The longest bounds the delay of
 * a pause. */
static const double SHORTEST_NAP = 150e-6, LONGEST_NAP = 10e-3;
/* MPI sends a letter of more words than this in stages, each of which needs a round. */
enum { BULKY_WORDS = 4096 };
enum { BEATS_IN_TIMEOUT = 10 };
/* A longer gap between rounds means that this rank stood still, as in a suspended job. */
static const double LONGEST_COUNTED_GAP = 0.1;
/* MPI_Finalize and MPI_Abort can wait for ever for a dead rank; an alarm ends that. */
enum { LEAVING_SECONDS = 60 };

typedef struct peer {
    double heard;     /* on the courier's `awake` */
    uint64_t held_in; /* the round in which an earlier letter of its was still arriving */
    bool gone;        /* it said farewell, or was lost */
} peer;

struct courier {
    launch launch;
    courier_client client;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t sooner, news;

    pool memory;
    peer *peers; /* by rank; in use from `first_peer` to before `end_peer` */
    int first_peer, end_peer, present;
    letter *sending, *arriving;

    uint64_t rounds;
    double last_round, last_letter, due; /* on clock_now */
    double awake, beat_due, give_up;     /* on a clock that stops while this rank does */
    bool leaving, lost, ended;
};

letter *letter_create(int rank, letter_kind kind, size_t bytes)
{
    const size_t words = (bytes + sizeof(double) - 1) / sizeof(double);
    letter *l = calloc(1, sizeof *l + words * sizeof(double));
    if (!l) {
        fprintf(stderr, "clmhost: out of memory for a message of %zu bytes\n", bytes);
        _exit(EXIT_FAILURE);
    }
    l->envelope = (envelope){rank, (int)kind, words};
    return l;
}

void courier_lock(courier *c) { pthread_mutex_lock(&c->lock); }
void courier_unlock(courier *c) { pthread_mutex_unlock(&c->lock); }
void courier_await(courier *c) { pthread_cond_wait(&c->news, &c->lock); }

void courier_send(courier *c, letter *l)
{
    if (c->leaving) {
        free(l);
        return;
    }
    if (l->envelope.kind != LETTER_BEAT)
        c->last_letter = clock_now();
    l->transfer = c->launch.transport->send(&l->envelope, l->data);
    l->next = c->sending;
    c->sending = l;
}

static void send_to_all(courier *c, letter_kind kind)
{
    for (int rank = c->first_peer; rank < c->end_peer; rank++)
        courier_send(c, letter_create(rank, kind, 0));
}

static void free_sent(courier *c)
{
    for (letter **link = &c->sending, *l; (l = *link);)
        if (c->launch.transport->done(&l->transfer)) {
            *link = l->next;
            free(l);
        } else {
            link = &l->next;
        }
}

static void start_receives(courier *c)
{
    letter **last = &c->arriving;
    while (*last)
        last = &(*last)->next;
    for (envelope e; c->launch.transport->announced(&e); last = &(*last)->next) {
        *last = letter_create(e.rank, (letter_kind)e.kind, e.words * sizeof(double));
        (*last)->transfer = c->launch.transport->receive(&e, (*last)->data);
        c->peers[e.rank].heard = c->awake;
    }
}

static void part_with(courier *c, peer *p)
{
    c->present -= !p->gone;
    p->gone = true;
}

static void deliver_arrived(courier *c)
{
    for (letter **link = &c->arriving, *l; (l = *link);) {
        peer *from = &c->peers[l->envelope.rank];
        if (from->held_in == c->rounds || !c->launch.transport->done(&l->transfer)) {
            from->held_in = c->rounds;
            link = &l->next;
            continue;
        }
        *link = l->next;
        l->next = NULL;
        if (l->envelope.kind == LETTER_BEAT) {
            free(l);
            continue;
        }
        if (l->envelope.kind == LETTER_FAREWELL)
            part_with(c, from);
        c->last_letter = c->last_round;
        c->client.deliver(c->client.self, l);
        pthread_cond_broadcast(&c->news);
    }
}

static void keep_watch(courier *c)
{
    if (c->awake < c->beat_due)
        return;
    c->beat_due = c->awake + c->launch.timeout / BEATS_IN_TIMEOUT;
    send_to_all(c, LETTER_BEAT);
    for (int rank = c->first_peer; rank < c->end_peer; rank++) {
        peer *p = &c->peers[rank];
        if (p->gone || (c->awake < p->heard + c->launch.timeout && c->awake < c->give_up))
            continue;
        part_with(c, p);
        c->lost = true;
        c->client.lose(c->client.self, rank);
        pthread_cond_broadcast(&c->news);
    }
}

static bool any_bulky(const letter *l)
{
    while (l && l->envelope.words <= BULKY_WORDS)
        l = l->next;
    return l != NULL;
}

void courier_round(courier *c)
{
    const double now = clock_now();
    c->awake += fmin(now - c->last_round, LONGEST_COUNTED_GAP);
    c->last_round = now;
    c->rounds++;
    start_receives(c);
    deliver_arrived(c);
    keep_watch(c);
    const urgency u = c->client.tend(c->client.self);
    free_sent(c);
    if (c->leaving)
        pthread_cond_broadcast(&c->news);

    const double share = u.keen || c->arriving || any_bulky(c->sending) ? KEEN_NAP : EASY_NAP;
    const double nap = share * fmax(u.pace, now - c->last_letter);
    const double due = clock_now() + fmin(fmax(nap, SHORTEST_NAP), LONGEST_NAP);
    if (due < c->due)
        pthread_cond_signal(&c->sooner);
    c->due = due;
}

static void *make_rounds(void *self)
{
    courier *c = self;
    courier_lock(c);
    while (!c->ended) {
        if (clock_now() >= c->due)
            courier_round(c);
        const struct timespec until = {(time_t)c->due, (long)(1e9 * fmod(c->due, 1))};
        pthread_cond_clockwait(&c->sooner, &c->lock, CLOCK_MONOTONIC, &until);
    }
    courier_unlock(c);
    return NULL;
}

void courier_start(courier **made, const launch *l, const courier_client *client)
{
    pool memory = {0};
    courier *c = *made = pool_take(&memory, 1, sizeof *c);
    peer *peers = pool_take(&memory, (size_t)l->size, sizeof *peers);
    *c = (courier){.launch = *l,
                   .client = *client,
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .sooner = PTHREAD_COND_INITIALIZER,
                   .news = PTHREAD_COND_INITIALIZER,
                   .memory = memory,
                   .peers = peers,
                   .first_peer = l->rank == 0,
                   .end_peer = l->rank == 0 ? l->size : 1,
                   .last_round = clock_now(),
                   .last_letter = clock_now(),
                   .give_up = INFINITY};
    c->present = c->end_peer - c->first_peer;
    const int failure = pthread_create(&c->thread, NULL, make_rounds, c);
    if (failure) {
        fprintf(stderr, "clmhost: rank %d cannot start a thread: %s\n", l->rank, strerror(failure));
        courier_abort(c, EXIT_FAILURE);
    }
}

static void set_alarm(void)
{
    signal(SIGALRM, SIG_DFL);
    alarm(LEAVING_SECONDS);
}

void courier_abort(courier *c, int status)
{
    set_alarm();
    c->launch.transport->abort(status);
    _exit(status);
}

void courier_finish(courier *c, int status)
{
    courier_lock(c);
    send_to_all(c, LETTER_FAREWELL);
    c->leaving = true;
    c->give_up = c->awake + c->launch.timeout;
    courier_round(c);
    while (!c->lost && (c->present > 0 || (c->sending && c->awake < c->give_up)))
        courier_await(c);
    if (c->lost || c->sending)
        courier_abort(c, status ? status : EXIT_FAILURE);
    c->ended = true;
    pthread_cond_signal(&c->sooner);
    courier_unlock(c);
    pthread_join(c->thread, NULL);

    set_alarm();
    c->launch.transport->leave();
    alarm(0);
    pool memory = c->memory;
    pool_free(&memory);
}
