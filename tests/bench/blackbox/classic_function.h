/* A classic test function. The formulas and boxes are those of the literature, as surveyed by Ali,
 * Khompatraporn and Zabinsky (2005), Jamil and Yang (2013) and Surjanovic and Bingham (2013). The
 * published minima are refined numerically to more digits. */
#pragma once

#include <stddef.h>

#define CLASSIC_MAX_VARIABLES 10

typedef struct interval {
    double lower, upper;
} interval;

typedef struct classic_function {
    const char *name;
    size_t n;
    interval box[CLASSIC_MAX_VARIABLES]; /* the first stands for any that are left out */
    double minimum;
    double optimum[CLASSIC_MAX_VARIABLES]; /* one of the points that have it */
    /* The one that suits n. */
    double (*line)(double x);
    double (*plane)(double x, double y);
    double (*space)(const double *x);
} classic_function;
