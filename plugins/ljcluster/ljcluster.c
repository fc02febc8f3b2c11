/* A Lennard-Jones cluster in reduced units, plain or in the paper's shifted form. */
#include "cluster.h"

static const clm_option options[] = {
    ATOMS_OPTION,
    {"mu", CLM_REAL, "0", 0, 0.9, "The shift in 4 ((r + mu)^(-2 nu) - (r + mu)^-nu)", NULL},
    {"nu", CLM_REAL, "6", 1, 50, "The exponent in that pair energy; whole numbers are fast", NULL},
    CONFINE_OPTION,
    {0}};

static void *create(const clm_setup *setup)
{
    potential pair = {.mu = clm_real(setup, "mu"), .nu = clm_real(setup, "nu")};
    pair.form = pair.mu == 0 && pair.nu == 6 ? PAIR_LENNARD_JONES : PAIR_SHIFTED;
    return cluster_create(setup, pair);
}

CLM_PLUGIN(.name = "ljcluster", .description = "A cluster of Lennard-Jones atoms",
           .options = options, .create = create, CLUSTER_HOOKS);
