/* What one cell of a table holds. Private to the table reader. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum cell_kind {
    CELL_EMPTY,
    CELL_MISSING, /* NA, ?, #N/A */
    CELL_NUMBER,
    CELL_TEXT,
    CELL_TOO_LARGE, /* for a double */
    CELL_AMBIGUOUS, /* 1,234 */
    CELL_OTHER_MARK /* 1,5 in a file that writes 1.5 */
} cell_kind;

typedef struct cell {
    cell_kind kind;
    double value;
    char mark;    /* the decimal mark that the spelling implies: '.', ',' or 0 */
    bool grouped; /* a point or comma clearly separates thousands: 1,234.5 */
    bool unsure;  /* `mark`, read here as a decimal mark, could separate thousands: 1,234 */
} cell;

/* How a file writes its numbers. */
typedef struct notation {
    char mark; /* 0 until a cell has shown it */
    bool grouped;
    bool expects_comma; /* semicolons between cells: their purpose is to free the comma */
    bool doubtful;      /* 1.234 and 1,234 could be read either way */
} notation;

/* The cell taken alone. `text` is trimmed and ends in a NUL. */
cell cell_read(const char *text, size_t length);

/* The cell as part of a file. The first decimal mark met settles a notation that has none. */
cell cell_read_in(notation *style, const char *text, size_t length);

/* True if the text could head a column: it has a letter, and is no stand-in for a number. */
bool cell_is_name(const char *text);
