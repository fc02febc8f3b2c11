#include "bbob_functions.h"

#include "function.h"

#include <clm/simd.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SCHWEFEL_OPTIMUM 4.2096874633
#define LUNACEK_OPTIMUM 2.5

typedef struct bbob_definition {
    /* On entry f->z is x - x_opt. */
    double (*value)(bbob_function *f);
    double alpha;     /* Lambda's exponent */
    double condition; /* the last weight over the first */
    double penalty;   /* the factor of f_pen(x) */
    double corner;    /* if not 0, every entry of x_opt is this or its negative */
    /* Optional: amends the instance. False if memory ran out. */
    bool (*prepare)(bbob_function *f, clm_rng *rng);
} bbob_definition;

/* From 0 at the first variable to 1 at the last. */
static double position(size_t i, size_t n) { return (double)i / (double)(n - 1); }

static double sum_of_squares(size_t n, const double *z)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += square(z[i]);
    return sum;
}

static double overshoot(double x)
{
    return fabs(x) > BBOB_HALF_WIDTH ? square(fabs(x) - BBOB_HALF_WIDTH) : 0;
}

static double t_osz(double x)
{
    if (x == 0)
        return 0;
    const double h = log(fabs(x));
    const double ripple = x > 0 ? sin(10 * h) + sin(7.9 * h) : sin(5.5 * h) + sin(3.1 * h);
    return x * exp(0.049 * ripple);
}

/* The transformations, each of which changes f->z in place. */

static void oscillate(bbob_function *f)
{
    for (size_t i = 0; i < f->n; i++)
        f->z[i] = t_osz(f->z[i]);
}

static void skew(bbob_function *f, double beta)
{
    for (size_t i = 0; i < f->n; i++)
        if (f->z[i] > 0)
            f->z[i] = pow(f->z[i], 1 + beta * position(i, f->n) * sqrt(f->z[i]));
}

static void stretch(bbob_function *f)
{
    for (size_t i = 0; i < f->n; i++)
        f->z[i] *= f->stretch[i];
}

static void rotate(bbob_function *f, frame *rotation)
{
    memcpy(f->z, frame_enter(rotation, f->z), f->n * sizeof *f->z);
}

static void stretch_between(bbob_function *f, frame *first, frame *last)
{
    rotate(f, first);
    stretch(f);
    rotate(f, last);
}

/* Sums that several functions share. */

static double weighted_squares(const bbob_function *f)
{
    double sum = 0;
    for (size_t i = 0; i < f->n; i++)
        sum += f->weights[i] * square(f->z[i]);
    return sum;
}

static double ripples(const bbob_function *f)
{
    double sum = 0;
    for (size_t i = 0; i < f->n; i++)
        sum += 1 - cos(2 * M_PI * f->z[i]);
    return 10 * sum;
}

static double rosenbrock_scale(size_t n) { return n > 64 ? sqrt((double)n) / 8 : 1; }

static double rosenbrock_term(const bbob_function *f, size_t i)
{
    const double scale = rosenbrock_scale(f->n);
    const double here = scale * f->z[i] + 1;
    const double next = scale * f->z[i + 1] + 1;
    return 100 * square(square(here) - next) + square(here - 1);
}

/* The functions. */

static double sphere(bbob_function *f) { return sum_of_squares(f->n, f->z); }

static double ellipsoid(bbob_function *f)
{
    oscillate(f);
    return weighted_squares(f);
}

static double rastrigin(bbob_function *f)
{
    oscillate(f);
    skew(f, 0.2);
    stretch(f);
    return ripples(f) + sphere(f);
}

static double bueche_rastrigin(bbob_function *f)
{
    oscillate(f);
    stretch(f);
    for (size_t i = 0; i < f->n; i += 2)
        if (f->z[i] > 0)
            f->z[i] *= 10;
    return ripples(f) + sphere(f);
}

static double linear_slope(bbob_function *f)
{
    double sum = 0;
    for (size_t i = 0; i < f->n; i++)
        if (f->z[i] * f->optimum[i] < 0)
            sum += f->weights[i] * fabs(f->z[i]);
    return sum;
}

static double attractive_sector(bbob_function *f)
{
    stretch_between(f, &f->r, &f->q);
    for (size_t i = 0; i < f->n; i++)
        if (f->z[i] * f->optimum[i] > 0)
            f->z[i] *= 100;
    return pow(t_osz(sphere(f)), 0.9);
}

static double step_ellipsoid(bbob_function *f)
{
    rotate(f, &f->r);
    stretch(f);
    const double slope = fabs(f->z[0]) / 1e4;
    for (size_t i = 0; i < f->n; i++)
        f->z[i] = fabs(f->z[i]) > 0.5 ? floor(0.5 + f->z[i]) : floor(0.5 + 10 * f->z[i]) / 10;
    rotate(f, &f->q);
    return 0.1 * fmax(slope, weighted_squares(f));
}

static double rosenbrock(bbob_function *f)
{
    double sum = 0;
    for (size_t i = 0; i + 1 < f->n; i++)
        sum += rosenbrock_term(f, i);
    return sum;
}

static double rotated_rosenbrock(bbob_function *f)
{
    rotate(f, &f->r);
    return rosenbrock(f);
}

static double rotated_ellipsoid(bbob_function *f)
{
    rotate(f, &f->r);
    return ellipsoid(f);
}

static double discus(bbob_function *f)
{
    rotate(f, &f->r);
    oscillate(f);
    return 1e6 * square(f->z[0]) + sum_of_squares(f->n - 1, f->z + 1);
}

static double bent_cigar(bbob_function *f)
{
    rotate(f, &f->r);
    skew(f, 0.5);
    rotate(f, &f->r);
    return square(f->z[0]) + 1e6 * sum_of_squares(f->n - 1, f->z + 1);
}

static double sharp_ridge(bbob_function *f)
{
    stretch_between(f, &f->r, &f->q);
    return square(f->z[0]) + 100 * sqrt(sum_of_squares(f->n - 1, f->z + 1));
}

static double different_powers(bbob_function *f)
{
    rotate(f, &f->r);
    double sum = 0;
    for (size_t i = 0; i < f->n; i++)
        sum += pow(fabs(f->z[i]), 2 + 4 * position(i, f->n));
    return sqrt(sum);
}

static double rotated_rastrigin(bbob_function *f)
{
    rotate(f, &f->r);
    oscillate(f);
    skew(f, 0.2);
    stretch_between(f, &f->q, &f->r);
    return ripples(f) + sphere(f);
}

/* Each term less its share of f_0 is 2^-k (1 - cos(2 pi 3^k z)). Cubing a phase triples it. */
static double weierstrass(bbob_function *f)
{
    rotate(f, &f->r);
    oscillate(f);
    stretch_between(f, &f->q, &f->r);
    double sum = 0;
    for (size_t i = 0; i < f->n; i++) {
        double c = cos(2 * M_PI * f->z[i]);
        double s = sin(2 * M_PI * f->z[i]);
        for (int k = 0; k < 12; k++) {
            sum += (1 - c) / (1 << k);
            const double tripled = c * (c * c - 3 * s * s);
            s *= 3 * c * c - s * s;
            c = tripled;
        }
    }
    const double mean = sum / (double)f->n;
    return 10 * mean * mean * mean;
}

static double schaffer(bbob_function *f)
{
    rotate(f, &f->r);
    skew(f, 0.5);
    rotate(f, &f->q);
    stretch(f);
    double sum = 0;
    for (size_t i = 0; i + 1 < f->n; i++) {
        const double s = sqrt(sum_of_squares(2, f->z + i));
        sum += sqrt(s) * (1 + square(sin(50 * pow(s, 0.2))));
    }
    return square(sum / (double)(f->n - 1));
}

static double griewank_rosenbrock(bbob_function *f)
{
    rotate(f, &f->r);
    double sum = 0;
    for (size_t i = 0; i + 1 < f->n; i++) {
        const double s = rosenbrock_term(f, i);
        sum += s / 4000 + 1 - cos(s);
    }
    return 10 * sum / (double)(f->n - 1);
}

static double schwefel(bbob_function *f)
{
    double sum = 0;
    double penalty = 0;
    double previous = 0;
    for (size_t i = 0; i < f->n; i++) {
        const double offset = f->z[i] * copysign(2, f->optimum[i]);
        const double z = 100 * (f->stretch[i] * (offset + 0.25 * previous) + SCHWEFEL_OPTIMUM);
        sum += z * sin(sqrt(fabs(z)));
        penalty += overshoot(z / 100);
        previous = offset;
    }
    return 4.189828872724339 - sum / (100 * (double)f->n) + 100 * penalty;
}

static double *peak(const bbob_function *f, size_t k) { return f->peaks + k * (1 + 2 * f->n); }

static double gallagher(bbob_function *f)
{
    rotate(f, &f->r);
    double highest = -INFINITY;
    for (size_t k = 0; k < f->peak_count; k++) {
        const double *centre = peak(f, k) + 1;
        const double *diagonal = centre + f->n;
        double height = *peak(f, k);
        for (size_t i = 0; i < f->n && height > highest; i++)
            height -= diagonal[i] * square(f->z[i] - centre[i]);
        if (height > highest)
            highest = height;
    }
    return square(t_osz(10 - exp(highest)));
}

static double katsuura(bbob_function *f)
{
    stretch_between(f, &f->r, &f->q);
    const double n = (double)f->n;
    double log_product = 0;
    for (size_t i = 0; i < f->n; i++) {
        double sum = 0;
        double power = 1;
        for (int j = 1; j <= 32; j++) {
            power *= 2;
            sum += fabs(power * f->z[i] - rint(power * f->z[i])) / power;
        }
        log_product += log1p((double)(i + 1) * sum);
    }
    return 10 / square(n) * expm1(10 / pow(n, 1.2) * log_product);
}

static double lunacek(bbob_function *f)
{
    const double n = (double)f->n;
    const double s = 1 - 1 / (2 * sqrt(n + 20) - 8.2);
    const double apart = LUNACEK_OPTIMUM + sqrt((square(LUNACEK_OPTIMUM) - 1) / s);
    double wide_funnel = n;
    for (size_t i = 0; i < f->n; i++) {
        f->z[i] *= copysign(2, f->optimum[i]);
        wide_funnel += s * square(f->z[i] + apart);
    }
    const double funnels = fmin(sphere(f), wide_funnel);
    stretch_between(f, &f->r, &f->q);
    return funnels + ripples(f);
}

/* Instances that depart from the common draw. */

static double draw_within(double half_width, clm_rng *rng)
{
    return half_width * (2 * clm_uniform(rng) - 1);
}

/* As COCO has it: the steep side of each skewed variable is also the narrow one. */
static bool place_bueche(bbob_function *f, clm_rng *rng)
{
    (void)rng;
    for (size_t i = 0; i < f->n; i += 2)
        f->optimum[i] = fabs(f->optimum[i]);
    return true;
}

static bool place_within_3(bbob_function *f, clm_rng *rng)
{
    for (size_t i = 0; i < f->n; i++)
        f->optimum[i] = draw_within(3, rng);
    return true;
}

/* Where scale R x + 1/2 is 1. */
static bool place_by_rotation(bbob_function *f, clm_rng *rng)
{
    (void)rng;
    for (size_t i = 0; i < f->n; i++)
        f->optimum[i] = 0.5 / rosenbrock_scale(f->n);
    frame_leave(&f->r, f->optimum);
    return true;
}

/* Fills `values` with `count` even steps from 0 to 1, in random order. */
static void draw_positions(size_t count, double *values, clm_rng *rng)
{
    for (size_t i = 0; i < count; i++) {
        const size_t other = clm_bits(rng) % (i + 1);
        values[i] = values[other];
        values[other] = position(i, count);
    }
}

#define MAX_PEAKS 101

static bool draw_peaks(bbob_function *f, size_t count, double reach, double first_alpha,
                       clm_rng *rng)
{
    const size_t n = f->n;
    f->peak_count = count;
    f->peaks = calloc(count * (1 + 2 * n), sizeof *f->peaks);
    if (!f->peaks)
        return false;
    for (size_t i = 0; i < n; i++)
        f->optimum[i] = draw_within(0.8 * reach, rng);
    double order[MAX_PEAKS] = {0};
    draw_positions(count - 1, order, rng);
    for (size_t k = 0; k < count; k++) {
        *peak(f, k) = log(k ? 1.1 + 8 * position(k - 1, count - 1) : 10);
        double *centre = peak(f, k) + 1;
        for (size_t i = 0; i < n; i++)
            f->z[i] = k ? draw_within(reach, rng) - f->optimum[i] : 0;
        memcpy(centre, frame_enter(&f->r, f->z), n * sizeof *centre);

        double *diagonal = centre + n;
        const double alpha = k ? pow(1e6, order[k - 1]) : first_alpha;
        draw_positions(n, diagonal, rng);
        for (size_t i = 0; i < n; i++)
            diagonal[i] = pow(alpha, diagonal[i] / 2 - 0.25) / (2 * (double)n);
    }
    return true;
}

static bool draw_101_peaks(bbob_function *f, clm_rng *rng)
{
    return draw_peaks(f, MAX_PEAKS, 5, 1e3, rng);
}

static bool draw_21_peaks(bbob_function *f, clm_rng *rng)
{
    return draw_peaks(f, 21, 4.9, 1e6, rng);
}

static const bbob_definition definitions[BBOB_FUNCTIONS + 1] = {
    [1] = {.value = sphere},
    [2] = {ellipsoid, .condition = 1e6},
    [3] = {rastrigin, .alpha = 10},
    [4] = {bueche_rastrigin, .alpha = 10, .penalty = 100, .prepare = place_bueche},
    [5] = {linear_slope, .condition = 10, .corner = BBOB_HALF_WIDTH},
    [6] = {attractive_sector, .alpha = 10},
    [7] = {step_ellipsoid, .alpha = 10, .condition = 100, .penalty = 1},
    [8] = {rosenbrock, .prepare = place_within_3},
    [9] = {rotated_rosenbrock, .prepare = place_by_rotation},
    [10] = {rotated_ellipsoid, .condition = 1e6},
    [11] = {.value = discus},
    [12] = {.value = bent_cigar},
    [13] = {sharp_ridge, .alpha = 10},
    [14] = {.value = different_powers},
    [15] = {rotated_rastrigin, .alpha = 10},
    [16] = {weierstrass, .alpha = 0.01, .penalty = 10},
    [17] = {schaffer, .alpha = 10, .penalty = 10},
    [18] = {schaffer, .alpha = 1000, .penalty = 10},
    [19] = {griewank_rosenbrock, .prepare = place_by_rotation},
    [20] = {schwefel, .alpha = 10, .corner = SCHWEFEL_OPTIMUM / 2},
    [21] = {gallagher, .penalty = 1, .prepare = draw_101_peaks},
    [22] = {gallagher, .penalty = 1, .prepare = draw_21_peaks},
    [23] = {katsuura, .alpha = 100, .penalty = 1},
    [24] = {lunacek, .alpha = 100, .penalty = 1e4, .corner = LUNACEK_OPTIMUM / 2},
};

static bool draw_instance(bbob_function *f, clm_rng *rng, const suite_kernels *kernels)
{
    const bbob_definition *d = f->definition;
    const size_t n = f->n;
    f->optimum = calloc(4 * n, sizeof *f->optimum);
    if (!f->optimum || !frame_create(&f->r, n, 0, 0, true, rng, kernels) ||
        !frame_create(&f->q, n, 0, 0, true, rng, kernels))
        return false;
    f->stretch = f->optimum + n;
    f->weights = f->optimum + 2 * n;
    f->z = f->optimum + 3 * n;
    for (size_t i = 0; i < n; i++) {
        const double entry = draw_within(4, rng);
        f->optimum[i] = d->corner != 0 ? copysign(d->corner, entry) : entry;
        f->stretch[i] = pow(d->alpha, position(i, n) / 2);
        f->weights[i] = pow(d->condition, position(i, n));
    }
    return !d->prepare || d->prepare(f, rng);
}

bbob_function *bbob_create(int number, size_t n, clm_rng *rng, clm_cpu cpu)
{
    bbob_function *f = calloc(1, sizeof *f);
    if (!f)
        return NULL;
    f->definition = &definitions[number];
    f->n = n;
    if (draw_instance(f, rng, CLM_FOR_CPU(suite_kernels, cpu)))
        return f;
    bbob_destroy(f);
    return NULL;
}

void bbob_destroy(bbob_function *f)
{
    frame_destroy(&f->r);
    frame_destroy(&f->q);
    free(f->optimum);
    free(f->peaks);
    free(f);
}

double bbob_excess(bbob_function *f, const double *x)
{
    double penalty = 0;
    for (size_t i = 0; i < f->n; i++) {
        f->z[i] = x[i] - f->optimum[i];
        penalty += overshoot(x[i]);
    }
    /* Weierstrass's function alone has its penalty for each variable. */
    if (f->definition->value == weierstrass)
        penalty /= (double)f->n;
    return f->definition->value(f) + f->definition->penalty * penalty;
}
