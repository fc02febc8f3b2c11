/* An error is a value that carries one sentence, and is printed once, at the top. */
#pragma once

#include <stdbool.h>

typedef struct error {
    char message[2048];
} error;

/* Sets the message and returns false, for `return fail(err, ...)`. */
bool fail(error *err, const char *format, ...) __attribute__((format(printf, 2, 3)));
