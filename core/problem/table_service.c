#include "problem/table_service.h"

#include "base/text.h"
#include "problem/setup.h"
#include "table/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct table_shelf {
    clm_table face; /* first, so that a plugin's pointer leads back here */
    table data;
    double **columns; /* each copied out when first asked for */
    /* Whom to tell of a fault: the last to ask for this file. */
    const clm_setup *setup;
    char *option;
    table_shelf *next;
};

static size_t find(const clm_table *face, const char *label, const char *option)
{
    const table_shelf *entry = (const table_shelf *)face;
    size_t index = 0;
    error err;
    if (table_find_column(&entry->data, label, &index, &err))
        return index;
    entry->setup->fail(entry->setup, option ? option : entry->option, "%s", err.message);
    return face->columns;
}

/* True if the column holds no number at all, and the plugin has an option to leave it out. */
static bool could_ignore(const table_shelf *entry, size_t index)
{
    const table *data = &entry->data;
    for (size_t row = 0; row < data->rows; row++)
        if (!isnan(data->values[row * data->columns + index]))
            return false;
    const setup *s = (const setup *)entry->setup;
    return config_get_staged(s->config, s->stage, "problem", "ignore") != NULL;
}

static const double *column(const clm_table *face, size_t index)
{
    const table_shelf *entry = (const table_shelf *)face;
    const clm_setup *setup = entry->setup;
    const table *data = &entry->data;
    error err;
    if (index >= data->columns)
        return setup->fail(setup, entry->option, "%s has only %zu of the %zu columns needed",
                           data->source, data->columns, index + 1);
    if (!table_check_column(data, index, &err))
        return setup->fail(setup, entry->option, "%s%s", err.message,
                           could_ignore(entry, index)
                               ? "; to leave the column out, list it in problem.ignore"
                               : "");
    if (entry->columns[index])
        return entry->columns[index];
    double *values = calloc(data->rows, sizeof *values);
    if (!values)
        return setup->fail(setup, entry->option, "not enough memory for %s", data->source);
    for (size_t row = 0; row < data->rows; row++)
        values[row] = data->values[row * data->columns + index];
    return entry->columns[index] = values;
}

static table_shelf *load(const char *path, error *err)
{
    table data;
    char *text = text_read(path, TABLE_MAX_BYTES, NULL, err);
    const bool parsed = text && table_parse_mixed(path, text, &data, err);
    free(text);
    if (!parsed)
        return NULL;
    table_shelf *entry = calloc(1, sizeof *entry);
    if (!entry || !(entry->columns = calloc(data.columns, sizeof *entry->columns))) {
        free(entry);
        table_free(&data);
        fail(err, "not enough memory for %s", path);
        return NULL;
    }
    entry->data = data;
    entry->face =
        (clm_table){data.rows, data.columns, (const char *const *)data.names, find, column};
    return entry;
}

const clm_table *table_shelf_read(table_shelf **shelf, const clm_setup *setup, const char *option)
{
    const char *path = clm_text(setup, option);
    if (!path)
        return setup->fail(setup, option, "\"%s\" must name a file with a table", option);
    table_shelf *entry = *shelf;
    while (entry && strcmp(entry->data.source, path) != 0)
        entry = entry->next;
    if (!entry) {
        error err;
        if (!(entry = load(path, &err)))
            return setup->fail(setup, option, "%s", err.message);
        entry->next = *shelf;
        *shelf = entry;
    }
    entry->setup = setup;
    free(entry->option);
    entry->option = strdup(option);
    return &entry->face;
}

void table_shelf_free(table_shelf *shelf)
{
    for (table_shelf *next = NULL; shelf; shelf = next) {
        next = shelf->next;
        for (size_t i = 0; i < shelf->data.columns; i++)
            free(shelf->columns[i]);
        free(shelf->columns);
        free(shelf->option);
        table_free(&shelf->data);
        free(shelf);
    }
}
