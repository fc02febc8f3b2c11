/* The tables of the job database, and its versions. */
#pragma once

#include "base/error.h"

#include <sqlite3.h>

/* Brings the database to the current version, or refuses it unchanged. */
bool schema_settle(sqlite3 *handle, bool may_be_new, error *err);
