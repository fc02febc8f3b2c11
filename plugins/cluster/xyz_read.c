#include "cluster.h"
#include "identity.h"
#include "xyz.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Later fields of a line are ignored, and a longer field is no number. */
enum { MAX_FIELDS = 64, FIELD_SIZE = 128 };
#define UNKNOWN_COLUMN SIZE_MAX

typedef struct span {
    const char *start;
    size_t length;
} span;

typedef struct reader {
    const char *rest; /* the text after the current line */
    size_t line_number;
    span line;
    span fields[MAX_FIELDS];
    size_t field_count;
    clm_points *points;
} reader;

/* The length of the separator at `text`, or 0. A no-break space is one too. */
static size_t separator_at(const char *text, const char *separators)
{
    if (strncmp(text, "\xc2\xa0", 2) == 0)
        return 2;
    return *text && strchr(separators, *text);
}

static void split(reader *r, const char *separators)
{
    const char *at = r->line.start, *end = at + r->line.length;
    r->field_count = 0;
    while (at < end && r->field_count < MAX_FIELDS) {
        const char *start = at;
        while (at < end && !separator_at(at, separators))
            at++;
        const size_t length = (size_t)(at - start) - (at > start && at[-1] == ',');
        if (length > 0)
            r->fields[r->field_count++] = (span){start, length};
        at += at < end ? separator_at(at, separators) : 0;
    }
}

/* Commas separate fields only where nothing else does; otherwise they are decimal commas. */
static bool next_line(reader *r)
{
    if (!*r->rest)
        return false;
    r->line = (span){r->rest, strcspn(r->rest, "\n")};
    r->rest += r->line.length + (r->rest[r->line.length] == '\n');
    r->line_number++;
    split(r, " \t;\"");
    if (r->field_count < 3)
        split(r, " \t;\",");
    return true;
}

static bool next_filled_line(reader *r)
{
    while (next_line(r))
        if (r->field_count > 0)
            return true;
    return false;
}

/* Takes Fortran's 1.5D-3, a decimal comma and a typeset minus as well. */
static bool to_number(span field, double *number)
{
    static const char typeset_minus[] = "\xe2\x88\x92";
    char plain[FIELD_SIZE], *end;
    size_t length = 0;
    if (field.length >= FIELD_SIZE)
        return false;
    for (const char *at = field.start; at < field.start + field.length; at++) {
        if (strncmp(at, typeset_minus, 3) == 0) {
            plain[length++] = '-';
            at += 2;
        } else {
            plain[length++] = (char)(*at == ',' ? '.' : *at == 'D' || *at == 'd' ? 'e' : *at);
        }
    }
    plain[length] = '\0';
    *number = strtod(plain, &end);
    return !*end && !strpbrk(plain, "xX") && isfinite(*number);
}

static bool is_digits(span field) { return strspn(field.start, "0123456789") >= field.length; }

static bool is_count(const reader *r)
{
    double ignored;
    return is_digits(r->fields[0]) &&
           (r->field_count == 1 || (r->field_count < 4 && !to_number(r->fields[1], &ignored)));
}

/* Where extended XYZ's Properties=name:type:width:... puts the positions. */
static size_t declared_column(span comment)
{
    static const char key[] = "Properties=";
    const char *at = comment.start, *end = at + comment.length;
    while (at < end && strncasecmp(at, key, strlen(key)) != 0)
        at++;
    if (at == end)
        return UNKNOWN_COLUMN;
    at += strlen(key);
    at += *at == '"';
    for (size_t column = 0; column < MAX_FIELDS;) {
        if (strncasecmp(at, "pos:R:3", strlen("pos:R:3")) == 0)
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

/* The positions follow a symbol or an atomic number, a serial number and a symbol, or nothing. */
static size_t guess_column(const reader *r)
{
    double ignored;
    const span *fields = r->fields;
    if (r->field_count == 0 || !to_number(fields[0], &ignored))
        return 1;
    if (r->field_count <= 3 || !is_digits(fields[0]))
        return 0;
    return r->field_count > 4 && !to_number(fields[1], &ignored) ? 2 : 1;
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

static bool same_word(span a, span b)
{
    return a.length == b.length && strncasecmp(a.start, b.start, a.length) == 0;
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

static bool read_atoms(reader *r, size_t atoms, size_t column, double *x)
{
    elements seen = {0};
    for (size_t i = 0; i < atoms; i++) {
        if (!next_filled_line(r)) {
            r->points->fail(r->points, r->line_number, "the file ends after %zu of %zu atoms", i,
                            atoms);
            return false;
        }
        column = column == UNKNOWN_COLUMN ? guess_column(r) : column;
        if (!read_position(r, column, x + 3 * i) || !one_element(r, &seen, element_of(r, column)))
            return false;
    }
    return true;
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
    return read_atoms(r, atoms, next_line(r) ? declared_column(r->line) : UNKNOWN_COLUMN, x);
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
    else if (read_atoms(r, atoms, UNKNOWN_COLUMN, x) && in_reduced_units(r, c, x))
        r->points->add(r->points, x);
}

/* A point as a row of a table has at least six numbers, so it is never taken for an atom. */
static bool is_atom(const reader *r)
{
    double ignored;
    const size_t column = guess_column(r);
    return r->field_count == column + 3 && to_number(r->fields[column], &ignored);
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
    reader r = {.rest = text, .points = points}, ahead = r;
    if (!next_filled_line(&ahead))
        return 0;
    if (is_atom(&ahead)) {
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
