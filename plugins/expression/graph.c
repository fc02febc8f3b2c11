#include "graph.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Up to here, products are quicker than pow, and nearly as exact. */
enum { LARGEST_MULTIPLIED_POWER = 32 };

static const vertex NOTHING = {NAN, .op = OP_CONSTANT, .wild = true};

void graph_free(graph *g)
{
    free(g->nodes);
    free(g->buckets);
    *g = (graph){0};
}

vertex graph_at(const graph *g, node n) { return n == NO_NODE ? NOTHING : g->nodes[n]; }

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* The bucket that holds such a node, or the empty one where it belongs. */
static node *bucket_of(const graph *g, const vertex *v)
{
    uint64_t hash = bits_of(v->value) + v->op;
    for (size_t k = 0; k < 3; k++)
        hash = (hash ^ hash >> 32 ^ v->operands[k]) * 0x9E3779B97F4A7C15U;
    for (hash >>= 32;; hash++) {
        node *bucket = &g->buckets[hash & (2 * g->room - 1)];
        const vertex *held = &g->nodes[*bucket];
        if (*bucket == NO_NODE || (held->op == v->op && bits_of(held->value) == bits_of(v->value) &&
                                   memcmp(held->operands, v->operands, sizeof v->operands) == 0))
            return bucket;
    }
}

static bool grow(graph *g)
{
    const size_t room = g->room ? 2 * g->room : 64;
    vertex *nodes = realloc(g->nodes, room * sizeof *nodes);
    g->nodes = nodes ? nodes : g->nodes;
    node *buckets = nodes ? calloc(2 * room, sizeof *buckets) : NULL;
    if (!buckets)
        return false;
    free(g->buckets);
    *g = (graph){nodes, g->count ? g->count : 1, room, buckets, false};
    nodes[NO_NODE] = NOTHING;
    for (node n = 1; n < g->count; n++)
        *bucket_of(g, &nodes[n]) = n;
    return true;
}

static node intern(graph *g, vertex v)
{
    g->full = g->full || g->count == MAX_NODES || (g->count == g->room && !grow(g));
    if (g->full)
        return NO_NODE;
    node *bucket = bucket_of(g, &v);
    if (*bucket == NO_NODE) {
        g->nodes[g->count] = v;
        *bucket = (node)g->count++;
    }
    return *bucket;
}

node graph_leaf(graph *g, size_t op, double value)
{
    return intern(g, (vertex){value, .op = (uint8_t)op, .has_column = op == OP_COLUMN,
                              .wild = !isfinite(value)});
}

node graph_find(const graph *g, size_t op, node a)
{
    return *bucket_of(g, &(vertex){.operands = {a}, .op = (uint8_t)op});
}

/* NO_NODE if it takes pow. */
static node simple_power(graph *g, node base, double exponent)
{
    if (2 * exponent != floor(2 * exponent) || fabs(exponent) > LARGEST_MULTIPLIED_POWER)
        return NO_NODE;
    if (exponent < 0)
        return graph_binary(g, OP_DIVIDE, graph_constant(g, 1), simple_power(g, base, -exponent));
    if (exponent == 0)
        return graph_constant(g, 1);
    if (exponent <= 1)
        return exponent == 1 ? base : graph_unary(g, OP_SQRT, base);
    const double rest = fmod(exponent, 1) > 0 ? 0.5 : fmod(exponent, 2) > 0 ? 1 : exponent / 2;
    return graph_binary(g, OP_MULTIPLY, simple_power(g, base, exponent - rest),
                        simple_power(g, base, rest));
}

/* Something simpler with the same value, or NO_NODE. */
static node simplify(graph *g, size_t op, node a, node b, node c)
{
    const vertex left = graph_at(g, a), right = graph_at(g, b);
    switch (op) {
    case OP_ADD:
    case OP_SUBTRACT:
        if (right.op == OP_NEGATE)
            return graph_binary(g, op == OP_ADD ? OP_SUBTRACT : OP_ADD, a, right.operands[0]);
        if (graph_equals(g, a, 0))
            return op == OP_ADD ? b : graph_unary(g, OP_NEGATE, b);
        return graph_equals(g, b, 0) ? a : NO_NODE;
    case OP_MULTIPLY:
        if (graph_equals(g, a, -1))
            return graph_unary(g, OP_NEGATE, b);
        return graph_equals(g, a, 1) ? b : graph_equals(g, b, 1) ? a : NO_NODE;
    case OP_DIVIDE:
        return graph_equals(g, b, 1) ? a : NO_NODE;
    case OP_NEGATE:
        return left.op == OP_NEGATE ? left.operands[0] : NO_NODE;
    case OP_SELECT:
        return left.op != OP_CONSTANT ? NO_NODE : left.value != 0 ? b : c;
    case OP_POW:
        if (graph_equals(g, a, M_E))
            return graph_unary(g, OP_EXP, b);
        return right.op == OP_CONSTANT ? simple_power(g, a, right.value) : NO_NODE;
    default:
        return NO_NODE;
    }
}

node graph_make(graph *g, size_t op, node a, node b, node c)
{
    if (g->full)
        return NO_NODE;
    vertex made = {.operands = {a, b, c}, .op = (uint8_t)op, .wild = !operations[op].tame};
    made.has_call = op >= OP_LESS;
    bool constant = true;
    for (size_t k = 0; k < operations[op].arity; k++) {
        constant = constant && graph_is_constant(g, made.operands[k]);
        const vertex operand = graph_at(g, made.operands[k]);
        made.wild = made.wild || operand.wild;
        made.has_call = made.has_call || operand.has_call;
        made.has_column = made.has_column || operand.has_column;
    }
    if (constant)
        return graph_constant(g, operation_apply(op, graph_at(g, a).value, graph_at(g, b).value,
                                                 graph_at(g, c).value));
    const node simpler = simplify(g, op, a, b, c);
    return simpler != NO_NODE ? simpler : intern(g, made);
}

void graph_count_uses(const graph *g, const node *roots, size_t count, uint32_t *uses)
{
    for (size_t i = 0; i < count; i++)
        uses[roots[i]]++;
    for (size_t n = g->count; n-- > 0;)
        for (size_t k = 0; uses[n] && k < operations[g->nodes[n].op].arity; k++)
            uses[g->nodes[n].operands[k]]++;
}

void graph_evaluate(const graph *g, node last, const double *x, const double *row, double *values)
{
    for (node n = 0; n <= last; n++) {
        const vertex *v = &g->nodes[n];
        values[n] = v->op == OP_CONSTANT   ? v->value
                    : v->op == OP_VARIABLE ? x[(size_t)v->value]
                    : v->op == OP_COLUMN
                        ? row[(size_t)v->value]
                        : operation_apply(v->op, values[v->operands[0]], values[v->operands[1]],
                                          values[v->operands[2]]);
    }
}
