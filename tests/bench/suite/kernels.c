#include "kernels.h"

#include <clm/simd.h>
#include <math.h>

/* Adding and subtracting this rounds a double to a whole number. */
#define ROUNDER 0x1.8p52

/* Taylor terms that reach double precision on [-pi / 2, pi / 2]. */
#define TERMS 10

/* From the half angle, whose series need no choice of quadrant. */
static void waves(size_t n, const double *restrict z, double frequency, double *restrict sine,
                  double *restrict cosine)
{
    for (size_t i = 0; i < n; i++) {
        const double turns = frequency * z[i];
        const double half = M_PI * (turns - ((turns + ROUNDER) - ROUNDER));
        const double square = half * half;
        double odd = 1;
        double even = 1;
        for (int k = 2 * TERMS; k > 0; k -= 2) {
            odd = 1 - odd * (square * (1.0 / (k * (k + 1))));
            even = 1 - even * (square * (1.0 / (k * (k - 1))));
        }
        odd *= half;
        sine[i] = 2 * odd * even;
        cosine[i] = 1 - 2 * odd * odd;
    }
}

static void combine_rows(size_t n, size_t stride, const double *rows, const double *weights,
                         double *sum)
{
    enum { VECTORS = 4 };
    for (size_t column = 0; column < n; column += (size_t)VECTORS * CLM_VEC_WIDTH) {
        clm_vec part[VECTORS] = {{0}};
        for (size_t i = 0; i < n; i++)
            for (size_t k = 0; k < VECTORS; k++)
                part[k] += weights[i] * clm_load(rows + i * stride + column + k * CLM_VEC_WIDTH);
        for (size_t k = 0; k < VECTORS; k++)
            clm_store(sum + column + k * CLM_VEC_WIDTH, part[k]);
    }
}

/* With odd n the last entry has no partner. It moves to the front, where the next stage has one. */
static void mix(size_t n, const double *restrict turns, const double *restrict from,
                double *restrict to)
{
    const size_t pairs = n / 2;
    if (n % 2)
        *to++ = from[n - 1];
    for (size_t i = 0; i < pairs; i++) {
        to[2 * i] = turns[i] * from[i] - turns[pairs + i] * from[pairs + i];
        to[2 * i + 1] = turns[pairs + i] * from[i] + turns[i] * from[pairs + i];
    }
}

static void unmix(size_t n, const double *restrict turns, const double *restrict from,
                  double *restrict to)
{
    const size_t pairs = n / 2;
    if (n % 2)
        to[n - 1] = *from++;
    double *restrict second_half = to + pairs;
    for (size_t i = 0; i < pairs; i++) {
        to[i] = turns[i] * from[2 * i] + turns[pairs + i] * from[2 * i + 1];
        second_half[i] = turns[i] * from[2 * i + 1] - turns[pairs + i] * from[2 * i];
    }
}

const suite_kernels CLM_AT_LEVEL(suite_kernels) = {waves, combine_rows, mix, unmix};
