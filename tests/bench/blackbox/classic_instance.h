/* The collection of classic functions, and where one instance of each lies. */
#pragma once

#include "classic_function.h"

#include <clm/plugin.h>

/* In every variable the optimum is at least this share of the box away from its centre. */
#define CLASSIC_OFF_CENTRE 0.05

/* The usual box is cut, so no lower point enters it, and then moved along with the function. */
typedef struct classic_instance {
    const classic_function *function;
    interval box[CLASSIC_MAX_VARIABLES];
    double shift[CLASSIC_MAX_VARIABLES];
} classic_instance;

/* NULL past the last. */
const classic_function *classic_at(size_t index);

classic_instance classic_draw(const classic_function *function, clm_rng *rng);

double classic_value(const classic_instance *instance, const double *x);
