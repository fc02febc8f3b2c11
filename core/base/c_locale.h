/* The "C" locale for one thread and a while. The process's own may have a decimal comma, which
 * would spoil every file and message, and it is not ours to change. */
#pragma once

#include <locale.h>

/* Returns what c_locale_leave takes. Pairs may nest. */
locale_t c_locale_enter(void);
void c_locale_leave(locale_t before);
