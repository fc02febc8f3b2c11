#include "table/table.h"

#include "base/text.h"
#include "table/layout.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum {
    EXCERPT_BYTES = 40, /* of a user's text in a message */
    EXCERPT_SIZE = EXCERPT_BYTES + sizeof "...",
    NAMES_LISTED = 20
};

typedef struct table_fault {
    size_t row;
    cell_kind kind;
    bool in_first_row; /* of a table with no header: perhaps the user meant one */
    char text[EXCERPT_SIZE];
} table_fault;

/* The start of the text, on one line and cut between characters. Returns `to`. */
static const char *excerpt(const char *text, char to[EXCERPT_SIZE])
{
    size_t length = strnlen(text, EXCERPT_BYTES);
    while (length > 0 && (text[length] & 0xc0) == 0x80)
        length--;
    snprintf(to, EXCERPT_SIZE, "%.*s%s", (int)length, text, text[length] ? "..." : "");
    for (char *at = to; (at = strpbrk(at, "\n\v\f"));)
        *at = ' ';
    return to;
}

static bool out_of_memory(const char *name, error *err)
{
    return fail(err, "%s: not enough memory for the table", name);
}

static bool read_names(row_reader *r, const layout *form, table *t)
{
    r->next = form->header;
    if (!row_next(r) || !(t->names = calloc(t->columns, sizeof *t->names)))
        return false;
    for (size_t i = 0; i < t->columns; i++)
        if (!(t->names[i] = strdup(i < form->unnamed ? "" : row_cell(r, i - form->unnamed))))
            return false;
    return true;
}

static bool check_row(const row_reader *r, const table *t, error *err)
{
    char text[EXCERPT_SIZE];
    if (r->malformed)
        return fail(err, "%s, row %zu: a quotation mark is out of place or never closed", t->source,
                    r->place.number);
    if (r->count < t->columns)
        return fail(err,
                    "%s, row %zu, column %zu: the row ends after \"%s\", but the table has "
                    "%zu columns",
                    t->source, r->place.number, r->count + 1,
                    excerpt(row_cell(r, r->width - 1), text), t->columns);
    if (r->width > t->columns)
        return fail(err, "%s, row %zu, column %zu: \"%s\" lies beyond the table's %zu column%s",
                    t->source, r->place.number, r->width, excerpt(row_cell(r, r->width - 1), text),
                    t->columns, t->columns == 1 ? "" : "s");
    if ((t->rows + 1) * t->columns > TABLE_MAX_CELLS)
        return fail(err, "%s, row %zu: more than the limit of %zu cells", t->source,
                    r->place.number, TABLE_MAX_CELLS);
    return true;
}

static bool add_row(const row_reader *r, notation *style, table *t)
{
    /* The room doubles whenever the number of rows is a power of two. */
    if ((t->rows & (t->rows - 1)) == 0) {
        const size_t rows = t->rows > 0 ? 2 * t->rows : 1;
        double *values = reallocarray(t->values, rows * t->columns, sizeof *values);
        if (!values)
            return false;
        t->values = values;
    }
    for (size_t i = 0; i < t->columns; i++) {
        const cell c = cell_read_in(style, row_cell(r, i), row_cell_length(r, i));
        t->values[t->rows * t->columns + i] = c.value;
        if (c.kind == CELL_NUMBER || t->faults[i])
            continue;
        if (!(t->faults[i] = malloc(sizeof(table_fault))))
            return false;
        *t->faults[i] = (table_fault){r->place.number, c.kind, t->rows == 0 && !t->names, ""};
        excerpt(row_cell(r, i), t->faults[i]->text);
    }
    t->rows++;
    return true;
}

static bool read_rows(const char *name, row_reader *r, layout *form, table *t, error *err)
{
    t->columns = form->columns;
    t->lower_header = form->stacked ? form->header.number : 0;
    t->source = strdup(name);
    t->faults = calloc(t->columns, sizeof(table_fault *));
    if (!t->source || !t->faults || (form->header.at && !read_names(r, form, t)))
        return out_of_memory(name, err);
    for (r->next = form->body; row_next(r);) {
        if (r->comment || r->width == 0)
            continue;
        if (!check_row(r, t, err))
            return false;
        if (!add_row(r, &form->style, t))
            return out_of_memory(name, err);
    }
    return !r->exhausted || fail(err, "%s, row %zu: more than %zu cells, or memory ran out", name,
                                 r->place.number, TABLE_MAX_COLUMNS);
}

/* A margin, or the row labels of pandas and R: no name, and no fraction. */
static bool is_label_column(const table *t, size_t column)
{
    bool labels = t->names && t->names[column][0] == '\0';
    for (size_t row = 0; labels && row < t->rows; row++) {
        const double value = t->values[row * t->columns + column];
        labels = isnan(value) || value == floor(value);
    }
    return labels;
}

static void drop_label_columns(table *t)
{
    size_t dropped = 0;
    for (; dropped + 1 < t->columns && is_label_column(t, dropped); dropped++) {
        free(t->names[dropped]);
        free(t->faults[dropped]);
    }
    if (dropped == 0)
        return;
    const size_t kept = t->columns - dropped;
    for (size_t row = 0; row < t->rows; row++)
        memmove(t->values + row * kept, t->values + row * t->columns + dropped,
                kept * sizeof *t->values);
    memmove(t->names, t->names + dropped, kept * sizeof *t->names);
    memmove(t->faults, t->faults + dropped, kept * sizeof(table_fault *));
    t->columns = kept;
    t->skipped = dropped;
}

bool table_parse_mixed(const char *name, const char *text, table *t, error *err)
{
    *t = (table){0};
    layout form;
    if (!layout_detect(name, text, &form, err))
        return false;
    row_reader r;
    row_open(&r, form.body, form.separator);
    const bool done = read_rows(name, &r, &form, t, err);
    row_close(&r);
    if (done)
        drop_label_columns(t);
    else
        table_free(t);
    return done;
}

bool table_parse(const char *name, const char *text, table *t, error *err)
{
    if (!table_parse_mixed(name, text, t, err))
        return false;
    size_t first = 0;
    for (size_t i = 1; i < t->columns; i++)
        if (t->faults[i] && (!t->faults[first] || t->faults[i]->row < t->faults[first]->row))
            first = i;
    if (table_check_column(t, first, err))
        return true;
    table_free(t);
    return false;
}

bool table_read(const char *path, table *t, error *err)
{
    *t = (table){0};
    char *text = text_read(path, TABLE_MAX_BYTES, NULL, err);
    const bool done = text && table_parse(path, text, t, err);
    free(text);
    return done;
}

static const char *explain(const table_fault *fault)
{
    switch (fault->kind) {
    case CELL_TOO_LARGE:
        return "is too large a number";
    case CELL_AMBIGUOUS:
        return "is ambiguous, as its mark may separate decimals or thousands; save the file with "
               "decimal points and no thousands separators";
    case CELL_OTHER_MARK:
        return "has another decimal mark than the rest of the file";
    default:
        return fault->in_first_row && cell_is_name(fault->text)
                   ? "is not a number, and the row is no header, as it holds numbers too"
                   : "is not a number";
    }
}

bool table_check_column(const table *t, size_t column, error *err)
{
    const table_fault *fault = t->faults[column];
    if (!fault)
        return true;
    char name[EXCERPT_SIZE];
    fail(err, "%s, row %zu, column %zu", t->source, fault->row, t->skipped + column + 1);
    if (t->names && t->names[column][0])
        fail(err, "%s (%s)", err->message, excerpt(t->names[column], name));
    if (fault->kind == CELL_EMPTY)
        return fail(err, "%s: the cell is empty", err->message);
    return fail(err, "%s: \"%s\" %s", err->message, fault->text, explain(fault));
}

/* How many columns have that name; `column` gets the last. */
static size_t count_named(const table *t, const char *label,
                          int (*compare)(const char *, const char *), size_t *column)
{
    size_t count = 0;
    for (size_t i = 0; t->names && i < t->columns; i++)
        if (compare(t->names[i], label) == 0) {
            *column = i;
            count++;
        }
    return count;
}

static bool no_such_name(const table *t, const char *label, error *err)
{
    char text[EXCERPT_SIZE];
    if (!t->names)
        return fail(err, "%s has no header, so \"%s\" names no column; give a number from 1 to %zu",
                    t->source, excerpt(label, text), t->columns);
    fail(err, "%s has no column \"%s\"; its columns are", t->source, excerpt(label, text));
    for (size_t i = 0; i < t->columns && i < NAMES_LISTED; i++)
        fail(err, "%s%s \"%s\"", err->message, i > 0 ? "," : "", excerpt(t->names[i], text));
    if (t->columns > NAMES_LISTED)
        fail(err, "%s and %zu more", err->message, t->columns - NAMES_LISTED);
    if (t->lower_header > 0)
        fail(err,
             "%s. The names come from row %zu, the last above the numbers; if it holds units, "
             "delete it or begin it with #",
             err->message, t->lower_header);
    return false;
}

bool table_find_column(const table *t, const char *label, size_t *column, error *err)
{
    char text[EXCERPT_SIZE];
    uint64_t number = 0;
    if (text_to_count(label, strlen(label), &number)) {
        if (number <= t->skipped || number - t->skipped > t->columns)
            return fail(err, "%s has no column %s; its data are in columns %zu to %zu", t->source,
                        excerpt(label, text), t->skipped + 1, t->skipped + t->columns);
        *column = number - t->skipped - 1;
        return true;
    }
    size_t count = count_named(t, label, strcmp, column);
    if (count == 0)
        count = count_named(t, label, strcasecmp, column);
    if (count > 1)
        return fail(err, "%s has %zu columns named \"%s\"; rename them, or give a number",
                    t->source, count, excerpt(label, text));
    return count == 1 || no_such_name(t, label, err);
}

void table_free(table *t)
{
    for (size_t i = 0; i < t->columns; i++) {
        free(t->names ? t->names[i] : NULL);
        free(t->faults ? t->faults[i] : NULL);
    }
    free(t->names);
    free(t->faults);
    free(t->values);
    free(t->source);
    *t = (table){0};
}
