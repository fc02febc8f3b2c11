/* Makes the final fit. Near a minimum the energy is too coarse to tell the last digits, and among
 * equal minima rounding picks the lowest. So the answer is this aide's point, for as long as
 * nothing is clearly lower. It begins at the user's guess, whose minimum thereby wins a tie. */
#include "problem/residuals.h"
#include "strategy/fitting.h"

#include <string.h>

static const double SHARE = 0.25, USUAL_CALLS = 20;
static const double DAMPING = 1e-6, DAMPING_FROM_GUESS = 1;
/* A descent that the search has overtaken gives up. */
static const double HASTE = 1, HASTE_FROM_GUESS = 0.01;
/* A best point that is no minimum yet is left to whoever found it until the run is this much older.
 */
static const double STALE = 1.5;
/* A fall of less than this share is no reason to begin again after a descent that gave up. */
static const double SLIGHT = 1e-9;
enum { MOST_TIE_BREAKS = 8 };

typedef struct finisher {
    marquardt *descent;
    uint64_t jobs, tie_breaks, has_news;
    double done_for; /* the best energy that has been taken on */
    level level;
    double *x;
} finisher;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    (void)team;
    finisher *f = store_scratch(s, 1, sizeof *f);
    if (!f)
        return NULL;
    f->descent = marquardt_create(s, w->problem, &w->shape, members);
    f->done_for = INFINITY;
    KEEP_WORDS(s, f, jobs);
    KEEP_WORDS(s, f, tie_breaks);
    KEEP_WORDS(s, f, has_news);
    KEEP_REALS(s, f, done_for);
    KEEP_REALS(s, f, level);
    f->x = store_reals(s, "x", w->problem->dimension);
    return f;
}

static batch *current(void *self) { return marquardt_batch(((finisher *)self)->descent); }

static bool is_behind(const finisher *f, const world *w)
{
    return w->best->energy < w->fit.level.energy - w->fit.level.accuracy &&
           w->best->energy < f->done_for * (1 - SLIGHT);
}

static bool has_work(const finisher *f, const world *w)
{
    return is_behind(f, w) || (w->fit.likelier && f->tie_breaks < MOST_TIE_BREAKS);
}

static void begin(finisher *f, const world *w)
{
    marquardt_job job = {.x = w->best->x, .damping = DAMPING, .haste = HASTE, .finish = true};
    if (f->jobs++ == 0 && w->problem->start && !residuals_can_sample(w->problem)) {
        job.x = w->problem->start;
        job.damping = DAMPING_FROM_GUESS;
        job.haste = HASTE_FROM_GUESS;
    } else if (is_behind(f, w)) {
        f->done_for = w->best->energy;
    } else {
        f->tie_breaks++;
        job.x = w->fit.likelier;
    }
    marquardt_start(f->descent, 0, &job);
}

static void step(void *self, context *c)
{
    finisher *f = self;
    descent_end end;
    marquardt_set_bar(f->descent, 0, c->world->best->energy);
    marquardt_step(f->descent, context_self(c));
    if (take_fit(c, f->descent, 0, &end)) {
        enter_fit(c, f->descent, 0, NO_LINEAGE, &end);
        f->has_news = isfinite(end.energy);
        f->level = (level){end.energy, fmax(end.accuracy, SLIGHT * end.energy)};
        memcpy(f->x, c->x, c->world->problem->dimension * sizeof *f->x);
    }
    if (marquardt_idle(f->descent, 0) && !f->has_news && has_work(f, c->world))
        begin(f, c->world);
}

static void teach(void *self, world *w)
{
    finisher *f = self;
    const size_t n = w->problem->dimension;
    if (f->has_news && f->level.energy <= w->fit.level.energy + w->fit.level.accuracy) {
        w->fit.level = f->level;
        memcpy(w->fit.x, f->x, n * sizeof *f->x);
        memcpy(w->fit.factor, marquardt_factor(f->descent, 0), factor_size(n) * sizeof(double));
    }
    f->has_news = 0;
}

static need needs(const void *self, const world *w)
{
    const finisher *f = self;
    if (!marquardt_idle(f->descent, 0))
        return (need){.share = INFINITY, .before_end = true};
    const bool now = w->best_is_lowest || (double)w->nfev > STALE * (double)w->nfev_at_gain;
    return has_work(f, w) ? (need){now ? SHARE : 0, USUAL_CALLS, true} : (need){0};
}

static bool serves(const settings *s, const problem *p)
{
    return residuals_guide(p) && s->phases[s->phase_count - 1].polish;
}

const strategy finish_fit_strategy = {.name = "least_squares",
                                      .serves = serves,
                                      .needs = needs,
                                      .teach = teach,
                                      .members = 1,
                                      .create = create,
                                      .batch = current,
                                      .step = step};
