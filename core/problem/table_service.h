/* The table reader as a service to plugins: see <clm/ext/table.h>. */
#pragma once

#include <clm/plugin.h>

/* The tables read so far, each file once. NULL when there are none. */
typedef struct table_shelf table_shelf;

/* What clm_tables.read does. Faults go to setup->fail. */
const clm_table *table_shelf_read(table_shelf **shelf, const clm_setup *setup, const char *option);

/* Call it after the plugin's last `destroy`. */
void table_shelf_free(table_shelf *shelf);
