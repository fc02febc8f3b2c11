/* What a run has found, in memory. */
#pragma once

#include "strategy/catalogue.h"

typedef enum run_status {
    RUN_GOING,
    RUN_TARGET,
    RUN_CONVERGED,
    RUN_UNCONFIRMED, /* the default rule has ended it, but a warning says what is in doubt */
    RUN_ROUNDS,
    RUN_MAX_EVALUATIONS,
    RUN_MAX_SECONDS,
    RUN_INTERRUPTED,
    RUN_INFEASIBLE, /* no success, yet `x` and `fun` are those of the least violating point */
    RUN_FAILED
} run_status;

typedef struct result_minimum {
    double energy;
    const double *x;
    uint64_t times_found; /* by independent starts */
    strategy_id found_by; /* first */
    bool converged;       /* false only for a best point that is not surely a minimum */
} result_minimum;

/* A constraint at the result's point. Its name and limits are the problem's. */
typedef struct result_constraint {
    double value;
    bool active; /* it is at one of its limits */
    /* The rate at which `fun`, as the user sees it, would change if that limit were raised. 0 if it
     * is not active; NaN if unknown. */
    double multiplier;
} result_constraint;

/* All doubles, so that a checkpoint holds the trace as one array. */
typedef struct trace_row {
    double nfev;
    double seconds;
    double best;     /* infinite until there is one */
    double found_by; /* a strategy_id */
    ring_view ring;
} trace_row;

#define TRACE_ROWS 2048
#define MAX_FIT_WARNINGS 5
#define MAX_WARNINGS (12 + CLM_MAX_FAILURES + MAX_FIT_WARNINGS)

/* Of a sum of squares. What the data do not determine is NaN. */
typedef struct fit_errors {
    size_t rows, free_count;
    double variance; /* of one residual */
    const double *deviations, *covariance;
} fit_errors;

typedef struct spending {
    const char *name; /* of one or more strategies */
    uint64_t calls;
} spending;

typedef struct result {
    run_status status;
    const char *message; /* why the run ended, in one sentence */
    bool success;        /* there is a finite and feasible result */
    bool converged;      /* x is a local minimum to full precision */
    bool rechecked;      /* a second call at x has given `fun` */

    size_t dimension;
    double fun;      /* this and the energies of `minima` are signed as the user sees them */
    const double *x; /* NULL if there is no point to show, and `fun` is then NaN */
    double maxcv;    /* the largest violation of a constraint at x */
    const result_constraint *constraints; /* one for each of the problem's; NULL without x */
    double fun_stderr;                    /* if it is the mean of noisy calls; else NaN */
    strategy_id found_by;
    uint64_t times_found;

    uint64_t nfev;
    size_t spender_count;
    spending nfev_by[STRATEGY_COUNT];
    uint64_t nfev_at_best; /* when the best energy was first reached, to within one turn */
    uint64_t nonfinite;    /* calls that gave no finite energy or gradient */
    uint64_t rounds, turns;
    double seconds; /* summed over resumes */
    uint64_t seed;

    const fit_errors *fit; /* NULL without residuals or success */

    size_t minimum_count;
    const result_minimum *minima; /* sorted */
    size_t member_count;
    const double *members; /* the last ensemble, one point after another */
    size_t trace_count;    /* at most TRACE_ROWS: a long run's trace is thinned */
    const trace_row *trace;
    size_t ring_count;    /* at most RING_ROWS */
    const ring_row *ring; /* the longest round of coupled minimizers, or stage of one */

    /* Sentences for the user, in the order in which they arose. */
    size_t warning_count;
    const char *warnings[MAX_WARNINGS];
} result;
