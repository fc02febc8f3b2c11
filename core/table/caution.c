#include "table/caution.h"

#include "table/excerpt.h"
#include "table/word.h"

#include <math.h>

enum {
    FEWEST_SUMMED = 3, /* 3 under 1 and 2 is no sign of a total */
    LAST_ROWS = 4      /* where summaries stand: total, mean, median, ... */
};
/* A total is rounded, as are its terms. */
static const double SUM_TOLERANCE = 1e-4;

static __attribute__((format(printf, 3, 4))) bool warn(table *t, size_t row, const char *format,
                                                       ...)
{
    error words;
    va_list arguments;
    va_start(arguments, format);
    fail_with(&words, format, arguments);
    va_end(arguments);
    fail(&words, "%s, row %zu: %s", t->source, row, words.message);
    return (t->warnings[t->warning_count++] = strdup(words.message)) != NULL;
}

static bool warn_of_layout(table *t)
{
    static const char *const doubts[] = {
        [DOUBT_NUMBERS_AS_HEADER] = "these numbers are taken for the header; set table.header = no "
                                    "if they are data, or yes to confirm",
        [DOUBT_NUMBERS_AS_DATA] = "these numbers are taken for data, but are unlike the rest; set "
                                  "table.header = yes if they are the header, or no to confirm",
        [DOUBT_LOWER_HEADER] = "the row has no number, so it is taken for the header and the one "
                               "above for a title; set table.header = yes to confirm",
        [DOUBT_SHORT_HEADER] = "the header is one name short, so the first column is taken for row "
                               "labels, as R writes them; set table.header = no if the line is a "
                               "title, or yes to confirm",
        [DOUBT_SHORT_TITLE] = "the line is taken for a title; set table.header = yes if it names "
                              "all columns but a first of row labels, or no to confirm"};
    return t->form.doubt == DOUBT_NONE ||
           warn(t, t->form.doubtful_row, "%s", doubts[t->form.doubt]);
}

static bool last_row_sums_the_rest(const table *t)
{
    const size_t above = t->rows - 1;
    size_t sums = 0, others = 0;
    for (size_t i = 0; above >= FEWEST_SUMMED && i < t->columns && others < sums + 3; i++) {
        const double last = t->values[above * t->columns + i];
        double sum = 0, largest = 0;
        for (size_t row = 0; !isnan(last) && row < above; row++) {
            const double value = t->values[row * t->columns + i];
            sum += isnan(value) ? 0 : value;
            largest = fmax(largest, fabs(value));
        }
        /* 0, 1, 2, 3 is a count. */
        const double *before = t->values + (above - 1) * t->columns + i;
        const bool counts =
            fabs(last - 2 * *before + *(before - t->columns)) <= SUM_TOLERANCE * largest;
        if (!counts && fabs(last) > largest && fabs(sum - last) <= SUM_TOLERANCE * fabs(last))
            sums++;
        else
            others += !isnan(last);
    }
    return sums > others && (sums > 1 || above > 2 * FEWEST_SUMMED);
}

/* The row's label or first word, if that is such as "Total"; else NULL. */
static const char *summary_label(table *t, size_t row)
{
    size_t i = 0;
    while (i < t->columns && t->tallies[i].words == 0)
        i++;
    if (t->skipped > 0 && word_is_summary(table_label(t, row)))
        return table_label(t, row);
    return i < t->columns && word_is_summary(table_text(t, row, i)) ? table_text(t, row, i) : NULL;
}

/* Quicker than splitting the line into cells. */
static bool mentions_total(const char *line)
{
    const size_t length = strcspn(line, "\n");
    return memmem(line, length, "otal", 4) || memmem(line, length, "OTAL", 4);
}

static bool warn_of_summaries(table *t)
{
    static const char advice[] = "and is read as data; delete it, or put \"# \" before it";
    for (size_t row = 0; row < t->rows; row++) {
        const bool near_end = row > 0 && row + LAST_ROWS >= t->rows;
        const char *label =
            near_end || mentions_total(t->places[row].at) ? summary_label(t, row) : NULL;
        /* In lower case, "average" is more likely a grade. */
        if (label && strcmp(label, "average") != 0)
            return warn(t, t->places[row].number, "the row \"%s\" looks like a summary, %s",
                        excerpt_of(label).text, advice);
    }
    return !last_row_sums_the_rest(t) || warn(t, t->places[t->rows - 1].number,
                                              "the row is the total of those above, %s", advice);
}

bool table_caution(table *t, const passed_over *passed)
{
    return warn_of_layout(t) && warn_of_summaries(t) &&
           (!passed->unsure_row ||
            warn(t, passed->unsure_row,
                 "the point in numbers such as 1.234 is taken for a decimal point; set "
                 "table.decimal = comma if it separates thousands, or point to confirm")) &&
           (!passed->comments ||
            warn(t, passed->first_comment,
                 "the line begins with # and is left out as a comment, though it looks like data "
                 "(%zu such line%s in all)",
                 passed->comments, passed->comments == 1 ? "" : "s")) &&
           (!passed->first_note ||
            warn(t, passed->first_note, "from here on the lines are left out as notes"));
}
