/* The misfit in double precision, compiled for each CPU level. */
#include "../sleef_level.h"

typedef double real;
typedef clm_vec vec;

static inline vec activate(vec x) { return vec_tanh(x); }

#include "kernel.h"

double CLM_AT_LEVEL(misfit_exact)(network net, const double *theta, const tiles *data, double *g,
                                  void *scratch)
{
    return misfit(net, theta, data->rows, data->exact, g, scratch);
}
