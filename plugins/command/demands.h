/* The key `constraints`, as in: stress <= 250, 0 <= gap <= 1, == 0. */
#pragma once

#include <clm/plugin.h>

#include <stdbool.h>

/* Starts as {0}. */
typedef struct demands {
    clm_constraint *list;
    size_t count;
    char *names; /* the text that the list points into */
} demands;

/* If it fails, it has told `setup` why. The locale must be "C". */
bool demands_read(demands *d, const clm_setup *setup);
void demands_free(demands *d);
