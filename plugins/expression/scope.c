#include "scope.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void scope_free(scope *s)
{
    for (size_t i = 0; i < s->symbol_room; i++)
        free(s->symbols[i]);
    free(s->symbols);
    free(s->variables);
    graph_free(&s->graph);
    *s = (scope){0};
}

bool scope_failed(scope *s)
{
    if (s->graph.full)
        mistake_at(&s->mistake, (token){0},
                   "with their sums written out and their derivatives, the formulas are past the "
                   "limit of %d operations, or the memory",
                   MAX_NODES);
    return s->mistake.made;
}

static symbol **bucket_of(symbol **table, size_t room, const char *name)
{
    uint64_t hash = 0;
    for (const char *at = name; *at; at++)
        hash = (hash + (unsigned char)*at) * 0x9E3779B97F4A7C15U;
    for (hash >>= 32;; hash++) {
        symbol **bucket = &table[hash & (room - 1)];
        if (!*bucket || strcmp((*bucket)->name, name) == 0)
            return bucket;
    }
}

symbol *scope_find(const scope *s, const char *name)
{
    return s->symbol_room ? *bucket_of(s->symbols, s->symbol_room, name) : NULL;
}

/* There are never more variables than symbols, so the two grow together. */
static bool make_room(scope *s)
{
    if (2 * s->symbol_count < s->symbol_room)
        return true;
    const size_t room = s->symbol_room ? 2 * s->symbol_room : 32;
    variable *variables = realloc(s->variables, room / 2 * sizeof *variables);
    s->variables = variables ? variables : s->variables;
    symbol **table = variables ? calloc(room, sizeof(symbol *)) : NULL;
    if (!table)
        return false;
    for (size_t i = 0; i < s->symbol_room; i++)
        if (s->symbols[i])
            *bucket_of(table, room, s->symbols[i]->name) = s->symbols[i];
    free(s->symbols);
    s->symbols = table;
    s->symbol_room = room;
    return true;
}

symbol *scope_add(scope *s, const char *name, symbol_kind kind, token declared)
{
    const symbol *earlier = scope_find(s, name);
    if (earlier)
        mistake_at(&s->mistake, declared, "\"%s\" is already named in \"%s\"", name,
                   earlier->declared.from.key);
    if (scope_failed(s))
        return NULL;
    symbol *made = make_room(s) ? malloc(sizeof *made + strlen(name) + 1) : NULL;
    if (!made) {
        mistake_at(&s->mistake, (token){0}, "out of memory");
        return NULL;
    }
    *made = (symbol){memcpy(made + 1, name, strlen(name) + 1), kind, NO_NODE, declared};
    s->symbol_count++;
    return *bucket_of(s->symbols, s->symbol_room, name) = made;
}

node scope_add_variable(scope *s, variable v)
{
    if (s->variable_count == MAX_VARIABLES)
        mistake_at(&s->mistake, v.declared, "there are more than the limit of %d variables",
                   MAX_VARIABLES);
    symbol *made = scope_add(s, v.name, SYMBOL_VALUE, v.declared);
    if (!made)
        return NO_NODE;
    v.name = made->name;
    s->variables[s->variable_count] = v;
    return made->value = graph_leaf(&s->graph, OP_VARIABLE, (double)s->variable_count++);
}

void scope_spell(scope *s, token name, const long *indices, size_t count, char out[FULL_NAME_SIZE])
{
    if (name.length > LONGEST_NAME)
        mistake_at(&s->mistake, name, "a name is longer than the limit of %d bytes", LONGEST_NAME);
    size_t length = name.length > LONGEST_NAME ? 0 : name.length;
    memcpy(out, name.at, length);
    out[length] = '\0';
    for (size_t k = 0; k < count; k++)
        length += (size_t)snprintf(out + length, FULL_NAME_SIZE - length, "%c%ld%s", k ? ',' : '[',
                                   indices[k], k + 1 == count ? "]" : "");
}
