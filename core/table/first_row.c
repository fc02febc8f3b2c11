#include "table/first_row.h"

#include "table/sample.h"

#include <math.h>

enum {
    JUDGED_COLUMNS = 512, /* at each end of a wider table */
    TELLING_ROWS = 10,    /* fewer do not show a column's range */
    FIRST_YEAR = 1800,
    LAST_YEAR = 2100,
    /* So many numbers do not lie in even steps, or in order, by chance. */
    EVEN_RUN = 3,
    ORDERED_RUN = 5
};
/* A number is far from a column if the two differ in size by this factor. */
static const double FAR = 5;

/* The numbers of one row, from left to right. */
typedef struct run {
    size_t count;
    double last, step;
    bool ordered, even, years;
} run;

/* The first row's cell, and what lies below it. */
typedef struct column {
    cell top;
    bool named;
    size_t numbers, wholes, words;
    double low, high;
} column;

typedef struct evidence {
    run top;
    size_t rows, series_below;
    size_t names; /* above columns of numbers */
    bool corner;  /* the first cell is empty, above a full column */
    /* How many of the row's numbers are so, beside their own columns. */
    size_t outside, above, below, lone_wholes;
} evidence;

static void extend(run *s, double value)
{
    const double step = value - s->last;
    if (s->count == 1)
        s->step = step;
    if (s->count > 0) {
        s->ordered &= step * s->step > 0;
        s->even &= fabs(step - s->step) <= 1e-6 * fabs(step);
    }
    s->years &= value == floor(value) && value >= FIRST_YEAR && value <= LAST_YEAR;
    s->last = value;
    s->count++;
}

static bool is_series(const run *s)
{
    return s->ordered && s->count >= (s->years ? 2 : s->even ? EVEN_RUN : ORDERED_RUN);
}

static run note_row(const row_reader *r, size_t width, column *columns, bool is_top)
{
    run s = {.ordered = true, .even = true, .years = true};
    const size_t judged = width < 2 * JUDGED_COLUMNS ? width : 2 * JUDGED_COLUMNS;
    for (size_t k = 0; k < judged; k++) {
        const size_t i = k < JUDGED_COLUMNS ? k : width - judged + k;
        const char *text = i < r->width ? row_cell(r, i) : "";
        const cell c = cell_read(text, strlen(text));
        column *to = &columns[k];
        s.even &= i == k || k > JUDGED_COLUMNS;
        if (c.kind == CELL_NUMBER)
            extend(&s, c.value);
        if (is_top) {
            *to = (column){c, cell_is_name(text), .low = INFINITY, .high = -INFINITY};
        } else if (c.kind == CELL_NUMBER) {
            to->numbers++;
            to->wholes += !c.mark;
            to->low = fmin(to->low, c.value);
            to->high = fmax(to->high, c.value);
        } else {
            to->words += c.kind == CELL_TEXT;
        }
    }
    return s;
}

static void weigh(const column *c, evidence *e)
{
    e->names += c->named && c->numbers > 0 && c->words == 0;
    if (c->top.kind != CELL_NUMBER)
        return;
    const double value = c->top.value, size = fmax(fabs(c->low), fabs(c->high));
    const bool bare = c->numbers == 0;
    e->outside += value < c->low || value > c->high;
    e->above += bare || value > FAR * size;
    e->below += value > 0 && FAR * value < c->low;
    e->lone_wholes += !c->top.mark && c->wholes == 0;
}

static evidence gather(const layout *form, row_place place, column *columns)
{
    evidence e = {0};
    row_reader r;
    layout_open(form, &r);
    r.next = place;
    if (row_next(&r))
        e.top = note_row(&r, form->columns, columns, true);
    const char *end = sample_end(r.next.at);
    while (e.rows < SAMPLE_LINES && r.next.at < end && row_next(&r)) {
        if (r.comment || r.width == 0)
            continue;
        const run s = note_row(&r, form->columns, columns, false);
        e.series_below += is_series(&s) && (s.years || !e.top.years);
        e.rows++;
    }
    row_close(&r);
    for (size_t k = 0; k < form->columns && k < 2 * JUDGED_COLUMNS; k++)
        weigh(&columns[k], &e);
    e.corner = columns[0].top.kind == CELL_EMPTY && columns[0].words + columns[0].numbers == e.rows;
    return e;
}

first_row first_row_judge(const layout *form, row_place place)
{
    column columns[2 * JUDGED_COLUMNS] = {0};
    const evidence e = gather(form, place, columns);
    const size_t count = e.top.count;
    if (e.rows == 0 || count == 0)
        return FIRST_ROW_DATA;
    const bool series = is_series(&e.top), lone_series = series && e.series_below == 0;
    const bool far = e.above + e.below == count, unlike = e.lone_wholes == count;
    const bool odd = (lone_series && (e.top.years || unlike || e.outside == count)) ||
                     (e.top.ordered && count >= 2 && e.above == count);
    const bool lone_year = e.top.years && count == 1 && (far || unlike);
    const bool apart =
        e.top.ordered && count >= 2 && unlike && e.outside == count && e.rows >= TELLING_ROWS;
    if (e.names >= 2 ||
        (e.names == 1 && (odd || lone_year || apart || (series && (far || unlike)))))
        return FIRST_ROW_NAMES;
    const bool sure = (series && e.above == count) ||
                      (lone_series && e.top.years && (count >= EVEN_RUN || far || unlike)) ||
                      (lone_series && e.top.even && unlike && count >= ORDERED_RUN);
    if (e.corner && (sure || lone_series))
        return FIRST_ROW_NAMES;
    return sure ? FIRST_ROW_NUMBERS : odd || lone_year ? FIRST_ROW_ODD : FIRST_ROW_DATA;
}
