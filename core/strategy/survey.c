/* The first few calls of every run. They give it a result however small its budget, and one that is
 * no worse than any start that the user has given. They also check the gradient: over a short step,
 * the energy must rise as the gradients at the two ends say. */
#include "problem/prior.h"
#include "strategy/strategy.h"

#include <float.h>
#include <math.h>

enum { PLACES = 2, STEPS = 2, POINTS_AT_PLACE = 1 + STEPS };

/* In scales of the prior. A wrong gradient is wrong by the same share over both steps; curvature
 * and rounding are not, which is what prevents false alarms. */
static const double STEP[STEPS] = {1e-5, 1e-6};
static const double WRONG_SHARE = 1e-3, AGREEMENT = 0.1;

typedef struct survey {
    batch points;
    uint64_t steps;
    uint64_t given; /* the starts that have been asked for */
} survey;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    (void)team;
    survey *v = store_scratch(s, 1, sizeof *v);
    if (!v)
        return NULL;
    batch_init(&v->points, s, w->problem, members, NULL);
    v->points.raw = true;
    KEEP_WORDS(s, v, steps);
    KEEP_WORDS(s, v, given);
    return v;
}

static batch *current(void *self) { return &((survey *)self)->points; }

static void ask_places(survey *v, const context *c)
{
    const problem *p = c->world->problem;
    const size_t n = p->dimension;
    for (size_t place = 0; place < PLACES; place++) {
        rng stream = draw_start(c, 0, place);
        const size_t first = place * POINTS_AT_PLACE;
        for (size_t point = first; point < CLM_LANES; point++)
            lane_put(v->points.x, n, point, c->x);
        for (size_t j = 0; j < n; j++) {
            /* No entry is small, so that every variable is checked. */
            const double size = (0.5 + rng_uniform(&stream)) * c->world->shape.scale[j];
            const bool held = p->integer && p->integer[j];
            const double way = held ? 0 : rng_bits(&stream) & 1 ? size : -size;
            for (size_t k = 0; k < STEPS; k++)
                v->points.x[j * CLM_LANES + first + 1 + k] =
                    clamp(c->x[j] + STEP[k] * way, p->lower[j], p->upper[j]);
        }
    }
    for (size_t point = 0; point < (size_t)PLACES * POINTS_AT_PLACE; point++)
        batch_want(&v->points, point);
}

static size_t given_starts(const problem *p)
{
    return p->prior && p->prior->kind == PRIOR_FILE ? p->prior->rows.count : 0;
}

/* As they are in the file, whatever noise the strategies add to them. */
static void ask_given(survey *v, const context *c)
{
    const problem *p = c->world->problem;
    for (size_t point = 0; point < CLM_LANES && v->given < given_starts(p); point++) {
        const double *row = p->prior->rows.x + v->given++ * p->dimension;
        for (size_t j = 0; j < p->dimension; j++)
            c->x[j] = clamp(row[j], p->lower[j], p->upper[j]);
        batch_ask_energy(&v->points, point, c->x);
    }
}

/* By what share the rise between two points differs from the trapezoid rule's. 0 if that may be
 * rounding, or if the step is too long for the rule: the prior may be far too wide. */
static double discrepancy(const batch *b, size_t from, size_t to)
{
    double expected = 0, squares = 0, bend = 0;
    for (size_t row = 0; row < b->dimension * CLM_LANES; row += CLM_LANES) {
        const double step = b->x[row + to] - b->x[row + from];
        const double term = (b->g[row + from] + b->g[row + to]) / 2 * step;
        expected += term;
        squares += term * term;
        bend += fabs((b->g[row + to] - b->g[row + from]) * step);
    }
    const double rise = b->energy[to] - b->energy[from];
    const double rounding = 1e3 * DBL_EPSILON * fabs(b->energy[from]);
    if (rise == 0 || !(fabs(rise - expected) > rounding + bend))
        return 0;
    return (rise - expected) / (sqrt(squares) + fabs(rise));
}

static bool gradient_is_wrong(const batch *b, size_t first)
{
    const double far = discrepancy(b, first, first + 1), near = discrepancy(b, first, first + 2);
    const double far_slope = (b->energy[first + 1] - b->energy[first]) / STEP[0];
    const double near_slope = (b->energy[first + 2] - b->energy[first]) / STEP[1];
    return fabs(far) > WRONG_SHARE && fabs(far - near) < AGREEMENT * fabs(far) &&
           fabs(far_slope - near_slope) < AGREEMENT * fabs(far_slope);
}

static void step(void *self, context *c)
{
    survey *v = self;
    const uint64_t done = v->steps++;
    for (size_t place = 0; done == 1 && place < PLACES; place++)
        if (problem_has_gradient(c->world->problem))
            c->found->counts.wrong_gradient |=
                gradient_is_wrong(&v->points, place * POINTS_AT_PLACE);
    const problem *p = c->world->problem;
    if (done == 0 && problem_has_gradient(p))
        ask_places(v, c);
    else if (done == 0 && p->start)
        batch_ask_energy(&v->points, 0, p->start);
    else
        ask_given(v, c);
}

static need needs(const void *self, const world *w)
{
    const survey *v = self;
    const bool more =
        v->steps == 0 || v->given < given_starts(w->problem) || batch_wanted(&v->points);
    return (need){.share = more ? INFINITY : 0, .before_end = more};
}

static bool serves(const settings *s, const problem *p)
{
    (void)s, (void)p;
    return true;
}

const strategy survey_strategy = {.name = "survey",
                                  .serves = serves,
                                  .needs = needs,
                                  .members = CLM_LANES,
                                  .create = create,
                                  .batch = current,
                                  .step = step};
