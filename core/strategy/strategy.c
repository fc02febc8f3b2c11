#include "strategy/strategy.h"

#include <math.h>
#include <string.h>

/* A fresh descent's first step, in scales of each variable. */
static const double FIRST_STEP = 0.2;
/* From the user's first guess it is short, so that the guess's own basin is not missed. */
static const double STEP_FROM_GUESS = 1e-3;
/* A long one strides over ripples and down a funnel, but out of small basins. So the default search
 * draws it, up to this multiple. */
static const double LONGEST_STRIDE = 12;

/* A hurried descent gives up when a step gains less than this share of its height above the bar. */
static const double HASTE = 0.1;
/* One descent in so many is a thousand times more patient. */
enum { PATIENT_ONE_IN = 8 };
/* While the search is not gaining, one in so many may finish if it would enter the table. */
enum { TABLE_ONE_IN = 4 };

/* Two lanes from the start, so that two threads have work, and one more for so many descents, or
 * so much width. */
enum { FIRST_LANES = 2, DESCENTS_PER_LANE = 32, WIDTH_PER_LANE = 2 };

rng draw_start(const context *c, uint64_t round, size_t member)
{
    const world *w = c->world;
    rng stream = rng_stream(w->seed, RNG_START, round * MAX_MEMBERS + member);
    shape_draw(&w->shape, w->problem, c->worker, &stream, member, c->x);
    /* The paper's two methods take their first round exactly as it is given. */
    if (w->shape.starts &&
        (round > 0 || (member >= w->shape.starts && !follows_paper(w->settings))))
        shape_scatter(&w->shape, w->problem, &stream, c->x);
    if (w->problem->start && round == 0 && member == 0)
        memcpy(c->x, w->problem->start, w->problem->dimension * sizeof *c->x);
    return stream;
}

size_t open_lanes(const context *c, size_t lanes)
{
    const world *w = c->world;
    if (w->problem->lanes[0] || sized_by_user(w->settings) ||
        w->settings->method == METHOD_MULTISTART)
        return lanes;
    /* A lane that takes differences is several calls wide by itself. */
    const bool wide = secant_serves(w->problem);
    const size_t by_descents =
        wide ? 1 : FIRST_LANES + c->found->counts.descents / DESCENTS_PER_LANE;
    const size_t by_width =
        (size_t)(w->width / (WIDTH_PER_LANE + (wide ? (double)w->problem->dimension : 0)));
    const size_t open = by_descents > by_width ? by_descents : by_width;
    return open < lanes ? open : lanes;
}

double *smoothing_room(store *s, const world *w)
{
    const clm_smoothing *smoothing = w->problem->smoothing;
    if (!smoothing || w->settings->without & WITHOUT_SMOOTHING)
        return NULL;
    return store_scratch(s, smoothing->parameters, sizeof(double));
}

descent_job fresh_job(const context *c, rng *stream, double *smoothing)
{
    const problem *p = c->world->problem;
    if (p->start && memcmp(c->x, p->start, p->dimension * sizeof *c->x) == 0)
        return (descent_job){.x = c->x, .step = STEP_FROM_GUESS};
    if (smoothing) {
        rng_handle lent = rng_lend(stream);
        c->world->problem->smoothing->draw(context_self(c), &lent.face, smoothing);
    }
    const world *w = c->world;
    const bool varied = stream && !w->problem->moves && w->settings->method != METHOD_MULTISTART;
    const double step = FIRST_STEP * (varied ? rng_log_uniform(stream, 1, LONGEST_STRIDE) : 1);
    return (descent_job){
        .x = c->x, .smoothing = smoothing, .step = step * sqrt((double)w->shape.free_count)};
}

void hurry(const context *c, rng *stream, double bar, descent_job *job)
{
    const world *w = c->world;
    const bool gaining = w->nfev < w->nfev_at_gain + w->nfev_at_gain / 2;
    if (!gaining && rng_below(stream, TABLE_ONE_IN) == 0)
        bar = fmax(bar, w->threshold);
    if (isfinite(bar)) {
        job->bar = bar;
        job->haste = rng_below(stream, PATIENT_ONE_IN) == 0 ? HASTE / 1000 : HASTE;
    }
}

/* Most descents end at a minimum that has been tested before, or too high to matter. */
static bool judge_untested(const context *c, descent *d, size_t lane, descent_end *end,
                           landmark *found)
{
    if (c->minima->recognize(c, end->energy, found)) {
        end->outcome = DESCENT_CONVERGED;
        end->accuracy = found->level.accuracy + end->energy - found->level.energy;
        return true;
    }
    end->outcome = DESCENT_GAVE_UP;
    const landmark lowest = lowest_known(c);
    const bool known_plateau = end->ground == GROUND_FLAT && isfinite(lowest.level.energy) &&
                               end->energy >= lowest.level.energy;
    if (end->energy >= c->world->threshold || known_plateau)
        return true;
    descent_examine(d, lane);
    return false;
}

static void note_proven(const context *c, const descent_end *end)
{
    record *proven = &c->found->compliance.proven;
    const size_t m = c->world->problem->constraint_count;
    if (!(end->energy < proven->energy))
        return;
    record_set(proven, end->energy, c->x, c->id);
    memcpy(proven->extra, end->values, m * sizeof(double));
    memcpy(proven->extra + m, end->multipliers, m * sizeof(double));
    proven->extra[2 * m] = end->accuracy;
}

bool take_descent(context *c, descent *d, size_t lane, uint64_t lineage, descent_end *end)
{
    if (!descent_take(d, lane, end, c->x))
        return false;
    const clm_identity *identity = c->world->problem->identity;
    c->found->counts.invalid += end->outcome == DESCENT_INVALID;
    c->found->counts.runaways += end->outcome == DESCENT_RUNAWAY;
    if (end->outcome != DESCENT_INVALID && identity && identity->valid &&
        !identity->valid(context_self(c), c->x))
        *end = (descent_end){.outcome = DESCENT_INVALID, .energy = INFINITY, .steps = end->steps};

    landmark found = {{end->energy, end->accuracy}, c->x, .width = c->width, .ground = end->ground};
    if (end->outcome == DESCENT_CONVERGED)
        descent_widths(d, lane, c->width);
    if (end->outcome == DESCENT_UNTESTED && !judge_untested(c, d, lane, end, &found))
        return false;
    c->found->counts.descents++;
    /* A start that never moved agrees with nobody. A last polish need not move. */
    found.lineage =
        end->fell || (found.ground == GROUND_BOWL && !c->fresh_starts) ? lineage : NO_LINEAGE;
    if (end->outcome == DESCENT_CONVERGED &&
        found.level.energy - 2 * found.level.accuracy <= c->world->threshold)
        c->minima->enter(c, &found);
    if (end->outcome == DESCENT_CONVERGED && end->multipliers)
        note_proven(c, end);
    return true;
}
