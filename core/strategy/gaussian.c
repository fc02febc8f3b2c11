#include "strategy/gaussian.h"

#include "base/dense.h"
#include "base/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FULL = 100 };
/* A generation has at most so many points, or values, but room for one batch. */
static const double MOST_SIZE = 1024, MOST_VALUES = 5e4, LEAST_ROOM = 32;
/* The covariance is factored again once it has changed by this share. */
static const double MOST_DRIFT = 0.03;

/* An integer keeps this standard deviation, or it would freeze (Marty, Hansen and others, 2024). */
static const double INTEGER_DEVIATION = 0.2;

typedef struct ranked {
    double energy;
    size_t place;
} ranked;

void gaussian_init(gaussian *g, store *s, const problem *p, rng stream)
{
    const size_t n = p->dimension;
    const size_t most = (size_t)clamp(MOST_VALUES / (double)n, LEAST_ROOM, MOST_SIZE);
    *g = (gaussian){p, n, most, .full = n <= MOST_FULL, .stream = stream};
    store_enter(s, "gaussian", 0);
    g->mean = store_reals(s, "mean", n);
    g->units = store_reals(s, "units", n);
    g->covariance = store_reals(s, "covariance", g->full ? n * n : n);
    g->factor = store_reals(s, "factor", g->full ? n * n : n);
    g->step_path = store_reals(s, "step_path", n);
    g->path = store_reals(s, "path", n);
    g->ys = store_reals(s, "ys", most * n);
    g->squares = store_reals(s, "squares", most);
    g->energies = store_reals(s, "generation", most);
    KEEP_WORDS(s, g, at);
    KEEP_REALS(s, g, is);
    KEEP_WORDS(s, g, stream);
    store_leave(s);
    g->ranking = store_scratch(s, most, sizeof *g->ranking);
    g->weights = store_scratch(s, most, sizeof *g->weights);
    g->spare = store_scratch(s, n, sizeof *g->spare);
}

size_t gaussian_usual_size(size_t n) { return 4 + (size_t)(3 * log((double)n)); }

static size_t diagonal(const gaussian *g, size_t j) { return g->full ? j * g->n + j : j; }

void gaussian_begin(gaussian *g, const double *mean, const double *units, double sigma)
{
    const size_t n = g->n, bytes = n * sizeof(double), entries = g->full ? n : 1;
    memmove(g->mean, mean, bytes);
    memcpy(g->units, units, bytes);
    memset(g->step_path, 0, bytes);
    memset(g->path, 0, bytes);
    memset(g->covariance, 0, entries * bytes);
    for (size_t j = 0; j < n; j++)
        g->covariance[diagonal(g, j)] = 1;
    memcpy(g->factor, g->covariance, entries * bytes);
    g->is.sigma = sigma;
    g->is.drift = 0;
    g->at.generations = 0;
}

void gaussian_plan(gaussian *g, double size)
{
    g->at.size =
        (uint64_t)fmin(fmax(size, (double)gaussian_usual_size(g->n)), (double)g->most_size);
    g->at.asked = g->at.told = 0;
}

void gaussian_point(const gaussian *g, size_t place, double *x)
{
    const double *y = g->ys + place * g->n;
    for (size_t j = 0; j < g->n; j++)
        x[j] = g->mean[j] + g->is.sigma * g->units[j] * y[j];
    fold_into_bounds(g->problem, x);
}

static void draw(gaussian *g, size_t place)
{
    const size_t n = g->n;
    double *y = g->ys + place * n, *z = g->spare;
    for (size_t j = 0; j < n; j++) {
        z[j] = rng_normal(&g->stream);
        y[j] = g->full ? 0 : g->factor[j] * z[j];
    }
    for (size_t j = 0; j < n && g->full; j++)
        vector_add(n - j, y + j, z[j], g->factor + j * n + j);
    g->squares[place] = vector_dot(n, z, z);
}

size_t gaussian_ask(gaussian *g, batch *b, double *x)
{
    size_t point = 0;
    for (; point < GAUSSIAN_BATCH && g->at.asked < g->at.size; point++, g->at.asked++) {
        draw(g, g->at.asked);
        gaussian_point(g, g->at.asked, x);
        batch_ask_energy(b, point, x);
    }
    return point;
}

bool gaussian_tell(gaussian *g, const batch *b)
{
    for (size_t point = 0; g->at.told < g->at.asked; point++)
        g->energies[g->at.told++] = isfinite(b->energy[point]) ? b->energy[point] : INFINITY;
    return g->at.told == g->at.size;
}

/* Shell's sort. It is quicker than qsort here, and takes no memory. */
static void sort(ranked *items, size_t count)
{
    static const size_t gaps[] = {301, 132, 57, 23, 10, 4, 1};
    for (const size_t *gap = gaps; gap < gaps + sizeof gaps / sizeof *gaps; gap++)
        for (size_t i = *gap; i < count; i++) {
            const ranked item = items[i];
            size_t k = i;
            for (; k >= *gap && items[k - *gap].energy > item.energy; k -= *gap)
                items[k] = items[k - *gap];
            items[k] = item;
        }
}

generation gaussian_rank(gaussian *g)
{
    for (size_t place = 0; place < g->at.size; place++)
        g->ranking[place] = (ranked){g->energies[place], place};
    sort(g->ranking, g->at.size);
    const size_t quarter = g->at.size / 4;
    const double middle_half =
        g->ranking[g->at.size - 1 - quarter].energy - g->ranking[quarter].energy;
    return (generation){g->ranking[0].energy, g->ranking[g->at.size / 2].energy, middle_half / 1.3,
                        g->ranking[0].place};
}

/* The better half pulls, and the worse half pushes. */
static void choose_rates(gaussian *g)
{
    const size_t count = g->weighted_size = g->at.size;
    const double n = (double)g->n, size = (double)count;
    double sum[2] = {0}, squares[2] = {0};
    for (size_t rank = 0; rank < count; rank++) {
        const double weight = g->weights[rank] = log((size + 1) / 2 / (double)(rank + 1));
        sum[weight < 0] += fabs(weight);
        squares[weight < 0] += weight * weight;
    }
    const double parents = sum[0] * sum[0] / squares[0], pushers = sum[1] * sum[1] / squares[1];
    const double entries = g->full ? (n + 1) / 2 : 1;
    const double one = 1 / (2 * (entries + 1) * pow(n + 1, 0.75) + parents / 2);
    const double many = fmin((parents + 1 / parents - 2 + size / (2 * size + 10)) * one, 1 - one);
    /* The last keeps the covariance positive. */
    const double push =
        fmin(fmin(1 + one / many, 1 + 2 * pushers / (parents + 2)), (1 - one - many) / (n * many));
    for (size_t rank = 0; rank < count; rank++)
        g->weights[rank] *= g->weights[rank] < 0 ? push / sum[1] : 1 / sum[0];
    g->rate.parents = parents;
    g->rate.sum = 1 - push;
    g->rate.one = one;
    g->rate.many = many;
    g->rate.path = sqrt(parents * one) / 2;
    g->rate.step_path = (parents + 2) / (n + parents + 5);
    g->rate.damping = 1 + g->rate.step_path + 2 * fmax(0, sqrt((parents - 1) / (n + 1)) - 1);
}

static void add_square(gaussian *g, double weight, const double *y)
{
    const size_t n = g->n;
    for (size_t j = 0; j < n && g->full; j++)
        vector_add(n - j, g->covariance + j * n + j, weight * y[j], y + j);
    for (size_t j = 0; j < n && !g->full; j++)
        g->covariance[j] += weight * y[j] * y[j];
}

static void follow(double *path, size_t n, double rate, double parents, const double *shift)
{
    vector_scale(n, path, 1 - rate);
    vector_add(n, path, sqrt(rate * (2 - rate) * parents), shift);
}

/* Returns the length of the step size's path, over that of a random walk. */
static double move_mean(gaussian *g)
{
    const size_t n = g->n;
    double *shift = g->spare;
    memset(shift, 0, n * sizeof *shift);
    for (size_t rank = 0; g->weights[rank] > 0; rank++)
        vector_add(n, shift, g->weights[rank], g->ys + g->ranking[rank].place * n);
    for (size_t j = 0; j < n; j++)
        g->mean[j] += g->is.sigma * g->units[j] * shift[j];

    /* While the step size is far too small, the mean's path is no sign of a long valley. */
    const bool rushing =
        vector_dot(n, g->step_path, g->step_path) > (2 + 4 / (double)(n + 1)) * (double)n;
    follow(g->path, n, g->rate.path, rushing ? 0 : g->rate.parents, shift);
    if (g->full)
        dense_solve_lower(n, g->factor, shift);
    for (size_t j = 0; j < n && !g->full; j++)
        shift[j] /= g->factor[j];
    follow(g->step_path, n, g->rate.step_path, g->rate.parents, shift);
    const double count = (double)n;
    const double expected = sqrt(count) * (1 - 1 / (4 * count) + 1 / (21 * count * count));
    return sqrt(vector_dot(n, g->step_path, g->step_path)) / expected;
}

static bool factor(gaussian *g)
{
    g->is.drift = 0;
    for (size_t j = 0; j < g->n && !g->full; j++)
        if (!((g->factor[j] = sqrt(g->covariance[j])) > 0))
            return false;
    if (g->full)
        memcpy(g->factor, g->covariance, g->n * g->n * sizeof(double));
    return !g->full || dense_cholesky(g->n, g->factor);
}

static void keep_integers_moving(gaussian *g)
{
    const problem *p = g->problem;
    const double least = fmin(INTEGER_DEVIATION, g->rate.parents / (double)g->n);
    for (size_t j = 0; j < g->n && p->integer; j++)
        if (p->integer[j] && g->units[j] > 0)
            g->units[j] =
                fmax(g->units[j], least / (g->is.sigma * sqrt(g->covariance[diagonal(g, j)])));
}

bool gaussian_learn(gaussian *g)
{
    const size_t n = g->n;
    if (g->weighted_size != g->at.size)
        choose_rates(g);
    const double pace = move_mean(g);
    g->is.sigma *= exp(fmin(g->rate.step_path / g->rate.damping * (pace - 1), 1));

    vector_scale(g->full ? n * n : n, g->covariance, 1 - g->rate.one - g->rate.many * g->rate.sum);
    add_square(g, g->rate.one, g->path);
    for (size_t rank = 0; rank < g->at.size; rank++) {
        const size_t place = g->ranking[rank].place;
        const double weight = g->weights[rank];
        add_square(g, g->rate.many * weight * (weight < 0 ? (double)n / g->squares[place] : 1),
                   g->ys + place * n);
    }
    keep_integers_moving(g);
    g->at.generations++;
    g->is.drift += g->rate.one + g->rate.many;
    return (g->is.drift < MOST_DRIFT || factor(g)) && isnormal(gaussian_spread(g));
}

double gaussian_spread(const gaussian *g)
{
    double most = 0;
    for (size_t j = 0; j < g->n; j++)
        most = g->units[j] > 0 && g->covariance[diagonal(g, j)] > most
                   ? g->covariance[diagonal(g, j)]
                   : most;
    return g->is.sigma * sqrt(most);
}
