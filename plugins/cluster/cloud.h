/* Points in space, in single precision and laid out for vector scans. */
#pragma once

#include "arena.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* The widest scan reads this many values at a time, so arrays are padded to a multiple of it. */
enum { SCAN_WIDTH = 16 };

static inline size_t padded(size_t count)
{
    return (count + SCAN_WIDTH - 1) / SCAN_WIDTH * SCAN_WIDTH;
}

typedef struct vec3 {
    float x, y, z;
} vec3;

static inline vec3 plus(vec3 a, vec3 b) { return (vec3){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline vec3 minus(vec3 a, vec3 b) { return (vec3){a.x - b.x, a.y - b.y, a.z - b.z}; }
static inline vec3 times(float k, vec3 a) { return (vec3){k * a.x, k * a.y, k * a.z}; }
static inline float dot(vec3 a, vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline float squared_distance(vec3 a, vec3 b) { return dot(minus(a, b), minus(a, b)); }
static inline vec3 unit_vector(vec3 a) { return times(1 / sqrtf(dot(a, a)), a); }

static inline vec3 cross(vec3 a, vec3 b)
{
    return (vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* About an axis of length 1. */
static inline vec3 turned(vec3 r, vec3 axis, float angle)
{
    const float cosine = cosf(angle);
    return plus(plus(times(cosine, r), times(sinf(angle), cross(axis, r))),
                times(dot(r, axis) * (1 - cosine), axis));
}

typedef struct cloud {
    size_t count;
    float *x, *y, *z; /* aligned to 64 bytes, and readable up to padded(count) */
} cloud;

static inline vec3 cloud_at(const cloud *c, size_t i) { return (vec3){c->x[i], c->y[i], c->z[i]}; }

static inline void cloud_set(cloud *c, size_t i, vec3 point)
{
    c->x[i] = point.x;
    c->y[i] = point.y;
    c->z[i] = point.z;
}

static inline void cloud_add(cloud *c, vec3 point) { cloud_set(c, c->count++, point); }

/* The last point takes its place. */
static inline void cloud_remove(cloud *c, size_t i) { cloud_set(c, i, cloud_at(c, --c->count)); }

static inline void cloud_swap(cloud *c, size_t i, size_t j)
{
    const vec3 first = cloud_at(c, i);
    cloud_set(c, i, cloud_at(c, j));
    cloud_set(c, j, first);
}

static inline cloud cloud_make(arena *memory, size_t room)
{
    cloud c = {0};
    c.x = arena_take(memory, padded(room), sizeof(float));
    c.y = arena_take(memory, padded(room), sizeof(float));
    c.z = arena_take(memory, padded(room), sizeof(float));
    return c;
}
