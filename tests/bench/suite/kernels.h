/* The loops in which the suite's functions spend their time, compiled for each CPU level. */
#pragma once

#include <clm/plugin.h>

/* A matrix's rows, and the vector that they are summed into, are padded to a multiple of this. */
#define ROW_PADDING 32

typedef struct suite_kernels {
    /* The sine and the cosine of 2 pi frequency z[i]. */
    void (*waves)(size_t n, const double *z, double frequency, double *sine, double *cosine);
    /* The sum of weights[i] times row i, over n rows that lie `stride` apart. */
    void (*combine_rows)(size_t n, size_t stride, const double *rows, const double *weights,
                         double *sum);
    /* One stage of a butterfly: turns each pair (i, i + n / 2) by its own angle, and interleaves
     * the results. `turns` holds n / 2 cosines, then as many sines. */
    void (*mix)(size_t n, const double *turns, const double *from, double *to);
    /* Its transpose, and so its inverse. */
    void (*unmix)(size_t n, const double *turns, const double *from, double *to);
} suite_kernels;

extern const suite_kernels suite_kernels_portable, suite_kernels_avx2, suite_kernels_avx512;
