/* Compiled for each CPU level. R'R = A'A is its definition, and its test. */
#include "problem/fold.h"

#include <clm/simd.h>
#include <math.h>

/* A column whose squares sum to less is taken for zero, since the reflection would overflow. */
static const double NOTHING = 1e-290;

static inline double dot(const double *a, const double *b, size_t count)
{
    clm_vec even = clm_splat(0), odd = even;
    size_t i = 0;
    for (; i + 2 * CLM_VEC_WIDTH <= count; i += 2 * CLM_VEC_WIDTH) {
        even += clm_load(a + i) * clm_load(b + i);
        odd += clm_load(a + i + CLM_VEC_WIDTH) * clm_load(b + i + CLM_VEC_WIDTH);
    }
    double sum = 0;
    for (; i < count; i++)
        sum += a[i] * b[i];
    even += odd;
    for (size_t lane = 0; lane < CLM_VEC_WIDTH; lane++)
        sum += even[lane];
    return sum;
}

static inline void subtract(double *from, double times, const double *a, size_t count)
{
    size_t i = 0;
    for (; i + CLM_VEC_WIDTH <= count; i += CLM_VEC_WIDTH)
        clm_store(from + i, clm_load(from + i) - times * clm_load(a + i));
    for (; i < count; i++)
        from[i] -= times * a[i];
}

void CLM_AT_LEVEL(fold_rows)(double *r, size_t columns, double *a, size_t rows, size_t stride)
{
    for (size_t k = 0; k < columns; k++) {
        double *row = r + k * columns;
        const double *pivot = a + k * stride;
        const double squares = dot(pivot, pivot, rows);
        if (squares < NOTHING)
            continue;
        const double norm = copysign(sqrt(row[k] * row[k] + squares), row[k]);
        const double head = row[k] + norm, scale = 1 / (norm * head);
        row[k] = -norm;
        for (size_t j = k + 1; j < columns; j++) {
            const double share = scale * (head * row[j] + dot(pivot, a + j * stride, rows));
            row[j] -= share * head;
            subtract(a + j * stride, share, pivot, rows);
        }
    }
}
