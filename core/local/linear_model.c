#include "local/linear_model.h"

#include "base/clamp.h"
#include "problem/fold.h"

#include <clm/simd.h>
#include <float.h>
#include <math.h>

/* A column of which less than this share is new, after those before it, is made up by them. */
static const double DEPENDENT = 1e-13;
/* A model's value is off by about so many units in the last place of each of its terms. */
static const double ULPS = 2;

void linear_model_init(linear_model *m, store *s, const problem *p)
{
    const size_t n = p->dimension;
    *m = (linear_model){.problem = p,
                        .norms = store_scratch(s, n, sizeof(double)),
                        .damping = store_scratch(s, n, sizeof(double)),
                        .matrix = store_scratch(s, 2 * n * (n + 1), sizeof(double)),
                        .triangle = store_scratch(s, (n + 1) * (n + 1), sizeof(double)),
                        .step = store_scratch(s, n, sizeof(double)),
                        .aim = store_scratch(s, n, sizeof(double)),
                        .loose = store_scratch(s, n, sizeof(size_t))};
}

/* Column n is that of the residuals. */
static double entry(const linear_model *m, size_t row, size_t column)
{
    return m->factor[row * (m->problem->dimension + 1) + column];
}

bool linear_model_set(linear_model *m, const double *factor, const double *x)
{
    const size_t n = m->problem->dimension;
    m->factor = factor;
    m->x = x;
    double all = fabs(entry(m, n, n));
    for (size_t j = 0; j < n; j++) {
        double squares = 0;
        for (size_t i = 0; i <= j; i++)
            squares += entry(m, i, j) * entry(m, i, j);
        m->norms[j] = sqrt(squares);
        all += m->norms[j] + fabs(entry(m, j, n));
    }
    return isfinite(all);
}

/* Half the derivative of the energy. */
static double slope(const linear_model *m, size_t j)
{
    double sum = 0;
    for (size_t i = 0; i <= j; i++)
        sum += entry(m, i, j) * entry(m, i, m->problem->dimension);
    return sum;
}

static bool can_move(const linear_model *m, size_t j)
{
    const double lower = m->problem->lower[j], upper = m->problem->upper[j], at = m->x[j];
    if (m->norms[j] == 0 || lower == upper)
        return false;
    return (at > lower || slope(m, j) < 0) && (at < upper || slope(m, j) > 0);
}

/* Of row i of J d + r, in the factor's coordinates: the part that the step makes. */
static double change(const linear_model *m, size_t i)
{
    double sum = 0;
    for (size_t j = i; j < m->problem->dimension; j++)
        sum += entry(m, i, j) * m->step[j];
    return sum;
}

/* Factors the damped problem for a further step of the loose variables, in units of their norms. */
static void factor_loose(linear_model *m, size_t count)
{
    const size_t n = m->problem->dimension, rows = n + count;
    double *last = m->matrix + count * rows;
    memset(m->matrix, 0, rows * (count + 1) * sizeof *m->matrix);
    memset(m->triangle, 0, (count + 1) * (count + 1) * sizeof *m->triangle);
    for (size_t k = 0; k < count; k++) {
        const size_t j = m->loose[k];
        const double unit = 1 / m->norms[j];
        for (size_t i = 0; i <= j; i++)
            m->matrix[k * rows + i] = entry(m, i, j) * unit;
        m->matrix[k * rows + n + k] = fmin(m->damping[j] * unit, 1e100);
        last[n + k] = m->damping[j] * m->step[j];
    }
    for (size_t i = 0; i < n; i++)
        last[i] = entry(m, i, n) + change(m, i);
    CLM_FOR_CPU(fold_rows, m->problem->cpu)(m->triangle, count + 1, m->matrix, rows, rows);
}

/* Goes towards the best step of the loose variables. Returns the place among them of one that must
 * be held from now on, or `count` if it has arrived. */
static size_t advance(linear_model *m, size_t count)
{
    const problem *p = m->problem;
    factor_loose(m, count);
    for (size_t k = 0; k < count; k++)
        if (fabs(m->triangle[k * (count + 2)]) < DEPENDENT)
            return k;
    for (size_t k = count; k-- > 0;) {
        const double *row = m->triangle + k * (count + 1);
        double sum = row[count];
        for (size_t later = k + 1; later < count; later++)
            sum += row[later] * m->aim[later];
        m->aim[k] = -sum / row[k];
    }
    double share = 1;
    size_t blocked = count;
    for (size_t k = 0; k < count; k++) {
        const size_t j = m->loose[k];
        m->aim[k] /= m->norms[j];
        const double room = (m->aim[k] < 0 ? p->lower[j] : p->upper[j]) - m->x[j] - m->step[j];
        if (fabs(room) < share * fabs(m->aim[k])) {
            share = fabs(room / m->aim[k]);
            blocked = k;
        }
    }
    for (size_t k = 0; k < count; k++)
        m->step[m->loose[k]] += share * m->aim[k];
    /* A little past the bound, so that the clamp puts it exactly there. */
    if (blocked < count)
        m->step[m->loose[blocked]] +=
            copysign(4 * DBL_EPSILON, m->aim[blocked]) *
            (fabs(m->x[m->loose[blocked]]) + fabs(m->step[m->loose[blocked]]));
    return blocked;
}

double linear_model_solve(linear_model *m, double *to)
{
    const problem *p = m->problem;
    const size_t n = p->dimension;
    size_t count = 0;
    for (size_t j = 0; j < n; j++) {
        m->step[j] = 0;
        if (isfinite(m->damping[j]) && can_move(m, j))
            m->loose[count++] = j;
    }
    for (size_t held; count > 0 && (held = advance(m, count)) < count; count--)
        memmove(m->loose + held, m->loose + held + 1, (count - held - 1) * sizeof *m->loose);
    for (size_t j = 0; j < n; j++) {
        const double wanted = m->x[j] + m->step[j];
        to[j] = isfinite(wanted) ? clamp(wanted, p->lower[j], p->upper[j]) : m->x[j];
        m->step[j] = to[j] - m->x[j];
    }
    double gain = 0;
    for (size_t i = 0; i < n; i++) {
        const double moved = change(m, i);
        gain -= moved * (2 * entry(m, i, n) + moved);
    }
    return gain > 0 ? gain : 0;
}

double linear_model_single_gain(const linear_model *m)
{
    double most = 0;
    for (size_t j = 0; j < m->problem->dimension; j++)
        if (can_move(m, j))
            most = fmax(most, fabs(slope(m, j)) / m->norms[j]);
    return most * most;
}

double linear_model_rounding(const linear_model *m, double energy)
{
    double squares = 0;
    for (size_t j = 0; j < m->problem->dimension; j++) {
        const double term = ULPS * DBL_EPSILON * m->x[j] * m->norms[j];
        squares += term * term;
    }
    /* The errors of the rows add up as those of a random walk. */
    return squares + 4 * sqrt(squares) * sqrt(energy / (double)m->problem->residual_count);
}

const double *linear_model_inverse(linear_model *m, double ridge)
{
    const problem *p = m->problem;
    const size_t n = p->dimension;
    size_t count = 0;
    for (size_t j = 0; j < n; j++) {
        m->step[j] = 0;
        m->damping[j] = ridge * m->norms[j];
        if (m->norms[j] > 0 && p->lower[j] < p->upper[j])
            m->loose[count++] = j;
    }
    factor_loose(m, count);
    /* Row k of `roots` solves T' y = e_k for the triangle T, so that products of rows invert T'T.
     */
    double *inverse = m->matrix, *roots = m->matrix + n * n;
    memset(m->matrix, 0, 2 * n * n * sizeof *m->matrix);
    for (size_t k = 0; k < count; k++)
        for (size_t i = k; i < count; i++) {
            double sum = i == k ? 1 / m->norms[m->loose[k]] : 0;
            for (size_t before = k; before < i; before++)
                sum -= m->triangle[before * (count + 1) + i] * roots[k * n + before];
            roots[k * n + i] = sum / m->triangle[i * (count + 2)];
        }
    for (size_t j = 0; j < n; j++)
        inverse[j * n + j] = m->norms[j] == 0 && p->lower[j] < p->upper[j] ? INFINITY : 0;
    for (size_t k = 0; k < count; k++)
        for (size_t other = 0; other < count; other++)
            for (size_t i = k > other ? k : other; i < count; i++)
                inverse[m->loose[k] * n + m->loose[other]] +=
                    roots[k * n + i] * roots[other * n + i];
    return inverse;
}
