/* JSON values from numbers and words that JSON cannot hold as they are. Each gives NULL if memory
 * ran out. */
#pragma once

#include <jansson.h>

/* null unless it is finite. */
json_t *json_from_number(double number);

/* An array of those, or null for NULL. */
json_t *json_from_numbers(const double *numbers, size_t count);

/* From text in any encoding, as a plugin's or a file name may be; null for NULL. */
json_t *json_from_text(const char *text);

/* Takes over both, and returns the array. */
json_t *json_appended(json_t *array, json_t *item);
