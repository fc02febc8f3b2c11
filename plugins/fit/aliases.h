/* On evenly spaced rows, a wave has endless aliases that fit just as well. Those that turn by more
 * than half a cycle between the two nearest rows do not count, unless the user asks for such a
 * frequency by a range or a start. */
#pragma once

#include "model.h"

/* Starts as {0}. */
typedef struct aliases {
    const model *model;
    node *phases; /* the arguments of the waves that are watched */
    size_t count;
    bool is_frequency[CLM_MAX_PARAMETERS];
} aliases;

/* `start` is the first guess, or NULL. `room` holds two numbers for each node of the model, here
 * and in the next. False if out of memory. */
bool aliases_find(aliases *a, const model *m, const double *start, double *room);
void aliases_free(aliases *a);

bool aliases_absent(const aliases *a, const double *x, double *room);
