#include "trial.h"

#include "base/clock.h"
#include "problem/task.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Stands in for an energy that is not finite. Its square is still a double. */
#define HUGE_ENERGY 1e100

typedef struct trial_state {
    task *task;
    const clm_plugin *plugin;
    void *self;
    const double *lower, *upper;
    double *scale; /* x = scale * u */
    double *x;
    double started;
    halt limit;
} trial_state;

static bool load(trial *t, const char *plugin, size_t set_count, const char *const *sets)
{
    task_request request = {.plugin = plugin, .threads = "1"};
    for (size_t i = 0; i < set_count && i < MAX_OVERRIDES; i++)
        request.overrides[request.override_count++] = sets[i];
    error err;
    trial_state *s = t->state;
    s->task = task_load(&request, &err);
    if (!s->task) {
        fprintf(stderr, "%s\n", err.message);
        return false;
    }
    const problem *p = &s->task->problem;
    t->dimension = p->dimension;
    s->plugin = p->plugin;
    s->self = p->instances[0][0];
    s->lower = p->lower;
    s->upper = p->upper;
    return true;
}

static bool even_out_box(trial *t)
{
    trial_state *s = t->state;
    const size_t n = t->dimension;
    t->lower = calloc(4 * n, sizeof(double));
    if (!t->lower)
        return false;
    t->upper = t->lower + n;
    s->scale = t->lower + 2 * n;
    s->x = t->lower + 3 * n;

    double log_side = 0;
    for (size_t i = 0; i < n; i++)
        log_side += log(s->upper[i] - s->lower[i]) / (double)n;
    for (size_t i = 0; i < n; i++) {
        s->scale[i] = (s->upper[i] - s->lower[i]) / exp(log_side);
        t->lower[i] = s->lower[i] / s->scale[i];
        t->upper[i] = s->upper[i] / s->scale[i];
    }
    return true;
}

trial *trial_open(const char *plugin, size_t set_count, const char *const *sets)
{
    trial *t = calloc(1, sizeof *t);
    if (!t)
        return NULL;
    t->state = calloc(1, sizeof *t->state);
    if (t->state && load(t, plugin, set_count, sets) && even_out_box(t))
        return t;
    trial_close(t);
    return NULL;
}

void trial_close(trial *t)
{
    if (t->state)
        task_destroy(t->state->task);
    free(t->state);
    free(t->lower);
    free(t);
}

void trial_start(trial *t)
{
    t->best = INFINITY;
    t->state->started = clock_now();
    t->state->limit = (halt){.deadline = t->state->started + t->max_seconds};
}

static double evaluate(const trial *t, double *g)
{
    const trial_state *s = t->state;
    const double energy =
        g ? s->plugin->gradient(s->self, s->x, g) : s->plugin->energy(s->self, s->x);
    const bool usable = energy < HUGE_ENERGY;
    for (size_t i = 0; g && i < t->dimension; i++)
        g[i] = usable ? g[i] * s->scale[i] : 0;
    return usable ? energy : HUGE_ENERGY;
}

double trial_call(trial *t, const double *u, double *g)
{
    trial_state *s = t->state;
    if (t->over)
        return HUGE_ENERGY;
    for (size_t i = 0; i < t->dimension; i++) {
        const double x = s->scale[i] * u[i];
        const double above_lower = x > s->lower[i] ? x : s->lower[i];
        s->x[i] = above_lower < s->upper[i] ? above_lower : s->upper[i];
    }
    const double energy = evaluate(t, g);
    if (energy < t->best)
        t->best = energy;
    t->calls++;
    t->over = energy <= t->target + t->tolerance || t->calls == t->max_calls || halt_due(&s->limit);
    if (t->over)
        t->seconds = clock_now() - s->started;
    return energy;
}

void trial_gradient(trial *t, double *g) { evaluate(t, g); }

double trial_time_call(trial *t, double seconds)
{
    const trial_state *s = t->state;
    double *g = calloc(t->dimension, sizeof *g);
    if (!g)
        return NAN;
    const double started = clock_now();
    const halt limit = {.deadline = started + seconds};
    uint64_t calls = 0;
    for (; !halt_due(&limit); calls++)
        s->plugin->gradient(s->self, s->x, g);
    free(g);
    return (clock_now() - started) / (double)calls;
}
