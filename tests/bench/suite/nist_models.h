/* The models of six of NIST's Statistical Reference Datasets for nonlinear regression. */
#pragma once

#include <stddef.h>

#define MAX_PARAMETERS 7

typedef struct nist_model {
    const char *name; /* of the data set */
    size_t parameters;
    /* The prediction at x. Unless `slopes` is NULL, also its derivative by each parameter. */
    double (*predict)(const double *b, double x, double *slopes);
} nist_model;

/* Ends with an entry that has no name. */
extern const nist_model nist_models[];
