#include "source.h"

#include <math.h>
#include <stdlib.h>

bool source_open(const clm_setup *setup, const char *option, size_t columns, source *s)
{
    *s = (source){option, clm_text(setup, option), .cells = clm_cells_of(setup)};
    if (!s->cells || !(s->table = clm_read_table(setup, option)))
        return false;
    s->columns = calloc(columns > 0 ? columns : s->table->columns, sizeof *s->columns);
    return s->columns || out_of_memory(setup);
}

void source_close(source *s) { free(s->columns); }

bool source_has_name(const source *s, size_t column)
{
    const char *const *names = s->table->names;
    char count[32];
    snprintf(count, sizeof count, "%zu", column);
    return names && names[column][0] &&
           (strcmp(names[0], "0") != 0 || strcmp(names[column], count) != 0);
}

bool source_uses(const source *s, size_t count, size_t column)
{
    size_t i = 0;
    while (i < count && s->columns[i] != column)
        i++;
    return i < count;
}

const char *source_name(source *s, size_t column)
{
    snprintf(s->spelling, sizeof s->spelling, UNNAMED_COLUMN "%zu", column + 1);
    return source_has_name(s, column) ? s->table->names[column] : s->spelling;
}

/* 4 and 4.0 are one category. */
const char *source_category(source *s, size_t row, size_t column)
{
    const double number = s->cells->number(s->table, row, column);
    if (isnan(number))
        return s->cells->text(s->table, row, column);
    snprintf(s->spelling, sizeof s->spelling, "%.15g", number);
    return s->spelling;
}

size_t *source_complete_rows(const clm_setup *setup, const source *s, const variable *variables,
                             size_t variable_count, bool with_target, size_t *count)
{
    const size_t used = variable_count + with_target;
    size_t *rows = calloc(s->table->rows + used, sizeof *rows);
    if (!rows) {
        out_of_memory(setup);
        return NULL;
    }
    size_t *columns = rows + s->table->rows, numbers = 0, texts = 0;
    for (size_t i = 0; i < used; i++)
        columns[i < variable_count && variables[i].categorical ? used - ++texts : numbers++] =
            s->columns[i];
    if ((*count = s->cells->complete_rows(s->table, columns, numbers, texts, rows)) > 0)
        return rows;
    free(rows);
    return NULL;
}
