#include "base/error.h"

#include "base/c_locale.h"

#include <stdio.h>
#include <string.h>

bool fail_with(error *err, const char *format, va_list arguments)
{
    /* Through a copy, so that a caller can wrap the message that `err` already holds. */
    error fresh;
    const locale_t before = c_locale_enter();
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    c_locale_leave(before);
    memcpy(err->message, fresh.message, strlen(fresh.message) + 1);
    return false;
}

bool fail(error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail_with(err, format, arguments);
    va_end(arguments);
    return false;
}
