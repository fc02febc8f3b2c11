/* The energy of one cluster under any potential, with neighbouring atoms side by side in the SIMD
 * lanes. The result is potential_total's. */
#pragma once

#include "potential.h"

#include <clm/plugin.h>

/* No vector of the kernel is wider. Its arrays are padded to whole vectors. */
enum { FIELD_BYTES = 32, FIELD_WIDTH = FIELD_BYTES / sizeof(float) };

/* A potential's numbers as the kernel reads them, in one precision. All instances share them. */
typedef struct field_constants {
    /* For each kind, four rows with a number for each atom; see fill_coefficients. */
    void *coefficients;
    /* Of tables. For each ordered pair of kinds and each knot: the piece of r phi, and that of the
     * density at the first kind. */
    void *pieces;
    size_t knots;
    double per_unit; /* knots */
} field_constants;

typedef struct field {
    const potential *potential;
    const roster *roster;
    field_constants exact, coarse;
    size_t padded; /* atoms */

    double *places;  /* x, y and z of each atom */
    uint32_t *order; /* the atom in each of the kernel's slots */
    uint32_t *cells, *cell_counts;
    void *rows;     /* FIELD_ROWS arrays of `padded` doubles or floats */
    uint32_t *near; /* the groups of slots within reach of the present one */
    uint32_t *ends; /* for each slot: where its meetings end */
    /* What the first pass keeps for the second; see kernel_field.h. */
    size_t meeting_room;
    uint32_t *met;
    void *slopes;
} field;

enum { FIELD_ROWS = 16 };

/* `model` is the field of another instance, whose constants this one shares, or NULL. */
void field_init(field *f, arena *memory, const potential *p, const roster *r, const field *model);

/* Sets `order` from `places`, so that atoms in nearby slots are near in space. */
void field_sort(field *f);

/* Entry j of the point and of its gradient is at j * stride. */
typedef double field_kernel(field *f, const double *x, double *g, size_t stride);
field_kernel field_exact_portable, field_exact_avx2, field_exact_avx512;
field_kernel field_coarse_portable, field_coarse_avx2, field_coarse_avx512;
