/* Checks the lanes extension against single points. */
#pragma once

#include "check/checker.h"

/* A block of the checker's points. */
typedef struct trial_block {
    fenced x, energy, gradient;
    clm_block block;
} trial_block;

/* Lane l gets point (l + turn) modulo their number, and all lanes are active. */
trial_block trial_block_create(const checker *c, size_t turn);
void trial_block_destroy(trial_block *b);

bool check_lanes(checker *c, error *finding);

/* The same, on the smoothed energy unless `smoothing` is NULL. */
bool check_lanes_with(checker *c, const double *smoothing, error *finding);
