/* The decisions of L-BFGS for one lane: which trials to accept, how far to step, when to end. */
#pragma once

#include "local/descent.h"

typedef enum lane_phase {
    LANE_IDLE,
    LANE_ENDED,
    LANE_SMOOTHED,
    LANE_COARSE,
    LANE_EXACT
} lane_phase;

typedef struct lane_counts {
    uint64_t phase;
    uint64_t outcome;
    uint64_t fresh; /* the trial is the phase's first point, not a step */
    uint64_t steps;
    uint64_t quiet;    /* steps in a row that promised next to nothing */
    uint64_t hopeless; /* steps in a row that promised too little to reach the bar */
} lane_counts;

typedef struct lane_values {
    double energy;
    double gamma;   /* <s, y> / <y, metric y> of the newest pair; 0 before there is one */
    double radius;  /* no step is longer; grows as steps succeed */
    double limit;   /* the same after a failed trial, until one succeeds */
    double stretch; /* lengthens steps while the curvature is negative */
    double pace;    /* running mean of the energy gained in a step */
    double accuracy, tolerance;
    double bar, haste, rough;
    double first; /* the energy at the start of the phase */
    double noise; /* the most that a tiny step has changed the energy beyond what its slopes say */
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

void lane_begin(lane l, const descent_job *job, lane_phase phase);
void lane_end(lane l, descent_outcome outcome);

verdict lane_judge(lane l, const trial *t);

/* How far to go along a direction with those direction_products. 0 if the lane has ended, if it has
 * finished an easier phase (it is then `fresh`), or if the direction is no good and the lane must
 * forget its pairs (`fresh` as well, with gamma 0). */
double lane_step_length(lane l, double gd, double dd, bool coarse, uint64_t most_steps);
