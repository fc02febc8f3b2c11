/* A search along a line, by parabolas. Where a slope costs n calls, a good step is worth a few.
 *
 *     line_begin();  do evaluate at `trial` while (line_tell(the rise there));  take `best`
 */
#pragma once

#include <stdbool.h>

typedef struct line_point {
    double at, rise;
} line_point;

/* All doubles, so a checkpoint can hold it. */
typedef struct line {
    double trial;
    line_point best;      /* at 0 while nothing is lower than the start */
    line_point near, far; /* its neighbours; `far` is at infinity until there is one */
    double slope, grain;  /* at the start */
    double farthest;
    double worth;                 /* another call must promise this share of the fall so far */
    double failures, refinements; /* that are left */
} line;

/* `farthest` is the longest step allowed. The caller fills in the last three members. */
line line_begin(double first, double farthest, double slope, double grain);

/* False if the search is over. */
bool line_tell(line *l, double rise);
