#include "problem/setup_state.h"

#include <stdarg.h>
#include <string.h>

void setup_warn(const clm_setup *face, const char *format, ...)
{
    config *c = ((const setup *)face)->config;
    error words;
    va_list arguments;
    va_start(arguments, format);
    fail_with(&words, format, arguments);
    va_end(arguments);
    for (char *at = words.message; (at = strchr(at, '\n'));)
        *at = ' ';
    config_note(c, pool_print(c->entries.memory, "%s", words.message));
}
