#include "strategy/cloud.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_SIZE = 16, DOUBLINGS = 4, MOST_SIZE = FIRST_SIZE << DOUBLINGS };
/* In scales of the prior. */
static const double FIRST_SIGMA = 0.7, LEAST_SIGMA = 1e-12, MOST_SIGMA = 1e3;
/* A cloud has settled when its energies differ by this share of their height above the best... */
static const double HOPELESS = 0.003;
/* ...or when its median has not fallen for so many generations. */
static const double FRUITLESS_GENERATIONS = 40;

void cloud_init(cloud *k, store *s, const world *w, size_t members, size_t team)
{
    const size_t n = w->problem->dimension;
    k->width = members < MOST_SIZE ? members : MOST_SIZE;
    k->stream = rng_stream(w->seed, RNG_HOPPING, MAX_TEAMS + team);
    store_enter(s, "cloud", 0);
    batch_init(&k->points, s, w->problem, k->width, NULL);
    k->centre = store_reals(s, "centre", n);
    k->path = store_reals(s, "path", n);
    k->shift = store_scratch(s, n, sizeof(double));
    k->energies = store_reals(s, "generation", MOST_SIZE);
    KEEP_WORDS(s, k, at);
    KEEP_REALS(s, k, is);
    KEEP_WORDS(s, k, stream);
    KEEP_WORDS(s, k, generation_stream);
    store_leave(s);
}

static void begin_cloud(cloud *k, const context *c)
{
    const world *w = c->world;
    const size_t size = (size_t)FIRST_SIZE << k->at.clouds++ % (DOUBLINGS + 1);
    k->at.size = size > k->width ? size : k->width;
    k->at.generation = k->at.generation_at_gain = 0;
    k->is.sigma = FIRST_SIGMA;
    k->is.lowest = INFINITY;
    shape_draw(&w->shape, w->problem, c->worker, &k->stream, 0, k->centre);
    memset(k->path, 0, w->problem->dimension * sizeof *k->path);
}

/* Of unit variance. */
static double noise(rng *stream) { return sqrt(12) * (rng_uniform(stream) - 0.5); }

void cloud_ask(cloud *k, const context *c)
{
    const problem *p = c->world->problem;
    if (k->at.size == 0)
        begin_cloud(k, c);
    if (k->at.asked == 0)
        k->generation_stream = k->stream;
    for (size_t point = 0; point < k->width && k->at.asked < k->at.size; point++, k->at.asked++) {
        for (size_t j = 0; j < p->dimension; j++)
            c->x[j] = k->centre[j] + k->is.sigma * c->world->shape.scale[j] * noise(&k->stream);
        fold_into_bounds(p, c->x);
        batch_ask_energy(&k->points, point, c->x);
    }
}

static size_t rank_of(const cloud *k, size_t point)
{
    size_t rank = 0;
    for (size_t other = 0; other < k->at.size; other++)
        rank += k->energies[other] < k->energies[point] ||
                (k->energies[other] == k->energies[point] && other < point);
    return rank;
}

typedef struct generation {
    double lowest, median;
    double parents; /* how many equal weights would average as well */
} generation;

/* Makes `shift` the weighted mean of the lower half's noise. */
static generation recombine(cloud *k)
{
    const size_t n = k->points.dimension, half = k->at.size / 2;
    generation g = {0};
    double sum = 0, squares = 0;
    memset(k->shift, 0, n * sizeof *k->shift);
    for (size_t point = 0; point < k->at.size; point++) {
        const size_t rank = rank_of(k, point);
        const double weight = rank < half ? log(((double)half + 0.5) / (double)(rank + 1)) : 0;
        for (size_t j = 0; j < n; j++)
            k->shift[j] += weight * noise(&k->generation_stream);
        sum += weight;
        squares += weight * weight;
        g.lowest = rank == 0 ? k->energies[point] : g.lowest;
        g.median = rank == half ? k->energies[point] : g.median;
    }
    for (size_t j = 0; j < n; j++)
        k->shift[j] /= sum;
    g.parents = sum * sum / squares;
    return g;
}

/* The rates are those of Hansen's tutorial on CMA-ES. */
static void move_and_resize(cloud *k, const world *w, double parents)
{
    const double n = (double)w->problem->dimension;
    const double rate = (parents + 2) / (n + parents + 5);
    const double damping = 1 + rate + 2 * fmax(0, sqrt((parents - 1) / (n + 1)) - 1);
    const double intake = sqrt(rate * (2 - rate) * parents);
    double squares = 0;
    for (size_t j = 0; j < w->problem->dimension; j++) {
        k->centre[j] += k->is.sigma * w->shape.scale[j] * k->shift[j];
        k->path[j] = (1 - rate) * k->path[j] + intake * k->shift[j];
        squares += k->path[j] * k->path[j];
    }
    fold_into_bounds(w->problem, k->centre);
    k->is.sigma *= exp(fmin(rate / damping * (squares / n - 1) / 2, 1));
}

static bool settled(cloud *k, const context *c, generation g)
{
    k->at.generation++;
    if (g.median < k->is.lowest) {
        k->is.lowest = g.median;
        k->at.generation_at_gain = k->at.generation;
    }
    const double height = fmax(g.lowest - lowest_known(c).level.energy, 0);
    return !(g.median - g.lowest > HOPELESS * height) || k->is.sigma < LEAST_SIGMA ||
           k->is.sigma > MOST_SIGMA ||
           (double)(k->at.generation - k->at.generation_at_gain) > FRUITLESS_GENERATIONS;
}

bool cloud_tell(cloud *k, const context *c)
{
    for (size_t point = 0; k->at.told < k->at.asked; point++) {
        const double energy = k->points.energy[point];
        k->energies[k->at.told++] = isfinite(energy) ? energy : INFINITY;
    }
    if (k->at.told < k->at.size)
        return false;
    k->at.asked = k->at.told = 0;
    const generation g = recombine(k);
    move_and_resize(k, c->world, g.parents);
    if (!settled(k, c, g))
        return false;
    k->at.size = 0;
    memcpy(c->x, k->centre, k->points.dimension * sizeof *c->x);
    return true;
}
