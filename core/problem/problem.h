/* A loaded problem, as the search sees it. Read-only once made; a test can fill one in by hand. */
#pragma once

#include "base/clock.h"
#include "base/random.h"
#include "config/settings.h"

#include <clm/plugin.h>
#include <stdatomic.h>

/* How the owner of the process tells that a signal may have spoilt a call, whatever its energy. */
typedef struct witness {
    /* Whether the call that has just ended must be dropped. Not worth asking unless `wary`. */
    bool (*spoilt)(void);
    atomic_bool wary;
} witness;

typedef struct constraint {
    const char *name;    /* or NULL */
    double lower, upper; /* equal for an equality; infinite for none */
    bool linear;
    bool guarded; /* the energy is never called where it is violated; no equality is */
} constraint;

typedef struct problem {
    const clm_plugin *plugin;
    size_t dimension;
    clm_cpu cpu;
    double tolerance; /* the share of the energy that is not worth a step; often 0 */

    /* instances[variant][worker] is that worker's `self`; see phase_settings for variants.
     * A serial plugin or prior has one worker. */
    size_t workers;
    void **instances[MAX_STAGES + 1];

    /* Extensions, NULL where the plugin has none. */
    const clm_lanes *lanes[MAX_STAGES + 1]; /* of each variant */
    const clm_smoothing *smoothing;
    const clm_moves *moves;
    const clm_walk *walk;
    const clm_identity *identity;
    const clm_summary *summary;
    const clm_trouble *trouble;
    const clm_names *names;
    bool maximize; /* the user sees the negative of each energy */

    /* NULL unless the energy is a sum of so many squares; see residuals.h. */
    const clm_residuals *residuals;
    size_t residual_count;
    const clm_parameter *parameters;

    /* The box: `dimension` values each, infinite where there is no bound. */
    const double *lower, *upper;
    bool bounded;

    /* A problem with constraints has no lanes, smoothing or variants, and a gradient only together
     * with a Jacobian. See constraints.h. */
    size_t constraint_count;
    const constraint *constraints;
    const clm_constraints *constraint_hooks;
    double constraint_tolerance; /* a point that violates none by more is feasible */
    double *spare_values;        /* for evaluate_energy, whose caller wants none */

    /* Which variables are whole numbers, and the indices of the others; NULL if none is. */
    const bool *integer;
    const size_t *reals;
    size_t integer_count;

    char decimal_mark; /* of point files that leave it in doubt, or 0 */

    /* NULL stands for the plugin's `initial`. */
    const struct prior *prior;
    /* The user's first guess, inside the box, or NULL. */
    const double *start;

    /* Who evaluates all points in the plugin's stead, or NULL; see handover.h. */
    const struct recipient *recipient;

    /* Workers in other processes, or NULL; see flow.h. */
    const struct outlet *outlet;
    size_t other_ranks, other_workers;

    const witness *witness; /* or NULL */
} problem;

/* Asked after each call. A spoilt one leaves no trace, not even in the count, and is made again. */
static inline bool problem_call_spoilt(const problem *p, const halt *when, double energy)
{
    const witness *w = p->witness;
    return (w && atomic_load_explicit(&w->wary, memory_order_relaxed) && w->spoilt()) ||
           halt_spoils(when, energy);
}

/* Why no energy of the plugin can be trusted, or NULL. */
static inline const char *problem_fatal(const problem *p)
{
    return p->trouble && p->trouble->fatal ? p->trouble->fatal(p->instances[0][0]) : NULL;
}

/* An example of the k-th way in which the plugin's calls have failed, or NULL. */
static inline const char *problem_failure(const problem *p, size_t k)
{
    const bool tells = p->trouble && p->trouble->failure && k < CLM_MAX_FAILURES;
    return tells ? p->trouble->failure(p->instances[0][0], k) : NULL;
}

/* If not, the host takes central differences. */
static inline bool problem_has_gradient(const problem *p)
{
    return p->plugin->gradient || p->lanes[0];
}

/* An energy as the user sees it, or the other way round. */
static inline double problem_signed(const problem *p, double energy)
{
    return p->maximize ? 0 - energy : energy;
}

/* The plugin's table for the named extension, or NULL. It serves instances[0]. */
static inline const void *problem_extension(const problem *p, const char *name)
{
    return p->plugin->extension ? p->plugin->extension(p->instances[0][0], name) : NULL;
}

/* In the latest revision that the plugin has. */
static inline const clm_picture *problem_picture(const problem *p)
{
    const clm_picture *later = problem_extension(p, CLM_EXT_PICTURE_2);
    return later ? later : problem_extension(p, CLM_EXT_PICTURE);
}
