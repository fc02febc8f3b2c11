/* product_plain with one point to a lane, compiled for each CPU level. */
#include "../sleef_level.h"
#include "product.h"

/* Multiplies the product by cos(angle), and returns tan(angle). */
static inline clm_vec multiply_by_cosine(clm_vec *product, clm_vec angle)
{
    clm_vec sine, cosine;
    vec_sincos(angle, &sine, &cosine);
    *product *= cosine;
    return sine / cosine;
}

void CLM_AT_LEVEL(product_lanes)(size_t n, const double *shift, const clm_block *block,
                                 double *scratch)
{
    const double size = (double)n, curvature = PRODUCT_A / size;
    const double *x = block->x;
    double *g = block->gradient;
    for (size_t lane = 0; lane < CLM_LANES; lane += CLM_VEC_WIDTH) {
        clm_vec squares = clm_splat(0), slow = clm_splat(1), fast = clm_splat(1);
        for (size_t i = 0, at = lane; i < n; i++, at += CLM_LANES) {
            const clm_vec z = clm_load(x + at) - shift[i];
            squares += z * z;
            clm_store(g + at, multiply_by_cosine(&slow, PRODUCT_OMEGA_1 * z));
            clm_store(scratch + at, multiply_by_cosine(&fast, PRODUCT_OMEGA_2 * z));
        }
        clm_store(block->energy + lane,
                  curvature / 2 * squares + 4 * size * ((1 - slow) + (1 - fast)));
        slow *= 4 * size * PRODUCT_OMEGA_1;
        fast *= 4 * size * PRODUCT_OMEGA_2;
        for (size_t i = 0, at = lane; i < n; i++, at += CLM_LANES)
            clm_store(g + at, curvature * (clm_load(x + at) - shift[i]) + slow * clm_load(g + at) +
                                  fast * clm_load(scratch + at));
    }
}
