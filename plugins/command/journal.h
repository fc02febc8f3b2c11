/* What has gone wrong in the calls of all workers, for the trouble extension. It takes no lock. */
#pragma once

#include "reply.h"

#include <stdatomic.h>
#include <stddef.h>

typedef struct journal_entry {
    atomic_bool claimed, written;
    char text[sizeof(reply) + 512];
} journal_entry;

/* Starts as {.name = ...}. */
typedef struct journal {
    const char *name; /* of the program */
    journal_entry first[VERDICT_ANSWERED];
    atomic_int short_energies;
    atomic_bool long_energy;
} journal;

/* These two write numbers in the current locale. */
void journal_note_failure(journal *j, const reply *r, const double *x, size_t n);
void journal_note_energy(journal *j, double energy);

const char *journal_failure(const journal *j, size_t k);
const char *journal_fatal(const journal *j);
const char *journal_warning(const journal *j);
