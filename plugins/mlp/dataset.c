#include "dataset.h"

#include <stdlib.h>
#include <string.h>

/* Categories make a table wider than its file. This is the host's own limit. */
static const size_t MAX_CELLS = (size_t)1 << 28;

bool rows_make(rows *made, size_t count, size_t inputs)
{
    *made = (rows){count, calloc(count * (inputs + 1) + 1, sizeof(double)),
                   calloc(count + 1, sizeof(size_t))};
    for (size_t row = 0; made->origin && row < count; row++)
        made->origin[row] = row;
    return made->values && made->origin;
}

static void rows_free(rows *made)
{
    free(made->values);
    free(made->origin);
}

static bool name_column(column *c, const variable *v, size_t level)
{
    *c = (column){.scale = 1, .is_category = v->categorical};
    if (!v->categorical)
        return (c->name = strdup(v->name)) != NULL;
    if (asprintf(&c->name, "%s" LEVEL_SIGN "%s", v->name, v->levels[level]) < 0)
        c->name = NULL;
    return c->name != NULL;
}

bool dataset_lay_out(const clm_setup *setup, dataset *data)
{
    const variable *end = data->variables + data->variable_count;
    for (const variable *v = data->variables; v < end; v++)
        data->inputs += variable_width(v);
    column *c = data->columns = calloc(data->inputs + 1, sizeof(column));
    for (const variable *v = data->variables; c && v < end; v++)
        for (size_t level = 0; level < variable_width(v); level++)
            if (!name_column(c++, v, level))
                return out_of_memory(setup);
    return (c && name_column(c, &(variable){.name = data->target_name}, 0)) || out_of_memory(setup);
}

/* Returns the variable whose category is unknown, or else their count. */
static size_t encode(const dataset *data, source *from, size_t row, double *values)
{
    for (size_t i = 0; i < data->variable_count; i++) {
        const variable *v = &data->variables[i];
        if (!v->categorical) {
            *values++ = from->cells->number(from->table, row, from->columns[i]);
            continue;
        }
        const size_t own = variable_level(v, source_category(from, row, from->columns[i]));
        if (own == v->level_count)
            return i;
        for (size_t level = 0; level < v->level_count; level++)
            *values++ = level == own;
    }
    return data->variable_count;
}

static bool encode_rows(const clm_setup *setup, const dataset *data, source *from, bool with_target,
                        const size_t *complete, rows *read)
{
    const size_t count = read->count, target = data->variable_count;
    size_t strange_row = 0, strange = target;
    read->count = 0;
    for (const size_t *row = complete; row < complete + count; row++) {
        double *values = read->values + read->count * (data->inputs + 1);
        const size_t unknown = encode(data, from, *row, values);
        if (with_target)
            values[data->inputs] = from->cells->number(from->table, *row, from->columns[target]);
        if (unknown == target) {
            read->origin[read->count++] = *row;
        } else if (strange == target) {
            strange = unknown;
            strange_row = *row;
        }
    }
    if (strange == target)
        return true;
    char words[256];
    snprintf(words, sizeof words,
             "a category that was not learned, such as \"%.40s\" in row %zu (%.40s)",
             source_category(from, strange_row, from->columns[strange]),
             from->cells->line(from->table, strange_row), data->variables[strange].name);
    if (read->count == 0)
        return setup->fail(setup, from->option, "%s: every row has %s", from->path, words);
    WARN(setup, "%s: %zu of %zu rows left out for %s", from->path, count - read->count,
         from->table->rows, words);
    return true;
}

bool dataset_read(const clm_setup *setup, const dataset *data, source *from, bool with_target,
                  rows *read)
{
    if (from->table->rows > MAX_CELLS / data->inputs)
        return setup->fail(setup, from->option,
                           "%s: with one input to a category, its %zu rows of %zu inputs pass the "
                           "limit of %zu cells",
                           from->path, from->table->rows, data->inputs, MAX_CELLS);
    size_t count = 0;
    size_t *complete = source_complete_rows(setup, from, data->variables, data->variable_count,
                                            with_target, &count);
    const bool done = complete && (rows_make(read, count, data->inputs) || out_of_memory(setup)) &&
                      encode_rows(setup, data, from, with_target, complete, read);
    free(complete);
    return done;
}

void dataset_free(dataset *data)
{
    for (size_t i = 0; data->columns && i <= data->inputs; i++)
        free(data->columns[i].name);
    for (size_t i = 0; i < data->variable_count; i++)
        variable_free(&data->variables[i]);
    free(data->variables);
    free(data->target_name);
    free(data->columns);
    source_close(&data->fresh_source);
    rows_free(&data->train);
    rows_free(&data->test);
    rows_free(&data->fresh);
}

void dataset_scale_row(const dataset *data, const double *row, double *scaled)
{
    for (size_t i = 0; i <= data->inputs; i++) {
        const column *c = &data->columns[i];
        scaled[i] = c->scale > 0 ? (row[i] - c->centre) / c->scale : 0;
    }
}
