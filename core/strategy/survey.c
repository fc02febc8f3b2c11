/* The first few calls of every run. They give it a result however small its budget, and they check
 * the gradient: over a short step, the energy must rise as the gradients at the two ends say. */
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
    uint64_t asked;
} survey;

static void *create(store *s, const world *w, size_t members, size_t team)
{
    (void)team;
    survey *v = store_scratch(s, 1, sizeof *v);
    if (!v)
        return NULL;
    batch_init(&v->points, s, w->problem, members, NULL);
    KEEP_WORDS(s, v, asked);
    return v;
}

static batch *current(void *self) { return &((survey *)self)->points; }

static bool has_gradient(const problem *p) { return p->plugin->gradient || p->lanes[0]; }

static void ask(survey *v, const context *c)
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
            const double way = rng_bits(&stream) & 1 ? size : -size;
            for (size_t k = 0; k < STEPS; k++)
                v->points.x[j * CLM_LANES + first + 1 + k] =
                    clamp(c->x[j] + STEP[k] * way, p->lower[j], p->upper[j]);
        }
    }
    /* Without a gradient there is nothing to check, and the places alone keep two threads busy. */
    for (size_t point = 0; point < (size_t)PLACES * POINTS_AT_PLACE; point++)
        if (has_gradient(p) || point % POINTS_AT_PLACE == 0)
            batch_want(&v->points, point);
}

/* By what share the rise between two points differs from the trapezoid rule's; 0 if unclear. */
static double discrepancy(const batch *b, size_t from, size_t to)
{
    double expected = 0, squares = 0;
    for (size_t row = 0; row < b->dimension * CLM_LANES; row += CLM_LANES) {
        const double term =
            (b->g[row + from] + b->g[row + to]) / 2 * (b->x[row + to] - b->x[row + from]);
        expected += term;
        squares += term * term;
    }
    const double rise = b->energy[to] - b->energy[from];
    const double rounding = 1e3 * DBL_EPSILON * fabs(b->energy[from]);
    if (rise == 0 || !(fabs(rise - expected) > rounding))
        return 0;
    return (rise - expected) / (sqrt(squares) + fabs(rise));
}

static void step(void *self, context *c)
{
    survey *v = self;
    if (!v->asked++) {
        ask(v, c);
        return;
    }
    for (size_t place = 0; place < PLACES && has_gradient(c->world->problem); place++) {
        const size_t first = place * POINTS_AT_PLACE;
        const double far = discrepancy(&v->points, first, first + 1);
        const double near = discrepancy(&v->points, first, first + 2);
        if (fabs(far) > WRONG_SHARE && fabs(far - near) < AGREEMENT * fabs(far))
            c->found->counts.wrong_gradient = 1;
    }
}

const strategy survey_strategy = {BY_SURVEY, CLM_LANES, create, current, step, NULL, NULL};
