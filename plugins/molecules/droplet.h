/* An instance of molecules.so. */
#pragma once

#include "network.h"
#include "sites.h"
#include "workshop.h"
#include "xyz_read.h"

typedef struct droplet {
    const assembly *assembly;
    clm_walk walk;

    site_lists lists;
    sites_kernel *exact, *coarse;
    double *block_x, *block_gradient;

    workshop workshop; /* takes the molecules for spheres */
    network *network;  /* or NULL */
    surface contacts;  /* takes their sites */
    double *point, *centres;
    bool *taken, *placed;
    double *atoms[2], *signatures;
    xyz_frame frame;
    arena memory;
} droplet;
