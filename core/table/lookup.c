#include "table/lookup.h"

#include "base/text.h"
#include "table/excerpt.h"

#include <strings.h>

enum { NAMES_LISTED = 20 };

/* Without the apostrophe that goes before what a spreadsheet would take for a formula. */
static const char *bare(const char *name)
{
    return name + (name[0] == '\'' && name[1] && strchr("=+-@", name[1]));
}

static int compare_loosely(const char *a, const char *b) { return strcasecmp(bare(a), bare(b)); }

static size_t count_among(const table *t, char **names, const char *name,
                          int (*compare)(const char *, const char *), size_t *column)
{
    size_t count = 0;
    for (size_t i = 0; names && i < t->columns; i++)
        if (compare(names[i], name) == 0) {
            *column = i;
            count++;
        }
    return count;
}

size_t table_count_named(const table *t, const char *name, size_t *column)
{
    size_t count = count_among(t, t->names, name, strcmp, column);
    if (count == 0)
        count = count_among(t, t->other_names, name, strcmp, column);
    if (count == 0)
        count = count_among(t, t->names, name, compare_loosely, column);
    return count > 0 ? count : count_among(t, t->other_names, name, compare_loosely, column);
}

static bool no_such_name(const table *t, const char *name, error *err)
{
    if (!t->names)
        return fail(err,
                    "%s has no header, so \"%s\" names no column; give a number from 1 to %zu, or "
                    "set table.header = yes if the first row is one",
                    t->source, excerpt_of(name).text, t->columns);
    fail(err, "%s has no column \"%s\"; its columns are", t->source, excerpt_of(name).text);
    for (size_t i = 0; i < t->columns && i < NAMES_LISTED; i++)
        fail(err, "%s%s \"%s\"", err->message, i > 0 ? "," : "", excerpt_of(t->names[i]).text);
    if (t->columns > NAMES_LISTED)
        fail(err, "%s and %zu more", err->message, t->columns - NAMES_LISTED);
    return false;
}

static bool find_name(const table *t, const char *name, size_t *column, error *err)
{
    const size_t count = table_count_named(t, name, column);
    if (count > 1)
        return fail(err, "%s has %zu columns named \"%s\"; rename them, or give a number",
                    t->source, count, excerpt_of(name).text);
    return count == 1 || no_such_name(t, name, err);
}

static bool find_number(const table *t, const char *label, uint64_t number, size_t *column,
                        error *err)
{
    if (number <= t->skipped || number - t->skipped > t->columns)
        return fail(err, "%s has no column %s; its data are in columns %zu to %zu%s", t->source,
                    excerpt_of(label).text, t->skipped + 1, t->skipped + t->columns,
                    t->names ? "" : ". If the first row is a header, set table.header = yes");
    *column = number - t->skipped - 1;
    return true;
}

static const char *after(const char *word, const char *label)
{
    return strncasecmp(label, word, strlen(word)) == 0 ? label + strlen(word) : NULL;
}

bool table_find_column(const table *t, const char *label, size_t *column, error *err)
{
    uint64_t number = 0;
    size_t named = 0;
    const bool is_name = table_count_named(t, label, &named) > 0;
    const char *name = after("name ", label), *place = after("column ", label);
    if (!is_name && place && text_to_count(place, strlen(place), &number))
        return find_number(t, place, number, column, err);
    if (!text_to_count(label, strlen(label), &number))
        return find_name(t, !is_name && name ? name : label, column, err);
    if (!find_number(t, label, number, column, err))
        return is_name && find_name(t, label, column, err);
    /* Pandas' 0, 1, 2 after its row labels are no names. */
    if (!is_name || named == *column || (t->skipped > 0 && named == number))
        return true;
    const excerpt said = excerpt_of(label);
    return fail(err, "%s has both a column %s and one named %s; write \"column %s\" or \"name %s\"",
                t->source, said.text, said.text, said.text, said.text);
}
