/* Embedded-atom tables in the three formats of LAMMPS's pair_style eam: funcfl, setfl (eam/alloy)
 * and Finnis-Sinclair (eam/fs). The contents tell which it is. */
#pragma once

#include "potential.h"

enum { EAM_FAULT_SIZE = 256, EAM_MOST_KNOTS = 200000, EAM_MOST_ELEMENTS = 32 };

/* Gives `p` the tables of the roster's elements. If it fails, `fault` says why, in words that
 * follow the file's name: ":12: ..." */
bool eam_read(const char *text, const roster *r, arena *memory, potential *p,
              char fault[EAM_FAULT_SIZE]);
