/* The definition of the kernels in descent_kernel.h, one lane at a time. */
#include "local/descent_kernel.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

#define AT(j) ((j)*CLM_LANES + lane)

static double *pair(const descent_block *b, double *pairs, size_t k)
{
    return pairs + k * b->dimension * CLM_LANES;
}

static void measure(const descent_block *b, size_t newest, step_products *out)
{
    double *s = pair(b, b->s, newest), *y = pair(b, b->y, newest);
    *out = (step_products){0};
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        for (size_t j = 0; j < b->dimension; j++) {
            const size_t i = AT(j);
            s[i] = b->trial_x[i] - b->x[i];
            const bool stuck =
                b->lower && s[i] == 0 && (b->x[i] == b->lower[j] || b->x[i] == b->upper[j]);
            y[i] = stuck ? 0 : b->trial_g[i] - b->g[i];
            out->sy[lane] += s[i] * y[i];
            out->yy[lane] += y[i] * y[i] * b->metric[AT(j)];
            out->gs[lane] += b->g[i] * s[i];
            out->ss[lane] += s[i] * s[i] * b->weight[j];
        }
}

static double dot(size_t n, size_t lane, const double *a, const double *b)
{
    double sum = 0;
    for (size_t j = 0; j < n; j++)
        sum += a[AT(j)] * b[AT(j)];
    return sum;
}

static void add(size_t n, size_t lane, double *to, double factor, const double *from)
{
    for (size_t j = 0; j < n; j++)
        to[AT(j)] += factor * from[AT(j)];
}

/* direction = (inverse Hessian) direction */
static void two_loops(const descent_block *b, size_t lane, size_t newest, double gamma)
{
    const size_t n = b->dimension;
    double *d = b->direction;
    double alpha[MAX_PAIRS] = {0};
    for (size_t age = 0; age < b->pairs; age++) {
        const size_t k = (newest + b->pairs - age) % b->pairs;
        if (b->rho[AT(k)] != 0) {
            alpha[k] = b->rho[AT(k)] * dot(n, lane, pair(b, b->s, k), d);
            add(n, lane, d, -alpha[k], pair(b, b->y, k));
        }
    }
    for (size_t j = 0; j < n; j++)
        d[AT(j)] *= gamma * b->metric[AT(j)];
    for (size_t age = b->pairs; age-- > 0;) {
        const size_t k = (newest + b->pairs - age) % b->pairs;
        if (b->rho[AT(k)] != 0) {
            const double beta = b->rho[AT(k)] * dot(n, lane, pair(b, b->y, k), d);
            add(n, lane, d, alpha[k] - beta, pair(b, b->s, k));
        }
    }
}

/* The bound that variable j heads for, or NaN if it is free. */
static double binding(const descent_block *b, size_t lane, size_t j, double gamma)
{
    if (!b->lower)
        return NAN;
    /* Added to x, a tiny step away from a bound would be lost in rounding. */
    const double x = b->x[AT(j)], step = -gamma * b->metric[AT(j)] * b->g[AT(j)];
    return step <= b->lower[j] - x ? b->lower[j] : step >= b->upper[j] - x ? b->upper[j] : NAN;
}

static void direct(const descent_block *b, size_t newest, const double *accept, const double *gamma,
                   direction_products *out)
{
    double *d = b->direction;
    *out = (direction_products){0};
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        for (size_t j = 0; j < b->dimension; j++) {
            if (accept[lane] != 0) {
                b->x[AT(j)] = b->trial_x[AT(j)];
                b->g[AT(j)] = b->trial_g[AT(j)];
            }
            d[AT(j)] = isnan(binding(b, lane, j, gamma[lane])) ? -b->g[AT(j)] : 0;
        }
        two_loops(b, lane, newest, gamma[lane]);
        for (size_t j = 0; j < b->dimension; j++) {
            const size_t i = AT(j);
            const double bound = binding(b, lane, j, gamma[lane]);
            const double room =
                b->lower ? (d[i] < 0 ? b->lower[j] : b->upper[j]) - b->x[i] : INFINITY;
            if (!isnan(bound))
                d[i] = bound - b->x[i];
            else if (fabs(room) <= BLOCKED * fabs(d[i]))
                d[i] = room;
            out->gd[lane] += b->g[i] * d[i];
            out->dd[lane] += d[i] * d[i] * b->weight[j];
        }
    }
}

static void learn(const descent_block *b, size_t newest, const double *yy)
{
    const double *s = pair(b, b->s, newest), *y = pair(b, b->y, newest);
    double *stiffness = b->direction;
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        double ss = 0;
        for (size_t j = 0; j < b->dimension; j++) {
            stiffness[AT(j)] = s[AT(j)] * s[AT(j)] / (b->metric[AT(j)] + DBL_MIN);
            ss += stiffness[AT(j)];
        }
        for (size_t j = 0; j < b->dimension && yy[lane] != 0; j++) {
            const size_t i = AT(j);
            const double divisor = 1 + y[i] * y[i] * b->metric[i] / yy[lane] - stiffness[i] / ss;
            b->metric[i] /= fmax(divisor, LEAST_DIVISOR);
        }
    }
}

static void move(const descent_block *b, const double *length)
{
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        for (size_t j = 0; j < b->dimension; j++) {
            const size_t i = AT(j);
            const double to = b->x[i] + (length[lane] != 0 ? length[lane] * b->direction[i] : 0);
            b->trial_x[i] = b->lower ? fmin(fmax(to, b->lower[j]), b->upper[j]) : to;
        }
}

const descent_kernels descent_kernels_plain = {measure, direct, learn, move};
