/* Kinds of rigid molecule: built in, or from a file. Lengths are in angstroms, energies in kJ/mol
 * and charges in e. */
#pragma once

#include "elements.h"
#include "rotation.h"

#include <stdbool.h>

enum { MAX_SITES = 40, MAX_SPECIES = 4, SPECIES_FAULT_SIZE = 256 };

#define BUILT_IN_SPECIES "tip4p|tip3p|spce"

typedef struct site {
    vector place;           /* from the centre, which is the mean of the Lennard-Jones sites */
    const element *element; /* NULL for a site that is no atom */
    double charge, sigma, epsilon;
} site;

typedef struct species {
    size_t site_count;
    site sites[MAX_SITES];
} species;

typedef struct mixture {
    size_t count;
    species species[MAX_SPECIES];
    bool geometric; /* unlike sites take the geometric mean of sigma, and not the arithmetic one */
} mixture;

/* False if none of BUILT_IN_SPECIES has that name. */
bool species_built_in(const char *name, species *s);

/* Reads the format of docs/molecules.md. If it fails, `fault` says why, in words that follow the
 * file's name: ":12: ..." */
bool mixture_read(const char *text, mixture *m, char fault[SPECIES_FAULT_SIZE]);
