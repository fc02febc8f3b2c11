/* Reading and making the JSON that the daemon, its children and its clients exchange. */
#pragma once

#include "base/pool.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#define API_ROOT "/v1"

enum { MAX_REQUEST_MIB = 4, MAX_WAIT_SECONDS = 60 };

/* A string in which any byte that is not UTF-8 is mended; null for NULL. */
json_t *wire_string(const char *text);

/* A path is bytes and JSON is Unicode. So in a string from which the bytes can be restored, each
 * that is not UTF-8 travels as the private character U+10FF00 plus the byte. Null for NULL. */
json_t *wire_exact(const char *bytes);

/* A new list with that done to each string of the given one. */
json_t *wire_exact_list(const json_t *list);

/* The bytes again: of one text, or of every string within a value, which is then no longer fit to
 * be sent. */
char *wire_restored(const char *text, pool *memory);
void wire_restore(json_t *within);

/* The text as the bytes most likely read, in UTF-8: for a person, and never to open a file. */
const char *wire_readable(const char *text, pool *memory);

/* The text with its control characters spelt out, as \n for one, for a message or a list. */
const char *wire_one_line(const char *text, pool *memory);

/* A run's words, with its advice to --resume turned into the command that does that to a job. */
const char *wire_advise_retry(const char *words, int64_t id, pool *memory);

/* Null unless the number is finite. */
json_t *wire_real(double number);

/* A member of an object: NULL, or NaN, if it is missing or of another type. */
const char *wire_get_text(const json_t *object, const char *name);
double wire_get_number(const json_t *object, const char *name);
