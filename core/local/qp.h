/* The quadratic program of a step: minimize <d, a> + <a, a> / 2 with lower <= <row, a> <= upper.
 *
 * The dual active-set method of Goldfarb and Idnani (Math. Programming 27, 1, 1983). It starts from
 * the free minimum and takes in the worst violated row until there is none, so it costs next to
 * nothing where no row matters.
 */
#pragma once

#include "base/store.h"

typedef struct qp_row {
    const double *normal;
    double lower, upper;
    double multiplier; /* On return d + a = sum of multiplier * normal. Rows that enter with one are
                          tried first. */
} qp_row;

typedef struct qp qp;

/* NULL if out of memory. It holds nothing between two solutions. */
qp *qp_create(store *s, size_t n, size_t most_rows);

/* False if the rows contradict each other. */
bool qp_solve(qp *q, qp_row *rows, size_t count, const double *d, double *a);
