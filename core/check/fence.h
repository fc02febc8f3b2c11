/* Arrays that show what a hook did to them and around them. */
#pragma once

#include "base/error.h"

#include <stddef.h>

/* What an output holds before a hook is called: finite, and unchanged by adding to it. */
#define UNWRITTEN 7.7e299

/* A margin of known values lies on either side, and beyond it memory that cannot be touched. */
typedef struct fenced {
    const char *name; /* as in the hook's declaration */
    double *values;   /* aligned to a page */
    size_t count;
    double margin_value;
    void *mapping;
    size_t bytes;
} fenced;

/* Like a pool, ends the process if the memory is not there. */
fenced fenced_create(const char *name, size_t count);
void fenced_destroy(fenced *array);

void fenced_fill(fenced *array, double value);
void fenced_copy(fenced *array, const double *from);
void fenced_set_margins(fenced *array, double value);

/* These blame `culprit`, a hook's name. */
bool fenced_intact(const fenced *array, const char *culprit, error *err);
/* Intact, and none of the first `count` entries is UNWRITTEN. */
bool fenced_written(const fenced *array, size_t count, const char *culprit, error *err);
/* Intact, and still a copy of `original`. */
bool fenced_unchanged(const fenced *array, const double *original, const char *culprit, error *err);

/* Equal, or both NaN. */
bool same_value(double a, double b);
/* The first index at which they are not the same value, or `count`. */
size_t first_difference(const double *a, const double *b, size_t count);
