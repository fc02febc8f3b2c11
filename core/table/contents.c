#include "table/contents.h"

/* `index` counts the columns of the file. */
static const char *text_at(table *t, size_t row, size_t index)
{
    row_reader *r = &t->cursor;
    if (r->place.at != t->places[row].at) {
        r->next = t->places[row];
        row_next(r);
    }
    return index < r->count ? row_cell(r, index) : "";
}

const char *table_text(table *t, size_t row, size_t column)
{
    return text_at(t, row, t->skipped + column);
}

const char *table_label(table *t, size_t row) { return text_at(t, row, t->skipped - 1); }

bool table_is_text(const table *t, size_t column)
{
    const table_tally *cells = &t->tallies[column];
    return 2 * (size_t)cells->words > t->rows - cells->missing;
}
