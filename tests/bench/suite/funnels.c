/* Ripples on one bowl: the minima get lower towards the lowest. */
#include "function.h"

#include <math.h>
#include <stdlib.h>

static double rastrigin(const landscape *l, const double *z, double *g)
{
    landscape_waves(l, z, 2 * M_PI);
    double sum = 0;
    for (size_t i = 0; i < l->n; i++)
        sum += square(z[i]) + 10 * (1 - l->cosine[i]);
    for (size_t i = 0; g && i < l->n; i++)
        g[i] = 2 * z[i] + 20 * M_PI * l->sine[i];
    return sum;
}

/* Hansen and Kern's scaled Rastrigin: the axes are stretched by factors from 1 to 10. */
static bool prepare_stretches(landscape *l, frame *f, clm_rng *rng)
{
    (void)f, (void)rng;
    l->data = malloc(l->n * sizeof(double));
    for (size_t i = 0; l->data && i < l->n; i++)
        l->data[i] = pow(10, (double)i / (double)(l->n - 1));
    return l->data;
}

static double scaled_rastrigin(const landscape *l, const double *z, double *g)
{
    for (size_t i = 0; i < l->n; i++)
        l->spare[i] = l->data[i] * z[i];
    const double sum = rastrigin(l, l->spare, g);
    for (size_t i = 0; g && i < l->n; i++)
        g[i] *= l->data[i];
    return sum;
}

static double ackley(const landscape *l, const double *z, double *g)
{
    const double n = (double)l->n;
    landscape_waves(l, z, 2 * M_PI);
    double squares = 0;
    double cosines = 0;
    for (size_t i = 0; i < l->n; i++) {
        squares += square(z[i]);
        cosines += l->cosine[i];
    }
    const double radius = sqrt(squares / n);
    const double cone = 20 * exp(-0.2 * radius);
    const double ripple = exp(cosines / n);
    const double slope = radius > 0 ? 0.2 * cone / (n * radius) : 0;
    for (size_t i = 0; g && i < l->n; i++)
        g[i] = slope * z[i] + 2 * M_PI * ripple / n * l->sine[i];
    return (20 - cone) + (M_E - ripple);
}

/* Returns the product of l->cosine, and leaves in l->sine[i] its slope along angle i. */
static double cosine_product(const landscape *l, bool with_slopes)
{
    double product = 1;
    for (size_t i = 0; i < l->n; i++) {
        l->sine[i] *= -product;
        product *= l->cosine[i];
    }
    double rest = 1;
    for (size_t i = l->n; with_slopes && i-- > 0;) {
        l->sine[i] *= rest;
        rest *= l->cosine[i];
    }
    return product;
}

/* Styblinski and Tang's cosine product, as in the paper on Coupled Local Minimizers. */
static double cosines(const landscape *l, const double *z, double *g)
{
    const double n = (double)l->n;
    const double radians[] = {0.2, 1};
    double sum = 0;
    for (size_t k = 0; k < 2; k++) {
        landscape_waves(l, z, radians[k]);
        sum += 4 * n * (1 - cosine_product(l, g));
        for (size_t i = 0; g && i < l->n; i++)
            g[i] -= 4 * n * radians[k] * l->sine[i];
    }
    const double curvature = 0.01 / n;
    for (size_t i = 0; i < l->n; i++) {
        sum += curvature / 2 * square(z[i]);
        if (g)
            g[i] += curvature * z[i];
    }
    return sum;
}

static bool prepare_inverse_roots(landscape *l, frame *f, clm_rng *rng)
{
    (void)f, (void)rng;
    l->data = malloc(l->n * sizeof(double));
    for (size_t i = 0; l->data && i < l->n; i++)
        l->data[i] = 1 / sqrt((double)(i + 1));
    return l->data;
}

static double griewank(const landscape *l, const double *z, double *g)
{
    double squares = 0;
    for (size_t i = 0; i < l->n; i++) {
        l->spare[i] = l->data[i] * z[i];
        squares += square(z[i]);
    }
    landscape_waves(l, l->spare, 1);
    const double product = cosine_product(l, g);
    for (size_t i = 0; g && i < l->n; i++)
        g[i] = z[i] * (2.0 / 4000) - l->data[i] * l->sine[i];
    return squares / 4000 + (1 - product);
}

/* In w = 1 + (z - 1) / 4, with each squared sine written as (1 - cos 2a) / 2. */
static double levy(const landscape *l, const double *z, double *g)
{
    const size_t last = l->n - 1;
    for (size_t i = 0; i < last; i++)
        l->spare[i] = 2 * M_PI * (z[i] - 1) / 4 + 2;
    l->spare[last] = M_PI * (z[last] - 1);
    landscape_waves(l, l->spare, 1);

    const double first = M_PI * (z[0] - 1) / 2;
    double sum = (1 - cos(first)) / 2;
    if (g)
        g[0] = M_PI / 4 * sin(first);
    for (size_t i = 0; i <= last; i++) {
        const double offset = (z[i] - 1) / 4;
        const double height = i < last ? 5 : 0.5;
        const double radians = i < last ? M_PI / 2 : M_PI;
        const double ripple = 1 + height * (1 - l->cosine[i]);
        sum += square(offset) * ripple;
        if (g)
            g[i] += offset / 2 * ripple + square(offset) * height * radians * l->sine[i];
    }
    return sum;
}

/* Each variable but the last has the first kind of term, and each but the first the second. */
static double bohachevsky(const landscape *l, const double *z, double *g)
{
    const double bowls[] = {1, 2};
    const double heights[] = {0.3, 0.4};
    const double radians[] = {3 * M_PI, 4 * M_PI};
    double sum = 0;
    for (size_t k = 0; k < 2; k++) {
        landscape_waves(l, z, radians[k]);
        for (size_t i = k; i < l->n - 1 + k; i++) {
            sum += bowls[k] * square(z[i]) + heights[k] * (1 - l->cosine[i]);
            if (g)
                g[i] += 2 * bowls[k] * z[i] + heights[k] * radians[k] * l->sine[i];
        }
    }
    return sum;
}

static double salomon(const landscape *l, const double *z, double *g)
{
    double squares = 0;
    for (size_t i = 0; i < l->n; i++)
        squares += square(z[i]);
    const double radius = sqrt(squares);
    if (g && radius > 0) {
        const double slope = (2 * M_PI * sin(2 * M_PI * radius) + 0.1) / radius;
        for (size_t i = 0; i < l->n; i++)
            g[i] = slope * z[i];
    }
    return 1 - cos(2 * M_PI * radius) + 0.1 * radius;
}

static double schaffer6(const landscape *l, const double *z, double *g)
{
    (void)l;
    const double squares = square(z[0]) + square(z[1]);
    const double radius = sqrt(squares);
    const double damping = 1 / (1 + 0.001 * squares);
    const double wave = -cos(2 * radius) / 2;
    if (g && radius > 0) {
        const double slope = (sin(2 * radius) / radius - 0.004 * wave * damping) * square(damping);
        g[0] = slope * z[0];
        g[1] = slope * z[1];
    }
    return 0.5 + wave * square(damping);
}

static double schaffer7(const landscape *l, const double *z, double *g)
{
    const size_t pairs = l->n - 1;
    for (size_t i = 0; i < pairs; i++)
        l->spare[i] = pow(square(z[i]) + square(z[i + 1]), 0.1);
    landscape_waves(l, l->spare, 100);

    double mean = 0;
    for (size_t i = 0; i < pairs; i++) {
        const double root = square(l->spare[i]) * sqrt(l->spare[i]) / (double)pairs;
        const double ripple = 1.5 - l->cosine[i] / 2;
        mean += root * ripple;
        if (g && root > 0) {
            const double slope = root * (ripple / 2 + 10 * l->spare[i] * l->sine[i]) /
                                 (square(z[i]) + square(z[i + 1]));
            g[i] += slope * z[i];
            g[i + 1] += slope * z[i + 1];
        }
    }
    for (size_t i = 0; g && i < l->n; i++)
        g[i] *= 2 * mean;
    return square(mean);
}

const test_function funnel_functions[] = {
    {"rastrigin", rastrigin, .half_width = 5.12, .reach = FULL_REACH},
    {"scaled_rastrigin", scaled_rastrigin, .half_width = 5.12, .reach = FULL_REACH,
     .prepare = prepare_stretches},
    {"ackley", ackley, .half_width = 32.768, .reach = FULL_REACH},
    {"cosines", cosines, .half_width = 20, .reach = FULL_REACH},
    {"griewank", griewank, .half_width = 600, .reach = FULL_REACH,
     .prepare = prepare_inverse_roots},
    {"levy", levy, .half_width = 10, .anchor = 1, .reach = FULL_REACH},
    {"bohachevsky", bohachevsky, .half_width = 15, .reach = FULL_REACH},
    {"salomon", salomon, .half_width = 100, .reach = FULL_REACH},
    {"schaffer6", schaffer6, .half_width = 100, .reach = FULL_REACH, .dimension = 2},
    {"schaffer7", schaffer7, .half_width = 100, .reach = FULL_REACH},
    {0},
};
