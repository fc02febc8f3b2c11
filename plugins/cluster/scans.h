/* The inner loops of the site search. Compiled for each CPU level. Lengths are in bonds. */
#pragma once

#include "cloud.h"
#include "pair.h"

#include <stdint.h>

/* An atom's neighbours beyond this many are ignored. Close packing gives 12. */
enum { MAX_BONDS = 16, MAX_CAPS = MAX_BONDS * (MAX_BONDS - 1) };

/* Where an atom's neighbours are, as seen from it. Unused entries are zero. */
typedef struct bonds {
    _Alignas(64) float x[MAX_BONDS], y[MAX_BONDS], z[MAX_BONDS];
    size_t count;
} bonds;

static inline vec3 bond_at(const bonds *b, size_t k) { return (vec3){b->x[k], b->y[k], b->z[k]}; }

/* The energy of two points of a lattice, as a whole multiple of `step`. */
typedef struct lattice_model {
    pair_law law;
    float spacing; /* the potential's own bond length */
    float overlap; /* squared distances below this get the highest energy */
    float slack;   /* squared distances move this far towards 1, as relaxing would move them */
    float highest; /* caps the repulsion */
    float steps_per_unit;
    int32_t step; /* a power of two */
} lattice_model;

typedef struct extremes {
    int32_t lowest, highest;
} extremes;

typedef struct scans {
    /* Lists the points within `reach` of `centre`, in order. Returns how many. */
    size_t (*near)(const cloud *points, vec3 centre, float reach, uint32_t *found);
    /* The index of the largest of `count` values, of which there must be one. */
    size_t (*largest)(const float *values, size_t count);
    /* Lists the places one bond from an atom and from two of its neighbours, and at least
     * `clearance` from all of them, as seen from the atom. Returns how many, up to MAX_CAPS. */
    size_t (*caps)(const bonds *around, float clearance, vec3 *found);
    /* Whether the atom has a neighbour at about that offset. */
    bool (*has_bond)(const bonds *around, vec3 offset);
    /* The energy of `centre` with each point. */
    void (*row)(const lattice_model *model, const cloud *points, vec3 centre, int32_t *row);
    /* Adds `row` to `field`, or subtracts it, over a padded count, and scans the result. */
    extremes (*add)(int32_t *field, const int32_t *row, size_t count);
    extremes (*subtract)(int32_t *field, const int32_t *row, size_t count);
} scans;

extern const scans scans_portable, scans_avx2, scans_avx512;
