#include "guess.h"

#include <math.h>
#include <stdlib.h>

/* The two ends of the first input, and the rest at random. */
enum { ROWS = 10 };
/* Of a size, in factors of e: the doubt in any, in that of a term beside another, and in a start.
 */
static const double DOUBT = 0.8, TERM_DOUBT = 1.8, START_DOUBT = 1.5;
/* The chance that the constant beside a column is a place among its values: as a rule, and where
 * that would make a pole or leave a function's domain. */
static const double PLACE = 0.85, RISKY_PLACE = 0.15;
static const double LARGEST = 1e100;

/* What a node should be like. */
typedef struct goal {
    double size; /* 0 for any */
    bool exact;  /* `size` is the value itself, with its sign */
    bool range;  /* it is the difference between the ends of the data */
    bool risky;  /* the node should not pass through 0 */
} goal;

struct guesser {
    const model *model;
    double (*values)[ROWS]; /* of each node */
    bool *known;

    /* Of the draw under way. */
    clm_rng *rng;
    double *x;
    size_t rows[ROWS];
    double negative, trust, start_doubt; /* the first two are chances */
};

guesser *guesser_create(const model *m)
{
    guesser *g = calloc(1, sizeof *g + m->node_count * (sizeof *g->values + sizeof *g->known));
    if (g) {
        g->model = m;
        g->values = (void *)(g + 1);
        g->known = (bool *)(g->values + m->node_count);
    }
    return g;
}

void guesser_destroy(guesser *g) { free(g); }

static bool chance(const guesser *g, double p) { return clm_uniform(g->rng) < p; }
static double about(const guesser *g, double size, double doubt)
{
    return size * exp(doubt * clm_normal(g->rng));
}

static double any_value(const guesser *g, node n)
{
    return g->values[n][2 + clm_bits(g->rng) % (ROWS - 2)];
}

/* A value's size, or a difference's, since years say little by being near 2000. */
static double size_of(const guesser *g, node n, bool range)
{
    double size = range ? fabs(g->values[n][1] - g->values[n][0]) : 0;
    const bool difference = chance(g, 0.4);
    for (int tries = 0; tries < 6 && !isnormal(size); tries++)
        size = fabs(any_value(g, n) - (difference && tries < 2 ? any_value(g, n) : 0));
    return isnormal(size) ? size : 1;
}

static double within_range(const guesser *g, const variable *v, double wanted)
{
    const bool boxed = isfinite(v->upper - v->lower);
    if (wanted >= v->lower && wanted <= v->upper && !(boxed && chance(g, 0.3)))
        return wanted;
    if (boxed && v->lower > 0 && chance(g, 0.5))
        return fmin(v->lower * pow(v->upper / v->lower, clm_uniform(g->rng)), v->upper);
    if (-wanted >= v->lower && -wanted <= v->upper && !(boxed && chance(g, 0.5)))
        return -wanted;
    if (boxed)
        return v->lower + (v->upper - v->lower) * clm_uniform(g->rng);
    const double bound = wanted < v->lower ? v->lower : v->upper;
    return bound + (bound - wanted) * clm_uniform(g->rng);
}

static double choose(const guesser *g, const variable *v, goal aim)
{
    const bool trusted = !isnan(v->start) && chance(g, g->trust);
    if (trusted && g->start_doubt == 0)
        return v->start;
    double value = trusted                  ? about(g, v->start, g->start_doubt)
                   : aim.exact || aim.range ? aim.size
                   : aim.size > 0           ? about(g, aim.size, DOUBT)
                                            : about(g, 1, TERM_DOUBT);
    if (!trusted && !aim.exact && !aim.range && chance(g, g->negative))
        value = -value;
    return within_range(g, v, fabs(value) < LARGEST ? value : 1);
}

static void settle(guesser *g, node n, goal aim);

/* Which of two operands to settle first, so that the other can follow it. */
static int urgency(const guesser *g, node n)
{
    const uint8_t depends = g->model->depends[n];
    return g->known[n] || !(depends & HAS_PARAMETER) ? 2 : depends & HAS_DATA ? 1 : 0;
}

static bool varies(const guesser *g, node n) { return g->model->depends[n] & HAS_DATA; }

/* Of a + sign b. */
static void settle_sum(guesser *g, node a, node b, double sign, goal aim)
{
    const bool turned = urgency(g, b) > urgency(g, a);
    const node first = turned ? b : a, second = turned ? a : b;
    const bool given = urgency(g, first) == 2;
    settle(g, first, (goal){fabs(aim.size), .range = aim.range});
    if (varies(g, first) && !varies(g, second) && chance(g, aim.risky ? RISKY_PLACE : PLACE)) {
        const double place = any_value(g, first), nudge = 0.1 * clm_uniform(g->rng);
        settle(g, second,
               (goal){-sign * (place + nudge * (any_value(g, first) - place)), .exact = true});
    } else if (varies(g, first) && !varies(g, second) && chance(g, 0.3)) {
        const size_t end = clm_bits(g->rng) & 1;
        const double near = g->values[first][end], far = g->values[first][1 - end];
        settle(g, second,
               (goal){-sign * (near + about(g, 0.3 * (near - far), TERM_DOUBT)), .exact = true});
    } else if (varies(g, second) && aim.size != 0 && (!given || aim.range)) {
        settle(g, second, (goal){fabs(aim.size), .range = aim.range});
    } else {
        settle(g, second, (goal){.size = about(g, size_of(g, first, false), TERM_DOUBT)});
    }
}

static void settle_product(guesser *g, node a, node b, bool divides, goal aim)
{
    if (a == b) {
        /* With no root of a large size, peaks come narrow as well as wide. */
        settle(g, a,
               (goal){.size = aim.size > 1e3 || aim.size < 1 ? sqrt(fabs(aim.size)) : aim.size});
        return;
    }
    const bool turned = urgency(g, b) + (divides || varies(g, a) == varies(g, b)) > urgency(g, a);
    const node first = turned ? b : a;
    settle(g, first, (goal){.risky = aim.risky || (turned && divides)});
    const double have = aim.exact ? any_value(g, first) : size_of(g, first, aim.range);
    goal rest = aim;
    rest.size = aim.size == 0 ? 0
                : !divides    ? aim.size / have
                : turned      ? aim.size * have
                              : have / aim.size;
    rest.risky = aim.risky || (divides && !turned);
    settle(g, turned ? a : b, rest);
}

/* For an exponent, or the argument of any function that bends near 1. */
static goal order_one(const guesser *g) { return (goal){.size = about(g, 2, 1.2)}; }

/* The phase that a wave gains across the data: up to half a turn from one row to the next. */
static goal phase_range(const guesser *g)
{
    const double most = M_PI * (double)g->model->axis_distinct, share = clm_uniform(g->rng);
    return (goal){chance(g, 0.5) ? most * share : pow(most, share), .range = true};
}

static void settle_power(guesser *g, node base, node exponent)
{
    if (!varies(g, base) && varies(g, exponent) && urgency(g, base) < 2) {
        settle(g, exponent, (goal){0});
        const double rate = 2 * clm_normal(g->rng) / size_of(g, exponent, false);
        settle(g, base, (goal){exp(rate), .exact = true});
    }
    settle(g, base, (goal){1, .risky = true});
    settle(g, exponent, varies(g, exponent) ? order_one(g) : (goal){.size = 1});
}

static void settle_operands(guesser *g, vertex v, goal aim)
{
    const node a = v.operands[0], b = v.operands[1];
    switch (v.op) {
    case OP_ADD:
    case OP_SUBTRACT:
        settle_sum(g, a, b, v.op == OP_ADD ? 1 : -1, aim);
        break;
    case OP_LESS:
    case OP_AT_MOST:
    case OP_MIN:
    case OP_MAX:
        settle_sum(g, a, b, -1, (goal){.size = v.op >= OP_MIN ? aim.size : 0});
        break;
    case OP_MULTIPLY:
    case OP_DIVIDE:
        settle_product(g, a, b, v.op == OP_DIVIDE, aim);
        break;
    case OP_NEGATE:
    case OP_ABS:
        aim.size = aim.exact ? -aim.size : aim.size;
        settle(g, a, aim);
        break;
    case OP_SELECT:
        settle(g, a, (goal){0});
        settle(g, b, aim);
        settle(g, v.operands[2], aim);
        break;
    case OP_SQRT:
    case OP_LOG:
        settle(g, a, (goal){v.op == OP_SQRT ? aim.size * aim.size : 1, .risky = true});
        break;
    case OP_POW:
        settle_power(g, a, b);
        break;
    case OP_SIN:
    case OP_COS:
        settle(g, a, varies(g, a) && !g->known[a] ? phase_range(g) : (goal){.size = 1});
        break;
    default:
        /* A constant such as exp(b) or 10^b may have to be of any size. */
        if (v.op == OP_EXP && !varies(g, a) && aim.size != 0)
            settle(g, a, (goal){log(fabs(aim.size)) + clm_normal(g->rng), .exact = true});
        for (size_t k = 0; k < operations[v.op].arity; k++)
            settle(g, v.operands[k], order_one(g));
    }
}

static void settle(guesser *g, node n, goal aim)
{
    if (g->known[n])
        return;
    g->known[n] = true;
    const vertex v = graph_at(model_graph(g->model), n);
    const size_t index = v.op == OP_VARIABLE || v.op == OP_COLUMN ? (size_t)v.value : 0;
    if (v.op == OP_VARIABLE)
        g->x[index] = choose(g, model_variable(g->model, index), aim);
    else if (operations[v.op].arity > 0)
        settle_operands(g, v, aim);
    for (size_t i = 0; i < ROWS; i++)
        g->values[n][i] =
            v.op == OP_CONSTANT   ? v.value
            : v.op == OP_VARIABLE ? g->x[index]
            : v.op == OP_COLUMN   ? g->model->data.columns[index][g->rows[i]]
            : i > 0 && !varies(g, n)
                ? g->values[n][0]
                : operation_apply(v.op, g->values[v.operands[0]][i], g->values[v.operands[1]][i],
                                  g->values[v.operands[2]][i]);
}

static void draw(guesser *g, double *x)
{
    static const double negative[] = {0, 0.15, 0.5};
    const model *m = g->model;
    g->x = x;
    g->negative = negative[clm_bits(g->rng) % 3];
    for (size_t i = 0; i < ROWS; i++)
        g->rows[i] = i < 2 ? m->axis_ends[i] : clm_bits(g->rng) % m->data.rows;
    memset(g->known, 0, m->node_count * sizeof *g->known);
    for (size_t j = 0; j < m->dimension; j++)
        x[j] = NAN;
    settle(g, m->roots[SIDE_OBSERVED], (goal){0});
    settle(g, m->roots[SIDE_FITTED], (goal){.size = size_of(g, m->roots[SIDE_OBSERVED], false)});
    for (size_t j = 0; j < m->dimension; j++)
        x[j] = isnan(x[j]) ? choose(g, model_variable(m, j), (goal){0}) : x[j];
}

void guess_draw(guesser *g, clm_rng *rng, double *x)
{
    g->rng = rng;
    g->trust = chance(g, 0.3) ? 1 : 0.2;
    g->start_doubt = START_DOUBT * clm_uniform(rng);
    draw(g, x);
}

void guess_start(guesser *g, clm_rng *rng, double *x)
{
    g->rng = rng;
    g->trust = 1;
    g->start_doubt = 0;
    draw(g, x);
}
