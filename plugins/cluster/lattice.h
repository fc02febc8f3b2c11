/* Which points of a rigid set should hold the atoms: the dynamic lattice search of Shao, Cheng and
 * Cai, J. Comput. Chem. 25, 1693 (2004), with moves that shift whole islands. */
#pragma once

#include "scans.h"

#include <clm/plugin.h>

/* The most arrangements that one search returns. */
enum { MAX_ARRANGEMENTS = 8 };

typedef struct arrangement {
    /* For each point: the energy that an atom has there, whether one is there, and the point's own
     * index, packed so that the lowest entry is the best empty point and the highest the worst
     * atom. */
    int32_t *field;
    extremes ends;
    int64_t energy;
} arrangement;

typedef struct lattice {
    const scans *scans;
    lattice_model model;
    cloud points; /* filled by the caller, in bonds */
    size_t atoms;

    /* Rows of pair energies are computed when first needed, and forgotten when the pool is full. */
    int32_t *pool, **rows;
    size_t pool_size, pool_used;

    arrangement current, trial;
    arrangement best[MAX_ARRANGEMENTS]; /* sorted, and distinct in energy */
    size_t best_count;
} lattice;

/* `mismatch` is by how much the bonds may differ from their mean length, as a share of it. */
void lattice_init(lattice *l, arena *memory, const scans *scans, const pair_law *pair,
                  float mismatch, size_t room);

/* Puts atoms on the first `filled` points, then takes the worst or adds the best until there are
 * `atoms`. They feel the atoms of the `support` too. */
void lattice_fill(lattice *l, const cloud *support, size_t filled, size_t atoms);

typedef struct lattice_goal {
    size_t tries;
    size_t wanted; /* up to MAX_ARRANGEMENTS */
    /* Only arrangements count that differ from the first in energy, and exceed it by less than
     * this. Infinity admits the first as well. */
    double margin;
} lattice_goal;

/* Walks through rearrangements, and keeps the best in `best`. */
void lattice_search(lattice *l, clm_rng *rng, const lattice_goal *goal);

/* Lists the points that hold an arrangement's atoms. False if the points were so crowded that the
 * field overflowed, and lost count of the atoms. */
bool lattice_list(const lattice *l, const arrangement *a, uint32_t *points);
