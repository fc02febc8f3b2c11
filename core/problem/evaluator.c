#include "problem/evaluator.h"

#include "base/parallel.h"
#include "problem/constraints.h"
#include "problem/difference.h"
#include "problem/integers.h"
#include "problem/recipient.h"
#include "problem/residuals.h"

#include <math.h>
#include <string.h>

typedef struct workspace {
    double *x, *g; /* a point, or a block */
    double *smoothing, *residuals;
} workspace;

struct evaluator {
    const problem *problem;
    const double *scale;
    uint64_t calls_per_point;
    workspace *workspaces;
    packet *packets;
    const halt *when; /* of the pooled evaluation under way */
    double seconds_per_point;
};

static _Thread_local call_site calling __attribute__((tls_model("initial-exec")));
static _Thread_local const halt *heeding __attribute__((tls_model("initial-exec")));

call_site evaluator_current_point(void) { return calling; }

bool evaluator_stopping(void) { return heeding && halt_spoils(heeding, NAN); }

evaluator *evaluator_create(store *s, const problem *p, const double *scale, size_t most_points)
{
    evaluator *e = store_scratch(s, 1, sizeof *e);
    workspace *workspaces = store_scratch(s, p->workers, sizeof *workspaces);
    packet *packets = store_scratch(s, most_points, sizeof *packets);
    if (store_failed(s))
        return NULL;
    const size_t parameters = p->smoothing ? p->smoothing->parameters : 0;
    for (size_t worker = 0; worker < p->workers; worker++) {
        workspaces[worker].x = store_scratch(s, p->dimension * CLM_LANES, sizeof(double));
        workspaces[worker].g = store_scratch(s, p->dimension * CLM_LANES, sizeof(double));
        workspaces[worker].smoothing = store_scratch(s, parameters * CLM_LANES, sizeof(double));
        workspaces[worker].residuals = residuals_room(s, p);
    }
    const bool differences = !problem_has_gradient(p) && p->constraint_count == 0;
    const size_t reals = p->dimension - p->integer_count;
    *e = (evaluator){.problem = p,
                     .scale = scale,
                     .calls_per_point = differences ? difference_calls(reals) : 1,
                     .workspaces = workspaces,
                     .packets = packets};
    return store_failed(s) ? NULL : e;
}

uint64_t evaluator_calls_per_point(const evaluator *e) { return e->calls_per_point; }

uint64_t batch_calls(const batch *b)
{
    uint64_t calls = 0;
    for (size_t point = 0; point < b->blocks * CLM_LANES; point++)
        calls += b->slots[point].wanted ? b->slots[point].calls : 0;
    return calls;
}

static uint64_t calls_left(const evaluator *e, const batch *b, size_t point)
{
    const slot *s = &b->slots[point];
    if (!s->wanted || s->known)
        return 0;
    if ((e->calls_per_point == 1 && !s->residuals) || s->smoothed || s->bare)
        return 1 - s->calls;
    /* A point without an energy needs no differences. */
    if (s->calls > 0 && !isfinite(b->energy[point]))
        return 0;
    return (s->residuals ? residuals_calls(e->problem, s) : e->calls_per_point) - s->calls;
}

/* Stands for the whole call in the test of whether it was spoilt. A barred energy is no sign. */
static double verdict(const problem *p, const double *values, double energy)
{
    for (size_t i = 0; i < p->constraint_count; i++)
        if (isnan(values[i]))
            return NAN;
    return constraints_bar(p, values) ? 0 : energy;
}

static void evaluate_constrained(const problem *p, void *self, const workspace *w,
                                 const packet *job, const halt *when)
{
    batch *b = job->batch;
    slot *s = &b->slots[job->point];
    double *values = batch_values(b, job->point), *energy = &b->energy[job->point];
    constraints_call(p, self, w->x, values, job->jacobian ? batch_jacobian(b, job->point) : NULL);
    s->barred = constraints_bar(p, values);
    memset(w->g, 0, p->dimension * sizeof *w->g);
    if (s->barred)
        *energy = INFINITY;
    else if (p->plugin->gradient && !s->bare)
        *energy = p->plugin->gradient(self, w->x, w->g);
    else
        *energy = p->plugin->energy(self, w->x);
    lane_put(b->g, b->dimension, job->point, w->g);
    s->calls = !problem_call_spoilt(p, when, verdict(p, values, *energy));
}

static void evaluate_point(const evaluator *e, size_t worker, const packet *job, const halt *when)
{
    const problem *p = e->problem;
    const workspace *w = &e->workspaces[worker];
    batch *b = job->batch;
    slot *s = &b->slots[job->point];
    void *self = p->instances[b->variant][worker];

    lane_get(b->x, b->dimension, job->point, w->x);
    calling = (call_site){w->x, b->dimension, 1, 1};
    if (s->residuals) {
        residuals_evaluate(p, self, job, w->x, w->residuals, when);
        return;
    }
    s->coarse = 0;
    if (p->constraint_count) {
        evaluate_constrained(p, self, w, job, when);
        return;
    }
    if (s->smoothed) {
        lane_get(b->smoothing, b->parameters, job->point, w->smoothing);
        b->energy[job->point] = p->smoothing->gradient(self, w->smoothing, w->x, w->g);
    } else if (p->plugin->gradient) {
        b->energy[job->point] = p->plugin->gradient(self, w->x, w->g);
    } else {
        do
            difference_call(p, self, b, job->point, w->x, when);
        while (s->calls < job->until && calls_left(e, b, job->point) > 0 && !halt_due(when));
        return;
    }
    lane_put(b->g, b->dimension, job->point, w->g);
    s->calls = !problem_call_spoilt(p, when, b->energy[job->point]);
}

static void copy_lane(double *to, size_t to_lane, const double *from, size_t from_lane, size_t rows)
{
    for (size_t j = 0; j < rows; j++)
        to[j * CLM_LANES + to_lane] = from[j * CLM_LANES + from_lane];
}

/* When the budget ends inside a block, the plugin must not even see the lanes beyond it. */
static void evaluate_part(const clm_lanes *lanes, void *self, const workspace *w, size_t n,
                          const clm_block *whole)
{
    _Alignas(64) double energy[CLM_LANES];
    const size_t first = (size_t)__builtin_ctz(whole->active);
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        copy_lane(w->x, lane, whole->x, whole->active >> lane & 1 ? lane : first, n);
    clm_block part = *whole;
    part.x = w->x;
    part.gradient = w->g;
    part.energy = energy;
    lanes->evaluate(self, &part);
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        if (whole->active >> lane & 1) {
            whole->energy[lane] = energy[lane];
            copy_lane(whole->gradient, lane, w->g, lane, n);
        }
}

static void evaluate_block(const evaluator *e, size_t worker, const packet *job, const halt *when)
{
    batch *b = job->batch;
    slot *slots = b->slots + job->point;
    const clm_lanes *lanes = e->problem->lanes[b->variant];
    void *self = e->problem->instances[b->variant][worker];

    uint32_t wanted = 0;
    bool smoothed = false, coarse = lanes->has_coarse;
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        if (slots[lane].wanted) {
            wanted |= 1U << lane;
            smoothed = smoothed || slots[lane].smoothed;
            coarse = coarse && slots[lane].coarse;
        }
    const clm_block block = {.x = b->x + job->point * b->dimension,
                             .energy = b->energy + job->point,
                             .gradient = b->g + job->point * b->dimension,
                             .smoothing =
                                 smoothed ? b->smoothing + job->point * b->parameters : NULL,
                             .active = job->lanes,
                             .coarse = coarse};
    calling = (call_site){block.x, b->dimension, CLM_LANES, job->lanes};
    if (job->lanes == wanted)
        lanes->evaluate(self, &block);
    else
        evaluate_part(lanes, self, &e->workspaces[worker], b->dimension, &block);
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        if (job->lanes >> lane & 1) {
            slots[lane].calls = !problem_call_spoilt(e->problem, when, block.energy[lane]);
            slots[lane].coarse = coarse;
        }
}

void evaluate_packet(const evaluator *e, size_t worker, const packet *job, const halt *when)
{
    if (halt_due(when))
        return;
    heeding = when;
    if (job->lanes)
        evaluate_block(e, worker, job, when);
    else
        evaluate_point(e, worker, job, when);
    calling = (call_site){0};
    heeding = NULL;
    for (size_t lane = 0; e->problem->integer && lane < CLM_LANES; lane++)
        if ((job->lanes ? job->lanes : 1) >> lane & 1)
            integers_clear_slopes(e->problem, job->batch, job->point + lane);
}

bool evaluate_energy(const problem *p, const double *x, const halt *when, double *energy)
{
    return evaluate_with_values(p, x, when, energy, NULL);
}

bool evaluate_with_values(const problem *p, const double *x, const halt *when, double *energy,
                          double *values)
{
    const recipient *to = p->recipient;
    double *spare = p->spare_values;
    double given = NAN;
    bool made;
    if (to) {
        made = to->evaluate(to->self, &(consignment){1, x, &given, .values = spare}) == 1;
    } else {
        calling = (call_site){x, p->dimension, 1, 1};
        heeding = when;
        if (p->constraint_count)
            constraints_call(p, p->instances[0][0], x, spare, NULL);
        if (!constraints_bar(p, spare))
            given = p->plugin->energy(p->instances[0][0], x);
        heeding = NULL;
        calling = (call_site){0};
        made = !problem_call_spoilt(p, when, verdict(p, spare, given));
    }
    if (made)
        *energy = constraints_bar(p, spare) ? INFINITY : given;
    if (made && values && p->constraint_count)
        memcpy(values, spare, p->constraint_count * sizeof *values);
    return made;
}

size_t evaluator_cut(const evaluator *e, batch *b, size_t block, uint64_t *allowance,
                     packet *packets)
{
    const bool whole = e->problem->lanes[b->variant] && !b->factors;
    size_t count = 0;
    uint32_t lanes = 0;
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        const size_t point = block * CLM_LANES + lane;
        const uint64_t left = calls_left(e, b, point);
        const uint64_t calls = left < *allowance ? left : *allowance;
        *allowance -= calls;
        if (left > 1 && b->slots[point].calls == 0)
            difference_plan(e->scale, b, point);
        if (calls > 0 && whole)
            lanes |= 1U << lane;
        else if (calls > 0)
            packets[count++] = (packet){b, point, 0, b->slots[point].calls + calls,
                                        b->jacobian && !b->slots[point].bare};
    }
    if (lanes)
        packets[count++] = (packet){b, block * CLM_LANES, lanes, 1, false};
    return count;
}

static bool finished(const evaluator *e, const batch *b)
{
    for (size_t point = 0; point < b->blocks * CLM_LANES; point++)
        if (calls_left(e, b, point) > 0)
            return false;
    return true;
}

bool evaluator_finished(const evaluator *e, batch *const *batches, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!finished(e, batches[i]))
            return false;
    return true;
}

bool evaluate_alone(evaluator *e, size_t worker, batch *b, const halt *when)
{
    uint64_t allowance = UINT64_MAX;
    for (size_t block = 0; block < b->blocks; block++) {
        packet packets[CLM_LANES];
        const size_t count = evaluator_cut(e, b, block, &allowance, packets);
        for (size_t i = 0; i < count; i++)
            evaluate_packet(e, worker, &packets[i], when);
    }
    return finished(e, b);
}

static void evaluate_listed(void *shared, size_t item, size_t worker)
{
    evaluator *e = shared;
    const double start = item == 0 ? clock_now() : 0;
    evaluate_packet(e, worker, &e->packets[item], e->when);
    if (item == 0)
        e->seconds_per_point = (clock_now() - start) / (e->packets[0].lanes ? CLM_LANES : 1);
}

double evaluator_seconds_per_point(const evaluator *e) { return e->seconds_per_point; }

bool evaluate_pooled(evaluator *e, crew *threads, batch *const *batches, size_t count,
                     uint64_t allowance, const halt *when)
{
    size_t packets = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t block = 0; block < batches[i]->blocks; block++)
            packets += evaluator_cut(e, batches[i], block, &allowance, e->packets + packets);

    e->when = when;
    if (packets > 0 && e->packets[0].lanes)
        parallel_even(threads, packets, evaluate_listed, e);
    else
        parallel_balanced(threads, packets, evaluate_listed, e);
    return evaluator_finished(e, batches, count);
}

double evaluator_lowest_energy(const evaluator *e, const batch *b, size_t point)
{
    const slot *s = &b->slots[point];
    if (!s->wanted || !slot_has_energy(s) || s->smoothed || s->coarse || b->variant != 0)
        return INFINITY;
    const double energy = e->calls_per_point > 1 ? b->probe_energy[point] : b->energy[point];
    return isfinite(energy) ? energy : INFINITY;
}

void evaluator_lowest_point(const evaluator *e, const batch *b, size_t point, double *x)
{
    lane_get(b->x, b->dimension, point, x);
    difference_move(e->problem, b, point, b->slots[point].probe, x);
}
