/* The results of many jobs as one table, with the settings in which the jobs differ. It is made a
 * few jobs at a time, so that other clients need not wait for it. */
#pragma once

#include "daemon/scheduler.h"
#include "daemon/selection.h"
#include "daemon/sheet.h"

/* Starts as {0}, but for `with_points`. */
typedef struct tabulation {
    bool with_points;
    int64_t last; /* the id added last */
    bool complete;
    sheet sheet;
} tabulation;

/* Adds the next few of the chosen jobs. */
bool tabulation_advance(tabulation *t, const scheduler *s, const selection *chosen, error *err);

/* For one that is complete. */
void tabulation_write(tabulation *t, FILE *out);

static inline void tabulation_free(tabulation *t) { sheet_free(&t->sheet); }
