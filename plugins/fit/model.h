/* A model and its data. Read-only once made, and shared by all instances. */
#pragma once

#include "data.h"
#include "loss.h"
#include "statement.h"

/* Before the derivatives. The passes over a model's graph recurse. */
#define MAX_MODEL_NODES 10000

/* What a node depends on. */
enum { HAS_DATA = 1, HAS_PARAMETER = 2 };

/* The values of the program `sides`. */
enum { SIDE_OBSERVED, SIDE_FITTED, SIDE_SIGMA, SIDES };

/* Starts as {0}. */
typedef struct model {
    statement statement;
    data data;
    size_t dimension;
    source text;
    size_t left_length; /* of the text before the ~ */

    node roots[SIDES], residual; /* (observed - fitted) / sigma */
    size_t node_count;           /* that those need */
    uint8_t *depends;            /* of each of them */
    program residuals;           /* with their derivatives */
    program sides;
    rows_kernel *run;
    loss loss;

    /* How many columns the right side uses, and the first of them. */
    size_t input_count, axis;
    bool is_input[MAX_COLUMNS];
    size_t axis_ends[2];  /* the rows of its least and its greatest value */
    size_t axis_pair[2];  /* the two rows that are nearest on it, without being at one place */
    size_t axis_distinct; /* how many values it has */
} model;

/* False if the host has been told of a failure. Free the model either way. */
bool model_read(model *m, const clm_setup *setup);
void model_free(model *m);

static inline const graph *model_graph(const model *m) { return &m->statement.scope.graph; }
static inline const variable *model_variable(const model *m, size_t j)
{
    return &m->statement.scope.variables[j];
}

/* A new array of SIDES * count values, one side after another, or NULL if out of memory. */
double *model_sides(const model *m, const double *x, const double *const *columns, size_t count);
