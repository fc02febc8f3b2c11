/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_CONSTRAINTS_H
#define CLM_EXT_CONSTRAINTS_H

#define CLM_EXT_CONSTRAINTS "clm.constraints/1"

/* The demand lower <= c(x) <= upper on one function c. */
typedef struct clm_constraint {
    const char *name;    /* UTF-8, or NULL. The host copies it before it calls another hook */
    double lower, upper; /* equal for an equality; infinite for none */
    uint32_t linear;     /* nonzero if c(x) = a . x + b */
    /* Nonzero if the energy must never be called where this is violated. Not for an equality. */
    uint32_t keep_feasible;
} clm_constraint;

/* At each point the host asks for the constraints first and then for the energy, on the same
 * instance, and counts both as one call. A problem with constraints has no use for lanes or
 * smoothing, and its `gradient` hook is used only together with `jacobian`. */
typedef struct clm_constraints {
    /* How many there are, m. May be 0. */
    size_t (*count)(void *self);

    /* Optional. Adjusts constraint i, which arrives as the nonlinear and nameless c(x) <= 0. */
    void (*describe)(void *self, size_t i, clm_constraint *constraint);

    /* Fills all m values. NaN counts as a violation. */
    void (*values)(void *self, const double *x, double *values);

    /* Optional. The same, and the derivative of constraint i by variable j in jacobian[i * n + j],
     * which arrives filled with zeros. */
    void (*jacobian)(void *self, const double *x, double *values, double *jacobian);
} clm_constraints;

#endif
