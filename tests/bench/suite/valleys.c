/* Narrow, curved valleys that hold more than one minimum. */
#include "function.h"

#include <math.h>

static double rosenbrock_term(const double *pair)
{
    return 100 * square(pair[1] - square(pair[0])) + square(pair[0] - 1);
}

static void add_rosenbrock_slopes(const double *pair, double weight, double *g)
{
    const double across = 200 * (pair[1] - square(pair[0]));
    g[0] += weight * 2 * (pair[0] - 1 - across * pair[0]);
    g[1] += weight * across;
}

static double rosenbrock(const landscape *l, const double *z, double *g)
{
    double sum = 0;
    for (size_t i = 0; i + 1 < l->n; i++) {
        sum += rosenbrock_term(z + i);
        if (g)
            add_rosenbrock_slopes(z + i, 1, g + i);
    }
    return sum;
}

/* As function 19 of the BBOB suite. */
static double griewank_rosenbrock(const landscape *l, const double *z, double *g)
{
    const double weight = 10 / (double)(l->n - 1);
    double sum = 0;
    for (size_t i = 0; i + 1 < l->n; i++) {
        const double term = rosenbrock_term(z + i);
        sum += term / 4000 + (1 - cos(term));
        if (g)
            add_rosenbrock_slopes(z + i, weight * (1.0 / 4000 + sin(term)), g + i);
    }
    return weight * sum;
}

/* Nearly every descent ends at 2/3 rather than 0. */
static double dixon_price(const landscape *l, const double *z, double *g)
{
    double sum = square(z[0] - 1);
    if (g)
        g[0] = 2 * (z[0] - 1);
    for (size_t i = 1; i < l->n; i++) {
        const double weight = (double)(i + 1);
        const double gap = 2 * square(z[i]) - z[i - 1];
        sum += weight * square(gap);
        if (g) {
            g[i] += 8 * weight * gap * z[i];
            g[i - 1] -= 2 * weight * gap;
        }
    }
    return sum;
}

const test_function valley_functions[] = {
    {"rosenbrock", rosenbrock, .half_width = 5, .anchor = 1, .reach = FULL_REACH},
    {"griewank_rosenbrock", griewank_rosenbrock, .half_width = 5, .anchor = 1, .reach = FULL_REACH},
    /* The minimum's entries fall from 1 to 0.5, so it lies within 0.6 of this anchor. */
    {"dixon_price", dixon_price, .half_width = 10, .anchor = 0.5, .reach = FULL_REACH},
    {0},
};
