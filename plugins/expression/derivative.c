#include "derivative.h"

#include "parser.h"

#include <math.h>
#include <stdlib.h>

/* A node's value is `scale` times that of `rest`. */
typedef struct scaled {
    double scale;
    node rest;
} scaled;

static scaled peel(graph *g, node n)
{
    const vertex v = graph_at(g, n);
    if (v.op == OP_CONSTANT && !v.wild)
        return (scaled){v.value, graph_constant(g, 1)};
    if (v.op == OP_NEGATE)
        return (scaled){-1, v.operands[0]};
    const vertex factor = graph_at(g, v.operands[0]);
    if (v.op == OP_MULTIPLY && factor.op == OP_CONSTANT && !factor.wild)
        return (scaled){factor.value, v.operands[1]};
    return (scaled){1, n};
}

/* A link of the chain rule. Constant factors gather in front, where they merge with a sum. A factor
 * of 0 wins over one that is not finite: so a branch that is not taken adds nothing, and nor does
 * exp(x) in 1/(1 + exp(x)) where it overflows. */
static node times(graph *g, node a, node b)
{
    const scaled left = peel(g, a), right = peel(g, b);
    const double scale = left.scale * right.scale;
    if (left.scale == 0 || right.scale == 0)
        return graph_constant(g, 0);
    if (!isnormal(scale))
        return graph_binary(g, OP_CHAIN, a, b);
    const bool plain = graph_equals(g, left.rest, 1) || graph_equals(g, right.rest, 1) ||
                       !(graph_at(g, left.rest).wild || graph_at(g, right.rest).wild);
    const node product = graph_binary(g, plain ? OP_MULTIPLY : OP_CHAIN, left.rest, right.rest);
    return graph_binary(g, OP_MULTIPLY, graph_constant(g, scale), product);
}

/* What node n, whose own derivative is `adjoint`, adds to that of its operand k. */
static node contribution(scope *s, node n, node adjoint, size_t k)
{
    graph *g = &s->graph;
    const vertex v = graph_at(g, n);
    const node zero = graph_constant(g, 0);
    if (v.op == OP_ADD)
        return adjoint;
    if (v.op == OP_SELECT)
        return k == 0 ? zero
                      : graph_make(g, OP_SELECT, v.operands[0], k == 1 ? adjoint : zero,
                                   k == 1 ? zero : adjoint);
    if (v.op == OP_MULTIPLY && v.operands[0] == v.operands[1])
        return k == 0 ? times(g, graph_constant(g, 2), times(g, adjoint, v.operands[0])) : zero;
    return times(g, adjoint, parse_rule(s, operations[v.op].slopes[k], v.operands, n));
}

void differentiate(scope *s, node root, node *slopes)
{
    graph *g = &s->graph;
    const node zero = graph_constant(g, 0);
    for (size_t j = 0; j < s->variable_count; j++)
        slopes[j] = zero;
    node *adjoints = calloc(root + 1, sizeof *adjoints);
    g->full = g->full || !adjoints;
    if (adjoints)
        adjoints[root] = graph_constant(g, 1);
    for (node n = root; n > 0 && adjoints && !g->full; n--) {
        if (adjoints[n] == NO_NODE || adjoints[n] == zero)
            continue;
        const vertex v = graph_at(g, n);
        if (v.op == OP_VARIABLE)
            slopes[(size_t)v.value] = adjoints[n];
        for (size_t k = 0; k < operations[v.op].arity; k++) {
            node *sum = &adjoints[v.operands[k]];
            if (graph_at(g, v.operands[k]).op == OP_COLUMN || graph_is_constant(g, v.operands[k]))
                continue;
            const node term = contribution(s, n, adjoints[n], k);
            *sum = *sum == NO_NODE ? term : graph_binary(g, OP_ADD, *sum, term);
        }
    }
    free(adjoints);
}
