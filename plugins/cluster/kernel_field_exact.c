#include "kernel_field.h"

double CLM_AT_LEVEL(field_exact)(field *f, const double *x, double *g, size_t stride)
{
    return evaluate_field(f, &f->exact, x, g, stride);
}
