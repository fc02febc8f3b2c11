/* A problem's constraints: reading them from the plugin, calling them, and judging their values. */
#pragma once

#include "config/config.h"
#include "problem/problem.h"

#include <math.h>

#define MAX_CONSTRAINTS 1000000
/* Of a Jacobian, which is dense. */
#define MAX_JACOBIAN_ENTRIES 1e8

/* Sets the constraints of a problem that has its first instance. `plugin` is for messages. */
bool constraints_read(problem *p, const config *c, const char *plugin, error *err);

/* By how much a value misses its range, in its own units: 0 inside, and infinite for NaN. */
static inline double constraint_violation(const constraint *c, double given)
{
    if (given >= c->lower && given <= c->upper)
        return 0;
    return isnan(given) ? INFINITY : given < c->lower ? c->lower - given : given - c->upper;
}

/* The largest violation at a point with these values; 0 without constraints. */
double constraints_maxcv(const problem *p, const double *values);

static inline bool constraints_met(const problem *p, const double *values)
{
    return constraints_maxcv(p, values) <= p->constraint_tolerance;
}

/* Whether the energy must not be called there: a guarded constraint is violated, however little. */
bool constraints_bar(const problem *p, const double *values);

/* Calls the plugin's instance `self`. `jacobian` is NULL, or needs the plugin to have one. */
void constraints_call(const problem *p, void *self, const double *x, double *values,
                      double *jacobian);

/* For messages: the constraint's name, or else "constraint 3", which is put in `room`. */
#define CONSTRAINT_LABEL_SIZE 32
const char *constraint_label(const problem *p, size_t i, char room[CONSTRAINT_LABEL_SIZE]);
