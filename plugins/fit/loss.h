/* Robust losses, as in SciPy: a residual r adds scale^2 rho(r^2 / scale^2). */
#pragma once

#include <stddef.h>

#define LOSS_CHOICES "linear|soft_l1|huber|cauchy|arctan"
typedef enum loss_kind {
    LOSS_LINEAR,
    LOSS_SOFT_L1,
    LOSS_HUBER,
    LOSS_CAUCHY,
    LOSS_ARCTAN
} loss_kind;

typedef struct loss {
    loss_kind kind;
    double scale;
} loss;

/* As the `loss` hook of the residuals extension. */
double loss_sum(loss l, size_t count, const double *residuals, double *weights);

/* The standard deviation of the noise on a smooth curve, outliers aside; never 0. `order` sorts the
 * values along the curve, and `room` holds `count` numbers. */
double loss_noise(const double *values, const size_t *order, size_t count, double *room);
