/* Makes the final fit under constraints. The general search finds the answer, and this aide takes
 * the factor and the constraints' Jacobian there, from which the standard errors follow. */
#include "problem/difference.h"
#include "strategy/strategy.h"

#include <string.h>

static const double SHARE = 0.05;
/* A difference's step is at least this share of the usual one. */
static const double SHORTEST = 1e-3;

typedef struct measurer {
    batch batch;
    uint64_t asked, has_news;
} measurer;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    (void)team;
    measurer *m = store_scratch(s, 1, sizeof *m);
    if (!m)
        return NULL;
    batch_init(&m->batch, s, w->problem, members, NULL);
    residuals_extend(&m->batch, s, members);
    m->batch.raw = true;
    KEEP_WORDS(s, m, asked);
    KEEP_WORDS(s, m, has_news);
    return m;
}

static batch *current(void *self) { return &((measurer *)self)->batch; }

static bool has_work(const world *w)
{
    const final_fit *fit = &w->fit;
    return fit->answer && isfinite(fit->answer->energy) &&
           (!isfinite(fit->level.energy) ||
            memcmp(fit->x, fit->answer->x, w->problem->dimension * sizeof *fit->x) != 0);
}

/* A parameter's value tells its size better than a wide range does, unless it is about 0. */
static void ask(measurer *m, const world *w)
{
    const double *x = w->fit.answer->x;
    double *steps = batch_factor(&m->batch, 0);
    lane_put(m->batch.x, w->problem->dimension, 0, x);
    for (size_t j = 0; j < w->problem->dimension; j++)
        steps[j] = difference_usual_step(fmax(fabs(x[j]), SHORTEST * w->shape.scale[j]), x[j]);
    m->batch.slots[0] = (slot){.wanted = 1, .residuals = RESIDUALS_FINE_FACTOR};
    m->asked = 1;
}

static void step(void *self, context *c)
{
    measurer *m = self;
    m->has_news |= m->asked;
    m->asked = 0;
    batch_clear(&m->batch);
    if (!m->has_news && has_work(c->world))
        ask(m, c->world);
}

/* A point that has failed is entered too, so that it is not tried for ever. */
static void teach(void *self, world *w)
{
    measurer *m = self;
    const batch *b = &m->batch;
    if (!m->has_news)
        return;
    m->has_news = 0;
    const bool failed = !isfinite(b->energy[0]);
    w->fit.level = (level){failed ? 0 : b->energy[0], failed ? 0 : LEVEL_SHARE * b->energy[0]};
    lane_get(b->x, b->dimension, 0, w->fit.x);
    for (size_t i = 0; i < factor_size(b->dimension); i++)
        w->fit.factor[i] = failed ? NAN : batch_factor(b, 0)[i];
    memcpy(w->fit.normals, batch_jacobian(b, 0), b->constraints * b->dimension * sizeof(double));
}

static need needs(const void *self, const world *w)
{
    if (((const measurer *)self)->asked)
        return (need){.share = INFINITY, .before_end = true};
    const uint64_t calls = residuals_calls(w->problem, &(slot){.residuals = RESIDUALS_FINE_FACTOR});
    return has_work(w) ? (need){SHARE, (double)calls, true} : (need){0};
}

static bool serves(const settings *s, const problem *p)
{
    (void)s;
    return p->residuals && p->constraint_count;
}

const strategy measure_fit_strategy = {.name = "survey",
                                       .serves = serves,
                                       .needs = needs,
                                       .teach = teach,
                                       .members = 1,
                                       .create = create,
                                       .batch = current,
                                       .step = step};
