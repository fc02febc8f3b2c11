/* The lines of an XYZ file, split into fields. */
#pragma once

#include <clm/plugin.h>
#include <stdbool.h>

/* Later fields of a line are ignored, and a longer field is no number. */
enum { MAX_FIELDS = 64, FIELD_SIZE = 128 };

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

/* Both are false at the end of the text. */
bool next_line(reader *r);
bool next_filled_line(reader *r);

/* Takes Fortran's 1.5D-3, a decimal comma and a typeset minus as well. */
bool to_number(span field, double *number);

bool is_digits(span field);
bool same_word(span a, span b);

/* How many fields in a row are numbers, from that one on. */
size_t numbers_from(const reader *r, size_t field);
