#include "xyz_line.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

/* The length of the separator at `text`, or 0. A no-break space is one too. */
static size_t separator_at(const char *text, const char *separators)
{
    if (strncmp(text, "\xc2\xa0", 2) == 0)
        return 2;
    return *text && strchr(separators, *text);
}

static void split(reader *r, const char *separators)
{
    const char *at = r->line.start, *end = at + r->line.length;
    r->field_count = 0;
    while (at < end && r->field_count < MAX_FIELDS) {
        const char *start = at;
        while (at < end && !separator_at(at, separators))
            at++;
        const size_t length = (size_t)(at - start) - (at > start && at[-1] == ',');
        if (length > 0)
            r->fields[r->field_count++] = (span){start, length};
        at += at < end ? separator_at(at, separators) : 0;
    }
}

/* Commas separate fields only where nothing else does; otherwise they are decimal commas. */
bool next_line(reader *r)
{
    if (!*r->rest)
        return false;
    r->line = (span){r->rest, strcspn(r->rest, "\n")};
    r->rest += r->line.length + (r->rest[r->line.length] == '\n');
    r->line_number++;
    split(r, " \t;\"");
    if (r->field_count < 3)
        split(r, " \t;\",");
    return true;
}

bool next_filled_line(reader *r)
{
    while (next_line(r))
        if (r->field_count > 0)
            return true;
    return false;
}

bool to_number(span field, double *number)
{
    static const char typeset_minus[] = "\xe2\x88\x92";
    char plain[FIELD_SIZE], *end;
    size_t length = 0;
    if (field.length >= FIELD_SIZE)
        return false;
    for (const char *at = field.start; at < field.start + field.length; at++) {
        if (strncmp(at, typeset_minus, 3) == 0) {
            plain[length++] = '-';
            at += 2;
        } else {
            plain[length++] = (char)(*at == ',' ? '.' : *at == 'D' || *at == 'd' ? 'e' : *at);
        }
    }
    plain[length] = '\0';
    /* A program that uses the library may have set another locale. This one costs no memory. */
    const locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!c_locale)
        return false;
    *number = strtod_l(plain, &end, c_locale);
    freelocale(c_locale);
    return length > 0 && !*end && !strpbrk(plain, "xX") && isfinite(*number);
}

bool is_digits(span field) { return strspn(field.start, "0123456789") >= field.length; }

bool same_word(span a, span b)
{
    return a.length == b.length && strncasecmp(a.start, b.start, a.length) == 0;
}

size_t numbers_from(const reader *r, size_t field)
{
    double ignored;
    size_t end = field;
    while (end < r->field_count && to_number(r->fields[end], &ignored))
        end++;
    return end - field;
}
