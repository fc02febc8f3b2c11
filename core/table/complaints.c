#include "table/complaints.h"

#include "table/excerpt.h"

/* Leaves room in a message for one more complaint, the path, and advice. */
enum { FULL_BYTES = 1000 };

bool complaints_have_room(const complaints *c) { return strlen(c->list.message) < FULL_BYTES; }

static void append(complaints *c, const char *words, size_t count)
{
    fail(&c->list, "%s%s%s", c->list.message, c->listed > 0 ? "; " : "", words);
    c->listed += count;
}

void complain(complaints *c, const char *format, ...)
{
    c->count++;
    if (!complaints_have_room(c))
        return;
    error one;
    va_list arguments;
    va_start(arguments, format);
    fail_with(&one, format, arguments);
    va_end(arguments);
    append(c, one.message, 1);
}

void complain_of_shape(complaints *c, const row_reader *r, size_t columns)
{
    /* Leaves room for the cells' faults. */
    enum { MOST_ROWS = 5 };
    const excerpt last = excerpt_of(row_cell(r, r->width - 1));
    const size_t row = r->place.number;
    if (c->listed >= MOST_ROWS)
        c->count++;
    else if (r->malformed)
        complain(c, "row %zu: a quotation mark is out of place or never closed", row);
    else if (r->count < columns)
        complain(c, "row %zu, column %zu: the row ends after \"%s\", but the table has %zu columns",
                 row, r->count + 1, last.text, columns);
    else
        complain(c, "row %zu, column %zu: \"%s\" lies beyond the table's %zu column%s", row,
                 r->width, last.text, columns, columns == 1 ? "" : "s");
}

void complaints_move(complaints *to, complaints *from)
{
    if (strlen(to->list.message) + strlen(from->list.message) < FULL_BYTES)
        append(to, from->list.message, from->listed);
    to->count += from->count;
    *from = (complaints){0};
}

bool complaints_settle(const complaints *c, const char *source, error *err)
{
    if (c->count == 0)
        return true;
    fail(err, "%s, %s", source, c->list.message);
    if (c->count > c->listed)
        fail(err, "%s; and %zu more", err->message, c->count - c->listed);
    return false;
}
