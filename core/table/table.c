#include "table/table.h"

#include "base/text.h"
#include "table/caution.h"
#include "table/check.h"
#include "table/decimals.h"
#include "table/heading.h"
#include "table/limit.h"
#include "table/sample.h"
#include "table/word.h"

#include <math.h>
#include <stdlib.h>

/* What a pass over the rows finds beside the table. */
typedef struct reading {
    complaints misshapen;
    complaints notes; /* short rows of text since the last row of data */
    passed_over passed;
} reading;

static bool out_of_memory(const char *name, error *err)
{
    return fail(err, "%s: not enough memory for the table", name);
}

/* Leaves `names` NULL if there is no such row, or if it does not fit. */
static bool read_names(table *t, row_place place, char ***names)
{
    row_reader *r = &t->cursor;
    const size_t unnamed = t->form.unnamed;
    if (!place.at)
        return true;
    r->next = place;
    if (!row_next(r))
        return false;
    heading_tidy(r, t->columns - unnamed);
    if (names == &t->other_names && r->count + unnamed < t->columns)
        return true;
    if (!(*names = calloc(t->columns, sizeof **names)))
        return false;
    for (size_t i = 0; i < t->columns; i++)
        if (!((*names)[i] =
                  strdup(i < unnamed || i - unnamed >= r->count ? "" : row_cell(r, i - unnamed))))
            return false;
    return true;
}

static void tally(table_tally *to, cell_kind kind, const char *text)
{
    if (kind == CELL_EMPTY || kind == CELL_MISSING)
        to->missing++;
    else if (kind == CELL_TEXT && !word_is_quantity(text))
        to->words++;
    else
        to->spoilt++;
}

/* The room doubles whenever the number of rows is a power of two. */
static bool make_room(table *t)
{
    if ((t->rows & (t->rows - 1)) != 0)
        return true;
    const size_t rows = t->rows > 0 ? 2 * t->rows : 1;
    double *values = reallocarray(t->values, rows * t->columns, sizeof *values);
    t->values = values ? values : t->values;
    row_place *places = reallocarray(t->places, rows, sizeof *places);
    t->places = places ? places : t->places;
    return values && places;
}

static void add_row(table *t)
{
    const row_reader *r = &t->cursor;
    for (size_t i = 0; i < t->columns; i++) {
        const cell c = cell_read_in(&t->form.style, row_cell(r, i), row_cell_length(r, i));
        t->values[t->rows * t->columns + i] = c.value;
        if (c.kind != CELL_NUMBER)
            tally(&t->tallies[i], c.kind, row_cell(r, i));
    }
    t->places[t->rows++] = r->place;
}

/* Such as "Source: ..." under the data. */
static bool may_be_note(const row_reader *r, size_t columns)
{
    const shape s = shape_of(r);
    return !r->malformed && isnan(s.first) && cell_is_name(row_cell(r, 0)) &&
           (r->separator == ' ' ? 2 * s.numbers < s.width : s.numbers == 0 && r->count < columns);
}

/* True if the row last read is one of data. */
static bool sort_row(const table *t, reading *so_far)
{
    const row_reader *r = &t->cursor;
    if (r->comment && r->count == t->columns && r->count > 1 &&
        2 * shape_of(r).numbers >= r->count && so_far->passed.comments++ == 0)
        so_far->passed.first_comment = r->place.number;
    if (r->comment || r->width == 0)
        return false;
    if (r->malformed || r->count < t->columns || r->width > t->columns) {
        const bool note = t->rows > 0 && may_be_note(r, t->columns);
        if (note && so_far->notes.count == 0)
            so_far->passed.first_note = r->place.number;
        complain_of_shape(note ? &so_far->notes : &so_far->misshapen, r, t->columns);
        return false;
    }
    if (so_far->notes.count > 0)
        complaints_move(&so_far->misshapen, &so_far->notes);
    so_far->passed.first_note = 0;
    return true;
}

static bool read_rows(table *t, reading *so_far, error *err)
{
    row_reader *r = &t->cursor;
    for (r->next = t->form.body; row_next(r);) {
        if (!sort_row(t, so_far))
            continue;
        if ((t->rows + 1) * t->columns > TABLE_MAX_CELLS)
            return limit_refuse(t->source, t->columns, err);
        if (!make_room(t))
            return out_of_memory(t->source, err);
        add_row(t);
    }
    if (r->exhausted)
        return fail(err, "%s, row %zu: more than %zu cells, or memory ran out", t->source,
                    r->place.number, ROW_MAX_CELLS);
    if (t->form.wordy && (t->rows == 0 || so_far->misshapen.count > 0))
        return fail(err, "%s: has no row of numbers", t->source);
    if (so_far->misshapen.count > 0)
        return table_refuse_shape(t, &so_far->misshapen, err);
    return t->rows > 0 || fail(err, "%s: has no row of numbers", t->source);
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

static void drop_names(char **names, size_t dropped, size_t kept)
{
    for (size_t i = 0; names && i < dropped; i++)
        free(names[i]);
    if (names)
        memmove(names, names + dropped, kept * sizeof *names);
}

static void drop_label_columns(table *t)
{
    size_t dropped = 0;
    while (dropped + 1 < t->columns && is_label_column(t, dropped))
        dropped++;
    if (dropped == 0)
        return;
    const size_t kept = t->columns - dropped;
    for (size_t row = 0; row < t->rows; row++)
        memmove(t->values + row * kept, t->values + row * t->columns + dropped,
                kept * sizeof *t->values);
    drop_names(t->names, dropped, kept);
    drop_names(t->other_names, dropped, kept);
    memmove(t->tallies, t->tallies + dropped, kept * sizeof *t->tallies);
    t->columns = kept;
    t->skipped = dropped;
}

static bool parse(const char *name, const char *text, table_options options, table *t, error *err)
{
    if (!layout_detect(name, text, options.header, &t->form, err) ||
        !limit_check_text(name, &t->form, err))
        return false;
    reading so_far = {.passed.unsure_row = decimals_settle(&t->form, options.decimal_mark)};
    layout_open(&t->form, &t->cursor);
    t->columns = t->form.columns;
    t->source = strdup(name);
    t->tallies = calloc(t->columns, sizeof *t->tallies);
    if (!t->source || !t->tallies || !read_names(t, t->form.header, &t->names) ||
        !read_names(t, t->form.rival, &t->other_names))
        return out_of_memory(name, err);
    if (!read_rows(t, &so_far, err))
        return false;
    drop_label_columns(t);
    return table_caution(t, &so_far.passed) || out_of_memory(name, err);
}

bool table_parse_mixed(const char *name, const char *text, table_options options, table *t,
                       error *err)
{
    *t = (table){0};
    if (parse(name, text, options, t, err))
        return true;
    table_free(t);
    return false;
}

bool table_parse(const char *name, const char *text, table_options options, table *t, error *err)
{
    if (!table_parse_mixed(name, text, options, t, err))
        return false;
    if (t->form.wordy)
        fail(err, "%s: has no row of numbers", name);
    else if (table_check(t, t->columns, NULL, GAPS_REFUSED, err))
        return true;
    table_free(t);
    return false;
}

bool table_read(const char *path, table_options options, table *t, error *err)
{
    *t = (table){0};
    char *text = limit_check_file(path, err) ? text_read(path, TABLE_MAX_BYTES, NULL, err) : NULL;
    if (text && table_parse_mixed(path, text, options, t, err)) {
        t->own_text = text;
        return true;
    }
    free(text);
    return false;
}

void table_free(table *t)
{
    for (size_t i = 0; i < t->columns; i++) {
        free(t->names ? t->names[i] : NULL);
        free(t->other_names ? t->other_names[i] : NULL);
    }
    for (size_t i = 0; i < t->warning_count; i++)
        free(t->warnings[i]);
    row_close(&t->cursor);
    free(t->names);
    free(t->other_names);
    free(t->tallies);
    free(t->places);
    free(t->values);
    free(t->source);
    free(t->own_text);
    *t = (table){0};
}
