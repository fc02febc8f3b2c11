#include "demands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r\n"
#define SIGNS "<>="

enum { MOST_DEMANDS = 10000 };

/* Gives '<', '>' or '=', or 0 if there is no sign. It ends the text that stands before. */
static char take_sign(char **text)
{
    char *at = *text + strcspn(*text, SIGNS);
    const char sign = *at;
    *at = '\0';
    *text = at + (sign ? 1 + (at[1] == '=') : 0);
    return sign;
}

static char *trimmed(char *text)
{
    text += strspn(text, BLANKS);
    for (size_t end = strlen(text); end > 0 && strchr(BLANKS, text[end - 1]);)
        text[--end] = '\0';
    return text;
}

static bool is_number(const char *text, double *number)
{
    char *end;
    *number = strtod(text, &end);
    return end > text && !*end && !isnan(*number);
}

static bool set_limit(clm_constraint *c, char sign, const char *text)
{
    double limit;
    if (!is_number(text, &limit))
        return false;
    c->lower = sign == '<' ? c->lower : limit;
    c->upper = sign == '>' ? c->upper : limit;
    return true;
}

/* [NAME] SIGN NUMBER, or NUMBER <= [NAME] <= NUMBER. */
static bool read_one(char *text, clm_constraint *c)
{
    char *parts[3], signs[3];
    for (size_t k = 0; k < 3; k++) {
        char *part = text;
        signs[k] = take_sign(&text);
        parts[k] = trimmed(part);
    }
    *c = (clm_constraint){signs[1] ? parts[1] : parts[0], -INFINITY, INFINITY, 0, 0};
    double number;
    if (!signs[0] || signs[2] || is_number(c->name, &number))
        return false;
    if (!signs[1])
        return set_limit(c, signs[0], parts[1]);
    return signs[0] == '<' && signs[1] == '<' && set_limit(c, '>', parts[0]) &&
           set_limit(c, '<', parts[2]) && c->lower <= c->upper;
}

bool demands_read(demands *d, const clm_setup *setup)
{
    const char *text = clm_text(setup, "constraints");
    if (!text)
        return true;
    d->list = calloc(MOST_DEMANDS, sizeof *d->list);
    if (!d->list || !(d->names = strdup(text)))
        return setup->fail(setup, NULL, "out of memory");
    for (char *rest = d->names; rest;) {
        char *item = trimmed(strsep(&rest, ","));
        const size_t length = strnlen(item, 80);
        if (length > 0 && d->count == MOST_DEMANDS)
            return setup->fail(setup, "constraints", "the limit is %d constraints", MOST_DEMANDS);
        if (length > 0 && !read_one(item, &d->list[d->count++]))
            return setup->fail(setup, "constraints",
                               "\"constraints\" must be a list such as stress <= 250, "
                               "0 <= gap <= 1, mass == 3, but it has \"%.*s\"",
                               (int)length, text + (item - d->names));
    }
    return true;
}

void demands_free(demands *d)
{
    free(d->list);
    free(d->names);
}
