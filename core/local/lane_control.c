#include "local/lane_control.h"

#include <float.h>
#include <math.h>

/* Armijo's share of the promised fall that a trial must deliver. */
static const double SUFFICIENT_FALL = 1e-4;
/* A failed trial shortens the step to within these factors. */
static const double LEAST_BACKTRACK = 0.1, MOST_BACKTRACK = 0.5;
/* How fast steps may lengthen; after a failure more slowly, or every other trial would fail. */
static const double GROWTH = 3, RECOVERY = 2;

/* A phase is over when steps promise less than this share of the energy... */
static const double ENERGY_TOLERANCE[] = {
    [LANE_SMOOTHED] = EASIER_TOLERANCE, [LANE_COARSE] = 2e-7, [LANE_EXACT] = 2 * DBL_EPSILON};
/* ...or are shorter than this, which ends a minimum whose energy is 0... */
static const double STEP_TOLERANCE[] = {
    [LANE_SMOOTHED] = 1e-4, [LANE_COARSE] = 1e-6, [LANE_EXACT] = 1e-11};
/* ...this many times in a row: one short step may only mean that the curvature was misjudged. */
static const uint64_t QUIET_STEPS[] = {[LANE_SMOOTHED] = 2, [LANE_COARSE] = 2, [LANE_EXACT] = 3};
enum { HOPELESS_STEPS = 2 };

/* An energy that is a difference of large terms has rounding errors far above its own last digit.
 * Its accuracy is this multiple of the largest that was seen. */
static const double NOISE_MARGIN = 8;
/* In grains: the accuracy of a minimum is at least the first, and at most the second. */
static const double BEST_ACCURACY = 500, WORST_ACCURACY = 1e5;

/* A descent that takes more than so many steps, and so many for each variable, may be crawling for
 * want of scales. */
enum { SLOW_STEPS = 200, SLOW_STEPS_PER_VARIABLE = 20 };
/* Along a kink, each sweep gains a little, for ever. */
enum { MOST_SWEEPS = 20, MOST_SWEEPS_ON_KINK = 4 };

/* Until it is tested, a minimum whose energy is 0 is known only to the energy of a step of this
 * length. */
static const double UNSEEN_STEP = 3e-11;

/* Beyond these, sums of squares would soon overflow. */
static const double RUNAWAY_STEP = 1e60, RUNAWAY_ENERGY = -1e140;

/* fmax and fmin without their care for NaN, which makes them calls. */
static double larger(double a, double b) { return a > b ? a : b; }
static double smaller(double a, double b) { return a < b ? a : b; }

void lane_begin(lane l, const descent_job *job, lane_phase phase, size_t dimension)
{
    *l.is = (lane_counts){.phase = phase,
                          .fresh = 1,
                          .sweep_due = job->careful ? 1
                                       : job->rough > 0
                                           ? UINT64_MAX
                                           : SLOW_STEPS + SLOW_STEPS_PER_VARIABLE * dimension};
    *l.has = (lane_values){.energy = INFINITY,
                           .gamma = job->gamma,
                           .radius = job->step,
                           .bar = job->bar,
                           .haste = job->haste,
                           .rough = job->rough};
}

void lane_end(lane l, descent_outcome outcome)
{
    l.is->phase = LANE_ENDED;
    l.is->outcome = outcome;
}

static verdict judge_first(lane l, double energy)
{
    l.is->fresh = l.is->quiet = l.is->hopeless = 0;
    l.has->energy = isfinite(energy) ? energy : INFINITY;
    l.has->start = l.is->steps == 1 ? l.has->energy : l.has->start;
    l.has->noise = 0;
    l.has->limit = INFINITY;
    l.has->stretch = 1;
    if (!isfinite(energy))
        lane_end(l, DESCENT_INVALID);
    return (verdict){true, 0};
}

verdict lane_judge(lane l, const trial *t)
{
    l.is->steps++;
    if (l.is->fresh)
        return judge_first(l, t->energy);
    if (l.is->phase == LANE_PROBING)
        return (verdict){false, isfinite(t->energy) && t->sy > 1e-290 ? 1 / t->sy : 0};

    lane_values *v = l.has;
    const double rise = t->energy - v->energy, length = sqrt(t->ss);
    const bool finite = isfinite(rise) && isfinite(t->sy);
    const bool accept = finite && rise <= SUFFICIENT_FALL * smaller(t->gs, 0);
    const double gamma = t->sy / t->yy;
    bool curved = finite && t->sy > 1e-290 && gamma > 0 && isfinite(gamma);

    v->hint = curved ? gamma : v->hint;
    v->noise = finite && l.is->quiet ? larger(v->noise, fabs(rise - t->gs - t->sy / 2)) : 0;
    if (accept) {
        v->energy = t->energy;
        v->pace = (v->pace - rise) / 2;
        v->radius = larger(v->radius, GROWTH * length);
        /* If a step has failed and a shorter one is lost in rounding, none is left to try. */
        v->limit = length == 0 && isfinite(v->limit) ? 0 : RECOVERY * v->limit;
        v->stretch = curved ? 1 : GROWTH * v->stretch;
    } else {
        /* To the lowest point of the parabola along the step. A trial far past it has met a wall,
         * whose curvature says nothing about the place where the lane stands. */
        const double lowest = finite ? t->gs / (2 * (t->gs - rise)) : 0;
        curved = curved && lowest > LEAST_BACKTRACK;
        v->limit = length * clamp(lowest, LEAST_BACKTRACK, MOST_BACKTRACK);
        v->stretch = 1;
    }
    if (curved)
        v->gamma = gamma;
    if (v->energy < RUNAWAY_ENERGY || (accept && length > RUNAWAY_STEP))
        lane_end(l, DESCENT_RUNAWAY);
    return (verdict){accept, curved ? 1 / t->sy : 0};
}

static void end_phase(lane l, bool coarse)
{
    const bool rough = l.has->rough > 0;
    if (l.is->phase == LANE_EXACT || (rough && l.is->phase == LANE_COARSE)) {
        lane_values *v = l.has;
        v->accuracy += NOISE_MARGIN * v->noise;
        v->accuracy += v->gamma > 0 ? UNSEEN_STEP * UNSEEN_STEP / v->gamma : 0;
        lane_end(l, rough ? DESCENT_GAVE_UP : DESCENT_UNTESTED);
        return;
    }
    l.is->phase = l.is->phase == LANE_SMOOTHED && coarse ? LANE_COARSE : LANE_EXACT;
    l.is->fresh = 1;
}

/* Counts the steps that promise next to nothing, and tells whether there have been enough. */
static bool settled(lane l, double promise, double length)
{
    const uint64_t phase = l.has->rough > 0 ? LANE_SMOOTHED : l.is->phase;
    const bool rough = l.has->rough > 0 && l.is->phase != LANE_SMOOTHED;
    const double tolerance = rough ? l.has->rough : ENERGY_TOLERANCE[phase];
    const double size = fabs(l.has->energy);
    if (promise > larger(tolerance, l.has->tolerance) * size && length > STEP_TOLERANCE[phase]) {
        l.is->quiet = 0;
        return false;
    }
    /* Generous, since a narrow valley hides most of what is left. Less so after an end at the
     * user's tolerance, or plainly different energies would count as one minimum found again. */
    const double allowed = l.has->tolerance * size;
    if (l.is->quiet == 0)
        l.has->accuracy = (promise < allowed ? smaller(1e3 * promise, allowed) : 1e3 * promise) +
                          LEVEL_SHARE * size;
    /* A step that is being stretched is short only for now. */
    if (l.has->stretch == 1 || l.has->stretch > 1e6 || promise == 0)
        l.is->quiet++;
    return l.is->quiet >= QUIET_STEPS[phase] || promise == 0;
}

static bool hopeless(lane l, double promise)
{
    const lane_values *v = l.has;
    const bool slow = l.is->phase != LANE_SMOOTHED && v->gamma > 0 && v->stretch == 1 &&
                      larger(promise, v->pace) < v->haste * (v->energy - v->bar);
    l.is->hopeless = slow ? l.is->hopeless + 1 : 0;
    return l.is->hopeless >= HOPELESS_STEPS;
}

double lane_step_length(lane l, double gd, double dd, bool coarse, uint64_t most_steps)
{
    lane_values *v = l.has;
    if (l.is->phase == LANE_EXACT && l.is->steps >= l.is->sweep_due) {
        l.is->sweep_due = 2 * l.is->steps + SLOW_STEPS;
        lane_begin_sweep(l);
        return 0;
    }
    if (!isfinite(gd) || !isfinite(dd) || gd > 0) {
        /* A finite energy with no usable gradient is a case for a sweep. */
        const bool exact = l.is->phase == LANE_EXACT && v->rough == 0;
        if (v->gamma == 0 || l.is->sweeps > 0)
            lane_end(l, exact              ? DESCENT_UNTESTED
                        : l.is->steps == 1 ? DESCENT_INVALID
                                           : DESCENT_GAVE_UP);
        v->gamma = 0;
        l.is->fresh = 1;
        return 0;
    }

    /* With no curvature to go by, the step is as long as it may be. */
    const double norm = sqrt(dd);
    const double allowed = norm > 0 ? smaller(v->radius, v->limit) / norm : 0;
    const double factor = v->gamma > 0 ? smaller(v->stretch, allowed) : allowed;
    const double promise = -factor * gd;

    if (settled(l, promise, factor * norm))
        end_phase(l, coarse);
    else if (hopeless(l, v->gamma > 0 ? -gd : promise) || l.is->steps >= most_steps)
        lane_end(l, DESCENT_GAVE_UP);
    return lane_busy(l) && !l.is->fresh ? factor : 0;
}

void lane_pass(lane l, double grain)
{
    lane_values *v = l.has;
    const double most = larger(WORST_ACCURACY * grain, v->tolerance * fabs(v->energy));
    v->accuracy = clamp(v->accuracy, BEST_ACCURACY * grain, most);
    l.is->ground = GROUND_BOWL;
    lane_end(l, DESCENT_CONVERGED);
}

static double accuracy_after(lane l, const sweep *w)
{
    return larger(LEVEL_SHARE, l.has->tolerance) * fabs(l.has->energy) + 2 * w->noise;
}

static void pass_as_swept(lane l, const sweep *w, ground least)
{
    l.has->accuracy = accuracy_after(l, w);
    l.is->ground = w->ground > least ? w->ground : least;
    lane_end(l, DESCENT_CONVERGED);
}

bool lane_pass_if_swept(lane l, const sweep *w)
{
    if (l.has->swept - l.has->energy > accuracy_after(l, w))
        return false;
    pass_as_swept(l, w, GROUND_BOWL);
    return true;
}

void lane_take_over(lane l, const descent_end *end)
{
    lane_values *v = l.has;
    if (l.is->steps++ == 0) {
        v->start = end->fell ? INFINITY : end->energy;
        v->gamma = end->gamma;
    }
    l.is->swept_calls += end->steps;
    l.is->ground = end->ground;
    v->energy = end->energy;
    v->accuracy = end->accuracy;
    lane_end(l, end->outcome);
}

void lane_begin_sweep(lane l)
{
    l.is->phase = LANE_SWEEPING;
    l.is->sweeps++;
}

void lane_end_sweep(lane l, const sweep *w)
{
    lane_values *v = l.has;
    const double before = v->energy;
    v->energy = w->energy;
    const double gain = before - v->energy, accuracy = accuracy_after(l, w);
    const bool creeping = w->ground == GROUND_KINK && l.is->sweeps >= MOST_SWEEPS_ON_KINK;
    if (w->runaway) {
        lane_end(l, DESCENT_RUNAWAY);
    } else if (creeping || l.is->sweeps >= MOST_SWEEPS) {
        pass_as_swept(l, w, GROUND_KINK);
    } else {
        /* Only a sweep that has left the point where it was can vouch for it later. */
        v->swept = gain <= accuracy ? v->energy : INFINITY;
        v->gamma = 1;
        v->radius = INFINITY;
        v->pace = gain;
        l.is->phase = LANE_EXACT;
        l.is->fresh = 1;
    }
}
