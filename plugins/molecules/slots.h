/* A cheap model of the hydrogen bonds among molecules that are like water: an atom with two
 * hydrogens. The centres stay where they are.
 *
 * A molecule has a slot towards each neighbour, and free slots that complete a tetrahedron. Its
 * hydrogens fill two. The energy is a sum over the filled slots, and over their pairs. */
#pragma once

#include "assembly.h"

#include <clm/plugin.h>

enum { SLOTS = 5, NO_SLOT = UINT16_MAX };

/* The shape of a species that is like water. */
typedef struct donor {
    bool is_one;
    vector arms[2];
    double angle, dipole; /* the dipole of each arm */
} donor;

typedef struct slot {
    vector direction, place, dipole;
    double length; /* of its bond */
    uint16_t node, neighbour;
    uint16_t partner; /* the slot at the other end, or NO_SLOT */
} slot;

typedef struct node {
    size_t molecule;
    const donor *shape;
    vector centre;
    size_t first, count; /* of its slots */
} node;

typedef struct slot_model {
    const assembly *assembly;
    donor shapes[MAX_SPECIES];
    size_t node_count, slot_count;
    node *nodes;
    slot *slots;
    /* `coupling` has a row for each slot. `field` is what it would cost to fill a slot. */
    float *coupling, *field;
} slot_model;

static inline bool is_free(const slot *s) { return s->neighbour == NO_SLOT; }

/* False if fewer than two molecules are like water, or memory has run out. */
bool slots_init(slot_model *m, arena *memory, const assembly *a);

/* Finds the slots of x, and their energies while all are empty. `noise` is in units of a hydrogen
 * bond, and blurs those. */
void slots_find(slot_model *m, clm_rng *rng, double noise, const double *x);
