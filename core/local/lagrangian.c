#include "local/lagrangian.h"

#include "problem/constraints.h"

#include <string.h>

/* At first, a constraint pulls as hard as the energy from this share of a scale away. */
static const double FIRST_REACH = 0.1;
/* A weight grows by the first factor unless a descent has cut the error to the second. */
static const double GROWTH = 10, PROGRESS = 0.2;
/* The multipliers have settled once the errors are worth no more than this share of the energy. */
static const double SETTLED = 1e-11;
enum { MOST_DESCENTS = 40 };

typedef struct progress {
    double descents, start;
} progress;

struct lagrangian {
    const problem *problem;
    const shape *shape;
    size_t m;
    double *values, *multipliers, *weights, *errors; /* m for each lane */
    progress *progress;
};

lagrangian *lagrangian_create(store *s, const problem *p, const shape *sh, size_t lanes)
{
    lagrangian *a = store_scratch(s, 1, sizeof *a);
    if (!a)
        return NULL;
    *a = (lagrangian){p, sh, .m = p->constraint_count};
    store_enter(s, "lagrangian", 0);
    a->values = store_reals(s, "values", lanes * a->m);
    a->multipliers = store_reals(s, "multipliers", lanes * a->m);
    a->weights = store_reals(s, "weights", lanes * a->m);
    a->errors = store_reals(s, "errors", lanes * a->m);
    a->progress = STORE_REAL_STRUCTS(s, "progress", lanes, progress);
    store_leave(s);
    return store_failed(s) ? NULL : a;
}

void lagrangian_start(lagrangian *a, size_t lane) { a->progress[lane].descents = 0; }

/* The multiplier that a value of constraint k implies; i is its place in the arrays. */
static double pull(const lagrangian *a, size_t k, size_t i, double value)
{
    const constraint *c = &a->problem->constraints[k];
    const double shifted = value - a->multipliers[i] / a->weights[i];
    return a->weights[i] * (clamp(shifted, c->lower, c->upper) - shifted);
}

static double scaled_square(const lagrangian *a, const double *gradient, size_t stride)
{
    double sum = 0;
    for (size_t j = 0; j < a->problem->dimension; j++)
        sum += gradient[j * stride] * gradient[j * stride] * a->shape->variance[j];
    return sum;
}

static void begin(lagrangian *a, size_t lane, const batch *b)
{
    const size_t n = a->problem->dimension;
    const double slope = sqrt(scaled_square(a, b->g + lane_offset(n, lane), CLM_LANES) / (double)n);
    for (size_t k = 0, i = lane * a->m; k < a->m; k++, i++) {
        const double weight =
            slope / FIRST_REACH / scaled_square(a, batch_jacobian(b, lane) + k * n, 1);
        const double spread = a->shape->spread[k];
        a->weights[i] = isnormal(weight) ? weight : a->shape->energy_spread / (spread * spread);
        a->multipliers[i] = 0;
        a->errors[i] = INFINITY;
    }
}

/* Returns what the errors are worth in energy. */
static double update(lagrangian *a, size_t lane)
{
    double worth = 0;
    for (size_t k = 0, i = lane * a->m; k < a->m; k++, i++) {
        const double multiplier = pull(a, k, i, a->values[i]);
        const double error = fabs(multiplier - a->multipliers[i]) / a->weights[i];
        worth += error * fabs(multiplier);
        a->multipliers[i] = multiplier;
        if (error > PROGRESS * a->errors[i] && error > a->shape->slack[k])
            a->weights[i] *= GROWTH;
        a->errors[i] = error > 0 ? error : INFINITY;
    }
    return worth;
}

bool lagrangian_review(lagrangian *a, size_t lane, const batch *b, descent_end *end)
{
    progress *so_far = &a->progress[lane];
    const double energy = b->energy[lane];
    const double *values =
        memcpy(a->values + lane * a->m, batch_values(b, lane), a->m * sizeof(double));
    const bool feasible = shape_admits(a->shape, a->problem, values);
    *end = (descent_end){.outcome = DESCENT_INVALID, .energy = INFINITY};
    if (!isfinite(energy) || !isfinite(constraints_maxcv(a->problem, values)))
        return false;
    if (so_far->descents++ == 0) {
        so_far->start = feasible ? energy : INFINITY;
        begin(a, lane, b);
        return true;
    }
    const double worth = update(a, lane);
    double accuracy = SETTLED * fabs(energy);
    for (size_t k = 0; k < a->m; k++)
        accuracy += fabs(a->multipliers[lane * a->m + k]) * a->shape->slack[k];
    const bool settled = feasible && worth <= accuracy;
    if (!settled && so_far->descents <= MOST_DESCENTS)
        return true;
    if (feasible)
        *end = (descent_end){settled ? DESCENT_CONVERGED : DESCENT_GAVE_UP, energy, 2 * accuracy,
                             .fell = so_far->start - energy > 2 * accuracy};
    return false;
}

void lagrangian_augment(const lagrangian *a, size_t lane, batch *b)
{
    const size_t n = a->problem->dimension;
    double *gradient = b->g + lane_offset(n, lane);
    for (size_t k = 0, i = lane * a->m; k < a->m; k++, i++) {
        const double force = pull(a, k, i, batch_values(b, lane)[k]), before = a->multipliers[i];
        const double *row = batch_jacobian(b, lane) + k * n;
        b->energy[lane] += isfinite(batch_values(b, lane)[k])
                               ? (force - before) * (force + before) / (2 * a->weights[i])
                               : INFINITY;
        for (size_t j = 0; j < n && force != 0; j++)
            gradient[j * CLM_LANES] -= force * row[j];
    }
}

void lagrangian_show(const lagrangian *a, size_t lane, descent_end *end)
{
    end->values = a->values + lane * a->m;
    end->multipliers = a->multipliers + lane * a->m;
}
