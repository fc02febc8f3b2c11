#include "table/heading.h"

#include "table/sample.h"
#include "table/word.h"

/* No preamble or row of names made of several words is longer. */
enum { PREAMBLE_LINES = 1000, MOST_WORDS = 1000 };

/* Joins words that only one space parts, if the wider gaps part just so many names. */
static void join_close_words(row_reader *r, size_t columns)
{
    const char *line = r->place.at + strspn(r->place.at, " \t#");
    bool close[MOST_WORDS];
    size_t words = 0, names = 0;
    for (size_t gap = 0; *line && *line != '\n' && words < r->width; line += gap) {
        names += !(close[words++] = gap == 1 && line[-1] == ' ');
        line += strcspn(line, " \t\n");
        gap = strspn(line, " \t");
    }
    if (names != columns || columns < 2 || words != r->width || (*line && *line != '\n'))
        return;
    while (--words > 0)
        if (close[words])
            row_join(r, words);
}

static void join_units(row_reader *r)
{
    for (size_t i = r->width - 1; i > 0; i--)
        if (strchr("([", *row_cell(r, i)) && word_is_unit(row_cell(r, i)))
            row_join(r, i);
}

void heading_tidy(row_reader *r, size_t columns)
{
    if (r->malformed || r->width == 0)
        return;
    const size_t announcement = word_announces_names(row_cell(r, 0));
    const bool own_cell = announcement == row_cell_length(r, 0);
    if (announcement > 0 && r->width > 1 && (own_cell ? r->width > columns : r->comment))
        row_skip(r, announcement);
    if (r->separator != ' ' || r->width > MOST_WORDS)
        return;
    if (r->width > columns)
        join_close_words(r, columns);
    if (r->width > columns)
        join_units(r);
}

size_t heading_count_names(const row_reader *r)
{
    size_t names = 0;
    for (size_t i = 0; i < r->width; i++)
        names += cell_is_name(row_cell(r, i));
    return names;
}

bool heading_is_units(const row_reader *r)
{
    size_t units = 0, others = 0;
    for (size_t i = 0; i < r->width; i++) {
        units += word_is_unit(row_cell(r, i));
        others += !word_is_unit(row_cell(r, i)) && !word_is_missing(row_cell(r, i));
    }
    return units > others;
}

bool heading_is_phrase(const row_reader *r)
{
    const char *line = r->place.at;
    return r->separator == ' ' && *line >= 'A' && *line <= 'Z' &&
           line[1 + strspn(line + 1, "abcdefghijklmnopqrstuvwxyz ")] == '\n';
}

bool heading_is_counting(const row_reader *r)
{
    for (size_t i = 1; i < r->width; i++)
        if (strspn(row_cell(r, i), "0123456789") != row_cell_length(r, i) ||
            cell_read(row_cell(r, i), row_cell_length(r, i)).value != (double)(i - 1))
            return false;
    return r->width > 1 && row_cell_length(r, 0) == 0;
}

row_place heading_find_announced(const char *text)
{
    const row_place top = {text, 1};
    row_place announced = {0};
    row_reader r;
    row_open(&r, top, ' ');
    bool reached = false; /* a row of nothing but numbers */
    while (!reached && r.next.number < PREAMBLE_LINES && row_next(&r)) {
        const shape s = shape_of(&r);
        reached = !r.comment && s.width > 0 && s.numbers == s.width;
        if (!reached && s.width > 0)
            announced = s.numbers == 0 && s.width > 1 && word_announces_names(row_cell(&r, 0))
                            ? r.place
                            : (row_place){0};
    }
    row_close(&r);
    return reached && announced.at && !strchr(" #", *announced.at) ? announced : top;
}
