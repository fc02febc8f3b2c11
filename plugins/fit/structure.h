/* What the form of a model says of its parameters. */
#pragma once

#include "model.h"

typedef struct structure {
    /* Terms of the model's sum that have the same nonlinear parameters are one part. A parameter
     * that several parts share is a part of its own. */
    clm_parameter parameters[CLM_MAX_PARAMETERS];
    /* The parameters, as the model first mentions them. */
    size_t order[CLM_MAX_PARAMETERS];
} structure;

/* False if out of memory. */
bool structure_find(structure *s, const model *m);
