#include "reply.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_QUOTE = 400 };

static void add(reply *r, const char *format, va_list arguments)
{
    const size_t used = strlen(r->cause);
    vsnprintf(r->cause + used, sizeof r->cause - used, format, arguments);
}

bool reply_fail(reply *r, verdict v, const char *format, ...)
{
    r->verdict = v;
    r->cause[0] = '\0';
    va_list arguments;
    va_start(arguments, format);
    add(r, format, arguments);
    va_end(arguments);
    return false;
}

void reply_add(reply *r, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(r, format, arguments);
    va_end(arguments);
}

static bool is_blank(char byte) { return (unsigned char)byte <= ' ' || byte == '\x7f'; }
static bool continues_character(char byte) { return ((unsigned char)byte & 0xc0) == 0x80; }

/* The length of the UTF-8 character there, or 0 if it is none. */
static int character_length(const char *at, const char *end)
{
    const unsigned char lead = (unsigned char)*at;
    const int length = lead < 0x80   ? 1
                       : lead < 0xc2 ? 0
                       : lead < 0xe0 ? 2
                       : lead < 0xf0 ? 3
                       : lead < 0xf5 ? 4
                                     : 0;
    for (int i = 1; i < length; i++)
        if (at + i == end || !continues_character(at[i]))
            return 0;
    return length;
}

/* A byte that is not UTF-8 is taken for Latin-1. */
static void add_word(reply *r, const char *start, const char *end)
{
    for (int length; start < end; start += length ? length : 1)
        if ((length = character_length(start, end)))
            reply_add(r, "%.*s", length, start);
        else
            reply_add(r, "%c%c", 0xc0 | (unsigned char)*start >> 6, 0x80 | (*start & 0x3f));
}

/* The text neither begins nor ends with a blank. */
static void add_as_one_line(reply *r, const char *start, const char *end)
{
    while (start < end) {
        const char *word = start;
        while (start < end && !is_blank(*start))
            start++;
        const char *gap = start;
        while (start < end && is_blank(*start))
            start++;
        const bool breaks = memchr(gap, '\n', (size_t)(start - gap));
        add_word(r, word, gap);
        reply_add(r, "%s", start == end ? "" : breaks ? " / " : " ");
    }
}

void reply_tell(reply *r, const char *lead, const char *text)
{
    while (*text && is_blank(*text))
        text++;
    const char *end = text + strnlen(text, 2 * LONGEST_QUOTE);
    while (end > text && (is_blank(end[-1]) || continues_character(*end)))
        end--;
    reply_add(r, "%s", end > text ? lead : "");
    add_as_one_line(r, text, end);
}

bool reply_quote(reply *r, const char *lead, const char *text, int lines)
{
    const char *end = text + strlen(text);
    while (end > text && is_blank(end[-1]))
        end--;
    const char *start = end;
    while (start > text && end - start < LONGEST_QUOTE && (start[-1] != '\n' || --lines > 0))
        start--;
    const bool cut = start > text && start[-1] != '\n';
    while (start < end && (is_blank(*start) || (cut && continues_character(*start))))
        start++;
    if (start == end)
        return false;

    reply_add(r, "%s\"%s", lead, cut ? "..." : "");
    add_as_one_line(r, start, end);
    reply_add(r, "\"");
    return true;
}
