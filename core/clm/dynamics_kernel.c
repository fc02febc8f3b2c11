/* dynamics_plain.c in vectors. A member's neighbours are in the lanes beside it, so a load that is
 * off by one fetches them; only the two ends of a block come from elsewhere. */
#include "clm/dynamics.h"

#include <clm/simd.h>
#include <math.h>
#include <stdbool.h>

#define FOR_LANES for (size_t lane = 0; lane < CLM_LANES; lane += CLM_VEC_WIDTH)
#define FOR_ROWS(d) for (size_t j = 0, row = 0; j < (d).dimension; j++, row += CLM_LANES)
#define INLINE static inline __attribute__((always_inline))

static const clm_vec zero = {0};

/* One vector of members. Offsets are into the first row. */
typedef struct stretch {
    size_t own, before_block, after_block;
    clm_mask first, last, real;         /* the block's first member, its last, and all that exist */
    bool has_first, has_last, all_real; /* which spare most vectors their blends */
    clm_vec gamma, gamma_before;
    double rate;
} stretch;

static size_t offset(const dynamics *d, size_t member)
{
    return member / CLM_LANES * d->dimension * CLM_LANES + member % CLM_LANES;
}

INLINE stretch stretch_at(const dynamics *d, size_t block, size_t lane)
{
    static const double lanes[CLM_LANES] = {0, 1, 2, 3, 4, 5, 6, 7};
    const size_t q = d->members, first = block * CLM_LANES;
    const size_t end = first + CLM_LANES < q ? first + CLM_LANES : q;
    const size_t before = (first ? first : q) - 1;
    const clm_vec member = clm_load(lanes + lane) + (double)first;
    stretch s = {.own = offset(d, first + lane),
                 .before_block = offset(d, before),
                 .after_block = offset(d, end < q ? end : 0),
                 .first = member == (double)first,
                 .last = member == (double)(end - 1),
                 .real = member < (double)end,
                 .has_first = lane == 0,
                 .has_last = first + lane + CLM_VEC_WIDTH >= end,
                 .all_real = first + lane + CLM_VEC_WIDTH <= end,
                 .gamma = clm_load(d->gamma + first + lane),
                 .rate = d->eta / (double)q};
    s.gamma_before =
        clm_select(s.first, clm_splat(d->gamma[before]), clm_load(d->gamma + first + lane - 1));
    return s;
}

INLINE clm_vec own(const stretch *s, const double *row) { return clm_load(row + s->own); }

INLINE clm_vec previous(const stretch *s, const double *row)
{
    const clm_vec beside = clm_load(row + s->own - 1);
    return s->has_first ? clm_select(s->first, clm_splat(row[s->before_block]), beside) : beside;
}

INLINE clm_vec next(const stretch *s, const double *row)
{
    const clm_vec beside = clm_load(row + s->own + 1);
    return s->has_last ? clm_select(s->last, clm_splat(row[s->after_block]), beside) : beside;
}

typedef struct state {
    clm_vec x, lambda;
} state;

INLINE state velocity(const stretch *s, const frame *f, size_t row, double metric)
{
    const clm_vec x = own(s, f->x + row);
    const clm_vec ahead = x - next(s, f->x + row), behind = previous(s, f->x + row) - x;
    return (state){s->gamma_before * behind - s->gamma * ahead +
                       (previous(s, f->lambda + row) - own(s, f->lambda + row)) -
                       s->rate * metric * own(s, f->g + row),
                   ahead};
}

INLINE clm_vec cut(const dynamics *d, size_t j, clm_vec x)
{
    return d->lower ? clm_min(clm_max(x, clm_splat(d->lower[j])), clm_splat(d->upper[j])) : x;
}

INLINE double sum_of_real(const stretch *s, clm_vec v)
{
    v = clm_select(s->real, v, zero);
    double sum = 0;
    for (int lane = 0; lane < CLM_VEC_WIDTH; lane++)
        sum += v[lane];
    return sum;
}

INLINE double combine_lanes(const dynamics d, const stretch s, const combination c, size_t terms,
                            const frame to)
{
    const frame at = *c.at;
    frame term[3];
    for (size_t k = 0; k < terms; k++)
        term[k] = *c.term[k];
    clm_vec check = zero;
    FOR_ROWS(d)
    {
        const state v = velocity(&s, &at, row, d.metric[j]);
        clm_vec x = c.time * v.x, lambda = c.time * v.lambda;
#pragma GCC unroll 3
        for (size_t k = 0; k < terms; k++) {
            x += c.share[k] * own(&s, term[k].x + row);
            lambda += c.share[k] * own(&s, term[k].lambda + row);
        }
        check += 0 * x;
        x = cut(&d, j, x);
        if (!s.all_real) {
            x = clm_select(s.real, x, own(&s, at.x + row));
            lambda = clm_select(s.real, lambda, zero);
        }
        clm_store(to.x + s.own + row, x);
        clm_store(to.lambda + s.own + row, lambda);
    }
    return sum_of_real(&s, check);
}

static double combine(const dynamics *d, size_t block, const combination *c, const frame *to)
{
    double check = 0;
    FOR_LANES
    {
        const stretch s = stretch_at(d, block, lane);
        check +=
            c->terms == 1 ? combine_lanes(*d, s, *c, 1, *to) : combine_lanes(*d, s, *c, 3, *to);
    }
    return check;
}

static double bend(const dynamics *shared, size_t block, const frame *from, const frame *to,
                   double time, double rtol, double atol)
{
    const dynamics d = *shared;
    const frame before = *from, at = *to;
    double result = 0;
    FOR_LANES
    {
        const stretch s = stretch_at(&d, block, lane);
        clm_vec largest = zero, check = zero;
        FOR_ROWS(d)
        {
            const state v = velocity(&s, &at, row, d.metric[j]);
            const clm_vec x = own(&s, at.x + row), lambda = own(&s, at.lambda + row);
            const clm_vec x_bend = cut(&d, j, x + time * v.x) - x - (x - own(&s, before.x + row));
            const clm_vec lambda_bend = time * v.lambda - (lambda - own(&s, before.lambda + row));
            const double least = atol * sqrt(d.metric[j]) + 1e-300;
            const clm_vec worse = clm_max(clm_abs(x_bend) / (least + rtol * clm_abs(x)),
                                          clm_abs(lambda_bend) / (least + rtol * clm_abs(lambda)));
            largest = clm_max(worse, largest);
            check += 0 * (time * v.x);
        }
        if (sum_of_real(&s, check) != 0)
            return INFINITY;
        for (int l = 0; l < CLM_VEC_WIDTH; l++)
            result = s.real[l] && largest[l] > result ? largest[l] : result;
    }
    return result;
}

static void products(const dynamics *d, size_t block, const frame *at, link_products *out)
{
    FOR_LANES
    {
        const stretch s = stretch_at(d, block, lane);
        clm_vec slope = zero, pull = zero, distance = zero, gradient = zero;
        FOR_ROWS(*d)
        {
            const clm_vec g = own(&s, at->g + row), dg = g - next(&s, at->g + row);
            const clm_vec dx = own(&s, at->x + row) - next(&s, at->x + row);
            slope += dg * dx;
            pull += dg * own(&s, at->lambda + row);
            distance += dx * dx * d->weight[j];
            gradient += g * g * d->metric[j];
        }
        clm_store(out->slope + lane, slope);
        clm_store(out->pull + lane, pull);
        clm_store(out->distance + lane, distance);
        clm_store(out->gradient + lane, gradient);
    }
}

static void confine(const dynamics *d, size_t block, const double *x, const double *lower,
                    const double *upper, double *inside)
{
    const size_t n = d->dimension;
    for (size_t j = 0, row = block * n * CLM_LANES; j < n; j++, row += CLM_LANES)
        FOR_LANES
        {
            const clm_vec above = clm_max(clm_load(x + row + lane), clm_splat(lower[j]));
            clm_store(inside + row + lane, clm_min(above, clm_splat(upper[j])));
        }
}

static void extend(const dynamics *d, size_t block, const frame *at, const double *inside,
                   double curvature)
{
    const size_t n = d->dimension;
    const double *weight = d->weight;
    const frame f = *at;
    for (size_t j = 0, row = block * n * CLM_LANES; j < n; j++, row += CLM_LANES)
        FOR_LANES
        {
            const size_t i = row + lane;
            const clm_vec beyond = clm_load(f.x + i) - clm_load(inside + i);
            clm_store(f.g + i, clm_load(f.g + i) + curvature * weight[j] * beyond);
        }
}

const dynamics_kernels CLM_AT_LEVEL(dynamics_kernels) = {combine, bend, products, confine, extend};
