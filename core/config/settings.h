/* The typed, checked settings of a search. Plain data: a test can fill one in by hand. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAX_STAGES 8
#define MAX_DIMENSION 10000000
#define MAX_MEMBERS 65536
#define MAX_TEAMS 256
#define MAX_THREADS 1024
#define MAX_MINIMA 1000

typedef enum method {
    METHOD_AUTO,
    METHOD_CLM,
    METHOD_HOPPING,
    METHOD_MULTISTART,
    METHOD_CMAES
} method;

/* Parts of the search that [search] without can switch off, to measure what they give. */
enum {
    WITHOUT_CLM = 1,
    WITHOUT_MULTIPLIERS = 2,
    WITHOUT_LP = 4,
    WITHOUT_SHUFFLE = 8,
    WITHOUT_MOVES = 16,
    WITHOUT_SMOOTHING = 32,
    WITHOUT_COARSE = 64,
    WITHOUT_HOPPING = 128,
    WITHOUT_MULTISTART = 256,
    WITHOUT_CMAES = 512,
    WITHOUT_AXES = 1024
};

/* [clm], or [clm] under the overrides of one [stage.N]. A value that the user left out is NaN, or 0
 * for `intervals`, and the search then scales it to the problem. */
typedef struct phase_settings {
    double alpha;
    double gamma_min, gamma_max;
    double eta_min, eta_max;
    double interval;
    uint64_t intervals;
    double energy_floor;
    uint64_t shuffle_every; /* 0 for never */
    double shuffle_fraction;
    double rtol, atol;
    bool polish; /* L-BFGS on every member when the phase ends */
    /* Which of the problem's energies: 0 is the true one, k > 0 has the options of [stage.k]. */
    size_t variant;
} phase_settings;

/* [stop]. A count that the user left out is 0, and a number NaN. */
typedef struct stop_settings {
    uint64_t rounds;
    uint64_t max_evaluations;
    double max_seconds;
    double target, target_tolerance;
    double patience; /* stretches the default rule; 1 unless set */
} stop_settings;

typedef struct settings {
    method method;
    size_t members;              /* of each team; 0 lets the method choose */
    size_t teams;                /* ensembles that search side by side; 0 lets the method choose */
    size_t minima;               /* rows in the table of distinct minima */
    size_t threads;              /* at least 1 */
    double tolerance;            /* of L-BFGS, as a share of the energy; 0 for full precision */
    double constraint_tolerance; /* a point that violates no constraint by more is feasible */
    uint64_t seed;
    unsigned without;
    bool noisy; /* the user says so */
    /* The stages in order, then the phase on the true energy. Only `method = clm` has stages. */
    phase_settings phases[MAX_STAGES + 1];
    size_t phase_count;
    stop_settings stop;
} settings;
