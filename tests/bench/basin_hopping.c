/* The baseline: plain basin hopping for Lennard-Jones clusters, from liblbfgs and the scalar loop.
 *
 * It follows Wales and Doye, J. Phys. Chem. A 101, 5111 (1997): a random start in a sphere, every
 * coordinate displaced at each step, a loose minimization, and Metropolis acceptance at T = 0.8
 * with the step adjusted to accept half the moves.
 *
 * usage: basin_hopping ATOMS SEED TARGET MAX_CALLS
 */
#include "base/random.h"
#include "scalar_lj.h"

#include <lbfgs.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_ATOMS = 1000, ADJUST_EVERY = 50 };

static const double TEMPERATURE = 0.8;
static const double FIRST_STEP = 0.38;
static const double LOOSE_RMS_GRADIENT = 1e-2, TIGHT_RMS_GRADIENT = 1e-5;
/* A loose minimum this close to the target is minimized tightly, and must then be this close. */
static const double PROMISING = 0.02, TARGET_TOLERANCE = 1e-4;

typedef struct walk {
    size_t atoms;
    rng stream;
    unsigned long long calls;
    double rms_gradient;
    double x[3 * MOST_ATOMS], trial[3 * MOST_ATOMS];
} walk;

static double evaluate(void *data, const double *x, double *g, int n, double step)
{
    walk *w = data;
    (void)n, (void)step;
    w->calls++;
    return scalar_lj(w->atoms, x, g);
}

static int converged(void *data, const double *x, const double *g, double energy, double x_norm,
                     double g_norm, double step, int n, int iteration, int trials)
{
    (void)x, (void)g, (void)energy, (void)x_norm, (void)step, (void)iteration, (void)trials;
    return g_norm < ((const walk *)data)->rms_gradient * sqrt(n);
}

static double minimize_trial(walk *w, double rms_gradient)
{
    lbfgs_parameter_t parameters;
    lbfgs_parameter_init(&parameters);
    parameters.epsilon = 0;
    parameters.max_iterations = 2000;
    w->rms_gradient = rms_gradient;
    double energy = INFINITY;
    lbfgs((int)(3 * w->atoms), w->trial, &energy, evaluate, converged, w, &parameters);
    return energy;
}

/* The sphere that holds the cluster: its close-packed radius and a spacing to spare. */
static double container_radius(size_t atoms) { return 0.62 * cbrt((double)atoms) + 1.12; }

/* Brings atoms that have left the container back to its wall. */
static void contain(size_t atoms, double *x)
{
    double centre[3] = {0};
    for (size_t j = 0; j < 3 * atoms; j++)
        centre[j % 3] += x[j] / (double)atoms;
    for (double *r = x; r < x + 3 * atoms; r += 3) {
        for (size_t axis = 0; axis < 3; axis++)
            r[axis] -= centre[axis];
        const double excess =
            sqrt(r[0] * r[0] + r[1] * r[1] + r[2] * r[2]) / container_radius(atoms);
        for (size_t axis = 0; excess > 1 && axis < 3; axis++)
            r[axis] /= excess;
    }
}

/* Returns the lowest energy found. */
static double hop(walk *w, double target, double max_calls)
{
    double energy = INFINITY, best = INFINITY, step = FIRST_STEP;
    int accepted = 0;
    for (unsigned long hops = 1; (double)w->calls < max_calls; hops++) {
        const double reach = isfinite(energy) ? step : container_radius(w->atoms) / sqrt(3);
        for (size_t j = 0; j < 3 * w->atoms; j++)
            w->trial[j] = w->x[j] + reach * (2 * rng_uniform(&w->stream) - 1);
        contain(w->atoms, w->trial);
        double reached = minimize_trial(w, LOOSE_RMS_GRADIENT);
        if (reached < target + PROMISING)
            reached = minimize_trial(w, TIGHT_RMS_GRADIENT);
        best = fmin(best, reached);
        if (best <= target + TARGET_TOLERANCE)
            break;
        if (reached < energy - TEMPERATURE * log(rng_uniform(&w->stream))) {
            energy = reached;
            memcpy(w->x, w->trial, 3 * w->atoms * sizeof *w->x);
            accepted++;
        }
        if (hops % ADJUST_EVERY == 0) {
            step *= 2 * accepted > ADJUST_EVERY ? 1.05 : 1 / 1.05;
            accepted = 0;
        }
    }
    return best;
}

static bool parse(const char *text, double *number)
{
    char *end;
    *number = strtod(text, &end);
    return end != text && !*end && isfinite(*number);
}

int main(int argc, char **argv)
{
    double atoms, seed, target, max_calls;
    if (argc != 5 || !parse(argv[1], &atoms) || !parse(argv[2], &seed) ||
        !parse(argv[3], &target) || !parse(argv[4], &max_calls) || atoms < 2 ||
        atoms > MOST_ATOMS || seed < 0 || max_calls < 1) {
        (void)fprintf(stderr, "usage: basin_hopping ATOMS SEED TARGET MAX_CALLS (2 to %d atoms)\n",
                      MOST_ATOMS);
        return 2;
    }
    static walk w;
    w.atoms = (size_t)atoms;
    w.stream = rng_stream((uint64_t)seed, RNG_HOPPING, 0);
    const clock_t start = clock();
    const double best = hop(&w, target, max_calls);
    printf("{\"fun\": %.17g, \"status\": \"%s\", \"nfev\": %llu, \"seconds\": %.6f}\n", best,
           best <= target + TARGET_TOLERANCE ? "target" : "max_evaluations", w.calls,
           (double)(clock() - start) / CLOCKS_PER_SEC);
    return 0;
}
