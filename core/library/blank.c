#include "library/blank.h"

#include <math.h>

static size_t dimension(void *self) { return *(const size_t *)self; }

/* These two only tell the search what the recipient can give. */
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

clm_plugin blank_table(bool with_gradient)
{
    return (clm_plugin){CLM_ABI_VERSION,
                        with_gradient ? "function with gradient" : "function",
                        dimension,
                        energy,
                        with_gradient ? gradient : NULL,
                        .flags = CLM_SERIAL};
}
