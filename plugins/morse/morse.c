/* A Morse cluster in reduced units: a pair has energy -1 at distance 1. */
#include "cluster.h"

static const clm_option options[] = {
    ATOMS_OPTION("38"),
    {"rho", CLM_REAL, "6", 1, 30, "The larger, the shorter the range of the attraction", NULL},
    FIXED_OPTION,
    CONFINE_OPTION,
    {0}};

static bool define(const clm_setup *setup, arena *memory, material *m)
{
    material_use_law(m, (pair_law){.form = PAIR_MORSE, .rho = clm_real(setup, "rho")});
    return lineup_read(setup, (lineup_rule){0}, memory, &m->roster);
}

static void *create(const clm_setup *setup) { return cluster_create(setup, define); }

CLM_PLUGIN(.name = "morse", .description = "A cluster of Morse atoms", .options = options,
           .create = create, CLUSTER_HOOKS);
