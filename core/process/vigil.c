#include "process/vigil.h"

#include "base/thread.h"
#include "process/probe.h"
#include "process/signals.h"

#include <math.h>
#include <signal.h>
#include <unistd.h>

static const double ROUND_SECONDS = 0.1;
/* A run that is merely on a busy machine has obeyed by then. */
static const double SPEAK_AFTER_SECONDS = 0.5;
/* Well within the time that a batch system or the daemon leaves between SIGTERM and SIGKILL. */
static const double RESCUE_AFTER_SECONDS = 2;
/* A look costs a copy of the process, so calls that are always slow do not each get one. */
static const double UNUSUAL_DELAY_FACTOR = 2;

static struct timespec time_in(double seconds)
{
    const double then = clock_now() + seconds;
    return (struct timespec){(time_t)then, (long)(1e9 * (then - floor(then)))};
}

typedef struct visit {
    const vigil *vigil;
    const char *cause; /* of the stop, or NULL */
    bool last;
} visit;

/* In the copy of the process. */
static void look_at_run(void *context, probe_report *report)
{
    const visit *asked = context;
    const vigil_orders *orders = &asked->vigil->orders;
    const outcome *o = run_salvage(orders->run, asked->cause);
    const bool saved = !orders->run->saving_fails;
    *report = (probe_report){result_counts(&o->result), saved && asked->cause};
    if (asked->cause)
        orders->print(orders->driver, o, saved, asked->last);
}

/* Saves the best point so far, and prints it if there is a cause for a stop. */
static void look(vigil *v, const char *cause, bool last)
{
    probe_report report;
    v->looked = true;
    if (cause)
        progress_erase(v->orders.progress);
    if (probe(look_at_run, &(visit){v, cause, last}, &report)) {
        v->known = report.counts;
        v->known_saved = report.saved;
        v->known_at = clock_now();
    } else if (cause) {
        progress_say(v->orders.progress, "the best point cannot be reached during this call");
    }
}

static void inform_watcher(const vigil *v)
{
    result now = v->known;
    now.seconds += clock_now() - v->known_at;
    if (v->orders.watcher)
        v->orders.watcher(&now, v->known_saved);
}

static void say_what_is_awaited(const vigil *v, const char *event, const char *advice)
{
    static const char *const awaited[] = {[ERRAND_SET_UP] = "to give its first starting points",
                                          [ERRAND_SEARCH] = "to return from a call",
                                          [ERRAND_RESULT] = "to write its results"};
    progress_say(v->orders.progress, "%s; waiting for the plugin %s %s; %s", event,
                 v->orders.plugin, awaited[v->errand], advice);
}

static void attend_to_stop(vigil *v, double waited)
{
    if (waited > SPEAK_AFTER_SECONDS && !v->said_stop) {
        v->said_stop = true;
        error event;
        fail(&event, "asked to stop by %s", signals_stop_cause());
        say_what_is_awaited(v, event.message,
                            signals_stopping() == SIGINT ? "a second Ctrl-C does not wait"
                                                         : "SIGKILL does not wait");
    }
    if (waited > RESCUE_AFTER_SECONDS && !v->rescued && v->errand == ERRAND_SEARCH) {
        v->rescued = true;
        progress_say(v->orders.progress, "the call has not returned; this is the result so far");
        look(v, signals_stop_cause(), false);
    }
}

static void attend_to_time_limit(vigil *v)
{
    v->said_limit = true;
    look(v, NULL, false);
    if (!v->orders.quiet)
        say_what_is_awaited(v, "the time limit has passed",
                            "Ctrl-C gives the best point so far, and `clmhost check` looks for a "
                            "hook that hangs");
}

static void attend(vigil *v)
{
    const double now = clock_now();
    if (signals_stopping())
        v->stop_seen = fmin(v->stop_seen, now);
    if (v->errand == ERRAND_NONE)
        return;
    /* Once this is above 0, every thread has either paused or is held up in the plugin. */
    const double delay = now - fmin(v->pause_due, v->time_limit) - SPEAK_AFTER_SECONDS;
    if (signals_stopping())
        attend_to_stop(v, now - v->stop_seen);
    else if (!v->said_limit && now > v->time_limit + SPEAK_AFTER_SECONDS)
        attend_to_time_limit(v);
    else if (v->orders.watcher && !v->looked && delay > UNUSUAL_DELAY_FACTOR * v->usual_delay)
        look(v, NULL, false);
    if (delay > 0 || v->looked)
        inform_watcher(v);
}

static _Noreturn void end_at_once(vigil *v, bool has_lock)
{
    if (has_lock && v->errand == ERRAND_SEARCH) {
        look(v, signals_stop_cause(), true);
        inform_watcher(v);
    }
    _exit(128 + SIGINT);
}

static void *keep_vigil(void *context)
{
    vigil *v = context;
    for (;;) {
        const struct timespec next = time_in(ROUND_SECONDS);
        if (sem_clockwait(&v->dismissed, CLOCK_MONOTONIC, &next) == 0)
            return NULL;
        const bool has_lock = pthread_mutex_trylock(&v->lock) == 0;
        if (signals_impatient())
            end_at_once(v, has_lock);
        if (has_lock) {
            attend(v);
            pthread_mutex_unlock(&v->lock);
        }
    }
}

void vigil_begin(vigil *v, const vigil_orders *orders)
{
    *v = (vigil){*orders, .lock = PTHREAD_MUTEX_INITIALIZER, .stop_seen = INFINITY};
    sem_init(&v->dismissed, 0, 0);
    v->on_duty = thread_start_without_signals(&v->thread, keep_vigil, v);
    signals_leave_end_to_caller(v->on_duty);
}

void vigil_end(vigil *v)
{
    signals_leave_end_to_caller(false);
    sem_post(&v->dismissed);
    if (v->on_duty)
        pthread_join(v->thread, NULL);
    sem_destroy(&v->dismissed);
}

void vigil_leave(vigil *v, errand to, double pause_due)
{
    pthread_mutex_lock(&v->lock);
    v->errand = to;
    v->pause_due = pause_due;
    v->time_limit = to == ERRAND_SEARCH ? v->orders.run->time_limit : INFINITY;
    v->looked = false;
    pthread_mutex_unlock(&v->lock);
}

void vigil_return(vigil *v)
{
    pthread_mutex_lock(&v->lock);
    v->errand = ERRAND_NONE;
    if (v->looked)
        v->usual_delay = fmax(v->usual_delay, clock_now() - v->pause_due);
    pthread_mutex_unlock(&v->lock);
}

void vigil_tell(vigil *v, const result *so_far, bool saved)
{
    if (!v->orders.watcher)
        return;
    v->known = result_counts(so_far);
    v->known_saved = saved;
    v->known_at = clock_now();
    v->orders.watcher(so_far, saved);
}
