#include "table/row.h"

#include "base/text.h"
#include "table/cell.h"
#include "table/word.h"

#include <string.h>

/* libcsv grows its buffer by a fixed step, which must be large to keep a long cell cheap. */
enum { PARSER_STEP = 1 << 16 };
enum { STRICT_CSV = CSV_STRICT | CSV_REPALL_NL | CSV_EMPTY_IS_NULL };

static void start_parser(row_reader *r)
{
    csv_init(&r->parser, STRICT_CSV);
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
    if (r->count >= ROW_MAX_CELLS || !make_room(r, start + length + 1)) {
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

static void start_afresh(row_reader *r)
{
    r->exhausted |= csv_error(&r->parser) == CSV_ENOMEM;
    csv_free(&r->parser);
    start_parser(r);
    r->count = r->width = 0;
}

/* Reads one line that breaks the rules of CSV, as 5" pipe does. `quote` is '"', or 0 for none. */
static bool parse_loosely(row_reader *r, const char *from, unsigned char quote)
{
    start_afresh(r);
    csv_set_opts(&r->parser, CSV_REPALL_NL | CSV_EMPTY_IS_NULL);
    csv_set_quote(&r->parser, quote);
    r->next.at = from;
    feed_line(r, &r->next.at);
    csv_set_opts(&r->parser, STRICT_CSV);
    csv_set_quote(&r->parser, '"');
    return r->ended;
}

static bool quotes_pair_up(const char *line)
{
    bool paired = true;
    for (; *line && *line != '\n'; line++)
        paired ^= *line == '"';
    return paired;
}

static void parse(row_reader *r, const char *from)
{
    r->count = r->width = 0;
    r->ended = false;
    r->next.at = from;
    /* A quoted cell can hold line ends. */
    while (feed_line(r, &r->next.at) && !r->ended && !r->comment && *r->next.at != '\0')
        continue;
    r->malformed = !r->ended && !parse_loosely(r, from, '"') &&
                   !(quotes_pair_up(from) && parse_loosely(r, from, '\0'));
    if (!r->malformed)
        return;
    start_afresh(r);
    add_cell(r, from, strcspn(from, "\n"));
    r->next.at = next_line(from);
}

/* For a comment: true if the # is part of a word, and a later cell holds a number. */
static bool has_label_and_numbers(const row_reader *r)
{
    const char after_mark = r->place.at[strspn(r->place.at, " ") + 1];
    if (after_mark == ' ' || (after_mark == '\t' && r->separator != '\t'))
        return false;
    for (size_t i = 1; i < r->width; i++)
        if (cell_read(row_cell(r, i), row_cell_length(r, i)).kind == CELL_NUMBER)
            return true;
    return false;
}

bool row_next(row_reader *r)
{
    if (*r->next.at == '\0')
        return false;
    r->place = r->next;
    r->next.number++;
    const char *first = r->place.at + strspn(r->place.at, " ");
    r->comment = *first == '#' && !word_begins_with_error(first);
    parse(r, r->comment ? first + 1 : r->place.at);
    const bool fills = r->hashed_width == ROW_ANY_WIDTH ||
                       (r->count >= r->hashed_width && r->width <= r->hashed_width);
    if (r->comment && fills && has_label_and_numbers(r)) {
        r->comment = false;
        parse(r, r->place.at);
    }
    return !r->exhausted;
}

static void remove_start(row_reader *r, size_t index)
{
    memmove(r->starts + index, r->starts + index + 1, (r->count - index) * sizeof *r->starts);
    r->count--;
    r->width--;
}

void row_join(row_reader *r, size_t index)
{
    r->text[r->starts[index] - 1] = ' ';
    remove_start(r, index);
}

void row_skip(row_reader *r, size_t bytes)
{
    if (bytes < row_cell_length(r, 0))
        r->starts[0] += bytes;
    else
        remove_start(r, 0);
}
