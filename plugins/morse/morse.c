/* A Morse cluster in reduced units: a pair has energy -1 at distance 1. */
#include "cluster.h"

static const clm_option options[] = {
    ATOMS_OPTION,
    {"rho", CLM_REAL, "6", 1, 30, "The larger, the shorter the range of the attraction", NULL},
    CONFINE_OPTION,
    {0}};

static void *create(const clm_setup *setup)
{
    return cluster_create(setup, (potential){.form = PAIR_MORSE, .rho = clm_real(setup, "rho")});
}

CLM_PLUGIN(.name = "morse", .description = "A cluster of Morse atoms", .options = options,
           .create = create, CLUSTER_HOOKS);
