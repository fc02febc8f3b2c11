/* The distinct energies among a result's minima, and the digits that it takes to show them. */
#pragma once

#include "search/result.h"

#define ENERGY_TEXT_SIZE 32
#define SUMMARY_LEVELS 5 /* the best, and the next four */

typedef struct levels {
    const result_minimum *minima;
    size_t lowest_count; /* so many of the first minima share the lowest energy */
    int extra_digits;
} levels;

/* With digits enough to tell the first `shown` energies apart. Reads only the result's `minima`,
 * `minimum_count` and `times_found`. */
levels levels_of(const result *r, size_t shown);

/* Whether that minimum lies above the one before it by more than rounding. */
bool levels_rise_at(const levels *l, size_t rank);

/* Six decimals, as tables of minima have them, where that shows enough digits. Returns `text`. */
const char *levels_text(const levels *l, double energy, char text[ENERGY_TEXT_SIZE]);
