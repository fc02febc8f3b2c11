/* The definition of the kernels in dynamics.h, one member at a time. */
#include "clm/dynamics.h"

#include <math.h>

/* Where variable j of member i is, with i taken around the ring. */
static size_t at(const dynamics *d, size_t i, size_t j)
{
    i %= d->members;
    return (i / CLM_LANES * d->dimension + j) * CLM_LANES + i % CLM_LANES;
}

static double lambda_velocity(const dynamics *d, const frame *f, size_t i, size_t j)
{
    return f->x[at(d, i, j)] - f->x[at(d, i + 1, j)];
}

static double x_velocity(const dynamics *d, const frame *f, size_t i, size_t j)
{
    const size_t q = d->members, before = (i + q - 1) % q;
    return -d->eta / (double)q * d->metric[j] * f->g[at(d, i, j)] +
           d->gamma[before] * (f->x[at(d, before, j)] - f->x[at(d, i, j)]) -
           d->gamma[i] * (f->x[at(d, i, j)] - f->x[at(d, i + 1, j)]) + f->lambda[at(d, before, j)] -
           f->lambda[at(d, i, j)];
}

static double cut(const dynamics *d, size_t j, double x)
{
    return d->lower ? fmin(fmax(x, d->lower[j]), d->upper[j]) : x;
}

static size_t block_end(const dynamics *d, size_t block)
{
    return (block + 1) * CLM_LANES < d->members ? (block + 1) * CLM_LANES : d->members;
}

static double combine(const dynamics *d, size_t block, const combination *c, const frame *to)
{
    double check = 0;
    for (size_t i = block * CLM_LANES; i < block_end(d, block); i++)
        for (size_t j = 0; j < d->dimension; j++) {
            double x = c->time * x_velocity(d, c->at, i, j);
            double lambda = c->time * lambda_velocity(d, c->at, i, j);
            for (size_t k = 0; k < c->terms; k++) {
                x += c->share[k] * c->term[k]->x[at(d, i, j)];
                lambda += c->share[k] * c->term[k]->lambda[at(d, i, j)];
            }
            check += 0 * x;
            to->x[at(d, i, j)] = cut(d, j, x);
            to->lambda[at(d, i, j)] = lambda;
        }
    return check;
}

static double bend(const dynamics *d, size_t block, const frame *before, const frame *f,
                   double time, double rtol, double atol)
{
    double largest = 0;
    for (size_t i = block * CLM_LANES; i < block_end(d, block); i++)
        for (size_t j = 0; j < d->dimension; j++) {
            const size_t k = at(d, i, j);
            const double x = f->x[k], lambda = f->lambda[k];
            const double x_step = time * x_velocity(d, f, i, j);
            if (!isfinite(x_step))
                return INFINITY;
            const double x_bend = cut(d, j, x + x_step) - x - (x - before->x[k]);
            const double lambda_bend =
                time * lambda_velocity(d, f, i, j) - (lambda - before->lambda[k]);
            const double least = atol * sqrt(d->metric[j]) + 1e-300;
            largest = fmax(largest, fabs(x_bend) / (least + rtol * fabs(x)));
            largest = fmax(largest, fabs(lambda_bend) / (least + rtol * fabs(lambda)));
        }
    return largest;
}

static void products(const dynamics *d, size_t block, const frame *f, link_products *out)
{
    *out = (link_products){0};
    for (size_t i = block * CLM_LANES; i < block_end(d, block); i++)
        for (size_t j = 0; j < d->dimension; j++) {
            const double g = f->g[at(d, i, j)];
            const double dg = g - f->g[at(d, i + 1, j)], dx = lambda_velocity(d, f, i, j);
            out->slope[i % CLM_LANES] += dg * dx;
            out->pull[i % CLM_LANES] += dg * f->lambda[at(d, i, j)];
            out->distance[i % CLM_LANES] += dx * dx * d->weight[j];
            out->gradient[i % CLM_LANES] += g * g * d->metric[j];
        }
}

static void confine(const dynamics *d, size_t block, const double *x, const double *lower,
                    const double *upper, double *inside)
{
    for (size_t j = 0, i = block * d->dimension * CLM_LANES; j < d->dimension; j++)
        for (size_t lane = 0; lane < CLM_LANES; lane++, i++)
            inside[i] = fmin(fmax(x[i], lower[j]), upper[j]);
}

static void extend(const dynamics *d, size_t block, const frame *at, const double *inside,
                   double curvature)
{
    for (size_t j = 0, i = block * d->dimension * CLM_LANES; j < d->dimension; j++)
        for (size_t lane = 0; lane < CLM_LANES; lane++, i++)
            at->g[i] += curvature * d->weight[j] * (at->x[i] - inside[i]);
}

const dynamics_kernels dynamics_kernels_plain = {combine, bend, products, confine, extend};
