#include "table/row.h"

#include "base/text.h"
#include "table/cell.h"
#include "table/table.h"

#include <string.h>

/* libcsv grows its buffer by a fixed step, which must be large to keep a long cell cheap. */
enum { PARSER_STEP = 1 << 16 };

static void start_parser(row_reader *r)
{
    csv_init(&r->parser, CSV_STRICT | CSV_REPALL_NL | CSV_EMPTY_IS_NULL);
    csv_set_delim(&r->parser, (unsigned char)r->separator);
    csv_set_blk_size(&r->parser, PARSER_STEP);
}

void row_open(row_reader *r, row_place start, char separator)
{
    *r = (row_reader){.next = start, .separator = separator};
    start_parser(r);
}

void row_close(row_reader *r)
{
    csv_free(&r->parser);
    free(r->text);
    free(r->starts);
}

static bool make_room(row_reader *r, size_t bytes)
{
    if (bytes > r->text_room) {
        char *text = realloc(r->text, 2 * bytes);
        if (!text)
            return false;
        r->text = text;
        r->text_room = 2 * bytes;
    }
    if (r->count + 2 > r->starts_room) {
        size_t *starts = reallocarray(r->starts, 2 * (r->count + 2), sizeof *starts);
        if (!starts)
            return false;
        r->starts = starts;
        r->starts_room = 2 * (r->count + 2);
    }
    return true;
}

static void add_cell(row_reader *r, const char *text, size_t length)
{
    const size_t start = r->count > 0 ? r->starts[r->count] : 0;
    text_trim(&text, &length);
    if (r->count >= TABLE_MAX_COLUMNS || !make_room(r, start + length + 1)) {
        r->exhausted = true;
        return;
    }
    *(char *)mempcpy(r->text + start, text, length) = '\0';
    r->starts[r->count++] = start;
    r->starts[r->count] = start + length + 1;
    if (length > 0)
        r->width = r->count;
}

static void on_cell(void *text, size_t length, void *reader)
{
    row_reader *r = reader;
    if (text || r->separator != ' ')
        add_cell(r, text ? text : "", length);
}

static void on_row_end(int terminator, void *reader)
{
    (void)terminator;
    ((row_reader *)reader)->ended = true;
}

static bool feed(row_reader *r, const char *text, size_t length)
{
    return csv_parse(&r->parser, text, length, on_cell, on_row_end, r) == length;
}

/* Parses one line and steps past it. */
static bool feed_line(row_reader *r, const char **at)
{
    const char *from = *at, *end = strchrnul(from, '\n'), *tab = NULL;
    *at = end + (*end == '\n');
    for (; r->separator == ' ' && (tab = memchr(from, '\t', (size_t)(end - from))); from = tab + 1)
        if (!feed(r, from, (size_t)(tab - from)) || !feed(r, " ", 1))
            return false;
    return feed(r, from, (size_t)(end - from)) && feed(r, "\n", 1);
}

static void keep_whole_line(row_reader *r)
{
    const char *end = strchrnul(r->place.at, '\n');
    r->exhausted |= csv_error(&r->parser) == CSV_ENOMEM;
    csv_free(&r->parser);
    start_parser(r);
    r->count = r->width = 0;
    add_cell(r, r->place.at, (size_t)(end - r->place.at));
    r->next.at = end + (*end == '\n');
}

bool row_next(row_reader *r)
{
    if (*r->next.at == '\0')
        return false;
    r->place = r->next;
    r->next.number++;
    r->count = r->width = 0;
    r->ended = false;
    const char *first = r->place.at + strspn(r->place.at, " ");
    r->comment = *first == '#' && !cell_is_spreadsheet_error(first);
    if (r->comment)
        r->next.at = first + 1;
    /* A quoted cell can hold line ends. */
    while (feed_line(r, &r->next.at) && !r->ended && !r->comment && *r->next.at != '\0')
        continue;
    r->malformed = !r->ended;
    if (r->malformed)
        keep_whole_line(r);
    return !r->exhausted;
}
