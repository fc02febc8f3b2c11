#define PACK_SINGLE
#include "kernel_field.h"

double CLM_AT_LEVEL(field_coarse)(field *f, const double *x, double *g, size_t stride)
{
    return evaluate_field(f, &f->coarse, x, g, stride);
}
