#include "cursor.h"

token cursor_take(cursor *c)
{
    const token taken = c->token;
    if (!c->built_in && ++c->scope->tokens_read > MAX_TOKENS)
        mistake_at(
            &c->scope->mistake, taken,
            "with its loops written out, the formula is past the limit of %d words and signs",
            MAX_TOKENS);
    c->token =
        scope_failed(c->scope) ? token_first((source){taken.from.key, ""}) : token_after(taken);
    return taken;
}

bool cursor_accept(cursor *c, int kind)
{
    if (c->token.kind != kind)
        return false;
    cursor_take(c);
    return true;
}

static const char *advice_on(token t)
{
    if (t.kind == TOKEN_NAME || t.kind == '(')
        return "; to multiply, write *";
    if (t.kind == '=')
        return "; to compare, write ==";
    if (t.kind == ')' || t.kind == ']')
        return "; no such bracket is open";
    if (t.kind == TOKEN_FOR)
        return "; a loop stands inside sum(), prod(), min() or max()";
    if (t.kind == ',')
        return token_after(t).kind == TOKEN_NUMBER ? "; a decimal has a point, as in 0.5" : "";
    switch (*t.at) {
    case '%':
        return "; for a remainder, write fmod(a, b)";
    case '|':
        return "; write abs(a) or a or b";
    case '{':
    case '}':
        return "; group with ( and )";
    case ';':
        return "; commas separate the items of a list";
    default:
        return "";
    }
}

bool cursor_expect(cursor *c, int kind, const char *what)
{
    const token t = c->token;
    const bool wants_value = kind == TOKEN_NUMBER || kind == TOKEN_NAME;
    if (t.kind == TOKEN_END && kind != TOKEN_END)
        mistake_at(&c->scope->mistake, t, "%s is missing at the end", what);
    else if (t.kind != kind)
        mistake_at(&c->scope->mistake, t, "expected %s, not \"%.*s\"%s", what,
                   t.length > LONGEST_NAME ? 0 : (int)t.length, t.at,
                   wants_value && t.kind != TOKEN_STRAY ? "" : advice_on(t));
    cursor_take(c);
    return !scope_failed(c->scope);
}

void cursor_close(cursor *c, token opening)
{
    if (c->token.kind == TOKEN_END)
        mistake_at(&c->scope->mistake, opening, "this %c is never closed", opening.kind);
    cursor_expect(c, opening.kind == '(' ? ')' : ']',
                  opening.kind == '(' ? "an operator or )" : "an operator or ]");
}

bool cursor_descend(cursor *c)
{
    if (++c->depth > MAX_NESTING)
        mistake_at(&c->scope->mistake, c->token,
                   "brackets, powers, loops and definitions are nested past the limit of %d levels",
                   MAX_NESTING);
    if (!scope_failed(c->scope))
        return true;
    cursor_take(c);
    return false;
}

void cursor_skip(cursor *c, int stop)
{
    for (size_t open = 0; c->token.kind != TOKEN_END; cursor_take(c)) {
        const int kind = c->token.kind;
        const bool closes = kind == ')' || kind == ']';
        if (open == 0 && (closes || kind == ',' || kind == stop))
            return;
        open += (kind == '(' || kind == '[') - closes;
    }
}
