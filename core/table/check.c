#include "table/check.h"

#include "table/excerpt.h"
#include "table/word.h"

#include <math.h>

enum { CELLS_QUOTED = 3 }; /* of one column */

typedef struct audit {
    table *t;
    gap_rule gaps;
    complaints *found;
    bool ambiguous, maybe_header; /* which advice applies */
} audit;

static const char *explain(cell_kind kind)
{
    return kind == CELL_TOO_LARGE    ? "is too large a number"
           : kind == CELL_AMBIGUOUS  ? "is ambiguous"
           : kind == CELL_OTHER_MARK ? "has another decimal mark than the rest of the file"
                                     : "is not a number";
}

/* False if the cell does no harm. */
static bool check_cell(audit *a, size_t row, size_t column)
{
    table *t = a->t;
    const char *text = table_text(t, row, column);
    const cell_kind kind = cell_read_in(&t->form.style, text, strlen(text)).kind;
    if (a->gaps == GAPS_ALLOWED && (kind == CELL_EMPTY || kind == CELL_MISSING))
        return false;
    error place;
    fail(&place, "row %zu, column %zu", t->places[row].number, t->skipped + column + 1);
    if (t->names && t->names[column][0])
        fail(&place, "%s (%s)", place.message, excerpt_of(t->names[column]).text);
    const bool heads = row == 0 && !t->names && cell_is_name(text) && !table_is_text(t, column);
    if (kind == CELL_EMPTY)
        complain(a->found, "%s: the cell is empty", place.message);
    else
        complain(a->found, "%s: \"%s\" %s%s", place.message, excerpt_of(text).text, explain(kind),
                 heads ? ", and the row is no header, as it holds numbers too" : "");
    a->ambiguous |= kind == CELL_AMBIGUOUS;
    a->maybe_header |= heads;
    return true;
}

static void check_column(audit *a, size_t column)
{
    const table *t = a->t;
    const table_tally *cells = &t->tallies[column];
    size_t left = (size_t)cells->words + cells->spoilt + (a->gaps == GAPS_REFUSED) * cells->missing;
    size_t quota = table_is_text(t, column) ? 1 : CELLS_QUOTED;
    for (size_t row = 0; row < t->rows && left > 0 && quota > 0; row++) {
        if (!isnan(t->values[row * t->columns + column]))
            continue;
        if (!complaints_have_room(a->found))
            break;
        const bool faulty = check_cell(a, row, column);
        left -= faulty;
        quota -= faulty;
    }
    if (left > 0 && complaints_have_room(a->found))
        fail(&a->found->list, "%s, like %zu more in that column", a->found->list.message, left);
    else
        a->found->count += left;
}

static void check_other_numbers(audit *a, size_t checked)
{
    for (size_t i = 0; i < a->t->columns; i++)
        if (i != checked && !table_is_text(a->t, i) && a->t->tallies[i].missing < a->t->rows)
            check_column(a, i);
}

static bool conclude(const audit *a, error *err)
{
    if (complaints_settle(a->found, a->t->source, err))
        return true;
    if (a->ambiguous)
        fail(err,
             "%s. The mark may separate decimals or thousands: set table.decimal = point or comma "
             "to say which is the decimal mark",
             err->message);
    if (a->maybe_header)
        fail(err, "%s. If it is the header, set table.header = yes", err->message);
    return false;
}

bool table_check(table *t, size_t count, const size_t *columns, gap_rule gaps, error *err)
{
    audit a = {t, gaps, .found = &(complaints){0}};
    for (size_t i = 0; i < count; i++)
        check_column(&a, columns ? columns[i] : i);
    return conclude(&a, err);
}

bool table_check_column(table *t, size_t column, error *err)
{
    const table_tally *cells = &t->tallies[column];
    if (cells->missing + cells->words + cells->spoilt == 0)
        return true;
    audit a = {t, GAPS_REFUSED, .found = &(complaints){0}};
    check_column(&a, column);
    check_other_numbers(&a, column);
    return conclude(&a, err);
}

bool table_refuse_shape(table *t, complaints *misshapen, error *err)
{
    audit a = {t, GAPS_ALLOWED, .found = misshapen};
    check_other_numbers(&a, t->columns);
    return conclude(&a, err);
}

bool table_is_gap(table *t, size_t row, size_t column)
{
    if (!isnan(t->values[row * t->columns + column]) || t->tallies[column].missing == 0)
        return false;
    const char *text = table_text(t, row, column);
    return t->tallies[column].words > 0 ? word_is_surely_missing(text) : word_is_missing(text);
}
