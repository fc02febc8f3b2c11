/* The table reader as a service to plugins: see <clm/ext/table.h> and <clm/ext/cells.h>. */
#pragma once

#include "config/config.h"
#include "table/options.h"

#include <clm/plugin.h>

/* The tables read so far, each file once. NULL when there are none. */
typedef struct table_shelf table_shelf;

/* What clm_tables.read does. Faults go to face->fail. */
const clm_table *table_shelf_read(table_shelf **shelf, const clm_setup *face, const char *option);

extern const clm_cells table_cells;

/* What [table] says. */
table_options table_options_of(const config *c);

/* Call it after the plugin's last `destroy`. */
void table_shelf_free(table_shelf *shelf);
