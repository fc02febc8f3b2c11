#include "table/sample.h"

#include <math.h>
#include <strings.h>

/* Of very long lines, fewer will do. */
enum { FEWEST_SAMPLE_LINES = 8, SAMPLE_BYTES = 1 << 20 };

const char *sample_end(const char *text)
{
    const char *at = text;
    for (size_t lines = 0; *at && lines < SAMPLE_LINES; at = next_line(at)) {
        if (lines >= FEWEST_SAMPLE_LINES && at - text > SAMPLE_BYTES)
            break;
        const char first_digit = at[strcspn(at, "0123456789\n")];
        lines += first_digit >= '0' && at[strspn(at, " ")] != '#';
    }
    return at;
}

shape shape_of(const row_reader *r)
{
    shape s = {.count = r->count, .width = r->width, .quoted = *r->place.at == '"', .first = NAN};
    for (size_t i = 0; i < r->width; i++) {
        const cell c = cell_read(row_cell(r, i), row_cell_length(r, i));
        if (c.kind != CELL_NUMBER && c.kind != CELL_TOO_LARGE)
            continue;
        s.first = i == 0 ? c.value : s.first;
        s.numbers++;
        s.number_bytes += row_cell_length(r, i);
        s.points += c.mark == '.' && !c.unsure;
        s.commas += c.mark == ',' && !c.unsure;
        s.grouped |= c.grouped;
    }
    return s;
}

/* The shape that holds the most numbers in all; of equals, the one furthest from the title. */
static shape most_common(const shape *shapes, size_t count)
{
    shape best = {0};
    for (size_t i = 0, most = 0; i < count; i++) {
        size_t numbers = 0;
        for (size_t k = 0; k < count; k++)
            if (shapes[k].width == shapes[i].width && shapes[k].numbers == shapes[i].numbers)
                numbers += shapes[k].numbers;
        if (numbers >= most) {
            most = numbers;
            best = shapes[i];
        }
    }
    return best;
}

static void sum_up(const shape *shapes, size_t count, sample *t)
{
    size_t points = 0, commas = 0, rows = 0, labels = 0, counted = 0;
    t->whole = true;
    t->typical = most_common(shapes, count);
    for (const shape *s = shapes; s < shapes + count; s++) {
        t->score += s->number_bytes;
        t->clean_score += s->numbers == s->width ? s->number_bytes : 0;
        if (s->count == t->typical.count && s->width > t->widest)
            t->widest = s->width;
        if (s->width != t->typical.width)
            continue;
        points += s->points;
        commas += s->commas;
        t->style.grouped |= s->grouped;
        t->whole &= isnan(s->first) || (s->first >= 1 && s->first == floor(s->first));
        labels += isnan(s->first) != 0;
        counted += s->first == (double)++rows;
    }
    if (points + commas > 0)
        t->style.mark = points >= commas ? '.' : ',';
    t->labelled = labels > 0 && 2 * labels >= rows;
    t->counted = counted == rows;
}

/* With `hashed`, lines such as "#12,3,4" count as rows. */
static sample try_rows(row_place start, const char *end, char separator, bool hashed)
{
    sample t = {.separator = separator, .style.expects_comma = separator == ';'};
    shape shapes[SAMPLE_LINES];
    size_t count = 0;
    row_reader r;
    row_open(&r, start, separator);
    r.hashed_width = hashed ? ROW_ANY_WIDTH : 0;
    while (count < SAMPLE_LINES && r.next.at < end && row_next(&r)) {
        const shape s = shape_of(&r);
        if (!r.comment && s.numbers > 0)
            shapes[count++] = s;
    }
    t.exhausted = r.exhausted;
    row_close(&r);
    sum_up(shapes, count, &t);
    return t;
}

static sample try_separator(row_place start, const char *end, char separator)
{
    const sample plain = try_rows(start, end, separator, false);
    if (plain.score > 0 || plain.exhausted || !memchr(start.at, '#', (size_t)(end - start.at)))
        return plain;
    return try_rows(start, end, separator, true);
}

/* Takes Excel's first line "sep=;" if it is there. Else the separator that yields the most numbers
 * wins; spaces occur inside cells too, so against a rival they must leave no text. */
sample sample_take(row_place *start)
{
    const char *text = start->at, *end = sample_end(text);
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr("\t;|, ", text[4]) &&
        text[5] == '\n') {
        *start = (row_place){text + 6, 2};
        return try_separator(*start, end, text[4]);
    }
    sample best = {0};
    for (const char *separator = "\t;|, "; *separator; separator++) {
        if (!memchr(text, *separator, (size_t)(end - text)) &&
            (*separator != ' ' || !memchr(text, '\t', (size_t)(end - text))))
            continue;
        const sample t = try_separator(*start, end, *separator);
        const size_t score = *separator == ' ' && best.score > 0 ? t.clean_score : t.score;
        if (t.exhausted)
            return t;
        if (t.typical.count > 1 && score > best.score)
            best = t;
    }
    return best.score > 0 ? best : try_separator(*start, end, '\t');
}
