/* The best fit, to the last digits of its parameters, with the factor that gives their errors. */
#pragma once

#include "local/level.h"
#include "strategy/record.h"

typedef struct final_fit {
    level level; /* its energy is infinite while there is none */
    double *x, *factor;
    /* NULL, or a minimum that is as low and that the prior makes likelier. */
    const double *likelier;
    /* With constraints: their Jacobian at x, and the point that the result would have now. */
    double *normals;
    const record *answer;
} final_fit;
