#include "cluster.h"
#include "identity.h"
#include "xyz.h"
#include "xyz_columns.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* Such as "38", or Tinker's "38 argon cluster". */
static bool is_count(const reader *r)
{
    return r->field_count > 0 && is_digits(r->fields[0]) && numbers_from(r, 1) == 0 &&
           numbers_from(r, 2) < 3;
}

static int shown_length(span s) { return (int)(s.length < FIELD_SIZE ? s.length : FIELD_SIZE); }

static bool read_position(const reader *r, size_t column, double *position)
{
    if (r->field_count < column + 3) {
        r->points->fail(r->points, r->line_number, "an atom needs three coordinates");
        return false;
    }
    for (size_t axis = 0; axis < 3; axis++) {
        const span field = r->fields[column + axis];
        if (!to_number(field, &position[axis])) {
            r->points->fail(r->points, r->line_number,
                            "the coordinate \"%.*s\" is no finite number", shown_length(field),
                            field.start);
            return false;
        }
    }
    return true;
}

/* The letters of the atom's symbol, so that Ar1 and Ar2 agree; else a lone number before the
 * position; else nothing. */
static span element_of(const reader *r, size_t column)
{
    for (size_t k = 0; k < column; k++) {
        span letters = {r->fields[k].start, 0};
        while (letters.length < r->fields[k].length &&
               isalpha((unsigned char)letters.start[letters.length]))
            letters.length++;
        if (letters.length > 0)
            return letters;
    }
    return column == 1 && is_digits(r->fields[0]) ? r->fields[0] : (span){"", 0};
}

typedef struct elements {
    span first, other, last;
    size_t other_line;
    bool repeated;
} elements;

/* Numbers that never repeat are serial numbers, and name no element. */
static bool one_element(const reader *r, elements *seen, span element)
{
    if (element.length == 0)
        return true;
    if (seen->first.length == 0) {
        seen->first = seen->last = element;
        return true;
    }
    seen->repeated |= same_word(element, seen->first) || same_word(element, seen->last);
    seen->last = element;
    if (!seen->other_line && !same_word(element, seen->first)) {
        seen->other = element;
        seen->other_line = r->line_number;
    }
    if (!seen->other_line || (is_digits(seen->other) && !seen->repeated))
        return true;
    r->points->fail(r->points, seen->other_line,
                    "the file has several elements, %.*s and %.*s, but the plugin's atoms are all "
                    "alike; to treat them so, give them one symbol",
                    shown_length(seen->first), seen->first.start, shown_length(seen->other),
                    seen->other.start);
    return false;
}

static bool in_reduced_units(const reader *r, cluster *c, const double *x)
{
    const double unit = cluster_foreign_unit(c, x), bond = pair_spacing(&c->potential);
    if (unit > 0)
        r->points->fail(r->points, 0,
                        "nearest neighbours are %.4g apart, but a bond is %.4g long in the "
                        "plugin's reduced units; divide the coordinates by %.4g",
                        unit * bond, bond, unit);
    return unit == 0;
}

/* `r` is at the line above the first atom. */
static bool read_atoms(reader *r, size_t atoms, double *x)
{
    const reader above = *r;
    size_t column = UNKNOWN_COLUMN;
    elements seen = {0};
    for (size_t i = 0; i < atoms; i++) {
        if (!next_filled_line(r)) {
            r->points->fail(r->points, r->line_number, "the file ends after %zu of %zu atoms", i,
                            atoms);
            return false;
        }
        if (i == 0 && (column = declared_column(&above, r)) == UNKNOWN_COLUMN &&
            (column = checked_column(r, atoms)) == UNKNOWN_COLUMN)
            return false;
        if (!read_position(r, column, x + 3 * i) || !one_element(r, &seen, element_of(r, column)))
            return false;
    }
    return true;
}

/* True if just so many lines like atoms follow, which leaves none for a comment. */
static bool lacks_comment(reader r, size_t atoms)
{
    size_t lines = 0;
    for (bool more = next_line(&r); more && lines <= atoms; more = next_filled_line(&r)) {
        if (numbers_from(&r, guess_column(&r)) < 3)
            break;
        lines++;
    }
    return lines == atoms;
}

/* Begins at the frame's first line, which has been read. */
static bool read_frame(reader *r, size_t atoms, double *x)
{
    double count;
    if (!is_count(r) || !to_number(r->fields[0], &count)) {
        r->points->fail(r->points, r->line_number, "a frame must begin with its number of atoms");
        return false;
    }
    if (count != (double)atoms) {
        r->points->fail(r->points, r->line_number,
                        "the frame has %.0f atoms, but problem.atoms is %zu", count, atoms);
        return false;
    }
    if (!lacks_comment(*r, atoms))
        next_line(r);
    return read_atoms(r, atoms, x);
}

static void read_bare_list(reader *r, cluster *c, double *x)
{
    const size_t atoms = c->atoms;
    reader ahead = *r;
    size_t lines = 0;
    while (next_filled_line(&ahead))
        lines++;
    if (lines != atoms)
        r->points->fail(r->points, 0, "the file lists %zu atoms, but problem.atoms is %zu", lines,
                        atoms);
    else if (read_atoms(r, atoms, x) && in_reduced_units(r, c, x))
        r->points->add(r->points, x);
}

/* A point as a row of a table has at least six numbers, so it is never taken for an atom. */
static bool is_atom(const reader *r)
{
    double ignored;
    const size_t column = guess_column(r);
    return r->field_count == column + 3 && to_number(r->fields[column], &ignored);
}

static bool has_number(const reader *r)
{
    size_t field = 0;
    while (field < r->field_count && numbers_from(r, field) == 0)
        field++;
    return field < r->field_count;
}

/* Moves `r` to the header of a table with an atom to a row, if that is what follows. One of x, y
 * and z alone is left to the host. */
static bool find_header(reader *r)
{
    reader header = *r, atom = *r;
    while (next_filled_line(&atom) && (!has_number(&atom) || header.field_count <= 3) &&
           numbers_from(&atom, guess_column(&atom)) < 3)
        header = atom;
    enum { SMALLEST_POINT = 6 };
    const size_t column = declared_column(&header, &atom);
    const bool found = header.field_count > 3 && !has_number(&header) && atom.field_count > 3 &&
                       (column != UNKNOWN_COLUMN ? numbers_from(&atom, 0) < SMALLEST_POINT
                                                 : is_atom(&atom) && numbers_from(&atom, 0) == 0);
    if (found)
        *r = header;
    return found;
}

static bool named_xyz(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (strcasecmp(dot, ".xyz") == 0 || strcasecmp(dot, ".extxyz") == 0);
}

int xyz_read(void *self, const char *path, const char *text, clm_points *points)
{
    cluster *c = self;
    double *x = c->point;
    reader r = {.rest = text, .line.start = text, .points = points}, ahead = r;
    if (!next_filled_line(&ahead))
        return 0;
    if (is_atom(&ahead) || (!is_count(&ahead) && find_header(&r))) {
        read_bare_list(&r, c, x);
        return 1;
    }
    const bool framed =
        is_count(&ahead) && next_line(&ahead) && next_filled_line(&ahead) && ahead.field_count >= 3;
    if (!framed && !named_xyz(path))
        return 0;
    /* The first frame shows the file's unit. Later ones may be a cluster that flies apart. */
    for (bool first = true; next_filled_line(&r) && read_frame(&r, c->atoms, x); first = false) {
        if (first && !in_reduced_units(&r, c, x))
            break;
        points->add(points, x);
    }
    return 1;
}
