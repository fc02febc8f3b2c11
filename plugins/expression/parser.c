/* The two halves of the grammar, operators and names, call each other, and so share this file. */
#include "parser.h"

#include "suggestion.h"

#include <math.h>
#include <string.h>

enum { MAX_ARGUMENTS = 16 };
static const double LARGEST_INDEX = 1e9;

static const struct {
    const char *name;
    double value;
} CONSTANTS[] = {{"pi", M_PI}, {"\u03c0", M_PI}, {"e", M_E}, {"inf", INFINITY}, {"nan", NAN}};

static const struct {
    const char *name;
    size_t op;
    double empty;
} REDUCTIONS[] = {{"sum", OP_ADD, 0},
                  {"prod", OP_MULTIPLY, 1},
                  {"min", OP_MIN, INFINITY},
                  {"max", OP_MAX, -INFINITY}};

#define COUNT(array) (sizeof(array) / sizeof *(array))

static graph *graph_of(const cursor *c) { return &c->scope->graph; }
static bool opens(token t) { return t.kind == '(' || t.kind == '['; }

static node negation(graph *g, node n)
{
    return graph_binary(g, OP_EQUAL, n, graph_constant(g, 0));
}

/* Loops */

static void run_loops(cursor *c, token body, void (*read)(cursor *, void *), void *context)
{
    if (token_is(c->token, "if")) {
        cursor_take(c);
        const token condition = c->token;
        const node holds = parse_expression(c);
        if (!graph_is_constant(graph_of(c), holds))
            (void)cursor_fail(c, condition, "a loop's condition cannot depend on a variable");
        if (graph_equals(graph_of(c), holds, 0)) {
            cursor_skip(c, ',');
            return;
        }
    }
    if (!cursor_accept(c, TOKEN_FOR)) {
        const token end = c->token;
        c->token = body;
        read(c, context);
        c->token = cursor_expect(c, TOKEN_FOR, "an operator or \"for\"") ? end : c->token;
        return;
    }
    binding index = {c->token, NO_NODE, c->bindings};
    cursor_expect(c, TOKEN_NAME, "the name of an index, as in \"for i in 1..n\"");
    cursor_expect(c, TOKEN_IN, "\"in\", as in \"for i in 1..n\"");
    const long first = parse_index(c);
    cursor_expect(c, TOKEN_RANGE, "\"..\", as in \"for i in 1..n\"");
    const long last = parse_index(c);
    const double outer = c->repeats;
    c->repeats = fmax(outer, 1) * (double)(last - first + 1);
    if (c->repeats > MAX_TOKENS)
        (void)cursor_fail(c, index.name, "the loops are past the limit of %d rounds", MAX_TOKENS);
    const token rest = c->token;
    c->bindings = &index;
    if (cursor_descend(c) && first > last)
        cursor_skip(c, ',');
    for (long i = first; i <= last && !scope_failed(c->scope); i++) {
        index.value = graph_constant(graph_of(c), (double)i);
        c->token = rest;
        run_loops(c, body, read, context);
    }
    c->depth--;
    c->repeats = outer;
    c->bindings = index.outer;
}

void parse_item(cursor *c, void (*read)(cursor *c, void *context), void *context)
{
    const token body = c->token;
    cursor_skip(c, TOKEN_FOR);
    if (c->token.kind == TOKEN_FOR) {
        run_loops(c, body, read, context);
    } else if (!scope_failed(c->scope)) {
        c->token = body;
        read(c, context);
    }
}

/* Functions */

typedef struct reduction {
    size_t op;
    node so_far;
} reduction;

static void reduce(cursor *c, void *context)
{
    reduction *r = context;
    const node term = parse_expression(c);
    r->so_far = r->so_far == NO_NODE ? term : graph_binary(graph_of(c), r->op, r->so_far, term);
}

static node read_reduction(cursor *c, size_t which)
{
    const token opening = cursor_take(c);
    reduction r = {REDUCTIONS[which].op, NO_NODE};
    do
        parse_item(c, reduce, &r);
    while (cursor_accept(c, ','));
    cursor_close(c, opening);
    return r.so_far == NO_NODE ? graph_constant(graph_of(c), REDUCTIONS[which].empty) : r.so_far;
}

/* A branch that a constant condition rules out is not read, so its indices may be out of range. */
static node read_if(cursor *c)
{
    const token opening = cursor_take(c);
    const node condition = parse_expression(c);
    node branches[2] = {NO_NODE, NO_NODE};
    for (size_t k = 0; k < 2 && cursor_expect(c, ',', "a comma, as in if(x > 0, a, b)"); k++)
        if (graph_is_constant(graph_of(c), condition) &&
            graph_equals(graph_of(c), condition, 0) == (k == 0))
            cursor_skip(c, ',');
        else
            branches[k] = parse_expression(c);
    cursor_close(c, opening);
    return graph_make(graph_of(c), OP_SELECT, condition, branches[0], branches[1]);
}

static bool read_arguments(cursor *c, token name, size_t wanted, node arguments[MAX_ARGUMENTS])
{
    const token opening = cursor_take(c);
    size_t count = 0;
    do
        arguments[count++ % MAX_ARGUMENTS] = parse_expression(c);
    while (cursor_accept(c, ','));
    cursor_close(c, opening);
    if (count != wanted)
        (void)cursor_fail(c, name, "\"%.*s\" takes %zu argument%s, not %zu", (int)name.length,
                          name.at, wanted, wanted == 1 ? "" : "s", count);
    return !scope_failed(c->scope);
}

/* False, with nothing read, if there is no such function. */
static bool read_built_in(cursor *c, token name, node *value)
{
    node arguments[MAX_ARGUMENTS] = {NO_NODE};
    if (token_is(name, "if")) {
        *value = read_if(c);
        return true;
    }
    for (size_t i = 0; i < COUNT(REDUCTIONS); i++)
        if (token_is(name, REDUCTIONS[i].name)) {
            *value = read_reduction(c, i);
            return true;
        }
    for (size_t op = 0; op < operation_count; op++)
        if (operations[op].name && token_is(name, operations[op].name)) {
            if (read_arguments(c, name, operations[op].arity, arguments))
                *value = graph_binary(graph_of(c), op, arguments[0], arguments[1]);
            return true;
        }
    for (const shorthand *s = shorthands; s < shorthands + shorthand_count; s++)
        if (token_is(name, s->name)) {
            if (read_arguments(c, name, s->arity, arguments))
                *value = parse_rule(c->scope, s->text, arguments, NO_NODE);
            return true;
        }
    return false;
}

/* Definitions, whose heads declarations.c has checked */

static void end_definition(cursor *body)
{
    if (body->token.kind != ',')
        cursor_expect(body, TOKEN_END, "an operator or a comma");
}

static node read_call(cursor *c, token name, const symbol *function)
{
    binding bound[MAX_ARGUMENTS];
    node arguments[MAX_ARGUMENTS];
    size_t count = 0;
    cursor body = {c->scope, token_after(function->declared), .depth = c->depth};
    for (cursor_take(&body); body.token.kind == TOKEN_NAME; cursor_take(&body)) {
        if (count == MAX_ARGUMENTS)
            return cursor_fail(c, body.token, "there are more than the limit of %d arguments",
                               MAX_ARGUMENTS);
        bound[count] = (binding){cursor_take(&body), NO_NODE, body.bindings};
        body.bindings = &bound[count++];
    }
    if (!opens(c->token))
        return cursor_fail(c, name, "\"%s\" is a function, and needs arguments", function->name);
    if (!read_arguments(c, name, count, arguments))
        return NO_NODE;
    for (size_t k = 0; k < count; k++)
        bound[k].value = arguments[k];
    cursor_take(&body);
    const node value = parse_expression(&body);
    end_definition(&body);
    return value;
}

typedef struct listing {
    token name;
    long count;
} listing;

static void read_element(cursor *c, void *context)
{
    listing *list = context;
    char name[FULL_NAME_SIZE];
    const node value = parse_expression(c);
    if (++list->count > MAX_VARIABLES)
        (void)cursor_fail(c, list->name, "the list is past the limit of %d items", MAX_VARIABLES);
    scope_spell(c->scope, list->name, &list->count, 1, name);
    symbol *element = scope_add(c->scope, name, SYMBOL_VALUE, list->name);
    if (element)
        element->value = value;
}

static bool is_list(cursor body)
{
    if (!cursor_accept(&body, '['))
        return false;
    do
        cursor_skip(&body, ',');
    while (cursor_accept(&body, ','));
    cursor_take(&body);
    return body.token.kind == ',' || body.token.kind == TOKEN_END;
}

static void read_definition(const cursor *c, symbol *defined)
{
    cursor body = {c->scope, token_after(token_after(defined->declared)), .depth = c->depth};
    defined->kind = SYMBOL_READING;
    if (is_list(body)) {
        const token opening = cursor_take(&body);
        listing list = {defined->declared, 0};
        do
            parse_item(&body, read_element, &list);
        while (cursor_accept(&body, ','));
        cursor_close(&body, opening);
        defined->kind = SYMBOL_INDEXED;
    } else {
        defined->value = parse_expression(&body);
        defined->kind = SYMBOL_VALUE;
    }
    end_definition(&body);
}

/* Names */

static node refuse_name(cursor *c, token name, const char *spelled)
{
    const scope *s = c->scope;
    const bool called = c->token.kind == '(';
    suggestion nearest = {.typed = spelled};
    for (size_t i = 0; i < s->symbol_room; i++)
        if (s->symbols[i] && !strchr(s->symbols[i]->name, '[') &&
            (!called || s->symbols[i]->kind == SYMBOL_DEFINITION))
            suggestion_offer(&nearest, s->symbols[i]->name);
    for (size_t i = 0; i < COUNT(CONSTANTS) && !called; i++)
        suggestion_offer(&nearest, CONSTANTS[i].name);
    for (size_t i = 0; i < COUNT(REDUCTIONS) && called; i++)
        suggestion_offer(&nearest, REDUCTIONS[i].name);
    for (size_t op = 0; op < operation_count && called; op++)
        suggestion_offer(&nearest, operations[op].name ? operations[op].name : "if");
    for (size_t i = 0; i < shorthand_count && called; i++)
        suggestion_offer(&nearest, shorthands[i].name);
    return cursor_fail(c, name, "unknown %s \"%s\"%s", called ? "function" : "name", spelled,
                       *nearest.text ? nearest.text
                       : called      ? "; to multiply, write *"
                                     : "; name it in \"variables\" or \"define\"");
}

static node new_variable(cursor *c, token name, const char *spelled)
{
    return scope_add_variable(c->scope, (variable){spelled, name, -INFINITY, INFINITY, NAN, false});
}

static node read_indexed(cursor *c, token name, bool declared)
{
    long indices[MAX_INDICES];
    size_t count = 0;
    const token opening = c->token;
    if (!cursor_accept(c, '['))
        return cursor_fail(c, name, "\"%.*s\" needs an index in square brackets", (int)name.length,
                           name.at);
    do
        indices[count++] = parse_index(c);
    while (count < MAX_INDICES && cursor_accept(c, ','));
    cursor_close(c, opening);
    char spelled[FULL_NAME_SIZE];
    scope_spell(c->scope, name, indices, count, spelled);
    const symbol *element = scope_find(c->scope, spelled);
    if (element)
        return element->value;
    return declared ? cursor_fail(c, name, "there is no %s: the index is out of range", spelled)
                    : new_variable(c, name, spelled);
}

static node read_symbol(cursor *c, token name, symbol *known)
{
    if (known->kind == SYMBOL_DEFINITION && opens(token_after(known->declared)))
        return read_call(c, name, known);
    if (known->kind == SYMBOL_READING)
        return cursor_fail(c, name, "\"%s\" is defined by itself", known->name);
    if (known->kind == SYMBOL_DEFINITION)
        read_definition(c, known);
    return known->kind == SYMBOL_INDEXED ? read_indexed(c, name, true) : known->value;
}

/* In a fit, e follows a, b, c and d, unless it is the base of a power. */
static bool means_constant(const cursor *c, token name, const char *constant)
{
    return token_is(name, constant) &&
           (!c->scope->column || !token_is(name, "e") || c->token.kind == '^');
}

static node read_name(cursor *c)
{
    scope *s = c->scope;
    const token name = cursor_take(c);
    for (const binding *b = c->bindings; b; b = b->outer)
        if (token_same(b->name, name))
            return b->value;
    char spelled[FULL_NAME_SIZE];
    scope_spell(s, name, NULL, 0, spelled);
    symbol *known = c->built_in ? NULL : scope_find(s, spelled);
    node value = NO_NODE;
    if ((!known || known->kind == SYMBOL_VALUE) && opens(c->token) &&
        read_built_in(c, name, &value))
        return value;
    if (known)
        return read_symbol(c, name, known);
    if (!c->built_in && s->column && (value = s->column(s, name)) != NO_NODE)
        return value;
    for (size_t i = 0; i < COUNT(CONSTANTS); i++)
        if (means_constant(c, name, CONSTANTS[i].name)) {
            s->has_bare_e |= !c->built_in && token_is(name, "e") && c->token.kind != '^';
            return graph_constant(&s->graph, CONSTANTS[i].value);
        }
    if (!s->implicit || c->token.kind == '(')
        return refuse_name(c, name, spelled);
    return c->token.kind == '[' ? read_indexed(c, name, false) : new_variable(c, name, spelled);
}

/* Operators, from those that bind most tightly */

static node read_primary(cursor *c)
{
    const token t = c->token;
    if (t.kind == TOKEN_NAME)
        return read_name(c);
    if (t.kind == TOKEN_LABEL && c->scope->column)
        return c->scope->column(c->scope, cursor_take(c));
    if (opens(t)) {
        cursor_take(c);
        const node inner = parse_expression(c);
        cursor_close(c, t);
        return inner;
    }
    if (cursor_expect(c, TOKEN_NUMBER, "a number, a name or a bracket") && !isfinite(t.number))
        return cursor_fail(c, t, "the number is past the limit of 1.8e308");
    return graph_constant(graph_of(c), t.number);
}

/* So -x^2 is -(x^2), and 2^3^2 is 2^(3^2). */
static node read_signed(cursor *c)
{
    graph *g = graph_of(c);
    node value = NO_NODE;
    if (!cursor_descend(c)) {
        value = NO_NODE;
    } else if (cursor_accept(c, '-')) {
        value = graph_unary(g, OP_NEGATE, read_signed(c));
    } else if (cursor_accept(c, '+')) {
        value = read_signed(c);
    } else {
        value = read_primary(c);
        if (c->token.kind == TOKEN_SUPERSCRIPT)
            value = graph_binary(g, OP_POW, value, graph_constant(g, cursor_take(c).number));
        else if (cursor_accept(c, '^'))
            value = graph_binary(g, OP_POW, value, read_signed(c));
    }
    c->depth--;
    return value;
}

static node read_product(cursor *c)
{
    node value = read_signed(c);
    while (c->token.kind == '*' || c->token.kind == '/') {
        const size_t op = cursor_take(c).kind == '*' ? OP_MULTIPLY : OP_DIVIDE;
        value = graph_binary(graph_of(c), op, value, read_signed(c));
    }
    return value;
}

node parse_arithmetic(cursor *c)
{
    node value = read_product(c);
    while (c->token.kind == '+' || c->token.kind == '-') {
        const size_t op = cursor_take(c).kind == '+' ? OP_ADD : OP_SUBTRACT;
        value = graph_binary(graph_of(c), op, value, read_product(c));
    }
    return value;
}

static bool compares(int kind)
{
    return kind == '<' || kind == '>' || (kind >= TOKEN_AT_MOST && kind <= TOKEN_UNEQUAL);
}

static node compare(graph *g, int kind, node a, node b)
{
    if (kind == '<' || kind == TOKEN_AT_MOST)
        return graph_binary(g, kind == '<' ? OP_LESS : OP_AT_MOST, a, b);
    if (kind == '>' || kind == TOKEN_AT_LEAST)
        return graph_binary(g, kind == '>' ? OP_LESS : OP_AT_MOST, b, a);
    const node equal = graph_binary(g, OP_EQUAL, a, b);
    return kind == TOKEN_EQUAL ? equal : negation(g, equal);
}

/* 0 < x < 1 means both. */
static node read_comparison(cursor *c)
{
    graph *g = graph_of(c);
    size_t nots = 0;
    while (cursor_accept(c, TOKEN_NOT))
        nots++;
    node left = parse_arithmetic(c), value = left;
    for (bool first = true; compares(c->token.kind); first = false) {
        const int kind = cursor_take(c).kind;
        const node right = parse_arithmetic(c), holds = compare(g, kind, left, right);
        value = first ? holds : graph_binary(g, OP_MULTIPLY, value, holds);
        left = right;
    }
    for (; nots > 0; nots--)
        value = negation(g, value);
    return value;
}

static node read_conjunction(cursor *c)
{
    graph *g = graph_of(c);
    node value = read_comparison(c);
    while (cursor_accept(c, TOKEN_AND)) {
        const node other = negation(g, read_comparison(c));
        value = negation(g, graph_binary(g, OP_ADD, negation(g, value), other));
    }
    return value;
}

node parse_expression(cursor *c)
{
    graph *g = graph_of(c);
    node value = read_conjunction(c);
    while (cursor_accept(c, TOKEN_OR)) {
        const node other = negation(g, read_conjunction(c));
        value = negation(g, graph_binary(g, OP_MULTIPLY, negation(g, value), other));
    }
    if (!cursor_accept(c, '?'))
        return value;
    const node yes = cursor_descend(c) ? parse_expression(c) : NO_NODE;
    const node no = cursor_expect(c, ':', "an operator or :") ? parse_expression(c) : NO_NODE;
    c->depth--;
    return graph_make(g, OP_SELECT, value, yes, no);
}

double parse_constant(cursor *c)
{
    const token start = c->token;
    const vertex found = graph_at(graph_of(c), parse_arithmetic(c));
    if (found.op != OP_CONSTANT)
        (void)cursor_fail(c, start, "this must be a number, and cannot depend on a variable");
    else if (isnan(found.value))
        (void)cursor_fail(c, start, "this is not a number");
    return scope_failed(c->scope) ? 0 : found.value;
}

long parse_index(cursor *c)
{
    const token start = c->token;
    const bool implicit = c->scope->implicit;
    c->scope->implicit = false;
    const double value = parse_constant(c);
    c->scope->implicit = implicit;
    if (value == floor(value) && fabs(value) <= LARGEST_INDEX)
        return (long)value;
    return cursor_fail(c, start, "an index must be a whole number up to 1e9, not %.17g", value);
}

node parse_source(scope *s, source from)
{
    cursor c = {s, .token = token_first(from)};
    const node value = parse_expression(&c);
    cursor_expect(&c, TOKEN_END, "an operator");
    return value;
}

node parse_rule(scope *s, const char *text, const node operands[3], node value)
{
    const binding y = {{.at = "y", .length = 1}, value, NULL};
    const binding w = {{.at = "w", .length = 1}, operands[2], &y};
    const binding v = {{.at = "v", .length = 1}, operands[1], &w};
    const binding u = {{.at = "u", .length = 1}, operands[0], &v};
    cursor c = {s, .token = token_first((source){NULL, text}), &u, .built_in = true};
    return parse_expression(&c);
}
