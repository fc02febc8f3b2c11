#include "table/decimals.h"

#include <math.h>
#include <stdlib.h>

/* What a column holds. */
enum {
    SMALL_WHOLE = 1, /* 950, which would stand beside 350.000 if that were 350000 */
    ZERO = 2,
    LARGE_WHOLE = 4, /* 1500, which would not */
    POINT = 8,       /* 350.125 */
    COMMA = 16,
    PADDED = 32 /* 350.120: who writes 950 for 950.000 would write 350.12 */
};

typedef struct findings {
    unsigned char *columns;
    size_t first_point; /* the row of the first cell such as 350.125 */
} findings;

static unsigned classify(cell c, const char *text, size_t length)
{
    if (c.unsure)
        return (c.mark == '.' ? POINT : COMMA) | (text[length - 1] == '0' ? PADDED : 0);
    return c.value == 0 ? ZERO : fabs(c.value) < 1000 ? SMALL_WHOLE : LARGE_WHOLE;
}

/* Reads on until a cell proves the mark. */
static void scan(layout *form, findings *found)
{
    row_reader r;
    layout_open(form, &r);
    while (!form->style.mark && row_next(&r))
        for (size_t i = 0; !r.comment && i < r.width && i < form->columns; i++) {
            const cell c = cell_read(row_cell(&r, i), row_cell_length(&r, i));
            if (c.kind != CELL_NUMBER)
                continue;
            if (c.mark && !c.unsure) {
                form->style.mark = c.mark;
                form->style.grouped |= c.grouped;
            }
            if (c.unsure && c.mark == '.' && !found->first_point)
                found->first_point = r.place.number;
            found->columns[i] |= classify(c, row_cell(&r, i), row_cell_length(&r, i));
        }
    row_close(&r);
}

typedef enum verdict { DECIMALS, PROBABLY_DECIMALS, AMBIGUOUS } verdict;

/* Semicolons go with decimal commas, and spreadsheets of any country write tabs. */
static verdict judge(unsigned holds, char separator)
{
    if (!(holds & (POINT | COMMA)) || holds & LARGE_WHOLE)
        return DECIMALS;
    const bool padded_beside_whole = holds & PADDED && holds & SMALL_WHOLE;
    if (separator == ';' && holds & POINT)
        return holds & (SMALL_WHOLE | ZERO) ? AMBIGUOUS : PROBABLY_DECIMALS;
    if (!padded_beside_whole)
        return DECIMALS;
    return separator == ' ' || separator == ',' ? PROBABLY_DECIMALS : AMBIGUOUS;
}

static bool has_marks(const layout *form)
{
    return strpbrk(form->body.at, form->separator == ',' ? ".\"" : ".,") != NULL;
}

size_t decimals_settle(layout *form, char mark)
{
    notation *style = &form->style;
    findings found = {0};
    if (!style->mark && has_marks(form)) {
        if ((found.columns = calloc(form->columns, 1)))
            scan(form, &found);
        style->doubtful = !found.columns;
    }
    verdict worst = DECIMALS;
    for (size_t i = 0; found.columns && !style->mark && !mark && i < form->columns; i++) {
        const verdict own = judge(found.columns[i], form->separator);
        worst = own > worst ? own : worst;
    }
    free(found.columns);
    if (mark && (!style->mark || style->mark == mark))
        *style = (notation){mark, .grouped = true};
    else if (worst == AMBIGUOUS || (mark && form->separator != ','))
        style->doubtful = true;
    return worst == PROBABLY_DECIMALS ? found.first_point : 0;
}
