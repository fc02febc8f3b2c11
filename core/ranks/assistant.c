#include "ranks/assistant.h"

#include "base/cpu.h"
#include "base/crew.h"
#include "problem/residuals.h"
#include "process/children.h"
#include "process/signals.h"
#include "ranks/protocol.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct assistant {
    const launch *launch;
    courier *courier;
    char host[HOST_NAME_MAX + 1];
    task *task;
    store *store;
    crew *threads;
    evaluator *evaluator;
    batch *batches; /* one block for each thread */
    atomic_int pausing;
    atomic_bool failure_told;

    /* Under the courier's lock. */
    letter *questions, **last;
    size_t idle;
    double pace;
    bool dismissed, signal_passed;
} assistant;

static void deliver(void *self, letter *l)
{
    assistant *a = self;
    /* Rank 0 asks again only when it has all its answers. */
    a->dismissed = l->envelope.kind == LETTER_FAREWELL;
    a->pausing = a->dismissed ? HALT_STOP : l->envelope.kind == LETTER_PAUSE ? HALT_PAUSE : 0;
    if (l->envelope.kind == LETTER_QUESTION) {
        *a->last = l;
        a->last = &l->next;
    } else {
        free(l);
    }
}

static urgency tend(void *self)
{
    assistant *a = self;
    if (signals_stopping() && !a->signal_passed) {
        letter *l = letter_create(0, LETTER_SIGNAL, sizeof(double));
        l->data[0] = signals_stopping();
        courier_send(a->courier, l);
        a->signal_passed = true;
    }
    return (urgency){a->pace, a->idle > 0 && !a->questions};
}

static void lose(void *self, int rank)
{
    assistant *a = self;
    fprintf(stderr, "clmhost: rank %d on %s has not heard from rank %d for %g s, and gives up\n",
            a->launch->rank, a->host, rank, a->launch->timeout);
    courier_abort(a->courier, EXIT_FAILURE);
}

/* Rank 0 counts the calls that fail here, but only this rank knows why they do. */
static void tell_first_failure(assistant *a)
{
    const problem *p = &a->task->problem;
    const char *cause = problem_fatal(p) ? problem_fatal(p) : problem_failure(p, 0);
    if (cause && !atomic_exchange(&a->failure_told, true))
        fprintf(stderr, "clmhost: warning: a call failed on rank %d (%s): %s\n", a->launch->rank,
                a->host, cause);
}

static letter *answer(assistant *a, size_t worker, letter *question)
{
    parcel *asked = parcel_in(question);
    packet job = asked->ticket.packet;
    job.batch = &a->batches[worker];
    job.point = 0;
    job.batch->variant = asked->variant;
    packet_read(&job, PACKET_QUESTION, asked->words);
    const double start = clock_now();
    evaluate_packet(a->evaluator, worker, &job, &(halt){INFINITY, &a->pausing});
    asked->seconds = clock_now() - start;
    tell_first_failure(a);
    return parcel_letter(0, asked, &job, PACKET_ANSWER);
}

/* NULL once dismissed. */
static letter *next_question(assistant *a)
{
    const double until = a->idle++ == 0 ? clock_now() + LINGER_SECONDS : 0;
    do
        courier_round(a->courier);
    while (!a->questions && clock_now() < until);
    while (!a->questions && !a->dismissed)
        courier_await(a->courier);
    a->idle--;
    letter *l = a->questions;
    if (l && !(a->questions = l->next))
        a->last = &a->questions;
    return l;
}

static void serve(void *shared, size_t worker)
{
    assistant *a = shared;
    courier_lock(a->courier);
    for (letter *question; (question = next_question(a)); free(question)) {
        courier_unlock(a->courier);
        letter *l = answer(a, worker, question);
        courier_lock(a->courier);
        if (!a->pausing)
            a->pace = next_pace(a->pace, parcel_in(l)->seconds);
        courier_send(a->courier, l);
    }
    courier_unlock(a->courier);
}

static bool make_room(assistant *a, error *err)
{
    const problem *p = &a->task->problem;
    store *s = a->store = store_create();
    if (s) {
        a->threads = crew_create(s, p->workers);
        a->evaluator = evaluator_create(s, p, NULL, 1);
        a->batches = store_scratch(s, p->workers, sizeof *a->batches);
        for (size_t worker = 0; a->batches && worker < p->workers; worker++) {
            batch_init(&a->batches[worker], s, p, CLM_LANES, NULL);
            batch_add_jacobian(&a->batches[worker], s, p);
            if (p->residuals)
                residuals_extend(&a->batches[worker], s, 1);
        }
    }
    return (s && !store_failed(s)) || fail(err, "out of memory for %zu variables", p->dimension);
}

/* Returns the task's identity, or NULL. */
static const char *prepare(assistant *a, const task_request *request, error *err)
{
    task *t = a->task = task_configure(request, err);
    if (!t)
        return NULL;
    signals_watch_plugin(
        pool_print(&t->memory, "%s on rank %d (%s)", t->plugin.path, a->launch->rank, a->host),
        NULL);
    children_watch(t);
    if (!task_instantiate(t, err) || !make_room(a, err))
        return NULL;
    children_look();
    signals_catch_stops();
    cpu_unpin();
    return task_identity(t, err);
}

static void say_hello(assistant *a, size_t threads, const char *text)
{
    letter *l = letter_create(0, LETTER_HELLO, sizeof(hello) + strlen(text) + 1);
    hello *h = (hello *)(void *)l->data;
    h->threads = threads;
    h->cpu = threads ? a->task->problem.cpu : 0;
    memcpy(h->host, a->host, sizeof h->host);
    memcpy(h->text, text, strlen(text) + 1);
    courier_lock(a->courier);
    courier_send(a->courier, l);
    courier_unlock(a->courier);
}

int assist(const launch *l, const task_request *request, const error *refusal)
{
    assistant a = {.launch = l, .last = &a.questions};
    gethostname(a.host, sizeof a.host - 1);
    signals_begin();
    courier_start(&a.courier, l, &(courier_client){deliver, tend, lose, &a});

    error err;
    const char *identity = request ? prepare(&a, request, &err) : NULL;
    const size_t threads = identity ? crew_start(a.threads, a.task->problem.workers) : 0;
    say_hello(&a, threads, identity ? identity : (request ? &err : refusal)->message);
    /* A rank that cannot take part gets no question, and waits here like the rest. */
    crew_run(a.threads, threads, serve, &a);

    if (a.store)
        store_destroy(a.store);
    task_destroy(a.task);
    signals_watch_plugin(NULL, NULL);
    courier_finish(a.courier, EXIT_SUCCESS);
    return EXIT_SUCCESS;
}
