#include "lexer.h"

#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In bytes, on either side of a mistake. */
enum { SHOWN_BEFORE = 50, SHOWN_AFTER = 30 };

typedef struct spelling {
    const char *text;
    int kind;
    double number;
} spelling;

/* The last are what comes with a formula that is copied from a paper. */
static const spelling SIGNS[] = {
    {"**", .kind = '^'},
    {"<=", .kind = TOKEN_AT_MOST},
    {">=", .kind = TOKEN_AT_LEAST},
    {"==", .kind = TOKEN_EQUAL},
    {"!=", .kind = TOKEN_UNEQUAL},
    {"..", .kind = TOKEN_RANGE},
    {"&&", .kind = TOKEN_AND},
    {"||", .kind = TOKEN_OR},
    {"!", .kind = TOKEN_NOT},
    {"\u2212", .kind = '-'},
    {"\u2013", .kind = '-'},
    {"\u00d7", .kind = '*'},
    {"\u00b7", .kind = '*'},
    {"\u22c5", .kind = '*'},
    {"\u2264", .kind = TOKEN_AT_MOST},
    {"\u2265", .kind = TOKEN_AT_LEAST},
    {"\u00b2", TOKEN_SUPERSCRIPT, 2},
    {"\u00b3", TOKEN_SUPERSCRIPT, 3},
    {"\u00a0", .kind = ' '},
    {0},
};
static const spelling KEYWORDS[] = {
    {"and", .kind = TOKEN_AND}, {"or", .kind = TOKEN_OR}, {"not", .kind = TOKEN_NOT},
    {"for", .kind = TOKEN_FOR}, {"in", .kind = TOKEN_IN}, {0},
};

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool continues_character(char c) { return (c & 0xC0) == 0x80; }

static const spelling *sign_at(const char *at)
{
    for (const spelling *s = SIGNS; s->text; s++)
        if (*at == *s->text && strncmp(at, s->text, strlen(s->text)) == 0)
            return s;
    return NULL;
}

static bool is_letter(const char *at)
{
    return (*at >= 'a' && *at <= 'z') || (*at >= 'A' && *at <= 'Z') || *at == '_' ||
           ((*at & 0x80) && !sign_at(at));
}

static const char *skip_digits(const char *at)
{
    while (is_digit(*at))
        at++;
    return at;
}

static void read_number(token *t)
{
    const char *end = skip_digits(t->at);
    if (*end == '.' && end[1] != '.')
        end = skip_digits(end + 1);
    if (*end == 'e' || *end == 'E') {
        const char *digits = end + 1 + (end[1] == '+' || end[1] == '-');
        end = is_digit(*digits) ? skip_digits(digits) : end;
    }
    t->length = (size_t)(end - t->at);
    t->kind = TOKEN_NUMBER;
    const locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    t->number = plain ? strtod_l(t->at, NULL, plain) : NAN;
    if (plain)
        freelocale(plain);
}

static void read_name(token *t)
{
    while (is_letter(t->at + t->length) || is_digit(t->at[t->length]))
        t->length++;
    t->kind = TOKEN_NAME;
    for (const spelling *s = KEYWORDS; s->text; s++)
        t->kind = token_is(*t, s->text) ? s->kind : t->kind;
}

static token read_token(source from, const char *at)
{
    token t = {from, at, *at != '\0', (unsigned char)*at, 0};
    const spelling *sign = sign_at(at);
    const char *closing = *at && strchr("`\"'", *at) ? strchr(at + 1, *at) : NULL;
    if (sign) {
        t = (token){from, at, strlen(sign->text), sign->kind, sign->number};
    } else if (is_digit(*at) || (*at == '.' && is_digit(at[1]))) {
        read_number(&t);
    } else if (is_letter(at)) {
        read_name(&t);
    } else if (closing || (*at == '$' && is_digit(at[1]))) {
        t.kind = TOKEN_LABEL;
        t.length = (size_t)((closing ? closing + 1 : skip_digits(at + 1)) - at);
    } else if (!strchr("+-*/^()[],<>=~?: \t\r\n", *at)) {
        t.kind = TOKEN_STRAY;
    }
    return t;
}

token token_after(token t)
{
    do
        t = read_token(t.from, t.at + t.length);
    while (t.kind == ' ' || t.kind == '\t' || t.kind == '\r' || t.kind == '\n');
    return t;
}

token token_first(source from) { return token_after((token){from, .at = from.text}); }

bool token_is(token t, const char *word)
{
    return *t.at == *word && strncmp(t.at, word, t.length) == 0 && word[t.length] == '\0';
}

bool token_same(token a, token b)
{
    return a.length == b.length && memcmp(a.at, b.at, a.length) == 0;
}

static void show_place(FILE *out, token where)
{
    const char *text = where.from.text;
    const char *start = where.at - text > SHOWN_BEFORE ? where.at - SHOWN_BEFORE : text;
    const char *end = where.at + strnlen(where.at, SHOWN_AFTER);
    while (start < where.at && continues_character(*start))
        start++;
    while (end > where.at && continues_character(*end))
        end--;
    int column = fprintf(out, "\n    %s", start > text ? "..." : "") - 1;
    for (const char *at = start; at < end; at++) {
        fputc((unsigned char)*at < ' ' ? ' ' : *at, out);
        column += at < where.at && !continues_character(*at);
    }
    fprintf(out, "%s\n%*s^", *end ? "..." : "", column, "");
}

void mistake_at(mistake *m, token where, const char *format, ...)
{
    if (m->made)
        return;
    *m = (mistake){true, where.from.key, "out of memory"};
    FILE *out = fmemopen(m->message, sizeof m->message - 1, "w");
    if (!out)
        return;
    if (where.from.key)
        fprintf(out, "in \"%s\", ", where.from.key);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(out, format, arguments);
    va_end(arguments);
    if (where.at)
        show_place(out, where);
    fclose(out);
}
