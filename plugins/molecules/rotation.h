/* Vectors and rotations in double precision. A rotation is a quaternion w, x, y, z of any length.
 */
#pragma once

#include <math.h>

typedef struct vector {
    double x, y, z;
} vector;

static inline vector vector_at(const double *x) { return (vector){x[0], x[1], x[2]}; }
static inline vector sum(vector a, vector b) { return (vector){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline vector less(vector a, vector b) { return (vector){a.x - b.x, a.y - b.y, a.z - b.z}; }
static inline vector scaled(double k, vector a) { return (vector){k * a.x, k * a.y, k * a.z}; }
static inline double inner(vector a, vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline double norm(vector a) { return sqrt(inner(a, a)); }

static inline void vector_put(vector a, double *x)
{
    x[0] = a.x;
    x[1] = a.y;
    x[2] = a.z;
}

static inline vector outer(vector a, vector b)
{
    return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Of length 1. The x axis if `a` has no direction. */
vector heading(vector a);

/* The direction of that part of b which is square to the heading `a`; any such if there is none. */
vector across(vector a, vector b);

vector rotated(const double q[4], vector a);

/* The rotation, of length 1, that takes the direction of from[0] to that of to[0], and from[1] into
 * the plane of to[0] and to[1]. */
void rotation_between(const vector from[2], const vector to[2], double q[4]);
