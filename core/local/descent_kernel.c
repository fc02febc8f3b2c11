/* descent_plain.c in vectors, with each pass over memory doing as much as it can. The pairs seldom
 * fit the first cache, so a pass takes whole rows of lanes, and thus whole cache lines. */
#include "local/descent_kernel.h"

#include <clm/simd.h>
#include <float.h>
#include <stdbool.h>

enum { PARTS = CLM_LANES / CLM_VEC_WIDTH };

/* For functions whose `form` is a constant at each call, so that its branches and loops vanish. */
#define SPECIALIZED static inline __attribute__((always_inline))
#define FOR_PARTS(f) _Pragma("GCC unroll 4") for (size_t p = 0; p < (f).parts; p++)
#define LANE (p * CLM_VEC_WIDTH)
#define AT(j) ((j)*CLM_LANES + LANE)

typedef struct form {
    size_t parts; /* the vectors of a row that hold busy lanes: the first, or all */
    bool bounded;
} form;

#define IN_ITS_FORM(function, b, ...)                                                              \
    ((b)->lanes <= CLM_VEC_WIDTH                                                                   \
         ? ((b)->lower ? function((form){1, true}, *(b), __VA_ARGS__)                              \
                       : function((form){1, false}, *(b), __VA_ARGS__))                            \
         : ((b)->lower ? function((form){PARTS, true}, *(b), __VA_ARGS__)                          \
                       : function((form){PARTS, false}, *(b), __VA_ARGS__)))

/* One number for each lane. */
typedef struct row {
    clm_vec part[PARTS];
} row;

static const clm_vec zero = {0};

SPECIALIZED row load_row(form f, const double *from)
{
    row r = {{{0}}};
    FOR_PARTS (f)
        r.part[p] = clm_load(from + LANE);
    return r;
}

SPECIALIZED void store_row(form f, double *to, row r)
{
    FOR_PARTS (f)
        clm_store(to + LANE, r.part[p]);
}

static double *pair(const descent_block *b, double *pairs, size_t k)
{
    return pairs + k * b->dimension * CLM_LANES;
}

SPECIALIZED void measure_as(form f, const descent_block b, size_t newest, step_products *out)
{
    double *steps = pair(&b, b.s, newest), *changes = pair(&b, b.y, newest);
    row sy = {{{0}}}, yy = sy, gs = sy, ss = sy;
    for (size_t j = 0; j < b.dimension; j++)
        FOR_PARTS (f) {
            const clm_vec x = clm_load(b.x + AT(j)), g = clm_load(b.g + AT(j));
            const clm_vec s = clm_load(b.trial_x + AT(j)) - x;
            clm_vec y = clm_load(b.trial_g + AT(j)) - g;
            if (f.bounded)
                y = clm_select((s == 0) & ((x == b.lower[j]) | (x == b.upper[j])), zero, y);
            clm_store(steps + AT(j), s);
            clm_store(changes + AT(j), y);
            sy.part[p] += s * y;
            yy.part[p] += y * y * clm_load(b.metric + AT(j));
            gs.part[p] += g * s;
            ss.part[p] += s * s * b.weight[j];
        }
    store_row(f, out->sy, sy);
    store_row(f, out->yy, yy);
    store_row(f, out->gs, gs);
    store_row(f, out->ss, ss);
}

static void measure(const descent_block *b, size_t newest, step_products *out)
{
    IN_ITS_FORM(measure_as, b, newest, out);
}

/* Sums in parts that take turns, so that no addition waits for the one before. A row of several
 * vectors brings parts of its own. */
enum { TURNS = PARTS == 1 ? 4 : 2 };

typedef struct sums {
    row turn[TURNS];
} sums;

SPECIALIZED void accumulate(sums *s, size_t p, clm_vec u, clm_vec v)
{
    const clm_vec grown = s->turn[0].part[p] + u * v;
#pragma GCC unroll 4
    for (size_t k = 1; k < TURNS; k++)
        s->turn[k - 1].part[p] = s->turn[k].part[p];
    s->turn[TURNS - 1].part[p] = grown;
}

SPECIALIZED row total(form f, sums s)
{
#pragma GCC unroll 4
    for (size_t k = 1; k < TURNS; k++)
        FOR_PARTS (f)
            s.turn[0].part[p] += s.turn[k].part[p];
    return s.turn[0];
}

/* Accepts, sets direction = -g on the free variables, and returns <next, direction>. */
SPECIALIZED row begin(form f, const descent_block b, row accept, row gamma, const double *next)
{
    sums product = {0};
    for (size_t j = 0; j < b.dimension; j++)
        FOR_PARTS (f) {
            const clm_mask moves = accept.part[p] != 0;
            const clm_vec x = clm_select(moves, clm_load(b.trial_x + AT(j)), clm_load(b.x + AT(j)));
            const clm_vec g = clm_select(moves, clm_load(b.trial_g + AT(j)), clm_load(b.g + AT(j)));
            clm_vec d = -g;
            if (f.bounded) {
                const clm_vec step = -gamma.part[p] * clm_load(b.metric + AT(j)) * g;
                d = clm_select((step <= b.lower[j] - x) | (step >= b.upper[j] - x), zero, d);
            }
            clm_store(b.x + AT(j), x);
            clm_store(b.g + AT(j), g);
            clm_store(b.direction + AT(j), d);
            accumulate(&product, p, d, clm_load(next + AT(j)));
        }
    return total(f, product);
}

/* direction += factor * from, then times gamma * metric if `gamma` is given. Returns
 * <next, direction>. */
SPECIALIZED row add(form f, const descent_block b, row factor, const double *from, const row *gamma,
                    const double *next)
{
    sums product = {0};
#pragma GCC unroll 4
    for (size_t j = 0; j < b.dimension; j++)
        FOR_PARTS (f) {
            clm_vec d = clm_load(b.direction + AT(j)) + factor.part[p] * clm_load(from + AT(j));
            if (gamma)
                d *= gamma->part[p] * clm_load(b.metric + AT(j));
            clm_store(b.direction + AT(j), d);
            accumulate(&product, p, d, clm_load(next + AT(j)));
        }
    return total(f, product);
}

/* The last addition, then the bounds and the products. */
SPECIALIZED void end(form f, const descent_block b, row factor, const double *from, row gamma,
                     direction_products *out)
{
    row gd = {{{0}}}, dd = gd;
    for (size_t j = 0; j < b.dimension; j++)
        FOR_PARTS (f) {
            const clm_vec g = clm_load(b.g + AT(j));
            clm_vec d = clm_load(b.direction + AT(j)) + factor.part[p] * clm_load(from + AT(j));
            if (f.bounded) {
                const clm_vec x = clm_load(b.x + AT(j));
                const clm_vec down = b.lower[j] - x, up = b.upper[j] - x;
                const clm_vec step = -gamma.part[p] * clm_load(b.metric + AT(j)) * g;
                const clm_vec room = clm_select(d < 0, down, up);
                d = clm_select(clm_abs(room) <= BLOCKED * clm_abs(d), room, d);
                d = clm_select(step >= up, up, d);
                d = clm_select(step <= down, down, d);
            }
            clm_store(b.direction + AT(j), d);
            gd.part[p] += g * d;
            dd.part[p] += d * d * b.weight[j];
        }
    store_row(f, out->gd, gd);
    store_row(f, out->dd, dd);
}

/* from - rho * product, where an unused pair counts for nothing whatever it holds. */
SPECIALIZED row less_weighed(form f, const descent_block *b, row from, size_t k, row product)
{
    FOR_PARTS (f) {
        const clm_vec rho = clm_load(b->rho + AT(k));
        from.part[p] -= clm_select(rho != 0, rho * product.part[p], zero);
    }
    return from;
}

SPECIALIZED row negated(form f, row r)
{
    FOR_PARTS (f)
        r.part[p] = -r.part[p];
    return r;
}

/* Lists the pairs that any lane uses, newest first. Always at least one. */
static size_t pairs_in_use(const descent_block *b, size_t newest, size_t *order)
{
    size_t count = 0;
    for (size_t age = 0, k = newest; age < b->pairs; age++, k = (k ? k : b->pairs) - 1) {
        size_t lane = 0;
        while (lane < b->lanes && b->rho[k * CLM_LANES + lane] == 0)
            lane++;
        if (age == 0 || lane < b->lanes)
            order[count++] = k;
    }
    return count;
}

SPECIALIZED void direct_as(form f, const descent_block b, const size_t *order, size_t last,
                           const double *accept, const double *gammas, direction_products *out)
{
    const row gamma = load_row(f, gammas), none = {{{0}}};
    row alpha[MAX_PAIRS];
    row product = begin(f, b, load_row(f, accept), gamma, pair(&b, b.s, order[0]));
    for (size_t i = 0; i <= last; i++) {
        const double *y = pair(&b, b.y, order[i]);
        const row factor = less_weighed(f, &b, none, order[i], product);
        alpha[i] = negated(f, factor);
        product = i < last ? add(f, b, factor, y, NULL, pair(&b, b.s, order[i + 1]))
                           : add(f, b, factor, y, &gamma, y);
    }
    for (size_t i = last; i > 0; i--)
        product = add(f, b, less_weighed(f, &b, alpha[i], order[i], product),
                      pair(&b, b.s, order[i]), NULL, pair(&b, b.y, order[i - 1]));
    end(f, b, less_weighed(f, &b, alpha[0], order[0], product), pair(&b, b.s, order[0]), gamma,
        out);
}

static void direct(const descent_block *b, size_t newest, const double *accept, const double *gamma,
                   direction_products *out)
{
    size_t order[MAX_PAIRS] = {0};
    const size_t last = pairs_in_use(b, newest, order) - 1;
    IN_ITS_FORM(direct_as, b, order, last, accept, gamma, out);
}

SPECIALIZED void learn_as(form f, const descent_block b, size_t newest, const double *yy)
{
    const double *steps = pair(&b, b.s, newest), *changes = pair(&b, b.y, newest);
    row over_ss = {{{0}}}, over_yy = load_row(f, yy);
    for (size_t j = 0; j < b.dimension; j++)
        FOR_PARTS (f) {
            const clm_vec s = clm_load(steps + AT(j));
            const clm_vec stiffness = s * s / (clm_load(b.metric + AT(j)) + DBL_MIN);
            clm_store(b.direction + AT(j), stiffness);
            over_ss.part[p] += stiffness;
        }
    FOR_PARTS (f) {
        over_ss.part[p] = 1 / over_ss.part[p];
        over_yy.part[p] = 1 / over_yy.part[p];
    }
    for (size_t j = 0; j < b.dimension; j++)
        FOR_PARTS (f) {
            const clm_vec y = clm_load(changes + AT(j)), metric = clm_load(b.metric + AT(j));
            const clm_vec divisor = 1 + y * y * metric * over_yy.part[p] -
                                    clm_load(b.direction + AT(j)) * over_ss.part[p];
            const clm_vec fitted = metric / clm_max(divisor, clm_splat(LEAST_DIVISOR));
            clm_store(b.metric + AT(j), clm_select(clm_load(yy + LANE) != 0, fitted, metric));
        }
}

static void learn(const descent_block *b, size_t newest, const double *yy)
{
    IN_ITS_FORM(learn_as, b, newest, yy);
}

SPECIALIZED void move_as(form f, const descent_block b, const double *length)
{
    const row t = load_row(f, length);
    for (size_t j = 0; j < b.dimension; j++)
        FOR_PARTS (f) {
            const clm_vec d = clm_select(t.part[p] != 0, clm_load(b.direction + AT(j)), zero);
            clm_vec to = clm_load(b.x + AT(j)) + t.part[p] * d;
            if (f.bounded)
                to = clm_min(clm_max(to, clm_splat(b.lower[j])), clm_splat(b.upper[j]));
            clm_store(b.trial_x + AT(j), to);
        }
}

static void move(const descent_block *b, const double *length) { IN_ITS_FORM(move_as, b, length); }

const descent_kernels CLM_AT_LEVEL(descent_kernels) = {measure, direct, learn, move};
