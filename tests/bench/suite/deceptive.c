/* Functions whose good minima say little about where the lowest is, or point away from it. */
#include "function.h"

#include <math.h>
#include <stdlib.h>

/* Schwefel's problem 2.26, raised so that its minimum, at 420.97 in each variable, is 0. */
static double schwefel(const landscape *l, const double *z, double *g)
{
    for (size_t i = 0; i < l->n; i++)
        l->spare[i] = sqrt(fabs(z[i]));
    landscape_waves(l, l->spare, 1);
    double sum = 0;
    for (size_t i = 0; i < l->n; i++) {
        sum += 418.9828872724338 - z[i] * l->sine[i];
        if (g)
            g[i] = -l->sine[i] - l->spare[i] / 2 * l->cosine[i];
    }
    return sum;
}

/* Lunacek's double Rastrigin: the wider of two funnels is the worse. */
static double lunacek(const landscape *l, const double *z, double *g)
{
    const double n = (double)l->n;
    const double flatness = 1 - 1 / (2 * sqrt(n + 20) - 8.2);
    const double best = 2.5;
    const double decoy = -sqrt((square(best) - 1) / flatness);
    double narrow = 0;
    double wide = n;
    for (size_t i = 0; i < l->n; i++) {
        l->spare[i] = z[i] - best;
        narrow += square(z[i] - best);
        wide += flatness * square(z[i] - decoy);
    }
    landscape_waves(l, l->spare, 2 * M_PI);
    double sum = fmin(narrow, wide);
    for (size_t i = 0; i < l->n; i++) {
        sum += 10 * (1 - l->cosine[i]);
        if (g)
            g[i] = 2 * (narrow < wide ? z[i] - best : flatness * (z[i] - decoy)) +
                   20 * M_PI * l->sine[i];
    }
    return sum;
}

static double styblinski_tang(const landscape *l, const double *z, double *g)
{
    double sum = 0;
    for (size_t i = 0; i < l->n; i++) {
        sum += (square(z[i]) * (square(z[i]) - 16) + 5 * z[i]) / 2;
        if (g)
            g[i] = z[i] * (2 * square(z[i]) - 16) + 2.5;
    }
    return sum;
}

static double michalewicz(const landscape *l, const double *z, double *g)
{
    double sum = 0;
    for (size_t i = 0; i < l->n; i++) {
        const double rate = (double)(i + 1) / M_PI;
        const double angle = rate * square(z[i]);
        const double groove = sin(angle);
        const double power19 = square(square(square(square(groove)))) * square(groove) * groove;
        sum -= sin(z[i]) * power19 * groove;
        if (g)
            g[i] = -power19 * (cos(z[i]) * groove + 40 * rate * z[i] * sin(z[i]) * cos(angle));
    }
    return sum;
}

static double shubert(const landscape *l, const double *z, double *g)
{
    (void)l;
    double factors[2] = {0};
    double slopes[2] = {0};
    for (size_t i = 0; i < 2; i++)
        for (int k = 1; k <= 5; k++) {
            const double angle = (k + 1) * z[i] + k;
            factors[i] += k * cos(angle);
            if (g)
                slopes[i] -= k * (k + 1) * sin(angle);
        }
    for (size_t i = 0; g && i < 2; i++)
        g[i] = slopes[i] * factors[1 - i];
    return factors[0] * factors[1];
}

/* With ten wells. */
static double shekel(const landscape *l, const double *z, double *g)
{
    static const double centres[10][4] = {{4, 4, 4, 4}, {1, 1, 1, 1},    {8, 8, 8, 8}, {6, 6, 6, 6},
                                          {3, 7, 3, 7}, {2, 9, 2, 9},    {5, 5, 3, 3}, {8, 1, 8, 1},
                                          {6, 2, 6, 2}, {7, 3.6, 7, 3.6}};
    static const double widths[10] = {0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5};
    (void)l;
    double sum = 0;
    for (size_t k = 0; k < 10; k++) {
        double distance = widths[k];
        for (size_t i = 0; i < 4; i++)
            distance += square(z[i] - centres[k][i]);
        const double depth = 1 / distance;
        sum -= depth;
        for (size_t i = 0; g && i < 4; i++)
            g[i] += 2 * square(depth) * (z[i] - centres[k][i]);
    }
    return sum;
}

static double hartmann(const landscape *l, const double *z, double *g)
{
    static const double depths[4] = {1, 1.2, 3, 3.2};
    static const double steepness[4][6] = {{10, 3, 17, 3.5, 1.7, 8},
                                           {0.05, 10, 17, 0.1, 8, 14},
                                           {3, 3.5, 1.7, 10, 17, 8},
                                           {17, 8, 0.05, 10, 0.1, 14}};
    static const double centres[4][6] = {{0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886},
                                         {0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991},
                                         {0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650},
                                         {0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381}};
    (void)l;
    double sum = 0;
    for (size_t k = 0; k < 4; k++) {
        double distance = 0;
        for (size_t i = 0; i < 6; i++)
            distance += steepness[k][i] * square(z[i] - centres[k][i]);
        const double depth = depths[k] * exp(-distance);
        sum -= depth;
        for (size_t i = 0; g && i < 6; i++)
            g[i] += 2 * depth * steepness[k][i] * (z[i] - centres[k][i]);
    }
    return sum;
}

/* Fletcher and Powell's trigonometric system. Each of its n equations has n random weights of the
 * sines, n of the cosines, and a right-hand side that makes z = 0 a solution. */
static bool prepare_equations(landscape *l, frame *f, clm_rng *rng)
{
    (void)f;
    const size_t n = l->n;
    l->data = calloc(n * (2 * n + 1), sizeof(double));
    for (size_t k = 0; l->data && k < n; k++) {
        double *row = l->data + k * (2 * n + 1);
        for (size_t i = 0; i < 2 * n; i++)
            row[i] = 200 * clm_uniform(rng) - 100;
        for (size_t i = 0; i < n; i++)
            row[2 * n] += row[n + i];
    }
    return l->data;
}

static double fletcher_powell(const landscape *l, const double *z, double *g)
{
    const size_t n = l->n;
    landscape_waves(l, z, 1);
    double sum = 0;
    for (size_t k = 0; k < n; k++) {
        const double *row = l->data + k * (2 * n + 1);
        double residual = -row[2 * n];
        for (size_t i = 0; i < n; i++)
            residual += row[i] * l->sine[i] + row[n + i] * l->cosine[i];
        sum += square(residual);
        for (size_t i = 0; g && i < n; i++)
            g[i] += 2 * residual * (row[i] * l->cosine[i] - row[n + i] * l->sine[i]);
    }
    return sum;
}

/* Gallagher's peaks, after function 22 of the BBOB suite but without its oscillation. Each peak has
 * n entries of its centre, n curvatures that span up to a factor of 1000, and its log height. */
#define PEAKS 21

static bool prepare_peaks(landscape *l, frame *f, clm_rng *rng)
{
    const size_t n = l->n;
    l->data = calloc(PEAKS * (2 * n + 1), sizeof(double));
    for (size_t k = 0; l->data && k < PEAKS; k++) {
        double *peak = l->data + k * (2 * n + 1);
        for (size_t i = 0; i < n; i++)
            l->spare[i] = k == 0 ? f->shift[i] : 9.8 * clm_uniform(rng) - 4.9;
        const double *centre = frame_enter(f, l->spare);
        const double condition = pow(1000, k == 0 ? 1 : clm_uniform(rng));
        for (size_t i = 0; i < n; i++) {
            peak[i] = centre[i];
            peak[n + i] = pow(condition, clm_uniform(rng) - 0.5) / (double)(2 * n);
        }
        peak[2 * n] = log(k == 0 ? 10 : 1.1 + 8 * (double)(k - 1) / (PEAKS - 2));
    }
    return l->data;
}

static double gallagher(const landscape *l, const double *z, double *g)
{
    const size_t n = l->n;
    const double *highest = l->data;
    double top = -INFINITY;
    for (size_t k = 0; k < PEAKS; k++) {
        const double *peak = l->data + k * (2 * n + 1);
        double log_height = peak[2 * n];
        for (size_t i = 0; i < n; i++)
            log_height -= peak[n + i] * square(z[i] - peak[i]);
        if (log_height > top) {
            top = log_height;
            highest = peak;
        }
    }
    const double height = exp(top);
    for (size_t i = 0; g && i < n; i++)
        g[i] = 4 * (10 - height) * height * highest[n + i] * (z[i] - highest[i]);
    return square(10 - height);
}

const test_function deceptive_functions[] = {
    /* Lower points begin 25 outside the published domain. */
    {"schwefel", schwefel, .half_width = 500, .reach = 0.04, .upright = true},
    {"lunacek", lunacek, .half_width = 5, .reach = 0.3, .upright = true},
    {"styblinski_tang", styblinski_tang, .half_width = 5, .anchor = -2.903534027771177,
     .reach = FULL_REACH},
    {"michalewicz", michalewicz, .half_width = M_PI / 2, .anchor = M_PI / 2, .reach = 0.4,
     .upright = true},
    /* Periodic, with a minimum 1.7 from the anchor. */
    {"shubert", shubert, .half_width = 10, .reach = FULL_REACH, .dimension = 2},
    {"shekel", shekel, .half_width = 5, .anchor = 4, .reach = FULL_REACH, .dimension = 4},
    {"hartmann", hartmann, .half_width = 0.5, .anchor = 0.5, .reach = 0.25, .upright = true,
     .dimension = 6},
    {"fletcher_powell", fletcher_powell, .half_width = M_PI, .reach = FULL_REACH,
     .prepare = prepare_equations},
    {"gallagher", gallagher, .half_width = 5, .reach = FULL_REACH, .prepare = prepare_peaks},
    {0},
};
