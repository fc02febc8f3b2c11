#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool fail(error *err, const char *format, ...)
{
    /* Through a copy, so that a caller can wrap the message that `err` already holds. */
    error fresh;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    memcpy(err->message, fresh.message, strlen(fresh.message) + 1);
    return false;
}
