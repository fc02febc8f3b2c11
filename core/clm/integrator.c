/* With a = y + (h/2) k1 and b = y + (3h/4) k2, the pair can be written without storing any k:
 *
 *     end   = y/9 + 4a/9 + 4b/9 + (4h/9) k3
 *     error = ((end - a) - (h/2) k4) / 4
 *
 * That halves the memory traffic, which is what the host's share of the time consists of.
 */
#include "clm/integrator.h"

#include <math.h>

enum { FIRST_STAGE = 2, SECOND_STAGE = 3 };

/* A stiff or broken energy ends the round instead of hanging it. */
enum { MOST_ATTEMPTS = 100000 };
static const double LEAST_STEP = 1e-200;

/* A compressed cluster starts with forces near 1e25, so steps must be able to shrink very fast. */
static const double MOST_SHRINK = 1e-4, MOST_GROWTH = 5, SAFETY = 0.8;
/* After a step into a forbidden region, where there is no error to go by. */
static const double BLIND_SHRINK = 0.1;
/* A member that presses against such a region would creep up to it for ever. */
static const double LEAST_BLIND_SHARE = 1e-30;

void integrator_init(integrator *in, store *s, const problem *p, ring *r)
{
    in->ring = r;
    for (size_t k = 0; k < 4; k++) {
        store_enter(s, "frame", k);
        batch_init(&in->batches[k], s, p, r->dynamics.members,
                   k == SECOND_STAGE ? in->batches[FIRST_STAGE].g : NULL);
        in->lambda[k] = store_reals(s, "lambda", r->blocks * CLM_LANES * p->dimension);
        store_leave(s);
    }
    KEEP_WORDS(s, in, start);
    KEEP_WORDS(s, in, stage);
    KEEP_WORDS(s, in, attempts);
    KEEP_REALS(s, in, left);
    KEEP_REALS(s, in, step);
    KEEP_REALS(s, in, trying);
    KEEP_REALS(s, in, rtol);
    KEEP_REALS(s, in, atol);
}

static frame frame_at(const integrator *in, size_t k)
{
    return (frame){in->batches[k].x, in->lambda[k], in->batches[k].g};
}

static size_t frame_of_stage(const integrator *in, uint64_t stage)
{
    const size_t frames[] = {in->start, FIRST_STAGE, SECOND_STAGE, 1 - in->start};
    return frames[stage];
}

frame integrator_state(const integrator *in) { return frame_at(in, in->start); }
batch *integrator_state_batch(integrator *in) { return &in->batches[in->start]; }
batch *integrator_batch(integrator *in) { return &in->batches[frame_of_stage(in, in->stage)]; }

/* Builds the stage's points and asks for them. False if they are not finite. */
static bool ask_stage(integrator *in, uint64_t stage, crew *threads)
{
    const frame y = integrator_state(in);
    const frame a = frame_at(in, FIRST_STAGE), b = frame_at(in, SECOND_STAGE);
    const double h = in->trying;
    const combination tableau[] = {
        {1, {&y}, {1}, &y, h / 2},
        {1, {&y}, {1}, &a, 3 * h / 4},
        {3, {&y, &a, &b}, {1.0 / 9, 4.0 / 9, 4.0 / 9}, &b, 4 * h / 9},
    };
    const frame to = frame_at(in, frame_of_stage(in, stage));
    if (!ring_combine(in->ring, &tableau[stage - 1], &to, threads))
        return false;
    in->stage = stage;
    integrator_batch(in)->variant = integrator_state_batch(in)->variant;
    batch_want_first(integrator_batch(in), in->ring->dynamics.members);
    return true;
}

static integrator_status begin_step(integrator *in, crew *threads)
{
    in->stage = 0;
    while (in->left > 0) {
        if (++in->attempts > MOST_ATTEMPTS || in->step < LEAST_STEP)
            return INTEGRATOR_STUCK;
        in->trying = fmin(in->step, in->left);
        if (ask_stage(in, 1, threads))
            return INTEGRATOR_ASKS;
        in->step = MOST_SHRINK * in->trying;
    }
    return INTEGRATOR_DONE;
}

integrator_status integrator_begin(integrator *in, double interval, crew *threads)
{
    in->left = interval;
    in->attempts = 0;
    if (in->step == 0) {
        /* Short enough to move no variable by more than the tolerance. */
        const frame y = integrator_state(in);
        const double reach = ring_bend(in->ring, &y, &y, interval, in->rtol, in->atol, threads);
        in->step = interval / (isfinite(reach) ? fmax(reach, 1) : 1);
    }
    return begin_step(in, threads);
}

static bool energies_finite(integrator *in)
{
    const double *energy = integrator_batch(in)->energy;
    for (size_t i = 0; i < in->ring->dynamics.members; i++)
        if (!isfinite(energy[i]))
            return false;
    return true;
}

static integrator_status retreat(integrator *in, crew *threads)
{
    in->step = BLIND_SHRINK * in->trying;
    /* Each retreat counts for much, so that creeping ends soon. */
    in->attempts += MOST_ATTEMPTS / 100;
    if (in->step < LEAST_BLIND_SHARE * in->left)
        in->step = 0;
    return begin_step(in, threads);
}

integrator_status integrator_resume(integrator *in, crew *threads)
{
    if (!energies_finite(in))
        return retreat(in, threads);
    if (in->stage < 3)
        return ask_stage(in, in->stage + 1, threads) ? INTEGRATOR_ASKS : retreat(in, threads);

    const frame a = frame_at(in, FIRST_STAGE), end = frame_at(in, 1 - in->start);
    const double error =
        ring_bend(in->ring, &a, &end, in->trying / 2, in->rtol, in->atol, threads) / 4;
    if (!isfinite(error))
        return retreat(in, threads);

    const double factor = fmin(fmax(SAFETY / cbrt(error), MOST_SHRINK), MOST_GROWTH);
    const bool cut_short = in->trying < in->step;
    if (error <= 1) {
        in->start = 1 - in->start;
        in->left -= in->trying;
    }
    /* A step that the interval's end cut short is no reason to shorten the next. */
    in->step = error <= 1 && cut_short ? fmax(in->step, factor * in->trying) : factor * in->trying;
    return begin_step(in, threads);
}
