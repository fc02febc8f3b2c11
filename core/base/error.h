/* An error is a value that carries one sentence, and is printed once, at the top. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>

typedef struct error {
    char message[2048];
} error;

/* Sets the message and returns false, for `return fail(err, ...)`. Numbers have a decimal point
 * in every locale. */
bool fail(error *err, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool fail_with(error *err, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
