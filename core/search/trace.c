#include "search/trace.h"

/* The first rows are never thinned: most of the fall happens there. */
enum { KEPT_ROWS = TRACE_ROWS / 8 };

void trace_init(trace *t, store *s)
{
    store_enter(s, "trace", 0);
    t->rows = STORE_REAL_STRUCTS(s, "rows", TRACE_ROWS, trace_row);
    KEEP_WORDS(s, t, count);
    KEEP_REALS(s, t, spacing);
    store_leave(s);
}

static void thin(trace *t)
{
    size_t kept = KEPT_ROWS;
    for (size_t row = KEPT_ROWS + 1; row < t->count; row += 2)
        t->rows[kept++] = t->rows[row];
    t->count = kept;
    t->spacing = (t->rows[kept - 1].nfev - t->rows[KEPT_ROWS].nfev) / (double)(kept - KEPT_ROWS);
}

void trace_add(trace *t, const trace_row *row)
{
    if (t->count > 0) {
        const trace_row *last = &t->rows[t->count - 1];
        if (row->nfev == last->nfev ||
            (row->nfev - last->nfev < t->spacing && row->best == last->best))
            return;
        /* Gains that follow hard on one another share a row, or they would crowd out the past. */
        if (t->count > KEPT_ROWS && row->nfev - last[-1].nfev < t->spacing)
            t->count--;
    }
    if (t->count == TRACE_ROWS - 1)
        thin(t);
    t->rows[t->count++] = *row;
}

size_t trace_show(trace *t, const trace_row *now)
{
    if (now->nfev == (t->count > 0 ? t->rows[t->count - 1].nfev : 0))
        return t->count;
    t->rows[t->count] = *now;
    return t->count + 1;
}
