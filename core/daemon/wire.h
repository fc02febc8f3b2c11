/* Reading and making the JSON that the daemon, its children and its clients exchange. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#define API_ROOT "/v1"

enum { MAX_REQUEST_MIB = 4, MAX_WAIT_SECONDS = 60 };

/* A string in which any byte that is not UTF-8 is mended; null for NULL. */
json_t *wire_string(const char *text);

/* Null unless the number is finite. */
json_t *wire_real(double number);

/* A member of an object: NULL, or NaN, if it is missing or of another type. */
const char *wire_get_text(const json_t *object, const char *name);
double wire_get_number(const json_t *object, const char *name);
