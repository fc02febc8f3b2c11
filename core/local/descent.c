#include "local/descent.h"

#include "base/parallel.h"
#include "local/descent_kernel.h"
#include "local/lagrangian.h"
#include "local/lane_control.h"
#include "local/secant.h"
#include "local/sqp.h"
#include "local/stationary.h"
#include "problem/difference.h"
#include "problem/integers.h"

#include <clm/simd.h>
#include <math.h>
#include <string.h>

/* Past this, points queue for lanes. */
static const size_t ROOMY_BYTES = (size_t)128 << 20;

/* A descent that has taken this many steps may be badly scaled, and starts to fit its metric. Doing
 * so at every step would cost well-scaled problems a tenth of their speed. */
enum { UNFITTED_STEPS = 15, FIT_EVERY = 3 };

enum { GLANCE_EVERY = 128 };

/* After a sweep, in widths: a difference step, and the unit of length. They stand to each other as
 * the usual step does to the prior's scale. */
static const double DIFFERENCE_STEP = 8, OWN_UNIT = 1.6e7;

/* In scales: how closely the place of a constrained minimum is taken to be known. */
static const double CONSTRAINED_WIDTH = 1e-9;

struct descent {
    const problem *problem;
    const shape *shape;
    const descent_kernels *kernels;
    size_t pairs, blocks;
    uint64_t most_steps;
    bool coarse;

    batch trials;
    double *x, *g, *direction, *s, *y, *rho;
    double *metric, *width;
    uint64_t *newest; /* of each block: the pair written last */
    uint64_t *steps;  /* of each block, from 1; 0 while its lanes hold no points */
    lane_counts *counts;
    lane_values *values;
    sweep *sweeps;
    const minimizer *other; /* that takes the place of L-BFGS, or NULL */
    void *others_state;
    bench bench;
    lagrangian *lagrangian; /* or NULL */
    double *spare;
};

/* Small problems are often the badly conditioned ones, and there more pairs cost next to nothing.
 */
static size_t pairs_for(size_t dimension) { return dimension <= 2 ? 5 : dimension <= 32 ? 10 : 6; }

size_t descent_lanes(size_t dimension, size_t points)
{
    const size_t block_bytes = (2 * pairs_for(dimension) + 7) * dimension * CLM_LANES * 8;
    const size_t most = (1 + ROOMY_BYTES / block_bytes) * CLM_LANES;
    return points < most ? points : most;
}

static bool by_sqp(const problem *p) { return p->constraint_count > 0 && !lagrangian_serves(p); }

static const minimizer *other_for(const problem *p)
{
    return by_sqp(p) ? &sqp_minimizer : secant_serves(p) ? &secant_minimizer : NULL;
}

size_t descent_room(const problem *p, size_t lanes)
{
    /* With SQP there is neither L-BFGS nor a sweep. A lane may give up and start anew in
     * one step, which takes one more point. */
    return (by_sqp(p) ? 0 : blocks_for(lanes) * CLM_LANES) +
           (other_for(p) ? lanes * (other_for(p)->room(p) + 1) : 0);
}

descent *descent_create(store *s, const problem *p, const shape *sh, size_t lanes, bool coarse)
{
    descent *d = store_scratch(s, 1, sizeof *d);
    if (!d)
        return NULL;
    const size_t n = p->dimension, blocks = blocks_for(lanes), room = blocks * CLM_LANES;
    d->problem = p;
    d->shape = sh;
    d->kernels = CLM_FOR_CPU(descent_kernels, p->cpu);
    d->pairs = pairs_for(n);
    d->blocks = blocks;
    d->most_steps = (5000 + 20 * (uint64_t)n) * (lagrangian_serves(p) ? 5 : 1);
    d->coarse = coarse && p->lanes[0] && p->lanes[0]->has_coarse;

    store_enter(s, "descent", 0);
    batch_init(&d->trials, s, p, descent_room(p, lanes), NULL);
    d->trials.raw = true;
    batch_add_jacobian(&d->trials, s, p);
    d->lagrangian = lagrangian_serves(p) ? lagrangian_create(s, p, sh, lanes) : NULL;
    d->other = other_for(p);
    if (d->other) {
        d->bench = (bench){&d->trials, .first = by_sqp(p) ? 0 : room};
        bench_clear(&d->bench);
        KEEP_WORDS(s, d, bench.next);
        KEEP_WORDS(s, d, trials.blocks);
        d->others_state = d->other->create(s, p, sh, &d->bench, lanes);
    }
    d->spare = store_scratch(s, d->other || p->integer ? 2 * n : 0, sizeof(double));
    d->x = store_reals(s, "x", room * n);
    d->g = store_reals(s, "g", room * n);
    d->direction = store_scratch(s, room * n, sizeof(double));
    d->s = store_reals(s, "s", d->pairs * room * n);
    d->y = store_reals(s, "y", d->pairs * room * n);
    d->rho = store_reals(s, "rho", d->pairs * room);
    d->metric = store_reals(s, "metric", room * n);
    d->width = store_reals(s, "width", room * n);
    d->sweeps = STORE_WORD_STRUCTS(s, "sweeps", room, sweep);
    d->newest = store_words(s, "newest", blocks);
    d->steps = store_words(s, "steps", blocks);
    d->counts = STORE_WORD_STRUCTS(s, "lane_counts", room, lane_counts);
    d->values = STORE_REAL_STRUCTS(s, "lane_values", room, lane_values);
    store_leave(s);
    return store_failed(s) ? NULL : d;
}

batch *descent_batch(descent *d) { return &d->trials; }

static lane lane_at(const descent *d, size_t index)
{
    return (lane){&d->counts[index], &d->values[index]};
}

bool descent_idle(const descent *d, size_t index) { return d->counts[index].phase == LANE_IDLE; }
bool descent_busy(const descent *d, size_t index) { return lane_busy(lane_at(d, index)); }

static void forget_pairs(descent *d, size_t index)
{
    for (size_t k = 0; k < d->pairs; k++)
        d->rho[lane_offset(d->pairs, index) + k * CLM_LANES] = 0;
}

static void forget_curvature(descent *d, size_t index)
{
    forget_pairs(d, index);
    const size_t n = d->problem->dimension;
    double *metric = d->metric + lane_offset(n, index);
    for (size_t j = 0; j < n; j++)
        metric[j * CLM_LANES] = d->shape->variance[j];
}

static void set_smoothing(descent *d, size_t index, const double *parameters)
{
    const size_t count = d->trials.parameters;
    for (size_t k = 0; k < count; k++)
        d->trials.smoothing[lane_offset(count, index) + k * CLM_LANES] =
            parameters ? parameters[k] : 0;
}

static void ask(descent *d, size_t index)
{
    const uint64_t phase = d->counts[index].phase, steps = d->steps[index / CLM_LANES];
    /* Only an energy in double precision can be a result, so long coarse descents get some. */
    const bool glance = steps % GLANCE_EVERY == 0 || (steps >= 8 && (steps & (steps - 1)) == 0);
    d->trials.slots[index] = (slot){.wanted = 1,
                                    .smoothed = phase == LANE_SMOOTHED,
                                    .coarse = d->coarse && phase < LANE_EXACT && !glance,
                                    .bare = phase == LANE_SWEEPING,
                                    .stepped = d->counts[index].sweeps > 0};
}

static void hand_to_other(descent *d, size_t index, const descent_job *job, const double *scale,
                          double energy)
{
    const problem *p = d->problem;
    double *units = d->spare + p->dimension;
    for (size_t j = 0; j < p->dimension; j++)
        units[j] = p->integer && p->integer[j] ? 0 : scale[j];
    d->counts[index].phase = LANE_APART;
    d->other->start(d->others_state, index, job, units, energy);
}

void descent_start(descent *d, size_t index, const descent_job *given)
{
    const size_t n = d->problem->dimension, block = index / CLM_LANES;
    descent_job rounded = *given;
    const descent_job *job = &rounded;
    if (d->problem->integer) {
        rounded.x = memcpy(d->spare, given->x, n * sizeof(double));
        integers_round(d->problem, d->spare);
    }
    if (by_sqp(d->problem)) {
        lane_begin(lane_at(d, index), job, LANE_APART, n);
        hand_to_other(d, index, job, d->shape->scale, NAN);
        return;
    }
    /* A lanes kernel computes idle lanes too, so they must hold a point that is safe. */
    for (size_t other = 0; other < CLM_LANES && d->steps[block] == 0; other++) {
        lane_put(d->trials.x, n, block * CLM_LANES + other, job->x);
        lane_put(d->x, n, block * CLM_LANES + other, job->x);
    }
    d->steps[block] += d->steps[block] == 0;
    lane_put(d->trials.x, n, index, job->x);
    forget_curvature(d, index);
    set_smoothing(d, index, job->smoothing);
    lane_begin(lane_at(d, index), job,
               job->smoothing                              ? LANE_SMOOTHED
               : d->coarse && !job->exact && !job->careful ? LANE_COARSE
                                                           : LANE_EXACT,
               n);
    d->values[index].tolerance = d->problem->tolerance;
    if (d->lagrangian) {
        /* Its energies are not the bar's, and a sweep knows no constraints. */
        lagrangian_start(d->lagrangian, index);
        d->counts[index].sweep_due = UINT64_MAX;
        d->values[index].haste = d->values[index].rough = 0;
    }
    if (d->other && !job->careful && !job->smoothing)
        hand_to_other(d, index, job, d->shape->scale, NAN);
    else
        ask(d, index);
}

static descent_block block_at(const descent *d, size_t block)
{
    const problem *p = d->problem;
    const size_t start = block * p->dimension * CLM_LANES;
    return (descent_block){.dimension = p->dimension,
                           .pairs = d->pairs,
                           .lanes = CLM_LANES,
                           .x = d->x + start,
                           .g = d->g + start,
                           .trial_x = d->trials.x + start,
                           .trial_g = d->trials.g + start,
                           .direction = d->direction + start,
                           .s = d->s + d->pairs * start,
                           .y = d->y + d->pairs * start,
                           .rho = d->rho + d->pairs * block * CLM_LANES,
                           .metric = d->metric + start,
                           .weight = d->shape->weight,
                           .lower = p->bounded ? p->lower : NULL,
                           .upper = p->bounded ? p->upper : NULL};
}

static sweep_site site_at(const descent *d, size_t index)
{
    const size_t start = lane_offset(d->problem->dimension, index);
    return (sweep_site){d->problem,          d->shape,         d->x + start,
                        d->trials.x + start, d->width + start, d->metric + start};
}

/* On smooth ground, with the curvatures that the sweep has measured. */
static void resume_secant(descent *d, size_t index)
{
    const size_t n = d->problem->dimension;
    const lane l = lane_at(d, index);
    double *x = d->spare, *units = d->spare + n, largest = 0;
    lane_get(d->x, n, index, x);
    lane_get(d->metric, n, index, units);
    for (size_t j = 0; j < n; j++) {
        units[j] = sqrt(units[j]);
        const double width = d->width[lane_offset(n, index) + j * CLM_LANES];
        largest = units[j] > 0 ? fmax(largest, OWN_UNIT * width / units[j]) : largest;
    }
    for (size_t j = 0; j < n; j++)
        units[j] *= largest;
    const descent_job job = {.x = x,
                             .step = INFINITY,
                             .gamma = largest > 0 ? 1 / (largest * largest) : 1,
                             .bar = l.has->bar,
                             .haste = l.has->haste};
    hand_to_other(d, index, &job, units, l.has->energy);
}

/* Asks for the sweep's next point, or hands the lane back to a descent. */
static void go_on_sweeping(descent *d, size_t index)
{
    const sweep_site site = site_at(d, index);
    if (!sweep_next(&d->sweeps[index], &site)) {
        lane_end_sweep(lane_at(d, index), &d->sweeps[index]);
        forget_pairs(d, index);
        if (d->other && descent_busy(d, index) && d->sweeps[index].ground == GROUND_BOWL) {
            resume_secant(d, index);
            return;
        }
        const size_t n = d->problem->dimension, start = lane_offset(n, index);
        for (size_t i = start; i < start + n * CLM_LANES && d->trials.steps; i += CLM_LANES)
            d->trials.steps[i] = d->metric[i] > 0 ? DIFFERENCE_STEP * d->width[i] : 0;
    }
    if (descent_busy(d, index))
        ask(d, index);
}

static void begin_sweep(descent *d, size_t index)
{
    const size_t n = d->problem->dimension, start = lane_offset(n, index);
    for (size_t j = 0; j < n && d->counts[index].sweeps == 1; j++)
        d->width[start + j * CLM_LANES] = 0;
    sweep_begin(&d->sweeps[index], d->values[index].energy);
    go_on_sweeping(d, index);
}

static void step_sweep(descent *d, size_t index)
{
    const sweep_site site = site_at(d, index);
    sweep_tell(&d->sweeps[index], &site, d->trials.energy[index]);
    d->counts[index].swept_calls++;
    go_on_sweeping(d, index);
}

void descent_examine(descent *d, size_t index)
{
    lane_begin_sweep(lane_at(d, index));
    begin_sweep(d, index);
}

/* From where it stands, with the next multipliers. */
static void descend_again(descent *d, size_t index)
{
    const size_t n = d->problem->dimension, start = lane_offset(n, index);
    for (size_t i = start; i < start + n * CLM_LANES; i += CLM_LANES)
        d->trials.x[i] = d->x[i];
    forget_pairs(d, index);
    d->counts[index].phase = LANE_EXACT;
    d->counts[index].fresh = 1;
    ask(d, index);
}

/* L-BFGS has stopped. A gradient by differences is only as good as its steps, and proves nothing.
 */
static void test_end(descent *d, const descent_block *b, size_t index, bool probed)
{
    const lane l = lane_at(d, index);
    if (d->lagrangian) {
        descend_again(d, index);
        return;
    }
    if (l.is->sweeps > 0) {
        if (!lane_pass_if_swept(l, &d->sweeps[index]))
            descent_examine(d, index);
        return;
    }
    double grain = 0;
    double *widths = d->width + index / CLM_LANES * CLM_LANES * b->dimension;
    const double gamma = l.has->gamma > 0 ? l.has->gamma : l.has->hint;
    const stop_site at = {b, index % CLM_LANES, l.has->energy, gamma, l.has->tolerance};
    if (d->trials.steps)
        return;
    if (stationary(&at, widths, &grain)) {
        lane_pass(l, grain);
    } else if (!probed && stationary_probe(&at)) {
        l.is->phase = LANE_PROBING;
        ask(d, index);
    }
}

/* The squared length of a lane's vector, in the units that its sweep has found. */
static double own_square(const descent *d, size_t index, const double *block)
{
    const size_t n = d->problem->dimension;
    const double *width = d->width + lane_offset(n, index), *v = block + index % CLM_LANES;
    double sum = 0;
    for (size_t i = 0; i < n * CLM_LANES; i += CLM_LANES) {
        const double length = width[i] > 0 ? v[i] / (OWN_UNIT * width[i]) : 0;
        sum += length * length;
    }
    return sum;
}

static bool stepping(lane l) { return lane_busy(l) && l.is->phase < LANE_SWEEPING; }

/* An unused pair is still multiplied by zero, so it must be finite. */
static void erase_pair(const descent_block *b, size_t pair, size_t l)
{
    for (size_t j = pair * b->dimension; j < (pair + 1) * b->dimension; j++)
        b->y[j * CLM_LANES + l] = 0;
}

static void judge_trials(descent *d, const descent_block *b, size_t block, double *accept,
                         double *gamma)
{
    const size_t newest = d->newest[block];
    step_products step;
    d->kernels->measure(b, newest, &step);
    for (size_t l = 0; l < b->lanes; l++) {
        const size_t index = block * CLM_LANES + l;
        const lane current = lane_at(d, index);
        if (stepping(current) && current.is->sweeps > 0)
            step.ss[l] = own_square(d, index, b->s + newest * b->dimension * CLM_LANES);
        const trial t = {d->trials.energy[index], step.sy[l], step.yy[l], step.gs[l], step.ss[l]};
        const verdict v = stepping(current) ? lane_judge(current, &t) : (verdict){false, 0};
        accept[l] = v.accept;
        b->rho[newest * CLM_LANES + l] = v.rho;
        if (!isfinite(t.sy))
            erase_pair(b, newest, l);
        /* Before any curvature is known only the direction matters. A tiny gamma keeps a steep
         * gradient from overflowing, and variables from heading for distant bounds. */
        const double size = fabs(current.has->energy);
        gamma[l] = current.has->gamma > 0 ? current.has->gamma : 1e-20 / (size > 1e-200 ? size : 1);
    }
}

static void fit_metric(descent *d, const descent_block *b, size_t block)
{
    const size_t newest = d->newest[block];
    double yy[CLM_LANES] = {0};
    bool any = false;
    for (size_t l = 0; l < b->lanes; l++) {
        const lane current = lane_at(d, block * CLM_LANES + l);
        const double rho = b->rho[newest * CLM_LANES + l];
        if (stepping(current) && current.is->steps >= UNFITTED_STEPS && rho != 0) {
            yy[l] = 1 / (rho * current.has->gamma);
            any = true;
        }
    }
    if (any)
        d->kernels->learn(b, newest, yy);
}

static void step_block(void *shared, size_t block, size_t worker)
{
    (void)worker;
    descent *d = shared;
    descent_block b = block_at(d, block);
    for (const lane_counts *first = d->counts + block * CLM_LANES; b.lanes > 0; b.lanes--)
        if (first[b.lanes - 1].phase > LANE_ENDED && first[b.lanes - 1].phase != LANE_APART)
            break;
    if (b.lanes == 0)
        return;

    d->steps[block]++;
    d->newest[block] = d->newest[block] + 1 < d->pairs ? d->newest[block] + 1 : 0;
    double accept[CLM_LANES] = {0}, gamma[CLM_LANES] = {0}, length[CLM_LANES] = {0};
    judge_trials(d, &b, block, accept, gamma);

    direction_products direction;
    d->kernels->direct(&b, d->newest[block], accept, gamma, &direction);
    uint32_t stopped = 0; /* lanes that have left L-BFGS in this step */
    for (size_t l = 0; l < b.lanes; l++) {
        const size_t index = block * CLM_LANES + l;
        const lane current = lane_at(d, index);
        if (!stepping(current) || current.is->phase == LANE_PROBING)
            continue;
        const double dd = current.is->sweeps ? own_square(d, index, b.direction) : direction.dd[l];
        length[l] = lane_step_length(current, direction.gd[l], dd, d->coarse, d->most_steps);
        stopped |= (uint32_t)!stepping(current) << l;
        if (!stepping(current))
            continue;
        if (current.is->fresh && current.has->gamma == 0)
            forget_curvature(d, index);
        if (current.is->fresh && current.is->phase != LANE_SMOOTHED)
            set_smoothing(d, index, NULL);
        ask(d, index);
    }
    d->kernels->move(&b, length);
    if (d->newest[block] % FIT_EVERY == 0)
        fit_metric(d, &b, block);

    for (size_t l = 0, index = block * CLM_LANES; l < b.lanes; l++, index++) {
        const bool sweeping = d->counts[index].phase == LANE_SWEEPING, now = stopped >> l & 1;
        const bool probed = d->counts[index].phase == LANE_PROBING;
        if (probed)
            lane_end(lane_at(d, index), DESCENT_UNTESTED);
        if (sweeping)
            (now ? begin_sweep : step_sweep)(d, index);
        else if (probed || (now && d->counts[index].outcome == DESCENT_UNTESTED))
            test_end(d, &b, index, probed);
    }
}

static void leave_other(descent *d, size_t index)
{
    const lane l = lane_at(d, index);
    const descent_end end = d->other->result(d->others_state, index);
    lane_put(d->x, d->problem->dimension, index, d->other->point(d->others_state, index));
    lane_take_over(l, &end);
    if (end.outcome == DESCENT_UNTESTED && l.is->sweeps > 0 &&
        !lane_pass_if_swept(l, &d->sweeps[index]))
        descent_examine(d, index);
}

/* Without a gradient a sweep's step costs one call and any other 2n + 1, so those wait. */
static bool step_singly(descent *d)
{
    bool asked = false;
    for (size_t index = 0; index < d->blocks * CLM_LANES; index++) {
        if (d->counts[index].phase == LANE_SWEEPING)
            step_sweep(d, index);
        else if (d->other && d->counts[index].phase == LANE_APART &&
                 !d->other->step(d->others_state, index))
            leave_other(d, index);
        asked = asked || (!by_sqp(d->problem) && d->trials.slots[index].wanted);
    }
    return asked;
}

static void augment(descent *d, size_t index)
{
    const lane l = lane_at(d, index);
    descent_end end;
    if (!l.is->fresh || lagrangian_review(d->lagrangian, index, &d->trials, &end)) {
        lagrangian_augment(d->lagrangian, index, &d->trials);
        return;
    }
    lane_take_over(l, &end);
    l.has->start = end.fell ? INFINITY : end.energy;
}

void descent_step(descent *d, crew *threads)
{
    for (size_t index = 0; d->lagrangian && index < d->blocks * CLM_LANES; index++)
        if (descent_busy(d, index))
            augment(d, index);
    if (d->other)
        bench_clear(&d->bench);
    if (by_sqp(d->problem))
        step_singly(d);
    else if (!d->trials.steps || !step_singly(d))
        parallel_even(d->other ? NULL : threads, d->blocks, step_block, d);
}

bool descent_take(descent *d, size_t index, descent_end *end, double *x)
{
    const lane l = lane_at(d, index);
    if (l.is->phase != LANE_ENDED)
        return false;
    l.is->phase = LANE_IDLE;
    *end = (descent_end){
        .outcome = (descent_outcome)l.is->outcome,
        .energy = l.has->energy,
        .accuracy = l.has->accuracy,
        .gamma = l.is->sweeps ? 0 : l.has->gamma,
        .ground = (ground)l.is->ground,
        .fell = !(fabs(l.has->start - l.has->energy) <= l.has->accuracy),
        .steps = l.is->steps + l.is->swept_calls /
                                   (d->trials.steps ? difference_calls(d->problem->dimension) : 1)};
    descent_point(d, index, x);
    if (d->lagrangian)
        lagrangian_show(d->lagrangian, index, end);
    if (by_sqp(d->problem)) {
        const descent_end others = d->other->result(d->others_state, index);
        end->values = others.values;
        end->multipliers = others.multipliers;
    }
    return true;
}

void descent_widths(const descent *d, size_t index, double *widths)
{
    const problem *p = d->problem;
    lane_get(d->width, p->dimension, index, widths);
    if (p->constraint_count == 0)
        return;
    /* A point far nearer to 0 than the scales shows that they are too large. */
    const double *x = d->other ? d->other->point(d->others_state, index) : NULL;
    double reach = x ? 0 : 1;
    for (size_t j = 0; x && j < p->dimension; j++)
        reach = fmax(reach, fabs(x[j]) * sqrt(d->shape->weight[j]));
    for (size_t j = 0; j < p->dimension; j++)
        widths[j] = CONSTRAINED_WIDTH * fmin(reach, 1) * d->shape->scale[j];
}

double descent_energy(const descent *d, size_t index)
{
    if (d->counts[index].phase == LANE_APART)
        return d->other->energy(d->others_state, index);
    return d->counts[index].phase > LANE_SMOOTHED && !d->lagrangian ? d->values[index].energy
                                                                    : INFINITY;
}

void descent_point(const descent *d, size_t index, double *x)
{
    if (d->counts[index].phase == LANE_APART)
        memcpy(x, d->other->point(d->others_state, index), d->problem->dimension * sizeof *x);
    else
        lane_get(d->counts[index].steps ? d->x : d->trials.x, d->problem->dimension, index, x);
}

bool descent_near(const descent *d, size_t index, const double *x, double radius, size_t first)
{
    const size_t n = d->problem->dimension;
    const bool apart = d->counts[index].phase == LANE_APART;
    const double *at =
        apart ? d->other->point(d->others_state, index) : d->x + lane_offset(n, index);
    const size_t stride = apart ? 1 : CLM_LANES;
    for (size_t count = 0, j = first; count < n; count++, j = j + 1 < n ? j + 1 : 0)
        if (fabs(at[j * stride] - x[j]) > radius * d->shape->scale[j])
            return false;
    return true;
}

void descent_give_up(descent *d, size_t index)
{
    const size_t n = d->problem->dimension, start = lane_offset(n, index);
    if (d->counts[index].phase == LANE_APART) {
        d->other->stop(d->others_state, index);
        leave_other(d, index);
        return;
    }
    /* Withdraw the trial, which nobody will count. */
    for (size_t j = 0; j < n; j++)
        d->trials.x[start + j * CLM_LANES] = d->x[start + j * CLM_LANES];
    d->trials.slots[index].wanted = 0;
    lane_end(lane_at(d, index), DESCENT_GAVE_UP);
}
