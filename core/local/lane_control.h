/* The decisions for one lane: which trials to accept, how far to step, when to sweep, when to end.
 */
#pragma once

#include "local/job.h"
#include "local/sweep.h"

typedef enum lane_phase {
    LANE_IDLE,
    LANE_ENDED,
    LANE_SMOOTHED,
    LANE_COARSE,
    LANE_EXACT,
    LANE_PROBING,
    LANE_SWEEPING,
    LANE_APART /* it is in the hands of a minimizer.h */
} lane_phase;

typedef struct lane_counts {
    uint64_t phase;
    uint64_t outcome;
    uint64_t fresh; /* the trial is the phase's first point, not a step */
    uint64_t steps;
    uint64_t quiet;    /* steps in a row that promised next to nothing */
    uint64_t hopeless; /* steps in a row that promised too little to reach the bar */
    uint64_t sweeps, swept_calls;
    uint64_t sweep_due; /* a descent that is still going after so many steps gets a sweep */
    uint64_t ground;
} lane_counts;

typedef struct lane_values {
    double energy;
    double gamma;   /* <s, y> / <y, metric y> of the newest pair; 0 before there is one */
    double hint;    /* the same of any trial, however far it overshot */
    double radius;  /* no step is longer; grows as steps succeed */
    double limit;   /* the same after a failed trial, until one succeeds */
    double stretch; /* lengthens steps while the curvature is negative */
    double pace;    /* running mean of the energy gained in a step */
    double accuracy, tolerance;
    double bar, haste, rough;
    double start; /* the first energy */
    double noise; /* the most that a quiet step has changed the energy beyond what its slopes say */
    double swept; /* the energy after the last sweep */
} lane_values;

typedef struct lane {
    lane_counts *is;
    lane_values *has;
} lane;

/* The trial's energy, and its entries of step_products. */
typedef struct trial {
    double energy, sy, yy, gs, ss;
} trial;

typedef struct verdict {
    bool accept;
    double rho; /* 0 if the pair must not be used */
} verdict;

static inline bool lane_busy(lane l) { return l.is->phase > LANE_ENDED; }

void lane_begin(lane l, const descent_job *job, lane_phase phase, size_t dimension);
void lane_end(lane l, descent_outcome outcome);

verdict lane_judge(lane l, const trial *t);

/* How far to go along a direction with those direction_products. 0 if the lane has ended, if it has
 * finished an easier phase (it is then `fresh`), or if the direction is no good and the lane must
 * forget its pairs (`fresh` as well, with gamma 0). */
double lane_step_length(lane l, double gd, double dd, bool coarse, uint64_t most_steps);

/* Of a lane that has ended untested, and whose energy has that grain: it is a minimum. */
void lane_pass(lane l, double grain);

/* The same, if L-BFGS has gained nothing since that sweep; then true. */
bool lane_pass_if_swept(lane l, const sweep *w);

/* Ends the lane as another minimizer has ended, whose steps are calls. */
void lane_take_over(lane l, const descent_end *end);

void lane_begin_sweep(lane l);

/* Ends the lane, or makes it `fresh` for L-BFGS on the sweep's metric. */
void lane_end_sweep(lane l, const sweep *w);
