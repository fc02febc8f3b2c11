#include "strategy/moves.h"

#include <math.h>

/* Earnings are remembered for about so many hops. */
static const double HOPS_REMEMBERED = 1000;
/* Every move is credited with this share of the whole, so that none is ever ruled out. */
static const double CREDIT = 0.005;
/* In scales of the prior: the largest kick of all variables, and of a few, which spans its width.
 */
static const double LARGEST_OF_ALL = 1.5, LARGEST_OF_FEW = 3.5;
/* The chance that a kick of few variables takes in one more. */
static const double ONE_MORE = 0.3;
/* The chance that a difference is added whole. */
static const double WHOLE = 0.6;

void mover_init(mover *m, store *s)
{
    store_enter(s, "moves", 0);
    KEEP_REALS(s, m, earned);
    KEEP_REALS(s, m, spent);
    KEEP_WORDS(s, m, cursor);
    store_leave(s);
}

size_t mover_choose(const mover *m, const population *p, rng *stream)
{
    const size_t moves = p->count >= 3 ? MOVE_COUNT : MOVE_DIFFERENCE;
    double earned = 1e-3, spent = 1;
    for (size_t move = 0; move < moves; move++) {
        earned += m->earned[move];
        spent += m->spent[move];
    }
    double upto[MOVE_COUNT], sum = 0;
    for (size_t move = 0; move < moves; move++) {
        sum += (m->earned[move] + CREDIT * earned) / (m->spent[move] + CREDIT * spent);
        upto[move] = sum;
    }
    const double pick = sum * rng_uniform(stream);
    size_t move = 0;
    while (move + 1 < moves && upto[move] < pick)
        move++;
    return move;
}

void mover_credit(mover *m, size_t move, double reward, double calls)
{
    const double memory = 1 - 1 / HOPS_REMEMBERED;
    for (size_t other = 0; other < MOVE_COUNT; other++) {
        m->earned[other] *= memory;
        m->spent[other] *= memory;
    }
    m->earned[move] += reward;
    m->spent[move] += calls;
}

static void kick_all(const population *p, double size, rng *stream, double *x)
{
    /* Uniform noise: in many variables it is as good as normal noise, and far cheaper. */
    for (size_t j = 0; j < p->dimension; j++)
        x[j] += size * p->shape->scale[j] * sqrt(12) * (rng_uniform(stream) - 0.5);
}

static void kick_few(mover *m, const population *p, double size, rng *stream, double *x)
{
    size_t j = m->cursor++ % p->dimension;
    do {
        x[j] += copysign(size * p->shape->scale[j], rng_uniform(stream) - 0.5);
        j = rng_below(stream, p->dimension);
    } while (rng_uniform(stream) < ONE_MORE);
}

static size_t other_than(const population *p, size_t rank, rng *stream)
{
    return (rank + 1 + rng_below(stream, p->count - 1)) % p->count;
}

static void add_difference(const population *p, rng *stream, double *x)
{
    const size_t first = rng_below(stream, p->count);
    const double *a = population_point(p, first);
    const double *b = population_point(p, other_than(p, first, stream));
    /* A whole difference leads from minimum to minimum wherever they repeat. */
    const double factor = rng_uniform(stream) < WHOLE ? 1 : rng_uniform(stream);
    for (size_t j = 0; j < p->dimension; j++)
        x[j] += factor * (a[j] - b[j]);
}

static void cross_over(const population *p, size_t parent, rng *stream, double *x)
{
    const double *mate = population_point(p, other_than(p, parent, stream));
    const double share = rng_log_uniform(stream, 0.5 / (double)p->dimension, 0.5);
    for (size_t j = 0; j < p->dimension; j++)
        if (rng_uniform(stream) < share)
            x[j] = mate[j];
}

static void go_to_mean(const population *p, rng *stream, double *x)
{
    double total = 0;
    for (size_t rank = 0; rank < p->count; rank++) {
        const double weight = rng_uniform(stream) * (double)(p->count - rank);
        const double *member = population_point(p, rank);
        total += weight;
        const double share = weight / total;
        for (size_t j = 0; j < p->dimension; j++)
            x[j] += share * (member[j] - x[j]);
    }
}

void mover_apply(mover *m, size_t move, const population *p, size_t parent, rng *stream, double *x)
{
    if (move < MOVE_KICK_FEW)
        kick_all(p, LARGEST_OF_ALL * exp2(-(double)(move - MOVE_KICK_ALL) - rng_uniform(stream)),
                 stream, x);
    else if (move < MOVE_DIFFERENCE)
        kick_few(m, p, LARGEST_OF_FEW * exp2(-(double)(move - MOVE_KICK_FEW) - rng_uniform(stream)),
                 stream, x);
    else if (move == MOVE_DIFFERENCE)
        add_difference(p, stream, x);
    else if (move == MOVE_CROSSOVER)
        cross_over(p, parent, stream, x);
    else
        go_to_mean(p, stream, x);
}
