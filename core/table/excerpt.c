#include "table/excerpt.h"

#include <stdio.h>
#include <string.h>

excerpt excerpt_of(const char *text)
{
    excerpt made;
    size_t length = strnlen(text, EXCERPT_BYTES);
    while (length > 0 && (text[length] & 0xc0) == 0x80)
        length--;
    snprintf(made.text, sizeof made.text, "%.*s%s", (int)length, text, text[length] ? "..." : "");
    for (char *at = made.text; (at = strpbrk(at, "\n\v\f"));)
        *at = ' ';
    return made;
}
