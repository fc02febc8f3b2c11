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

/* Whether `typed` is the name with letters left out, as max_evals is of max_evaluations. */
static bool abbreviates(const char *typed, size_t count, const char *name, size_t length)
{
    size_t matched = 0;
    for (size_t i = 0; i < length && matched < count; i++)
        matched += same(typed[matched], name[i]);
    return matched == count && count >= 3 && 3 * count >= length && same(*typed, *name);
}

/* The length of the whole words, such as "max_", with which both begin. They tell nothing. */
static size_t common_words(const char *a, const char *b, size_t most)
{
    size_t length = 0;
    for (size_t i = 0; i + 1 < most && same(a[i], b[i]); i++)
        length = a[i] == '_' ? i + 1 : length;
    return length;
}

static void offer(nearest *search, const char *name, size_t length)
{
    const size_t typed = strlen(search->typed);
    if (typed > LONGEST || length > LONGEST)
        return;
    const size_t changes = edits(search->typed, typed, name, length);
    const size_t shorter = least(typed, length), longer = typed + length - shorter;
    const bool short_form = abbreviates(search->typed, typed, name, length);
    /* Else close is half the letters or more in common, or one name the start of the other. */
    const bool close = short_form ||
                       2 * changes <= longer - common_words(search->typed, name, shorter) ||
                       (shorter >= 3 && strncasecmp(search->typed, name, shorter) == 0);
    /* A short form ranks after one slip of the hand, and before two. */
    const size_t distance = short_form && changes > 1 ? LONGEST + changes : LONGEST * changes;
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
