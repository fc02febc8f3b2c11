#include "table/layout.h"

#include "table/first_row.h"
#include "table/heading.h"
#include "table/sample.h"
#include "table/word.h"

enum { TOP_ROWS = 32 };

/* The reader at work on the rows above the data. */
typedef struct preamble {
    row_reader r;
    const sample *seen;
    header_rule rule;
    row_place header, rival;
    row_place commented, commented_rival;
    row_place after_header; /* the first row since the header */
    row_place doubtful;     /* the first row since the header, or the top, that may be data */
    row_place first_full;   /* the first of them that has every column */
    row_place title;        /* the last line of the title */
} preamble;

/* R's write.table has no cell above its row labels, and usually quotes them. */
static bool omits_quoted_labels(const shape *s, const shape *typical)
{
    return s->quoted && typical->quoted && s->count > 1 && s->count + 1 == typical->count;
}

/* For a row with no number under a header: true if it looks like data that lost theirs. */
static bool is_damaged_data(const row_reader *r, const shape *typical)
{
    const bool has_text = typical->numbers < typical->width;
    for (size_t i = 0; i < r->width; i++) {
        const char *text = row_cell(r, i);
        if (*text ? word_is_surely_missing(text) || word_is_infinite(text)
                  : i > 0 && has_text && !heading_is_units(r))
            return true;
    }
    return false;
}

static bool is_header(const preamble *p, const shape *s)
{
    const row_reader *r = &p->r;
    const shape *typical = &p->seen->typical;
    const bool fits = s->width >= typical->width && s->width <= typical->count;
    if (r->malformed || !(fits || omits_quoted_labels(s, typical)) || s->width == 0)
        return false;
    if (heading_is_counting(r))
        return s->width > 2 || !p->header.at;
    /* "# Author: Smith" is a remark, and "red,NA" under a header is an incomplete row. */
    const bool remark = r->comment && r->separator == ' ' && row_cell_length(r, 0) > 0 &&
                        row_cell(r, 0)[row_cell_length(r, 0) - 1] == ':';
    return s->numbers == 0 && heading_count_names(r) > 0 && !remark &&
           !(p->header.at && is_damaged_data(r, typical));
}

static bool may_be_data(const row_reader *r, const shape *s, const shape *typical)
{
    return heading_count_names(r) == 0 || 2 * s->numbers > s->width ||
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

/* Of two rows that could be the header the lower counts, unless it holds units. */
static void propose(const row_reader *r, row_place *header, row_place *rival)
{
    const bool units = header->at && heading_is_units(r);
    *rival = units ? r->place : *header;
    *header = units ? *header : r->place;
}

static void read_preamble(preamble *p)
{
    row_reader *r = &p->r;
    const shape *typical = &p->seen->typical;
    while (row_next(r)) {
        if (shape_of(r).numbers == 0)
            heading_tidy(r, typical->width);
        const shape s = shape_of(r);
        const bool header = is_header(p, &s);
        if (r->comment && header)
            propose(r, &p->commented, &p->commented_rival);
        if (r->comment || is_filler(r))
            continue;
        if (header && !(p->header.at && p->doubtful.at)) {
            propose(r, &p->header, &p->rival);
            p->after_header = p->doubtful = p->first_full = p->title = (row_place){0};
            continue;
        }
        const bool is_typical = s.width == typical->width && s.numbers >= typical->numbers;
        if (!p->after_header.at)
            p->after_header = r->place;
        if (!p->doubtful.at && (is_typical || may_be_data(r, &s, typical)))
            p->doubtful = r->place;
        if (!p->first_full.at && s.width >= typical->width && s.width <= typical->count &&
            s.numbers > 0)
            p->first_full = r->place;
        /* "#rate,100" near the top may yet prove to be a comment above the header. */
        if (is_typical && (*r->place.at != '#' || p->header.at || r->place.number > TOP_ROWS))
            break;
        if (!p->doubtful.at)
            p->title = r->place;
    }
}

static const row_reader *reread(preamble *p, row_place place)
{
    p->r.next = place;
    row_next(&p->r);
    return &p->r;
}

static void doubt(layout *found, layout_doubt kind, row_place row)
{
    found->doubt = kind;
    found->doubtful_row = row.number;
}

static bool take_numbers_as_header(preamble *p, layout *found)
{
    const row_place place = p->first_full;
    if (!place.at || (p->rule == HEADER_NO && heading_count_names(reread(p, place)) == 0))
        return false;
    const first_row verdict =
        p->rule == HEADER_YES ? FIRST_ROW_NAMES : first_row_judge(found, place);
    if (p->rule == HEADER_NO && verdict != FIRST_ROW_NAMES)
        return false;
    if (verdict == FIRST_ROW_ODD || (verdict == FIRST_ROW_NUMBERS && p->commented.at)) {
        doubt(found, DOUBT_NUMBERS_AS_DATA, place);
        return false;
    }
    if (verdict == FIRST_ROW_DATA)
        return false;
    if (verdict == FIRST_ROW_NUMBERS)
        doubt(found, DOUBT_NUMBERS_AS_HEADER, place);
    found->header = place;
    found->columns = reread(p, place)->width;
    found->body = p->r.next;
    return true;
}

/* With quote = FALSE, R's header looks like a title of one word fewer than there are columns. */
static bool take_title_as_header(preamble *p, layout *found)
{
    if (!p->title.at || p->commented.at || p->rule == HEADER_NO)
        return false;
    const row_reader *r = reread(p, p->title);
    if (r->width + 1 != found->columns || heading_count_names(r) != r->width || r->malformed ||
        r->next.at != found->body.at)
        return false;
    const sample *seen = p->seen;
    const bool likely = r->width > 1 && (seen->labelled || seen->counted) && !heading_is_phrase(r);
    const bool taken = p->rule == HEADER_YES || likely;
    if (p->rule == HEADER_GUESS && r->width > 1 && seen->whole &&
        (r->separator == ' ' || !seen->labelled))
        doubt(found, taken ? DOUBT_SHORT_HEADER : DOUBT_SHORT_TITLE, p->title);
    if (taken) {
        found->header = p->title;
        found->unnamed = 1;
    }
    return taken;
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
static bool check_title(const char *name, const row_reader *r, const layout *found, error *err)
{
    if (r->separator == ' ')
        return true;
    if (r->width > 1 && heading_count_names(r) == r->width)
        return fail(err,
                    "%s, row %zu: the header has %zu columns, but row %zu has %zu; if the line is "
                    "a title, begin it with #%s",
                    name, r->place.number, r->width, found->body.number, found->columns,
                    found->doubt == DOUBT_SHORT_TITLE
                        ? "; if the first column only labels the rows, set table.header = yes"
                        : "");
    if (r->separator == ',' && r->count == 1 && !strchr(row_cell(r, 0), ' ') &&
        could_be_one_column(found->body))
        return fail(err,
                    "%s, row %zu, column 1: the comma may be a decimal mark or part two columns; "
                    "add a first line \"sep=;\" for one column, or name both",
                    name, found->body.number);
    return true;
}

static void take_header(preamble *p, layout *found)
{
    const shape *typical = &p->seen->typical;
    found->header = p->header.at ? p->header : p->commented;
    found->rival = !p->header.at ? p->commented_rival : p->rival.at ? p->rival : p->commented;
    /* Where data hold text, the lower of two rows could be data with no number left. */
    if (p->rival.at && p->rival.at < p->header.at && typical->numbers < typical->width &&
        p->rule == HEADER_GUESS)
        doubt(found, DOUBT_LOWER_HEADER, p->header);
    reread(p, found->header);
    heading_tidy(&p->r, typical->width);
    const shape s = shape_of(&p->r);
    found->unnamed = omits_quoted_labels(&s, typical) && s.width < typical->width;
    found->columns = found->unnamed + s.width;
}

static bool find_body(const char *name, preamble *p, layout *found, error *err)
{
    read_preamble(p);
    found->body = p->header.at ? p->after_header : p->doubtful;
    if (!found->body.at)
        return fail(err, "%s: has no row of numbers", name);
    if (!p->header.at && (take_title_as_header(p, found) || take_numbers_as_header(p, found)))
        return true;
    if (!p->header.at && !p->commented.at)
        return !p->title.at || check_title(name, reread(p, p->title), found, err);
    take_header(p, found);
    return true;
}

/* A table of categories alone: its first row is the header. */
static bool find_wordy_body(const char *name, row_place start, layout *found, error *err)
{
    while (*start.at && strchr("#\n", start.at[strspn(start.at, " ")]))
        start = (row_place){next_line(start.at), start.number + 1};
    const char *separator = "\t;|,";
    while (separator[1] && !memchr(start.at, *separator, strcspn(start.at, "\n")))
        separator++;
    row_reader r;
    row_open(&r, start, *separator);
    const bool named = row_next(&r) && !r.malformed && heading_count_names(&r) > 0;
    *found =
        (layout){*separator, .columns = r.width, .header = start, .body = r.next, .wordy = true};
    row_close(&r);
    return named || fail(err, "%s: has no row of numbers", name);
}

bool layout_detect(const char *name, const char *text, header_rule rule, layout *found, error *err)
{
    row_place start = heading_find_announced(text);
    const sample seen = sample_take(&start);
    if (seen.exhausted)
        return fail(err, "%s: a row has more than %zu cells, or memory ran out", name,
                    ROW_MAX_CELLS);
    if (seen.score == 0)
        return find_wordy_body(name, start, found, err);
    *found = (layout){seen.separator, seen.style, seen.widest,
                      .hashed_width = seen.labelled ? seen.typical.width : 0, .body = start};
    preamble p = {.seen = &seen, .rule = rule};
    layout_open(found, &p.r);
    const bool done = find_body(name, &p, found, err);
    row_close(&p.r);
    found->hashed_width = seen.labelled ? found->columns : 0;
    return done;
}
