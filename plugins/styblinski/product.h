/* The cosine product of Styblinski and Tang (1990), as the paper gives it, with z = x - shift:
 *
 *     U = a / (2 n) sum z_i^2 + 8 n - 4 n prod cos(omega_1 z_i) - 4 n prod cos(omega_2 z_i)
 */
#pragma once

#include <clm/plugin.h>

#define PRODUCT_A 0.01
#define PRODUCT_OMEGA_1 0.2
#define PRODUCT_OMEGA_2 1.0

/* The definition: fills g and returns the energy. */
double product_plain(size_t n, const double *shift, const double *x, double *g);

/* The same for a block. `scratch` holds n * CLM_LANES values. */
typedef void product_kernel(size_t n, const double *shift, const clm_block *block, double *scratch);
product_kernel product_lanes_portable, product_lanes_avx2, product_lanes_avx512;
