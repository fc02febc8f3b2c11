/* descent_plain.c in vectors, with each pass over memory doing as much as it can. */
#include "local/descent_kernel.h"

#include <clm/simd.h>
#include <float.h>
#include <stdbool.h>

#define AT(j) ((j)*CLM_LANES + lane)
#define FOR_LANES(b) for (size_t lane = 0; lane < (b).lanes; lane += CLM_VEC_WIDTH)
/* For functions whose `bounded` is a constant at each call, so that its branches vanish. */
#define SPECIALIZED static inline __attribute__((always_inline))

static const clm_vec zero = {0};

static double *pair(const descent_block *b, double *pairs, size_t k)
{
    return pairs + k * b->dimension * CLM_LANES;
}

SPECIALIZED void measure_lanes(const descent_block b, size_t lane, size_t newest, bool bounded,
                               step_products *out)
{
    double *steps = pair(&b, b.s, newest), *changes = pair(&b, b.y, newest);
    clm_vec sy = zero, yy = zero, gs = zero, ss = zero;
    for (size_t j = 0; j < b.dimension; j++) {
        const clm_vec x = clm_load(b.x + AT(j)), g = clm_load(b.g + AT(j));
        const clm_vec s = clm_load(b.trial_x + AT(j)) - x;
        clm_vec y = clm_load(b.trial_g + AT(j)) - g;
        if (bounded)
            y = clm_select((s == 0) & ((x == b.lower[j]) | (x == b.upper[j])), zero, y);
        clm_store(steps + AT(j), s);
        clm_store(changes + AT(j), y);
        sy += s * y;
        yy += y * y * clm_load(b.metric + AT(j));
        gs += g * s;
        ss += s * s * b.weight[j];
    }
    clm_store(out->sy + lane, sy);
    clm_store(out->yy + lane, yy);
    clm_store(out->gs + lane, gs);
    clm_store(out->ss + lane, ss);
}

static void measure(const descent_block *b, size_t newest, step_products *out)
{
    FOR_LANES(*b)
    {
        if (b->lower)
            measure_lanes(*b, lane, newest, true, out);
        else
            measure_lanes(*b, lane, newest, false, out);
    }
}

/* A sum in three parts that take turns, so that no addition waits for the one before. */
typedef struct sum {
    clm_vec a, b, c;
} sum;

static inline sum plus(sum s, clm_vec u, clm_vec v) { return (sum){s.b, s.c, s.a + u * v}; }
static inline clm_vec total(sum s) { return s.a + s.b + s.c; }

/* Accepts, sets direction = -g on the free variables, and returns <next, direction>. */
SPECIALIZED clm_vec begin(const descent_block b, size_t lane, clm_mask accept, clm_vec gamma,
                          bool bounded, const double *next)
{
    sum product = {zero, zero, zero};
    for (size_t j = 0; j < b.dimension; j++) {
        const clm_vec x = clm_select(accept, clm_load(b.trial_x + AT(j)), clm_load(b.x + AT(j)));
        const clm_vec g = clm_select(accept, clm_load(b.trial_g + AT(j)), clm_load(b.g + AT(j)));
        clm_vec d = -g;
        if (bounded) {
            const clm_vec step = -gamma * clm_load(b.metric + AT(j)) * g;
            d = clm_select((step <= b.lower[j] - x) | (step >= b.upper[j] - x), zero, d);
        }
        clm_store(b.x + AT(j), x);
        clm_store(b.g + AT(j), g);
        clm_store(b.direction + AT(j), d);
        product = plus(product, d, clm_load(next + AT(j)));
    }
    return total(product);
}

/* direction += factor * from, then times gamma * metric if `gamma` is given. Returns
 * <next, direction>. */
SPECIALIZED clm_vec add(const descent_block b, size_t lane, clm_vec factor, const double *from,
                        const clm_vec *gamma, const double *next)
{
    sum product = {zero, zero, zero};
#pragma GCC unroll 3
    for (size_t j = 0; j < b.dimension; j++) {
        clm_vec d = clm_load(b.direction + AT(j)) + factor * clm_load(from + AT(j));
        if (gamma)
            d *= *gamma * clm_load(b.metric + AT(j));
        clm_store(b.direction + AT(j), d);
        product = plus(product, d, clm_load(next + AT(j)));
    }
    return total(product);
}

/* The last addition, then the bounds and the products. */
SPECIALIZED void end(const descent_block b, size_t lane, clm_vec factor, const double *from,
                     clm_vec gamma, bool bounded, direction_products *out)
{
    clm_vec gd = zero, dd = zero;
    for (size_t j = 0; j < b.dimension; j++) {
        const clm_vec g = clm_load(b.g + AT(j));
        clm_vec d = clm_load(b.direction + AT(j)) + factor * clm_load(from + AT(j));
        if (bounded) {
            const clm_vec x = clm_load(b.x + AT(j));
            const clm_vec lower = clm_splat(b.lower[j]), upper = clm_splat(b.upper[j]);
            const clm_vec step = -gamma * clm_load(b.metric + AT(j)) * g;
            const clm_vec room = clm_select(d < 0, lower, upper) - x;
            d = clm_select(clm_abs(room) <= BLOCKED * clm_abs(d), room, d);
            d = clm_select(step >= upper - x, upper - x, d);
            d = clm_select(step <= lower - x, lower - x, d);
        }
        clm_store(b.direction + AT(j), d);
        gd += g * d;
        dd += d * d * b.weight[j];
    }
    clm_store(out->gd + lane, gd);
    clm_store(out->dd + lane, dd);
}

/* rho * product, and 0 for an unused pair whatever it holds. */
static inline clm_vec weigh(const descent_block *b, size_t lane, size_t k, clm_vec product)
{
    const clm_vec rho = clm_load(b->rho + AT(k));
    return clm_select(rho != 0, rho * product, zero);
}

/* Lists the pairs that any lane uses, newest first. Always at least one. */
static size_t pairs_in_use(const descent_block *b, size_t newest, size_t *order)
{
    size_t count = 0;
    for (size_t age = 0, k = newest; age < b->pairs; age++, k = (k ? k : b->pairs) - 1) {
        double any = 0;
        for (size_t lane = 0; lane < b->lanes; lane++)
            any += b->rho[AT(k)];
        if (age == 0 || any != 0)
            order[count++] = k;
    }
    return count;
}

SPECIALIZED void direct_lanes(const descent_block *b, size_t lane, const size_t *order, size_t last,
                              clm_mask accept, clm_vec gamma, bool bounded, direction_products *out)
{
    clm_vec alpha[MAX_PAIRS];
    clm_vec product = begin(*b, lane, accept, gamma, bounded, pair(b, b->s, order[0]));
    for (size_t i = 0; i <= last; i++) {
        const double *y = pair(b, b->y, order[i]);
        alpha[i] = weigh(b, lane, order[i], product);
        product = i < last ? add(*b, lane, -alpha[i], y, NULL, pair(b, b->s, order[i + 1]))
                           : add(*b, lane, -alpha[i], y, &gamma, y);
    }
    for (size_t i = last; i > 0; i--)
        product = add(*b, lane, alpha[i] - weigh(b, lane, order[i], product),
                      pair(b, b->s, order[i]), NULL, pair(b, b->y, order[i - 1]));
    end(*b, lane, alpha[0] - weigh(b, lane, order[0], product), pair(b, b->s, order[0]), gamma,
        bounded, out);
}

static void direct(const descent_block *b, size_t newest, const double *accept, const double *gamma,
                   direction_products *out)
{
    size_t order[MAX_PAIRS] = {0};
    const size_t last = pairs_in_use(b, newest, order) - 1;
    FOR_LANES(*b)
    {
        const clm_mask accepted = clm_load(accept + lane) != 0;
        if (b->lower)
            direct_lanes(b, lane, order, last, accepted, clm_load(gamma + lane), true, out);
        else
            direct_lanes(b, lane, order, last, accepted, clm_load(gamma + lane), false, out);
    }
}

static void learn(const descent_block *block, size_t newest, const double *yy)
{
    const descent_block b = *block;
    const double *steps = pair(&b, b.s, newest), *changes = pair(&b, b.y, newest);
    FOR_LANES(b)
    {
        clm_vec ss = zero;
        for (size_t j = 0; j < b.dimension; j++) {
            const clm_vec s = clm_load(steps + AT(j));
            const clm_vec stiffness = s * s / (clm_load(b.metric + AT(j)) + DBL_MIN);
            clm_store(b.direction + AT(j), stiffness);
            ss += stiffness;
        }
        const clm_mask learning = clm_load(yy + lane) != 0;
        const clm_vec over_yy = 1 / clm_load(yy + lane), over_ss = 1 / ss;
        for (size_t j = 0; j < b.dimension; j++) {
            const clm_vec y = clm_load(changes + AT(j)), metric = clm_load(b.metric + AT(j));
            const clm_vec divisor =
                1 + y * y * metric * over_yy - clm_load(b.direction + AT(j)) * over_ss;
            const clm_vec fitted = metric / clm_max(divisor, clm_splat(LEAST_DIVISOR));
            clm_store(b.metric + AT(j), clm_select(learning, fitted, metric));
        }
    }
}

static void move(const descent_block *block, const double *length)
{
    const descent_block b = *block;
    FOR_LANES(b)
    {
        const clm_vec t = clm_load(length + lane);
        for (size_t j = 0; j < b.dimension; j++) {
            const clm_vec d = clm_select(t != 0, clm_load(b.direction + AT(j)), zero);
            clm_vec to = clm_load(b.x + AT(j)) + t * d;
            if (b.lower)
                to = clm_min(clm_max(to, clm_splat(b.lower[j])), clm_splat(b.upper[j]));
            clm_store(b.trial_x + AT(j), to);
        }
    }
}

const descent_kernels CLM_AT_LEVEL(descent_kernels) = {measure, direct, learn, move};
