#include "xyz_columns.h"

#include "elements.h"

#include <stdlib.h>
#include <strings.h>

const char *comment_value(span comment, const char *key)
{
    const char *at = comment.start, *end = at + comment.length;
    while (at < end && strncasecmp(at, key, strlen(key)) != 0)
        at++;
    if (at == end)
        return NULL;
    at += strlen(key);
    return at + (*at == '"');
}

size_t property_column(span comment, const char *property)
{
    const char *at = comment_value(comment, "Properties=");
    for (size_t column = 0; at && column < MAX_FIELDS;) {
        if (strncasecmp(at, property, strlen(property)) == 0)
            return column;
        at += strcspn(at, ": \n");
        if (at[0] != ':' || !at[1] || at[2] != ':' || at[3] < '1' || at[3] > '9')
            break;
        char *after;
        const unsigned long width = strtoul(at + 3, &after, 10);
        column += width < MAX_FIELDS ? width : MAX_FIELDS;
        at = after + (*after == ':');
    }
    return UNKNOWN_COLUMN;
}

static bool is_named(span field, char axis)
{
    /* LAMMPS writes xu for an unwrapped x. */
    return (field.start[0] | 0x20) == axis &&
           (field.length == 1 || strchr("_([/", field.start[1]) ||
            (field.length == 2 && field.start[1] == 'u'));
}

size_t declared_column(const reader *above, const reader *atom)
{
    const size_t declared = property_column(above->line, "pos:R:3");
    if (declared != UNKNOWN_COLUMN || above->field_count == 0)
        return declared;
    const size_t mark = same_word(above->fields[0], (span){"#", 1});
    /* Pandas gives its row labels no name. */
    const size_t unnamed = *above->line.start == ',';
    for (size_t i = mark; i + 2 < above->field_count; i++)
        if (is_named(above->fields[i], 'x') && is_named(above->fields[i + 1], 'y') &&
            is_named(above->fields[i + 2], 'z') &&
            above->field_count - mark + unnamed == atom->field_count &&
            numbers_from(atom, i - mark + unnamed) >= 3)
            return i - mark + unnamed;
    return UNKNOWN_COLUMN;
}

size_t guess_column(const reader *r)
{
    double ignored;
    const span *fields = r->fields;
    if (r->field_count == 0 || !to_number(fields[0], &ignored))
        return 1;
    if (r->field_count <= 3 || !is_digits(fields[0]))
        return 0;
    return r->field_count > 4 && !to_number(fields[1], &ignored) ? 2 : 1;
}

static bool is_atomic_number(span symbol, double number)
{
    const bool whole = number >= 1 && number < 1000 && number == (double)(size_t)number;
    const element *own = whole ? element_numbered((size_t)number) : NULL;
    return own && symbol.length >= strlen(own->symbol) &&
           strncasecmp(symbol.start, own->symbol, strlen(own->symbol)) == 0;
}

/* What holds for one field in every atom's line. */
typedef struct habit {
    double first;
    bool constant, whole;
} habit;

enum { WATCHED = 4 }; /* the guessed position, and the number after it */

/* False unless every line has so many numbers. */
static bool watch(reader r, size_t atoms, size_t column, habit habits[WATCHED])
{
    for (size_t atom = 0; atom < atoms; atom++) {
        if ((atom > 0 && !next_filled_line(&r)) || r.field_count < column + WATCHED)
            return false;
        for (size_t k = 0; k < WATCHED; k++) {
            double value;
            if (!to_number(r.fields[column + k], &value))
                return false;
            if (atom == 0)
                habits[k] = (habit){value, true, true};
            habits[k].constant &= value == habits[k].first;
            habits[k].whole &= is_digits(r.fields[column + k]);
        }
    }
    return true;
}

size_t checked_column(const reader *r, size_t atoms)
{
    const size_t column = guess_column(r), numbers = numbers_from(r, column);
    habit h[WATCHED] = {0};
    if (numbers < WATCHED || !watch(*r, atoms, column, h))
        return column;
    const bool exactly_one_more = numbers == WATCHED && h[0].constant && column > 0;
    /* GAMESS has the nuclear charge after the symbol, and LAMMPS the type after the id. */
    if (exactly_one_more && (is_atomic_number(r->fields[column - 1], h[0].first) ||
                             (column == 1 && is_digits(r->fields[0]) && h[0].whole &&
                              h[0].first >= 1 && !h[3].constant)))
        return column + 1;
    /* A flat cluster has one x, usually 0; if the last number is constant too, it does not matter.
     */
    const bool like_charge =
        h[0].constant && (numbers == WATCHED ? !h[3].constant : h[0].first != 0);
    /* Tinker has whole numbers after the position: the type and the bonds. */
    const bool like_label =
        h[0].whole && !h[0].constant && !(h[1].whole && h[2].whole) && !(column == 2 && h[3].whole);
    if (!like_charge && !like_label)
        return column;
    r->points->fail(
        r->points, r->line_number,
        "it is ambiguous whether field %zu is x, or a charge, type or number before it; "
        "name the fields in the comment line, as in \"symbol charge x y z\"",
        column + 1);
    return UNKNOWN_COLUMN;
}
