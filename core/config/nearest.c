#include "config/nearest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { LONGEST = 64 };

static bool same(char a, char b) { return tolower((unsigned char)a) == tolower((unsigned char)b); }
static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Insertions, deletions, changes and swaps of neighbours (optimal string alignment). */
static size_t edits(const char *a, size_t rows, const char *b, size_t columns)
{
    size_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            cost[i][j] = i + j;
            if (i > 0 && j > 0)
                cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                                   cost[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

nearest nearest_to(const char *typed) { return (nearest){typed, .distance = SIZE_MAX}; }

static void offer(nearest *search, const char *name, size_t length)
{
    const size_t typed = strlen(search->typed);
    if (typed > LONGEST || length > LONGEST)
        return;
    const size_t distance = edits(search->typed, typed, name, length);
    const size_t shorter = least(typed, length), longer = typed + length - shorter;
    /* Close is half the letters or more in common, or one name the start of the other. */
    const bool close =
        2 * distance <= longer || (shorter >= 3 && strncasecmp(search->typed, name, shorter) == 0);
    if (close && distance < search->distance)
        *search = (nearest){search->typed, name, length, distance};
}

void nearest_offer(nearest *search, const char *name) { offer(search, name, strlen(name)); }

void nearest_offer_choices(nearest *search, const char *choices)
{
    while (choices && *choices) {
        const size_t length = strcspn(choices, "|");
        offer(search, choices, length);
        choices += length + (choices[length] == '|');
    }
}

const char *nearest_hint(const nearest *search, pool *memory)
{
    if (!search->best)
        return "";
    return pool_print(memory, "; did you mean \"%.*s\"?", (int)search->length, search->best);
}
