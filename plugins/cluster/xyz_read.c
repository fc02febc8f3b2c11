#include "xyz_read.h"

#include "elements.h"
#include "xyz_cell.h"
#include "xyz_columns.h"

#include <ctype.h>
#include <stdlib.h>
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

const xyz_atom *xyz_second_kind(const xyz_frame *frame)
{
    for (size_t i = 1; i < frame->count; i++)
        if (strcasecmp(frame->atoms[i].name, frame->atoms[0].name) != 0)
            return &frame->atoms[i];
    return NULL;
}

size_t xyz_kind_of(const xyz_atom *atom, const roster *r)
{
    const size_t labelled = *atom->label ? roster_find(r, atom->label) : r->kinds;
    return labelled < r->kinds ? labelled : roster_find(r, atom->name);
}

static void copy_name(span text, char name[NAME_SIZE])
{
    memcpy(name, text.start, text.length < NAME_SIZE ? text.length : NAME_SIZE - 1);
}

/* Numbers that only rise are serial numbers, and name no element. */
static void name_numbers(xyz_frame *frame)
{
    bool serial = true;
    for (size_t i = 1; i < frame->count; i++)
        serial &=
            strtoul(frame->atoms[i].name, NULL, 10) > strtoul(frame->atoms[i - 1].name, NULL, 10);
    for (xyz_atom *atom = frame->atoms; atom < frame->atoms + frame->count; atom++) {
        if (!isdigit((unsigned char)*atom->name))
            continue;
        const element *known = element_numbered(strtoul(atom->name, NULL, 10));
        (void)snprintf(atom->name, NAME_SIZE, "%s", known && !serial ? known->symbol : "");
    }
}

/* `r` is at the line above the first atom. */
static bool read_atoms(reader *r, size_t atoms, xyz_frame *frame)
{
    const reader above = *r;
    const size_t mask = property_column(above.line, "move_mask:L:1");
    const size_t label = property_column(above.line, "kind:S:1");
    size_t column = UNKNOWN_COLUMN;
    frame->count = atoms;
    for (size_t i = 0; i < atoms; i++) {
        if (!next_filled_line(r)) {
            r->points->fail(r->points, r->line_number, "the file ends after %zu of %zu atoms", i,
                            atoms);
            return false;
        }
        if (i == 0 && (column = declared_column(&above, r)) == UNKNOWN_COLUMN &&
            (column = checked_column(r, atoms)) == UNKNOWN_COLUMN)
            return false;
        xyz_atom *atom = &frame->atoms[i];
        *atom = (xyz_atom){.line = r->line_number};
        if (!read_position(r, column, atom->place))
            return false;
        copy_name(element_of(r, column), atom->name);
        if (label < r->field_count)
            copy_name(r->fields[label], atom->label);
        atom->fixed = mask < r->field_count && strchr("Ff0", *r->fields[mask].start);
    }
    name_numbers(frame);
    xyz_make_whole(above.line, frame->atoms, atoms);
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

/* `holder` is as in "the frame has". */
static bool count_suits(const reader *r, size_t line, const char *holder, double count,
                        const xyz_request *request)
{
    if (request->atoms && count != (double)request->atoms)
        r->points->fail(r->points, line, "%s %.0f atoms, but %s %zu", holder, count,
                        request->because, request->atoms);
    else if (count < 1 || count > (double)request->frame->room)
        r->points->fail(r->points, line, "%s %.0f atoms, but the limits are 1 and %zu", holder,
                        count, request->frame->room);
    else
        return true;
    return false;
}

/* Begins at the frame's first line, which has been read. */
static bool read_frame(reader *r, const xyz_request *request)
{
    double count;
    if (!is_count(r) || !to_number(r->fields[0], &count)) {
        r->points->fail(r->points, r->line_number, "a frame must begin with its number of atoms");
        return false;
    }
    if (!count_suits(r, r->line_number, "the frame has", count, request))
        return false;
    if (!lacks_comment(*r, (size_t)count))
        next_line(r);
    return read_atoms(r, (size_t)count, request->frame);
}

static void read_bare_list(reader *r, const xyz_request *request)
{
    reader ahead = *r;
    size_t lines = 0;
    while (next_filled_line(&ahead))
        lines++;
    if (count_suits(r, 0, "the file lists", (double)lines, request) &&
        read_atoms(r, lines, request->frame))
        request->take(request->context, request->frame);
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

bool xyz_read(const char *path, const char *text, const xyz_request *request, clm_points *points)
{
    reader r = {.rest = text, .line.start = text, .points = points}, ahead = r;
    if (!next_filled_line(&ahead))
        return false;
    if (is_atom(&ahead) || (!is_count(&ahead) && find_header(&r))) {
        read_bare_list(&r, request);
        return true;
    }
    const bool framed =
        is_count(&ahead) && next_line(&ahead) && next_filled_line(&ahead) && ahead.field_count >= 3;
    if (!framed && !named_xyz(path))
        return false;
    while (next_filled_line(&r) && read_frame(&r, request) &&
           request->take(request->context, request->frame))
        continue;
    return true;
}
