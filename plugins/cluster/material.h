/* All that is known of a cluster before its search: its atoms, their potential, and the scales that
 * follow from these. The first instance makes it, and the others share it. */
#pragma once

#include "potential.h"

/* A bond's functions are sampled at so many lengths, between these shares of its own. */
enum { STRETCHES = 128 };
static const float LEAST_STRETCH = 0.8F, MOST_STRETCH = 1.25F;

typedef struct sampled_bond {
    float phi, density;
    float phi_slope, density_slope; /* by the logarithm of the length */
} sampled_bond;

typedef struct material {
    roster roster;
    potential potential;

    /* From material_measure. */
    double lengths[MAX_KINDS][MAX_KINDS];
    bond_scale bond;                    /* the mean over pairs of moving atoms */
    double shortest, longest;           /* of the bonds that a moving atom can have */
    sampled_bond (*samples)[STRETCHES]; /* for each ordered pair of kinds */
    pair_law site_law;                  /* what the site search takes the atoms to feel */
} material;

/* False if no two of the atoms bind. */
bool material_measure(material *m, arena *memory);

/* Gives every pair of kinds that law, in reduced units. */
void material_use_law(material *m, pair_law law);

static inline bool material_has_sigma(const material *m)
{
    return m->potential.family == FAMILY_PAIRS && m->potential.law.form != PAIR_MORSE;
}
