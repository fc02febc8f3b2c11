/* Formulas as one graph of operations, in which equal subexpressions are one node and constants are
 * worked out. A node's operands come before it, so every pass over the graph is a plain loop. */
#pragma once

#include "operations.h"

#include <stdint.h>

/* With those of the derivatives. */
#define MAX_NODES 4000000

/* A place in the graph. The first holds NaN, and is what every call gives after a failure. */
typedef uint32_t node;
#define NO_NODE 0

typedef struct vertex {
    double value; /* of a constant; or the index of a variable or a column */
    node operands[3];
    uint8_t op;
    bool has_column;
    bool has_call; /* a function or a condition, which may jump where no derivative shows it */
    bool wild;     /* it may be infinite or NaN at an ordinary point */
} vertex;

/* Starts as {0}. */
typedef struct graph {
    vertex *nodes;
    size_t count, room;
    node *buckets; /* twice `room` */
    bool full;     /* past MAX_NODES, or out of memory */
} graph;

void graph_free(graph *g);

/* A constant, a variable or a column. */
node graph_leaf(graph *g, size_t op, double value);
static inline node graph_constant(graph *g, double value)
{
    return graph_leaf(g, OP_CONSTANT, value);
}

/* Operands that the operation lacks are NO_NODE. */
node graph_make(graph *g, size_t op, node a, node b, node c);
static inline node graph_unary(graph *g, size_t op, node a)
{
    return graph_make(g, op, a, NO_NODE, NO_NODE);
}
static inline node graph_binary(graph *g, size_t op, node a, node b)
{
    return graph_make(g, op, a, b, NO_NODE);
}

/* The node of that function of `a`, or NO_NODE if it has not been made. */
node graph_find(const graph *g, size_t op, node a);

/* By value, since the nodes move as the graph grows. */
vertex graph_at(const graph *g, node n);
static inline bool graph_is_constant(const graph *g, node n)
{
    return graph_at(g, n).op == OP_CONSTANT;
}
static inline bool graph_equals(const graph *g, node n, double value)
{
    return graph_is_constant(g, n) && graph_at(g, n).value == value;
}

/* Adds one to `uses` for each root, and for each use of a node by one that the roots need. */
void graph_count_uses(const graph *g, const node *roots, size_t count, uint32_t *uses);

/* The definition of a formula's value: fills `values` for the nodes up to `last`. */
void graph_evaluate(const graph *g, node last, const double *x, const double *row, double *values);
