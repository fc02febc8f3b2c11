#include "daemon/wire.h"

#include "run/json_value.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

json_t *wire_string(const char *text) { return json_from_text(text); }

/* In UTF-8, U+10FF80 to U+10FFFF are these two bytes, then 0xbe or 0xbf, and one more. */
static const char escape_lead[] = "\xf4\x8f";
enum { ESCAPE_BYTES = 4 };

static bool is_escape(const char *at)
{
    return strncmp(at, escape_lead, 2) == 0 && (at[2] & 0xfe) == 0xbe && (at[3] & 0xc0) == 0x80;
}

/* The bytes of the character at `at` if it can travel as it is, and else 0. */
static size_t plain_width(const char *at)
{
    const unsigned char lead = (unsigned char)*at;
    if (lead < 0x80)
        return 1;
    const size_t width = strnlen(at, lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);
    json_t *character = is_escape(at) ? NULL : json_stringn(at, width);
    const bool plain = character != NULL;
    json_decref(character);
    return plain ? width : 0;
}

json_t *wire_exact(const char *bytes)
{
    if (!bytes)
        return json_null();
    pool memory = {0};
    char *text = pool_take(&memory, strlen(bytes) + 1, ESCAPE_BYTES), *end = text;
    while (*bytes) {
        const size_t width = plain_width(bytes);
        end = width ? mempcpy(end, bytes, width) : stpcpy(end, escape_lead);
        if (!width) {
            *end++ = (char)(0xbc | (unsigned char)*bytes >> 6);
            *end++ = (char)(0x80 | (*bytes & 0x3f));
        }
        bytes += width ? width : 1;
    }
    json_t *made = json_string(text);
    pool_free(&memory);
    return made;
}

json_t *wire_exact_list(const json_t *list)
{
    json_t *made = json_array();
    for (size_t i = 0; i < json_array_size(list); i++)
        json_array_append_new(made, wire_exact(json_string_value(json_array_get(list, i))));
    return made;
}

char *wire_restored(const char *text, pool *memory)
{
    char *bytes = pool_take(memory, strlen(text) + 1, 1);
    for (char *end = bytes; *text; text += is_escape(text) ? ESCAPE_BYTES : 1)
        *end++ = (char)(is_escape(text) ? (text[2] & 0x03) << 6 | (text[3] & 0x3f) : *text);
    return bytes;
}

void wire_restore(json_t *within)
{
    if (json_is_string(within) && strstr(json_string_value(within), escape_lead)) {
        pool memory = {0};
        json_string_set_nocheck(within, wire_restored(json_string_value(within), &memory));
        pool_free(&memory);
    }
    for (size_t i = 0; i < json_array_size(within); i++)
        wire_restore(json_array_get(within, i));
    for (void *at = json_object_iter(within); at; at = json_object_iter_next(within, at))
        wire_restore(json_object_iter_value(at));
}

const char *wire_readable(const char *text, pool *memory)
{
    if (!strstr(text, escape_lead))
        return text;
    json_t *mended = wire_string(wire_restored(text, memory));
    text = mended ? pool_print(memory, "%s", json_string_value(mended)) : text;
    json_decref(mended);
    return text;
}

const char *wire_one_line(const char *text, pool *memory)
{
    char *line = pool_take(memory, strlen(text) + 1, strlen("\\x1b"));
    for (char *end = line; *text; text++) {
        const unsigned char byte = (unsigned char)*text;
        if (byte == '\n')
            end = stpcpy(end, "\\n");
        else if (byte < ' ' || byte == 0x7f)
            end += sprintf(end, "\\x%02x", byte);
        else
            *end++ = *text;
    }
    return line;
}

const char *wire_advise_retry(const char *words, int64_t id, pool *memory)
{
    static const char option[] = "--resume";
    const char *at = strstr(words, "--resume continues");
    return !at ? words
               : pool_print(memory, "%.*s`clmhost retry %" PRId64 "`%s", (int)(at - words), words,
                            id, at + strlen(option));
}

json_t *wire_real(double number) { return isfinite(number) ? json_real(number) : json_null(); }

const char *wire_get_text(const json_t *object, const char *name)
{
    return json_string_value(json_object_get(object, name));
}

double wire_get_number(const json_t *object, const char *name)
{
    const json_t *member = json_object_get(object, name);
    return json_is_number(member) ? json_number_value(member) : NAN;
}
