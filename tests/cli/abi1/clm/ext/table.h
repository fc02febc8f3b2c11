/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT
 *
 * The host's table reader, for a plugin's `create`. With an option "data" of type CLM_FILE:
 *
 *     const clm_table *data = clm_read_table(setup, "data");
 *     const double *time = clm_column(data, "1"), *signal = clm_column(data, "signal");
 *     if (!time || !signal)
 *         return NULL;
 *
 * A call that fails has already told the user why, with the row and the column. The host owns the
 * table and its columns, reads a file once for all instances, and keeps it until the last `destroy`
 * has returned. Call these functions from `create` only.
 */
#ifndef CLM_EXT_TABLE_H
#define CLM_EXT_TABLE_H

#include <stdio.h>
#include <string.h>

#define CLM_SERVICE_TABLES "clm.tables/1"

typedef struct clm_table clm_table;
struct clm_table {
    size_t rows, columns;     /* both at least 1; titles, the header and empty rows do not count */
    const char *const *names; /* of each column, in UTF-8, or NULL if the file has no header */
    /* The index, from 0, of the column that a user means by a name in any letter case or by a
     * number from 1. Fails with `columns`. `option` is the key to blame, or NULL for the file's. */
    size_t (*find)(const clm_table *table, const char *label, const char *option);
    /* The `rows` values of a column. Fails with NULL unless all are finite numbers, so text does no
     * harm in a column that nobody asks for. */
    const double *(*column)(const clm_table *table, size_t index);
};

typedef struct clm_tables {
    const clm_table *(*read)(const clm_setup *setup, const char *option);
} clm_tables;

/* The table in the file that the option names, or NULL. */
static inline const clm_table *clm_read_table(const clm_setup *setup, const char *option)
{
    const clm_tables *tables = (const clm_tables *)setup->service(setup, CLM_SERVICE_TABLES);
    return tables ? tables->read(setup, option)
                  : (const clm_table *)setup->fail(setup, option, "this host reads no tables");
}

/* A column by its name or by its number from 1, or NULL. `table` may be NULL. */
static inline const double *clm_column(const clm_table *table, const char *label)
{
    const size_t index = table ? table->find(table, label, NULL) : 0;
    return table && index < table->columns ? table->column(table, index) : NULL;
}

/* Writes a user's text as one cell of a CSV file. An apostrophe goes before what a spreadsheet
 * would take for a formula. */
static inline void clm_write_cell(FILE *file, const char *text)
{
    const char first = text[strspn(text, " \t\r\n")];
    fputs(first != '\0' && strchr("=+-@", first) ? "\"'" : "\"", file);
    for (; *text != '\0'; text++) {
        if (*text == '"')
            fputc('"', file);
        fputc(*text, file);
    }
    fputc('"', file);
}

#endif
