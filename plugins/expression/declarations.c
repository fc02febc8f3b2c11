#include "declarations.h"

#include "parser.h"
#include "suggestion.h"

#include <math.h>
#include <stdlib.h>

static void read_list(scope *s, source from, void (*read)(cursor *, void *), void *context,
                      bool with_loops)
{
    if (!from.text)
        return;
    cursor c = {s, .token = token_first(from)};
    do
        with_loops ? parse_item(&c, read, context) : read(&c, context);
    while (cursor_accept(&c, ',') && c.token.kind != TOKEN_END);
    cursor_expect(&c, TOKEN_END, "an operator or a comma");
}

static void note_definition(cursor *c, void *unused)
{
    (void)unused;
    const token name = c->token;
    cursor_expect(c, TOKEN_NAME, "a name, as in \"n = 10\"");
    const token opening = c->token;
    if (cursor_accept(c, '(') || cursor_accept(c, '[')) {
        do
            cursor_expect(c, TOKEN_NAME, "the name of an argument");
        while (cursor_accept(c, ','));
        cursor_close(c, opening);
    }
    cursor_expect(c, '=', "\"=\"");
    cursor_skip(c, ',');
    char spelled[FULL_NAME_SIZE];
    scope_spell(c->scope, name, NULL, 0, spelled);
    scope_add(c->scope, spelled, SYMBOL_DEFINITION, name);
}

void declare_definitions(scope *s, source from)
{
    read_list(s, from, note_definition, NULL, false);
}

static bool at_most(int kind) { return kind == '<' || kind == TOKEN_AT_MOST; }
static bool at_least(int kind) { return kind == '>' || kind == TOKEN_AT_LEAST; }

static bool read_property(cursor *c, variable *v)
{
    const token word = c->token;
    if (word.kind == ',' || word.kind == TOKEN_FOR || word.kind == TOKEN_END)
        return false;
    cursor_take(c);
    if (token_is(word, "integer")) {
        v->integer = true;
    } else if (word.kind == '=') {
        v->start = parse_constant(c);
    } else if (at_most(word.kind) || at_least(word.kind)) {
        *(at_most(word.kind) ? &v->upper : &v->lower) = parse_constant(c);
    } else if (word.kind == TOKEN_IN) {
        const token opening = c->token;
        if (!cursor_accept(c, '['))
            (void)cursor_fail(c, opening, "a range has square brackets, as in \"x in [0, 5]\"");
        v->lower = parse_constant(c);
        cursor_expect(c, ',', "a comma, as in \"x in [0, 5]\"");
        v->upper = parse_constant(c);
        cursor_close(c, opening);
    } else {
        (void)cursor_fail(c, word,
                          "expected \"in [low, high]\", \"= start\", \"integer\" or a comma");
    }
    return true;
}

static void check_range(cursor *c, const variable *v)
{
    if (v->lower > v->upper || v->lower == INFINITY || v->upper == -INFINITY ||
        (v->integer && ceil(v->lower) > v->upper))
        (void)cursor_fail(c, v->declared, "the range from %.15g to %.15g holds no %s", v->lower,
                          v->upper, v->integer ? "integer" : "number");
    if (v->start < v->lower || v->start > v->upper || isinf(v->start))
        (void)cursor_fail(c, v->declared,
                          "the start %.15g is outside the range from %.15g to %.15g", v->start,
                          v->lower, v->upper);
}

/* Counts as an odometer does. False once it has gone round. */
static bool next_indices(long *indices, const long *first, const long *last, size_t count)
{
    while (count-- > 0) {
        if (indices[count]++ < last[count])
            return true;
        indices[count] = first[count];
    }
    return false;
}

static void read_variable(cursor *c, void *unused)
{
    (void)unused;
    scope *s = c->scope;
    char name[FULL_NAME_SIZE];
    variable v = {name, c->token, -INFINITY, INFINITY, NAN, false};
    cursor_expect(c, TOKEN_NAME, "a name, as in \"x in [0, 5]\"");
    long first[MAX_INDICES], last[MAX_INDICES], indices[MAX_INDICES];
    size_t count = 0;
    const token opening = c->token;
    for (; count < MAX_INDICES && (count ? cursor_accept(c, ',') : cursor_accept(c, '['));
         count++) {
        indices[count] = first[count] = parse_index(c);
        last[count] = cursor_accept(c, TOKEN_RANGE) ? parse_index(c) : first[count];
        if (last[count] < first[count])
            (void)cursor_fail(c, opening, "the indices %ld..%ld run backwards", first[count],
                              last[count]);
    }
    if (count > 0) {
        cursor_close(c, opening);
        scope_spell(s, v.declared, NULL, 0, name);
        const symbol *known = scope_find(s, name);
        if (!known || known->kind != SYMBOL_INDEXED)
            scope_add(s, name, SYMBOL_INDEXED, v.declared);
    }
    while (read_property(c, &v))
        continue;
    check_range(c, &v);
    do
        scope_spell(s, v.declared, indices, count, name);
    while (scope_add_variable(s, v) != NO_NODE && next_indices(indices, first, last, count));
}

void declare_variables(scope *s, source from)
{
    const bool implicit = s->implicit;
    s->implicit = false;
    read_list(s, from, read_variable, NULL, true);
    s->implicit = implicit;
}

typedef struct relations {
    relation *all;
    size_t count;
} relations;

/* The value is the side that is no constant, or else the left side less the right. */
static relation relate(graph *g, node left, int kind, node right)
{
    const bool turned = graph_is_constant(g, left);
    const bool bounded = turned || graph_is_constant(g, right);
    const double bound = bounded ? graph_at(g, turned ? left : right).value : 0;
    const node value = turned ? right : bounded ? left : graph_binary(g, OP_SUBTRACT, left, right);
    return (relation){value, .lower = (turned ? at_least : at_most)(kind) ? -INFINITY : bound,
                      .upper = (turned ? at_most : at_least)(kind) ? INFINITY : bound};
}

static bool relates(int kind)
{
    return at_most(kind) || at_least(kind) || kind == TOKEN_EQUAL || kind == '=';
}

static void read_constraint(cursor *c, void *context)
{
    relations *list = context;
    graph *g = &c->scope->graph;
    token typed = c->token;
    node left = parse_arithmetic(c);
    if (!relates(c->token.kind))
        cursor_expect(c, TOKEN_AT_MOST, "<=, >= or ==");
    for (const size_t first = list->count; relates(c->token.kind);) {
        const token sign = cursor_take(c);
        const node right = parse_arithmetic(c);
        relation r = relate(g, left, sign.kind, right);
        /* 0 <= x + y <= 1 is one. */
        if (list->count > first && list->all[list->count - 1].value == r.value) {
            const relation before = list->all[--list->count];
            r = (relation){r.value, .lower = r.lower < before.lower ? before.lower : r.lower,
                           .upper = r.upper > before.upper ? before.upper : r.upper};
        }
        typed.length = scope_failed(c->scope) ? 0 : (size_t)(c->token.at - typed.at);
        r.typed = typed;
        if (graph_is_constant(g, r.value))
            (void)cursor_fail(c, sign, "this constraint depends on no variable");
        else if (graph_at(g, r.value).has_column)
            (void)cursor_fail(c, sign, "a constraint cannot use a column of the data");
        else if (!(r.lower <= r.upper && r.lower < INFINITY && r.upper > -INFINITY))
            (void)cursor_fail(c, sign, "no value can meet this constraint");
        else if (list->count == MAX_CONSTRAINTS)
            (void)cursor_fail(c, sign, "there are more than the limit of %d constraints",
                              MAX_CONSTRAINTS);
        else
            list->all[list->count++] = r;
        left = right;
    }
}

size_t declare_constraints(scope *s, source from, relation **found)
{
    relations list = {from.text ? malloc(MAX_CONSTRAINTS * sizeof(relation)) : NULL, 0};
    if (list.all)
        read_list(s, from, read_constraint, &list, true);
    else if (from.text)
        mistake_at(&s->mistake, (token){0}, "out of memory");
    *found = list.all;
    return list.count;
}

void check_variables_are_used(scope *s, const node *roots, size_t count)
{
    graph *g = &s->graph;
    uint32_t *uses = scope_failed(s) ? NULL : calloc(g->count + 1, sizeof *uses);
    if (!uses) {
        mistake_at(&s->mistake, (token){0}, "out of memory");
        return;
    }
    graph_count_uses(g, roots, count, uses);
    for (size_t j = 0; j < s->variable_count && !scope_failed(s); j++) {
        const variable *v = &s->variables[j];
        if (uses[graph_leaf(g, OP_VARIABLE, (double)j)] > 0 || v->lower == v->upper)
            continue;
        suggestion nearest = {.typed = v->name};
        for (size_t k = 0; k < s->variable_count; k++)
            if (s->variables[k].declared.from.key != v->declared.from.key)
                suggestion_offer(&nearest, s->variables[k].name);
        mistake_at(&s->mistake, v->declared, "nothing depends on \"%s\"%s", v->name, nearest.text);
    }
    free(uses);
}
