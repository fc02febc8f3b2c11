/* The best fit, to the last digits of its parameters, with the factor that gives their errors. */
#pragma once

#include "local/level.h"

typedef struct final_fit {
    level level; /* its energy is infinite while there is none */
    double *x, *factor;
    /* NULL, or a minimum that is as low and that the prior makes likelier. */
    const double *likelier;
} final_fit;
