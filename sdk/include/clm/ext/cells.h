/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT
 *
 * More of a table from clm_read_table: text, and rows with gaps. To fit y against x:
 *
 *     const clm_cells *cells = clm_cells_of(setup);
 *     const size_t used[] = {table->find(table, "x", NULL), table->find(table, "y", NULL)};
 *     size_t *rows = malloc(table->rows * sizeof *rows);
 *     const size_t count = cells && rows ? cells->complete_rows(table, used, 2, 0, rows) : 0;
 *     for (size_t i = 0; i < count; i++)
 *         x[i] = cells->number(table, rows[i], used[0]);
 *
 * Rows and columns count from 0. Call `complete_rows` from `create` only, and the rest from there
 * or from the output extension's `write`.
 */
#ifndef CLM_EXT_CELLS_H
#define CLM_EXT_CELLS_H

#include "table.h"

#define CLM_SERVICE_CELLS "clm.cells/1"

typedef struct clm_cells {
    /* The column with that name, as `find` takes it, or `table->columns`. It reports no failure. */
    size_t (*named)(const clm_table *table, const char *name);
    /* Whether more of the column's cells are words than numbers. */
    int (*is_text)(const clm_table *table, size_t column);
    /* `columns` lists so many that must be numbers, and then so many that may be text. Fills
     * `rows`, which has room for all, with those that have no gap in any of them, and returns their
     * count. The user is warned of the rest. Fails with 0, having told the user of every cell that
     * is neither a number nor a gap. */
    size_t (*complete_rows)(const clm_table *table, const size_t *columns, size_t numbers,
                            size_t texts, size_t *rows);
    /* Whether the cell is empty, or says NA or the like. */
    int (*is_gap)(const clm_table *table, size_t row, size_t column);
    /* NaN if the cell holds none. */
    double (*number)(const clm_table *table, size_t row, size_t column);
    /* The cell in UTF-8, until the next call on this table. Quickest row by row. */
    const char *(*text)(const clm_table *table, size_t row, size_t column);
    /* The same for the unnamed first column of pandas and R, or NULL if there is none. */
    const char *(*label)(const clm_table *table, size_t row);
    /* The row's number as a spreadsheet shows it, for messages. */
    size_t (*line)(const clm_table *table, size_t row);
} clm_cells;

/* NULL, with a failure reported, on a host that is too old. */
static inline const clm_cells *clm_cells_of(const clm_setup *setup)
{
    const void *cells = setup->service(setup, CLM_SERVICE_CELLS);
    return (const clm_cells *)(cells ? cells : setup->fail(setup, NULL, "it needs clmhost 0.2"));
}

#endif
