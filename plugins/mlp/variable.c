#include "variable.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Texts that differ only in letter case end up side by side. */
static int compare(const char *a, const char *b)
{
    const int order = strcasecmp(a, b);
    return order ? order : strcmp(a, b);
}

/* The first level that does not come before the text. */
static size_t place_of(const variable *v, const char *text)
{
    size_t low = 0;
    for (size_t high = v->level_count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (compare(v->levels[middle], text) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool variable_add_level(variable *v, const char *text)
{
    const size_t at = place_of(v, text);
    v->filled++;
    if (at < v->level_count && strcmp(v->levels[at], text) == 0)
        return true;
    char **levels = reallocarray(v->levels, v->level_count + 1, sizeof *levels);
    v->levels = levels ? levels : v->levels;
    char *copy = levels ? strdup(text) : NULL;
    if (!copy)
        return false;
    memmove(levels + at + 1, levels + at, (v->level_count++ - at) * sizeof *levels);
    levels[at] = copy;
    return true;
}

size_t variable_level(const variable *v, const char *text)
{
    const size_t at = place_of(v, text);
    if (at < v->level_count && strcasecmp(v->levels[at], text) == 0)
        return at;
    return at > 0 && strcasecmp(v->levels[at - 1], text) == 0 ? at - 1 : v->level_count;
}

void variable_clear_levels(variable *v)
{
    v->filled = 0;
    while (v->level_count > 0)
        free(v->levels[--v->level_count]);
}

void variable_free(variable *v)
{
    variable_clear_levels(v);
    free(v->levels);
    free(v->name);
}
