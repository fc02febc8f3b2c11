/* All that the formulas of one problem share: the graph, the names, and the first mistake. */
#pragma once

#include "graph.h"
#include "lexer.h"

#define MAX_VARIABLES 100000
#define MAX_INDICES 3
/* A name with its indices, such as "x[3,1]". */
#define FULL_NAME_SIZE (LONGEST_NAME + 12 * MAX_INDICES + 2)

typedef enum symbol_kind {
    SYMBOL_VALUE,      /* a variable, an element of a list, or a definition that has been read */
    SYMBOL_INDEXED,    /* it has elements, which are symbols of their own */
    SYMBOL_DEFINITION, /* not read yet; one with arguments is read anew at each use */
    SYMBOL_READING
} symbol_kind;

typedef struct symbol {
    char *name;
    symbol_kind kind;
    node value;
    token declared;
} symbol;

typedef struct variable {
    const char *name;
    token declared;      /* or first used */
    double lower, upper; /* infinite if there is none */
    double start;        /* NaN if there is none */
    bool integer;
} variable;

/* Starts as {0}, but for the last three. */
typedef struct scope {
    graph graph;
    mistake mistake;
    variable *variables;
    size_t variable_count;
    symbol **symbols; /* a hash table */
    size_t symbol_count, symbol_room;
    size_t tokens_read;
    bool has_bare_e; /* the constant e was read, and not as the base of a power */

    bool implicit; /* a name that means nothing else is a new variable */
    /* The column that a name or a label means, or NO_NODE. NULL if there is no table. */
    node (*column)(struct scope *s, token name);
    void *table;
} scope;

void scope_free(scope *s);

/* True after any mistake. A graph that has grown past its limit becomes one here. */
bool scope_failed(scope *s);

/* NULL if there is none. A symbol stays where it is. */
symbol *scope_find(const scope *s, const char *name);
/* NULL after a mistake, which a name that is taken is. */
symbol *scope_add(scope *s, const char *name, symbol_kind kind, token declared);
node scope_add_variable(scope *s, variable v);

/* Spells a name and its `count` indices, as symbols are named. */
void scope_spell(scope *s, token name, const long *indices, size_t count, char out[FULL_NAME_SIZE]);
