/* Small dense matrices, by LAPACK. They are stored by columns: a[i + n * j] is in row i.
 *
 * Only LAPACK's unblocked routines are used, and the build takes the reference library where it
 * can. A tuned one would start threads of its own, and its last bits may depend on their number.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Replaces the lower triangle of a symmetric a by L, with L L' = a. False if a is not positive
 * definite, and it is then spoilt. */
bool dense_cholesky(size_t n, double *a);

/* Replaces b by the solution of L x = b, or of L' x = b. */
void dense_solve_lower(size_t n, const double *l, double *b);
void dense_solve_transposed(size_t n, const double *l, double *b);
