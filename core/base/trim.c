#include "base/trim.h"

#include <stdbool.h>
#include <string.h>

/* The bytes of the blank that begins the span, or that ends it, or 0. */
static size_t blank_width(const char *start, size_t length, bool at_end)
{
    /* No-break, thin, zero-width, narrow no-break and ideographic spaces. */
    static const char *const wide[] = {"\u00a0", "\u2009", "\u200b", "\u202f", "\u3000"};
    const unsigned char edge = length == 0 ? 0 : (unsigned char)start[at_end ? length - 1 : 0];
    if (edge < 0x80)
        return edge == ' ' || (edge >= '\t' && edge <= '\r');
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++) {
        const size_t width = strlen(wide[i]);
        if (width <= length && memcmp(start + (at_end ? length - width : 0), wide[i], width) == 0)
            return width;
    }
    return 0;
}

void text_trim(const char **start, size_t *length)
{
    for (size_t width; (width = blank_width(*start, *length, false)) > 0; *length -= width)
        *start += width;
    for (size_t width; (width = blank_width(*start, *length, true)) > 0;)
        *length -= width;
}
