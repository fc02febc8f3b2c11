/* Works out how a table is laid out, from its first rows. Private to the table reader. */
#pragma once

#include "base/error.h"
#include "table/form.h"
#include "table/options.h"

/* Never passes over a row that may be data: a doubtful one begins the body, where it is refused. */
bool layout_detect(const char *name, const char *text, header_rule rule, layout *found, error *err);
