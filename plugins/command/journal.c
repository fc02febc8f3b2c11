#include "journal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SHOWN_VARIABLES = 6,
    /* With fewer digits, finite differences are mostly rounding. */
    ENOUGH_DIGITS = 10,
    /* So many short energies are no chance. */
    TELLING_ENERGIES = 20
};

void journal_note_failure(journal *j, const reply *r, const double *x, size_t n)
{
    journal_entry *entry = &j->first[r->verdict];
    if (atomic_exchange(&entry->claimed, true))
        return;
    char point[SHOWN_VARIABLES * 32] = "", *end = point;
    for (size_t i = 0; r->verdict != VERDICT_FATAL && i < n && i < SHOWN_VARIABLES; i++)
        end += sprintf(end, "%s%.17g", i ? " " : "at x = ", x[i]);
    const char *after = end == point ? "" : n > SHOWN_VARIABLES ? " ..., " : ", ";
    snprintf(entry->text, sizeof entry->text, "%s%s%.200s %s", point, after, j->name, r->cause);
    entry->written = true;
}

void journal_note_energy(journal *j, double energy)
{
    if (j->long_energy || energy == floor(energy))
        return;
    char text[32];
    snprintf(text, sizeof text, "%.*g", ENOUGH_DIGITS - 1, energy);
    if (strtod(text, NULL) != energy)
        j->long_energy = true;
    if (j->short_energies < TELLING_ENERGIES)
        j->short_energies++;
}

const char *journal_failure(const journal *j, size_t k)
{
    for (const journal_entry *entry = j->first; entry < j->first + VERDICT_FATAL; entry++)
        if (entry->written && k-- == 0)
            return entry->text;
    return NULL;
}

const char *journal_fatal(const journal *j)
{
    return j->first[VERDICT_FATAL].written ? j->first[VERDICT_FATAL].text : NULL;
}

const char *journal_warning(const journal *j)
{
    return j->short_energies >= TELLING_ENERGIES && !j->long_energy
               ? "the energy has fewer than 10 digits, which blurs slopes and minima; print it in "
                 "full, as with %.17g"
               : NULL;
}
