/* The limit on a table's cells, checked before any is read. Private to the table reader. */
#pragma once

#include "table/layout.h"

bool limit_check_text(const char *name, const layout *form, error *err);

/* The same without loading the file. True as well if it cannot tell. */
bool limit_check_file(const char *path, error *err);

/* Fails with the message for a table past the limit. */
bool limit_refuse(const char *name, size_t columns, error *err);
