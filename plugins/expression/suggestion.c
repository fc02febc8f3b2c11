#include "suggestion.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Whether so many insertions, deletions, changes and swaps of neighbours make a into b. */
static bool within(const char *a, const char *b, size_t edits)
{
    while (*a && strncasecmp(a, b, 1) == 0)
        a++, b++;
    if (!*a || !*b)
        return strlen(a) + strlen(b) <= edits;
    return edits > 0 && (within(a + 1, b, edits - 1) || within(a, b + 1, edits - 1) ||
                         within(a + 1, b + 1, edits - 1) ||
                         (a[0] == b[1] && a[1] == b[0] && within(a + 2, b + 2, edits - 1)));
}

void suggestion_offer(suggestion *s, const char *name)
{
    /* Any single letter is one edit from any other. */
    const size_t letters = strlen(s->typed) + strlen(name);
    const size_t most = letters > 8 ? 2 : letters > 2 ? 1 : 0;
    for (size_t edits = 0; edits <= most && (!*s->text || edits < s->distance); edits++)
        if (strlen(name) <= LONGEST_NAME && within(s->typed, name, edits)) {
            s->distance = edits;
            snprintf(s->text, sizeof s->text, "; did you mean \"%s\"?", name);
        }
}
