/* What must hold for each reader, whatever bytes it is given. The fuzzers and the seeded tests in
 * tests/unit/test_readers.c share these checks, and the starting inputs in seeds/NAME/. */
#pragma once

#include <stddef.h>

/* Returns the property that the reader broke, or NULL. */
typedef const char *reader_check(const char *bytes, size_t size);

reader_check check_text, check_table, check_ini, check_points, check_xyz, check_answer;
