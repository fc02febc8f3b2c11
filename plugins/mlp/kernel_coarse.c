/* The misfit in single precision, compiled for each CPU level. */
#include <clm/simd.h>

typedef float real;
typedef float vec __attribute__((vector_size(sizeof(clm_vec))));
typedef int32_t bits __attribute__((vector_size(sizeof(clm_vec))));

/* tanh to 1e-6, inline and so several times faster than a library's: Lambert's continued fraction
 * x / (1 + x^2 / (3 + x^2 / (5 + ... x^2 / 21))) as one quotient, held where that reaches 1. */
static inline vec activate(vec x)
{
    const vec zero = {0}, limit = 7.6f - zero;
    const bits sign = (bits)x & INT32_MIN, beyond = (vec)((bits)x ^ sign) > limit;
    x = (vec)(((bits)x & ~beyond) | (((bits)limit | sign) & beyond));
    const vec s = x * x;
    const vec odd = ((((s + 2145.f) * s + 675675.f) * s + 64324260.f) * s + 1964187225.f) * s;
    const vec even =
        ((((66.f * s + 45045.f) * s + 7567560.f) * s + 413513100.f) * s + 6547290750.f) * s;
    return x * (odd + 13749310575.f) / (even + 13749310575.f);
}

#include "kernel.h"

double CLM_AT_LEVEL(misfit_coarse)(network net, const double *theta, const tiles *data, double *g,
                                   void *scratch)
{
    return misfit(net, theta, data->rows, data->coarse, g, scratch);
}
