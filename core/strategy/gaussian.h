/* The normal distribution of an evolution strategy, which learns from ranks alone: active CMA-ES
 * (Hansen and Ostermeier, 2001; Jastrebski and Arnold, 2006), with the rates of Akimoto and Hansen
 * (2020) and a Cholesky factor in place of eigenvectors (Krause, Arbones and Igel, 2016).
 *
 * With many variables it learns only their scales, which costs O(n) a point.
 *
 *     gaussian_begin();  repeat { gaussian_plan();  do gaussian_ask() until gaussian_tell();
 *                                 gaussian_learn(); }
 */
#pragma once

#include "base/random.h"
#include "problem/batch.h"
#include "problem/shape.h"

/* Points in one step. A larger generation takes several. */
#define GAUSSIAN_BATCH 64

typedef struct gaussian {
    const problem *problem;
    size_t n, most_size;
    bool full;
    /* A point is mean + sigma * units * y, where y = factor * z. The mean may lie outside the box,
     * since points are mirrored into it. */
    double *mean, *units;
    double *covariance, *factor; /* lower triangles, or diagonals */
    double *step_path, *path;
    double *ys, *squares, *energies; /* of the generation; `squares` are those of z */
    struct {
        uint64_t size, asked, told, generations;
    } at;
    struct {
        double sigma;
        double drift; /* of the covariance since it was last factored */
    } is;
    rng stream;

    struct ranked *ranking;
    double *weights, *spare;
    size_t weighted_size;
    struct {
        double parents, sum; /* as many equal weights would average as well; of all weights */
        double one, many, path, step_path, damping;
    } rate;
} gaussian;

void gaussian_init(gaussian *g, store *s, const problem *p, rng stream);

/* The most points that it asks for at once. */
static inline size_t gaussian_room(const gaussian *g)
{
    return g->most_size < GAUSSIAN_BATCH ? g->most_size : GAUSSIAN_BATCH;
}

/* The usual number of points in a generation, and the fewest. */
size_t gaussian_usual_size(size_t n);

void gaussian_begin(gaussian *g, const double *mean, const double *units, double sigma);

/* Begins a generation of about that many points. */
void gaussian_plan(gaussian *g, double size);

/* Asks for its next points, from the batch's first on, and returns how many. x is scratch. */
size_t gaussian_ask(gaussian *g, batch *b, double *x);

/* True once it has the whole generation's energies. */
bool gaussian_tell(gaussian *g, const batch *b);

typedef struct generation {
    double lowest, median; /* infinite where there is no energy */
    double deviation;      /* the standard one, judged by the quartiles */
    size_t best;           /* its place */
} generation;

/* Ranks the generation. Until gaussian_learn, gaussian_point gives its points. */
generation gaussian_rank(gaussian *g);
void gaussian_point(const gaussian *g, size_t place, double *x);

/* False if the distribution has degenerated, and must begin anew. */
bool gaussian_learn(gaussian *g);

/* The largest standard deviation of a variable, in its unit. */
double gaussian_spread(const gaussian *g);
