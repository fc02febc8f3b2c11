/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT
 *
 * For an energy that is a sum of squares, as in a fit. The search then descends by
 * Levenberg-Marquardt, and the result has standard errors. The `energy` hook must still give the
 * sum. It serves up to CLM_MAX_PARAMETERS variables, and is ignored beyond that. With constraints
 * `describe` and `tidy` have no effect, and the errors hold the active ones at their limits.
 */
#ifndef CLM_EXT_RESIDUALS_H
#define CLM_EXT_RESIDUALS_H

#define CLM_EXT_RESIDUALS "clm.residuals/1"
#define CLM_MAX_PARAMETERS 200

/* The residuals that the host wants: all of them, unless CLM_IN_PIECES is set. */
typedef struct clm_rows {
    size_t first, count;
    double *residuals;
    /* NULL, or room for the derivative of residual first + i by variable j, at j * count + i. */
    double *jacobian;
} clm_rows;

/* `evaluate` fills the Jacobian. Else the host takes differences, at n + 1 or 2n + 1 calls a point,
 * and the plugin must have no gradient either. */
#define CLM_HAS_JACOBIAN 1u
/* With a Jacobian: a call may come as several small pieces in turn, which saves memory and time. */
#define CLM_IN_PIECES 2u
/* With pieces: the rows are in random order, so the first few thousand are a fair sample. */
#define CLM_SHUFFLED 4u
/* Each residual is in units of its true standard deviation. Else that is estimated from the fit. */
#define CLM_KNOWN_ERRORS 8u

typedef struct clm_parameter {
    /* The residuals are linear in all such variables together. The host solves for them exactly. */
    uint32_t linear;
    /* Variables with one number make one part of the model, such as a peak. The search draws a part
     * anew and keeps the rest. */
    uint32_t part;
    /* About how many minima lie along it, if that is many, as for a frequency. */
    uint32_t basins;
} clm_parameter;

typedef struct clm_residuals {
    /* How many there are. It never changes. */
    size_t (*count)(void *self);
    /* x is finite and inside the bounds. Give NaN where there is no value. */
    void (*evaluate)(void *self, const double *x, const clm_rows *rows);

    /* All that follows is optional. */
    uint32_t flags;
    /* For a robust fit, whose energy is the sum of rho(r^2). Returns that sum over these residuals,
     * and fills `weights` with the derivatives rho'(r^2), which must not rise with r^2. */
    double (*loss)(void *self, size_t count, const double *residuals, double *weights);
    /* Fills n entries, which hold 0. */
    void (*describe)(void *self, clm_parameter *parameters);
    /* Of the points that a symmetry makes equal to x, such as by swapping two peaks, moves x to the
     * one that the user would rather see. */
    void (*tidy)(void *self, double *x);
} clm_residuals;

#endif
