/* The triangular factor R of a tall matrix A, with R'R = A'A, built a few rows at a time by
 * Householder reflections. R has `columns` rows of `columns` entries, one row after another, and
 * starts as zeros. LAPACK's dtpqrt does the same, but its reference form is not vectorized. */
#pragma once

#include <stddef.h>

/* Takes in `rows` more rows, whose columns are `stride` apart, and spoils them. */
typedef void fold_kernel(double *r, size_t columns, double *a, size_t rows, size_t stride);
fold_kernel fold_rows_portable, fold_rows_avx2, fold_rows_avx512;
