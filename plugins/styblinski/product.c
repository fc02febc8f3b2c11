#include "product.h"

#include <math.h>

double product_plain(size_t n, const double *shift, const double *x, double *g)
{
    const double size = (double)n;
    double squares = 0, slow = 1, fast = 1;
    for (size_t i = 0; i < n; i++) {
        const double z = x[i] - shift[i];
        squares += z * z;
        slow *= cos(PRODUCT_OMEGA_1 * z);
        fast *= cos(PRODUCT_OMEGA_2 * z);
    }
    /* The product of the other cosines, times this sine, is the whole product times a tangent.
     * That is safe at a zero of the cosine: no double is near enough to one to give below 1e-19. */
    for (size_t i = 0; i < n; i++) {
        const double z = x[i] - shift[i];
        g[i] = PRODUCT_A / size * z + 4 * size *
                                          (PRODUCT_OMEGA_1 * slow * tan(PRODUCT_OMEGA_1 * z) +
                                           PRODUCT_OMEGA_2 * fast * tan(PRODUCT_OMEGA_2 * z));
    }
    return PRODUCT_A / (2 * size) * squares + 4 * size * ((1 - slow) + (1 - fast));
}
