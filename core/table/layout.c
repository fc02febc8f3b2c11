#include "table/layout.h"

#include "table/table.h"

#include <string.h>
#include <strings.h>

/* The sample is this many lines with a digit: enough to outvote a long title. Of very long lines
 * the fewer will do. */
enum { SAMPLE_LINES = 256, FEWEST_SAMPLE_LINES = 8, SAMPLE_BYTES = 1 << 20 };

/* What one row consists of. */
typedef struct shape {
    size_t count, width;
    size_t numbers, number_bytes;
    size_t points, commas; /* numbers that prove a decimal mark */
    bool grouped, quoted;
} shape;

/* How well a separator explains the sample. */
typedef struct trial {
    char separator;
    shape typical;
    size_t score;       /* bytes read as numbers */
    size_t clean_score; /* the same, in rows of numbers only */
    notation style;
    bool exhausted;
} trial;

static const char *next_line(const char *at)
{
    at = strchrnul(at, '\n');
    return at + (*at == '\n');
}

static const char *sample_end(const char *text)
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

static shape shape_of(const row_reader *r)
{
    shape s = {.count = r->count, .width = r->width, .quoted = *r->place.at == '"'};
    for (size_t i = 0; i < r->width; i++) {
        const cell c = cell_read(row_cell(r, i), row_cell_length(r, i));
        if (c.kind != CELL_NUMBER && c.kind != CELL_TOO_LARGE)
            continue;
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

static trial try_separator(row_place start, const char *end, char separator)
{
    trial t = {.separator = separator, .style.expects_comma = separator == ';'};
    shape shapes[SAMPLE_LINES];
    size_t count = 0, points = 0, commas = 0;
    row_reader r;
    row_open(&r, start, separator);
    while (count < SAMPLE_LINES && r.next.at < end && row_next(&r)) {
        const shape s = shape_of(&r);
        if (!r.comment && s.numbers > 0)
            shapes[count++] = s;
    }
    t.exhausted = r.exhausted;
    row_close(&r);
    t.typical = most_common(shapes, count);
    for (const shape *s = shapes; s < shapes + count; s++) {
        t.score += s->number_bytes;
        t.clean_score += s->numbers == s->width ? s->number_bytes : 0;
        if (s->width == t.typical.width) {
            points += s->points;
            commas += s->commas;
            t.style.grouped |= s->grouped;
        }
    }
    if (points + commas > 0)
        t.style.mark = points >= commas ? '.' : ',';
    return t;
}

/* Takes Excel's first line "sep=;" if it is there. Else the separator that yields the most numbers
 * wins; spaces occur inside cells too, so against a rival they must leave no text. */
static trial choose_separator(row_place *start)
{
    const char *text = start->at, *end = sample_end(text);
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr("\t;|, ", text[4]) &&
        text[5] == '\n') {
        *start = (row_place){text + 6, 2};
        return try_separator(*start, end, text[4]);
    }
    trial best = {0};
    for (const char *separator = "\t;|, "; *separator; separator++) {
        if (!memchr(text, *separator, (size_t)(end - text)) &&
            (*separator != ' ' || !memchr(text, '\t', (size_t)(end - text))))
            continue;
        const trial t = try_separator(*start, end, *separator);
        const size_t score = *separator == ' ' && best.score > 0 ? t.clean_score : t.score;
        if (t.exhausted)
            return t;
        if (t.typical.count > 1 && score > best.score)
            best = t;
    }
    return best.score > 0 ? best : try_separator(*start, end, '\t');
}

static size_t count_names(const row_reader *r)
{
    size_t names = 0;
    for (size_t i = 0; i < r->width; i++)
        names += cell_is_name(row_cell(r, i));
    return names;
}

/* ",0,1,2": what pandas puts above columns that have no names. */
static bool is_counting_header(const row_reader *r)
{
    for (size_t i = 1; i < r->width; i++)
        if (strspn(row_cell(r, i), "0123456789") != row_cell_length(r, i) ||
            cell_read(row_cell(r, i), row_cell_length(r, i)).value != (double)(i - 1))
            return false;
    return r->width > 2 && row_cell_length(r, 0) == 0;
}

/* R's write.table quotes its row labels, and has no cell above them. */
static bool omits_labels(const shape *s, const shape *typical)
{
    return s->quoted && typical->quoted && s->count > 1 && s->count + 1 == typical->count;
}

static bool is_header(const row_reader *r, const shape *s, const shape *typical)
{
    const bool fits = s->width >= typical->width && s->width <= typical->count;
    return !r->malformed && (fits || omits_labels(s, typical)) &&
           ((s->numbers == 0 && count_names(r) > 0) || is_counting_header(r));
}

static bool may_be_data(const row_reader *r, const shape *s, const shape *typical)
{
    return count_names(r) == 0 || 2 * s->numbers > s->width ||
           (s->numbers > 0 && s->width == typical->width);
}

/* An empty row, or a ruled line such as "-----". */
static bool is_filler(const row_reader *r)
{
    for (size_t i = 0; i < r->width; i++) {
        const size_t length = row_cell_length(r, i);
        if (length > 0 && (length < 3 || strspn(row_cell(r, i), "-=_*~+: ") != length))
            return false;
    }
    return true;
}

/* What lies above the first typical row. */
typedef struct preamble {
    row_place header, commented_header;
    row_place after_header; /* the first row since the header */
    row_place doubtful;     /* the first row since the header, or the top, that may be data */
    row_place title;        /* the last line of the title */
    bool stacked;
} preamble;

static preamble read_preamble(row_reader *r, const shape *typical)
{
    preamble p = {0};
    while (row_next(r)) {
        const shape s = shape_of(r);
        const bool header = is_header(r, &s, typical);
        if (r->comment && header)
            p.commented_header = r->place;
        if (r->comment || is_filler(r))
            continue;
        if (header && !(p.header.at && p.doubtful.at)) {
            p = (preamble){.header = r->place, .stacked = p.header.at != NULL};
            continue;
        }
        const bool is_typical = s.width == typical->width && s.numbers >= typical->numbers;
        if (!p.after_header.at)
            p.after_header = r->place;
        if (!p.doubtful.at && (is_typical || may_be_data(r, &s, typical)))
            p.doubtful = r->place;
        if (is_typical)
            break;
        if (!p.doubtful.at)
            p.title = r->place;
    }
    return p;
}

/* True if every row of the sample would also read as one number with a decimal comma. */
static bool could_be_one_column(row_place body)
{
    const char *end = sample_end(body.at);
    row_reader r;
    row_open(&r, body, ';');
    bool could = true;
    while (could && r.next.at < end && row_next(&r))
        could = r.comment || shape_of(&r).numbers == r.width;
    row_close(&r);
    return could;
}

/* With no header found, the title's last line may be a header that the rows do not fit. */
static bool check_title(const char *name, row_reader *r, const layout *found, error *err)
{
    if (!row_next(r) || r->separator == ' ')
        return true;
    if (r->width > 1 && count_names(r) == r->width)
        return fail(err,
                    "%s, row %zu: the header has %zu columns, but row %zu has %zu; if the line is "
                    "a title, begin it with #",
                    name, r->place.number, r->width, found->body.number, found->columns);
    if (r->separator == ',' && r->count == 1 && !strchr(row_cell(r, 0), ' ') &&
        could_be_one_column(found->body))
        return fail(err,
                    "%s, row %zu, column 1: the comma may be a decimal mark or part two columns; "
                    "add a first line \"sep=;\" for one column, or name both",
                    name, found->body.number);
    return true;
}

static bool find_body(const char *name, row_reader *r, const shape *typical, layout *found,
                      error *err)
{
    const preamble p = read_preamble(r, typical);
    found->header = p.header.at ? p.header : p.commented_header;
    found->body = p.header.at ? p.after_header : p.doubtful;
    found->stacked = p.stacked;
    found->columns = typical->width;
    if (!found->body.at)
        return fail(err, "%s: has no row of numbers", name);
    r->next = found->header.at ? found->header : p.title;
    if (!found->header.at)
        return !p.title.at || check_title(name, r, found, err);
    row_next(r);
    const shape s = shape_of(r);
    found->unnamed = omits_labels(&s, typical) && s.width < typical->width;
    found->columns = found->unnamed + s.width;
    return true;
}

bool layout_detect(const char *name, const char *text, layout *found, error *err)
{
    row_place start = {text, 1};
    const trial best = choose_separator(&start);
    if (best.exhausted)
        return fail(err, "%s: a row has more than %zu cells, or memory ran out", name,
                    TABLE_MAX_COLUMNS);
    if (best.score == 0)
        return fail(err, "%s: has no row of numbers", name);
    *found = (layout){.separator = best.separator, .style = best.style};
    row_reader r;
    row_open(&r, start, best.separator);
    const bool done = find_body(name, &r, &best.typical, found, err);
    row_close(&r);
    return done;
}
