#include "problem/residuals.h"

#include "problem/constraints.h"
#include "problem/difference.h"
#include "problem/fold.h"

#include <clm/simd.h>

/* So many rows of a usual Jacobian stay in the first cache. */
enum { PIECE = 256 };

bool residuals_can_sample(const problem *p)
{
    return residuals_have(p, CLM_HAS_JACOBIAN | CLM_IN_PIECES | CLM_SHUFFLED) &&
           p->residual_count > 2 * SAMPLE_ROWS;
}

bool residuals_find(problem *p, const char *plugin, pool *memory, error *err)
{
    const clm_residuals *found = problem_extension(p, CLM_EXT_RESIDUALS);
    if (!found || p->dimension > CLM_MAX_PARAMETERS || p->recipient || p->integer)
        return true;
    if (!found->count || !found->evaluate)
        return fail(err, "%s lacks the \"%s\" hook of its extension %s", plugin,
                    found->count ? "evaluate" : "count", CLM_EXT_RESIDUALS);
    if (!(found->flags & CLM_HAS_JACOBIAN) && problem_has_gradient(p))
        return fail(err, "%s has a gradient, so its residuals must have CLM_HAS_JACOBIAN", plugin);
    p->residuals = found;
    p->residual_count = found->count(p->instances[0][0]);
    if (p->residual_count == 0 || p->residual_count > UINT32_MAX)
        return fail(err, "%s has %zu residuals, but the limits are 1 and %u", plugin,
                    p->residual_count, UINT32_MAX);
    clm_parameter *parameters = pool_take(memory, p->dimension, sizeof *parameters);
    if (parameters && found->describe)
        found->describe(p->instances[0][0], parameters);
    p->parameters = parameters;
    return pool_sufficed(memory, err);
}

void residuals_extend(batch *b, store *s, size_t points)
{
    b->factors = store_reals(s, "factors", points * factor_size(b->dimension));
    if (b->constraints && !b->jacobian)
        b->jacobian =
            store_reals(s, "jacobians", b->blocks * CLM_LANES * b->constraints * b->dimension);
}

static size_t rows_at_once(const problem *p)
{
    return residuals_have(p, CLM_HAS_JACOBIAN | CLM_IN_PIECES) && p->residual_count > PIECE
               ? PIECE
               : p->residual_count;
}

/* The columns of [J r], and one more. */
static size_t column_room(const problem *p) { return rows_at_once(p) * (p->dimension + 2); }

/* After those come the constraints' values at two points. */
double *residuals_room(store *s, const problem *p)
{
    return p->residuals ? store_scratch(s, column_room(p) + 2 * p->constraint_count, sizeof(double))
                        : NULL;
}

uint64_t residuals_calls(const problem *p, const slot *s)
{
    if (s->residuals == RESIDUALS_ENERGY || residuals_have(p, CLM_HAS_JACOBIAN))
        return 1;
    return 1 + p->dimension * (s->residuals == RESIDUALS_FINE_FACTOR ? 2 : 1);
}

static double energy_of(const problem *p, void *self, const double *r, size_t rows, double *weights)
{
    if (p->residuals->loss)
        return p->residuals->loss(self, rows, r, weights);
    double sum = 0;
    for (size_t i = 0; i < rows; i++)
        sum += r[i] * r[i];
    return sum;
}

/* With a loss, the rows are weighted, so that a step is one of reweighted least squares. */
static void fold(const problem *p, void *self, double *room, size_t rows, double *factor)
{
    const size_t columns = p->dimension + 1;
    double *weights = room + columns * rows;
    if (p->residuals->loss) {
        p->residuals->loss(self, rows, weights - rows, weights);
        for (size_t i = 0; i < rows; i++)
            weights[i] = sqrt(weights[i]);
        for (size_t j = 0; j < columns; j++)
            for (size_t i = 0; i < rows; i++)
                room[j * rows + i] *= weights[i];
    }
    fold_kernel *fold_rows = CLM_FOR_CPU(fold_rows, p->cpu);
    for (size_t done = 0; done < rows; done += PIECE)
        fold_rows(factor, columns, room + done, rows - done < PIECE ? rows - done : PIECE, rows);
}

/* One call. `factor` may be NULL. */
static double call(const problem *p, void *self, const double *x, size_t count, double *room,
                   double *factor)
{
    double energy = 0;
    for (size_t first = 0; first < count && isfinite(energy); first += rows_at_once(p)) {
        const size_t rows = count - first < rows_at_once(p) ? count - first : rows_at_once(p);
        double *r = room + p->dimension * rows;
        p->residuals->evaluate(self, x, &(clm_rows){first, rows, r, factor ? room : NULL});
        energy += energy_of(p, self, r, rows, r + rows);
        if (factor && isfinite(energy))
            fold(p, self, room, rows, factor);
    }
    return energy;
}

/* Turns the residuals at a step `a` from r into slopes. With those at a step `b` as well, they are
 * the slopes of a parabola. */
static void take_slopes(size_t rows, const double *r, double a, double *at_a, double b,
                        const double *at_b)
{
    for (size_t i = 0; i < rows; i++) {
        const double one = (at_a[i] - r[i]) / a, other = at_b ? (at_b[i] - r[i]) / b : NAN;
        at_a[i] = a == 0             ? 0
                  : !isfinite(other) ? one
                  : !isfinite(one)   ? other
                                     : (one * b - other * a) / (b - a);
    }
}

/* The constraints' values, and their Jacobian: by differences, if the plugin has none. False if a
 * call was spoilt. */
static bool take_constraints(const problem *p, void *self, const packet *job, double *x,
                             double *room, const halt *when)
{
    const size_t n = p->dimension, m = p->constraint_count;
    const double *steps = batch_factor(job->batch, job->point);
    double *values = batch_values(job->batch, job->point), *beside = room + column_room(p);
    double *jacobian = batch_jacobian(job->batch, job->point);
    constraints_call(p, self, x, values, p->constraint_hooks->jacobian ? jacobian : NULL);
    for (size_t j = 0; j < n && !p->constraint_hooks->jacobian; j++) {
        const double at = x[j];
        double places[2];
        difference_stencil(p, j, at, steps[j], places);
        for (size_t side = 0; side < 2; side++) {
            x[j] = places[side];
            constraints_call(p, self, x, beside + side * m, NULL);
        }
        x[j] = at;
        take_slopes(m, values, places[0] - at, beside, places[1] - at, beside + m);
        for (size_t k = 0; k < m; k++)
            jacobian[k * n + j] = beside[k];
    }
    double sum = 0;
    for (size_t i = 0; i < m * n; i++)
        sum += fabs(jacobian[i]) + fabs(values[i / n]);
    return !problem_call_spoilt(p, when, isnan(sum) ? NAN : 0);
}

/* All residuals, which are NaN where a guarded constraint bars the call. */
static void evaluate_beside(const problem *p, void *self, const double *x, double *room, double *r)
{
    double *values = room + column_room(p);
    if (p->constraint_count)
        constraints_call(p, self, x, values, NULL);
    if (!constraints_bar(p, values))
        p->residuals->evaluate(self, x, &(clm_rows){0, p->residual_count, r, NULL});
    else
        for (size_t i = 0; i < p->residual_count; i++)
            r[i] = NAN;
}

/* Returns how many calls the point has had, with the one at x itself. */
static uint64_t take_differences(const problem *p, void *self, const packet *job, double *x,
                                 double *room, const halt *when)
{
    const size_t n = p->dimension, rows = p->residual_count;
    const size_t sides = job->batch->slots[job->point].residuals == RESIDUALS_FINE_FACTOR ? 2 : 1;
    const double *steps = batch_factor(job->batch, job->point), *r = room + n * rows;
    uint64_t calls = 1;
    for (size_t j = 0; j < n; j++) {
        const double at = x[j];
        double values[2], *columns[2] = {room + j * rows, room + (n + 1) * rows};
        difference_stencil(p, j, at, steps[j], values);
        for (size_t side = 0; side < sides; side++, calls++) {
            if (calls == job->until)
                return calls;
            x[j] = values[side];
            evaluate_beside(p, self, x, room, columns[side]);
            x[j] = at;
            if (halt_spoils(when, columns[side][0]))
                return calls;
        }
        take_slopes(rows, r, values[0] - at, columns[0], values[1] - at,
                    sides == 2 ? columns[1] : NULL);
    }
    return calls;
}

/* 2 J'r, from the point's factor. */
static void give_gradient(batch *b, size_t point)
{
    const size_t n = b->dimension;
    const double *factor = batch_factor(b, point);
    for (size_t j = 0; j < n; j++) {
        double sum = 0;
        for (size_t i = 0; i <= j; i++)
            sum += factor[i * (n + 1) + j] * factor[i * (n + 1) + n];
        b->g[lane_offset(n, point) + j * CLM_LANES] = 2 * sum;
    }
}

void residuals_evaluate(const problem *p, void *self, const packet *job, double *x, double *room,
                        const halt *when)
{
    batch *b = job->batch;
    slot *s = &b->slots[job->point];
    const uint64_t needed = residuals_calls(p, s);
    const size_t bytes = factor_size(p->dimension) * sizeof(double);
    double *factor = batch_factor(b, job->point);
    const bool exact = needed == 1 && s->residuals != RESIDUALS_ENERGY;
    if (p->constraint_count && !take_constraints(p, self, job, x, room, when))
        return;
    s->barred = constraints_bar(p, batch_values(b, job->point));
    if (exact)
        memset(factor, 0, bytes);
    const double energy = s->barred ? INFINITY
                                    : call(p, self, x, s->coarse ? SAMPLE_ROWS : p->residual_count,
                                           room, exact ? factor : NULL);
    if (!s->barred && halt_spoils(when, energy))
        return;
    if (exact && p->constraint_count)
        give_gradient(b, job->point);
    b->energy[job->point] = b->probe_energy[job->point] = energy;
    const uint64_t made =
        needed > 1 && isfinite(energy) ? take_differences(p, self, job, x, room, when) : 1;
    s->calls = made > s->calls ? made : s->calls;
    if (needed > 1 && made == needed)
        fold(p, self, room, p->residual_count, memset(factor, 0, bytes));
}
