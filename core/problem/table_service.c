#include "problem/table_service.h"

#include "problem/setup_state.h"
#include "table/check.h"
#include "table/excerpt.h"
#include "table/lookup.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS_LISTED = 5 };

struct table_shelf {
    clm_table face; /* first, so that a plugin's pointer leads back here */
    table data;
    double **columns; /* each copied out when first asked for */
    /* Whom to tell of a fault: the last to ask for this file. */
    const clm_setup *setup;
    char *option;
    table_shelf *next;
};

static table *data_of(const clm_table *face) { return &((table_shelf *)face)->data; }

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

static bool has_column(const table_shelf *entry, size_t index)
{
    const table *data = &entry->data;
    return index < data->columns || entry->setup->fail(entry->setup, entry->option,
                                                       "%s has only %zu of the %zu columns needed",
                                                       data->source, data->columns, index + 1);
}

/* True if the column is text, and the plugin has an option to leave it out. */
static bool could_ignore(const table_shelf *entry, size_t index)
{
    const setup *s = (const setup *)entry->setup;
    return table_is_text(&entry->data, index) &&
           config_get_staged(s->config, s->stage, "problem", "ignore") != NULL;
}

static const double *column(const clm_table *face, size_t index)
{
    const table_shelf *entry = (const table_shelf *)face;
    const clm_setup *setup = entry->setup;
    table *data = data_of(face);
    error err;
    if (!has_column(entry, index))
        return NULL;
    if (!table_check_column(data, index, &err))
        return setup->fail(setup, entry->option, "%s%s", err.message,
                           could_ignore(entry, index)
                               ? "; to leave a column of text out, list it in problem.ignore"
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

static size_t named(const clm_table *face, const char *name)
{
    size_t index = 0;
    return table_count_named(data_of(face), name, &index) > 0 ? index : face->columns;
}

static int is_text(const clm_table *face, size_t index)
{
    return table_is_text(data_of(face), index);
}

static int is_gap(const clm_table *face, size_t row, size_t index)
{
    return table_is_gap(data_of(face), row, index);
}

static double number(const clm_table *face, size_t row, size_t index)
{
    return data_of(face)->values[row * face->columns + index];
}

static const char *text(const clm_table *face, size_t row, size_t index)
{
    return table_text(data_of(face), row, index);
}

static const char *label(const clm_table *face, size_t row)
{
    return data_of(face)->skipped > 0 ? table_label(data_of(face), row) : NULL;
}

static size_t line(const clm_table *face, size_t row) { return data_of(face)->places[row].number; }

static void list_gap(const table *data, size_t row, size_t index, size_t earlier, error *list)
{
    if (earlier == ROWS_LISTED)
        fail(list, "%s, ...", list->message);
    if (earlier >= ROWS_LISTED)
        return;
    fail(list, "%s%srow %zu ", list->message, earlier ? ", " : "", data->places[row].number);
    if (data->names && data->names[index][0])
        fail(list, "%s(%s)", list->message, excerpt_of(data->names[index]).text);
    else
        fail(list, "%s(column %zu)", list->message, data->skipped + index + 1);
}

static size_t complete_rows(const clm_table *face, const size_t *columns, size_t numbers,
                            size_t texts, size_t *rows)
{
    const table_shelf *entry = (const table_shelf *)face;
    const clm_setup *setup = entry->setup;
    table *data = data_of(face);
    for (size_t i = 0; i < numbers + texts; i++)
        if (!has_column(entry, columns[i]))
            return 0;
    error words = {""};
    if (!table_check(data, numbers, columns, GAPS_ALLOWED, &words)) {
        setup->fail(setup, entry->option, "%s", words.message);
        return 0;
    }
    size_t kept = 0;
    for (size_t row = 0; row < data->rows; row++) {
        size_t i = 0;
        while (i < numbers + texts && !table_is_gap(data, row, columns[i]))
            i++;
        if (i == numbers + texts)
            rows[kept++] = row;
        else
            list_gap(data, row, columns[i], row - kept, &words);
    }
    const size_t lost = data->rows - kept;
    if (kept == 0)
        setup->fail(setup, entry->option, "%s: every row lacks a value: %s", data->source,
                    words.message);
    else if (lost > 0)
        setup_warn(setup, "%s: %zu of %zu rows %s incomplete and left out: %s", data->source, lost,
                   data->rows, lost == 1 ? "is" : "are", words.message);
    return kept;
}

const clm_cells table_cells = {named, is_text, complete_rows, is_gap, number, text, label, line};

table_options table_options_of(const config *c)
{
    const clm_value *header = &config_get(c, "table", "header")->as;
    const clm_value *decimal = &config_get(c, "table", "decimal")->as;
    table_options options = {0};
    if (header->text)
        options.header = header->number != 0 ? HEADER_YES : HEADER_NO;
    if (decimal->text)
        options.decimal_mark = strcmp(decimal->text, "comma") == 0 ? ',' : '.';
    return options;
}

static table_shelf *load(const char *path, table_options options, error *err)
{
    table_shelf *entry = calloc(1, sizeof *entry);
    if (entry && !table_read(path, options, &entry->data, err)) {
        free(entry);
        return NULL;
    }
    if (!entry || !(entry->columns = calloc(entry->data.columns, sizeof *entry->columns))) {
        table_shelf_free(entry);
        fail(err, "not enough memory for %s", path);
        return NULL;
    }
    const table *data = &entry->data;
    entry->face =
        (clm_table){data->rows, data->columns, (const char *const *)data->names, find, column};
    return entry;
}

const clm_table *table_shelf_read(table_shelf **shelf, const clm_setup *face, const char *option)
{
    const char *path = clm_text(face, option);
    if (!path)
        return face->fail(face, option, "\"%s\" must name a file with a table", option);
    table_shelf *entry = *shelf;
    while (entry && strcmp(entry->data.source, path) != 0)
        entry = entry->next;
    if (!entry) {
        error err;
        if (!(entry = load(path, table_options_of(((const setup *)face)->config), &err)))
            return face->fail(face, option, "%s", err.message);
        entry->next = *shelf;
        *shelf = entry;
        for (size_t i = 0; i < entry->data.warning_count; i++)
            setup_warn(face, "%s", entry->data.warnings[i]);
    }
    entry->setup = face;
    free(entry->option);
    entry->option = strdup(option);
    return &entry->face;
}

void table_shelf_free(table_shelf *shelf)
{
    for (table_shelf *next = NULL; shelf; shelf = next) {
        next = shelf->next;
        for (size_t i = 0; shelf->columns && i < shelf->data.columns; i++)
            free(shelf->columns[i]);
        free(shelf->columns);
        free(shelf->option);
        table_free(&shelf->data);
        free(shelf);
    }
}
