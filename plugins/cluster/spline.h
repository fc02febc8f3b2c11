/* Functions tabulated on an even grid from 0, interpolated as LAMMPS's pair_style eam does it:
 * cubic pieces, with slopes from differences over five points. */
#pragma once

#include "arena.h"

enum { FEWEST_KNOTS = 5 };

typedef struct spline {
    size_t knots;
    double per_unit; /* knots */
    /* For each knot, the coefficients of 1, t, t^2 and t^3 on the way to the next. The last piece
     * is level. */
    double (*pieces)[4];
} spline;

/* Its pieces are NULL if memory has run out. */
spline spline_through(arena *memory, const double *values, size_t knots, double step);

/* Level past the last knot. */
double spline_at(const spline *s, double x, double *slope);

/* Straight past the last knot. */
double spline_continued(const spline *s, double x, double *slope);
