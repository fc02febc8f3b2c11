/* What the user says of a table, in [table]. It counts only where the file leaves doubt. */
#pragma once

typedef enum header_rule { HEADER_GUESS, HEADER_NO, HEADER_YES } header_rule;

/* Starts as {0}. */
typedef struct table_options {
    header_rule header;
    char decimal_mark; /* '.', ',' or 0 */
} table_options;
