#include "library/blank.h"

#include <math.h>
#include <string.h>

static size_t dimension(void *self) { return ((const blank *)self)->dimension; }

static size_t count(void *self) { return ((const blank *)self)->constraint_count; }

static void describe(void *self, size_t i, clm_constraint *constraint)
{
    *constraint = ((const blank *)self)->constraints[i];
}

/* These four only tell the search what the recipient can give. */
static double energy(void *self, const double *x)
{
    (void)self, (void)x;
    return NAN;
}

static double gradient(void *self, const double *x, double *g)
{
    (void)g;
    return energy(self, x);
}

static void values(void *self, const double *x, double *c) { (void)self, (void)x, (void)c; }

static void jacobian(void *self, const double *x, double *c, double *slopes)
{
    (void)slopes;
    values(self, x, c);
}

static const void *extension(void *self, const char *name)
{
    static const clm_constraints hooks[] = {{count, describe, values, NULL},
                                            {count, describe, values, jacobian}};
    const bool derived = ((const blank *)self)->table.gradient;
    return strcmp(name, CLM_EXT_CONSTRAINTS) == 0 ? &hooks[derived] : NULL;
}

clm_plugin blank_table(bool with_gradient)
{
    return (clm_plugin){CLM_ABI_VERSION,
                        with_gradient ? "function with gradient" : "function",
                        dimension,
                        energy,
                        with_gradient ? gradient : NULL,
                        .extension = extension,
                        .flags = CLM_SERIAL};
}
