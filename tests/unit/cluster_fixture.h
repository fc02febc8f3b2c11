/* A cluster instance without a host, for tests and benchmarks. */
#pragma once

#include "cluster.h"

#include <string.h>

typedef struct fixture_setup {
    clm_setup face;
    clm_value atoms, confine;
} fixture_setup;

static inline const clm_value *fixture_option(const clm_setup *setup, const char *name)
{
    const fixture_setup *values = (const fixture_setup *)setup;
    return strcmp(name, "atoms") == 0 ? &values->atoms : &values->confine;
}

static inline cluster *make_cluster(potential pair, size_t atoms, double confine, clm_cpu cpu)
{
    const fixture_setup setup = {.face = {.cpu = cpu, .option = fixture_option},
                                 .atoms = {.number = (double)atoms},
                                 .confine = {.number = confine}};
    return cluster_create(&setup.face, pair);
}
