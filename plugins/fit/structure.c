#include "structure.h"

#include <stdlib.h>

enum { CONSTANT, LINEAR, NONLINEAR };
enum { NO_PART = 0, SHARED = UINT32_MAX };

static uint8_t larger(uint8_t a, uint8_t b) { return a > b ? a : b; }

/* Of the residual, in the parameters that are marked as linear. */
static uint8_t degree(const structure *s, const model *m, uint8_t *degrees)
{
    for (node n = 0; n <= m->residual; n++) {
        const vertex v = graph_at(model_graph(m), n);
        const uint8_t a = degrees[v.operands[0]], b = degrees[v.operands[1]],
                      c = degrees[v.operands[2]];
        if (v.op == OP_VARIABLE)
            degrees[n] = s->parameters[(size_t)v.value].linear ? LINEAR : CONSTANT;
        else if (v.op == OP_ADD || v.op == OP_SUBTRACT || v.op == OP_NEGATE)
            degrees[n] = larger(a, b);
        else if (v.op == OP_MULTIPLY)
            degrees[n] = a && b ? NONLINEAR : larger(a, b);
        else if (v.op == OP_DIVIDE)
            degrees[n] = b ? NONLINEAR : a;
        else if (v.op == OP_SELECT)
            degrees[n] = a ? NONLINEAR : larger(b, c);
        else
            degrees[n] = a || b ? NONLINEAR : CONSTANT;
    }
    return degrees[m->residual];
}

/* Appends the parameters under a node that have not been seen, and returns the new count. */
static size_t collect(const model *m, node n, uint8_t *seen, size_t *list, size_t count)
{
    if (seen[n] || !(m->depends[n] & HAS_PARAMETER))
        return count;
    seen[n] = 1;
    const vertex v = graph_at(model_graph(m), n);
    if (v.op == OP_VARIABLE)
        list[count++] = (size_t)v.value;
    for (size_t k = 0; k < operations[v.op].arity; k++)
        count = collect(m, v.operands[k], seen, list, count);
    return count;
}

static void mark_term(structure *s, const model *m, node term, uint8_t *seen)
{
    size_t list[CLM_MAX_PARAMETERS];
    const size_t count = collect(m, term, memset(seen, 0, m->node_count), list, 0);
    /* A hash of the set. If two sets collide, their parts are merely drawn anew together. */
    uint32_t part = 1;
    for (size_t i = 0; i < count; i++)
        part += s->parameters[list[i]].linear
                    ? 0
                    : (list[i] + 1) * (list[i] + 7) * 2654435761U >> 12 & 0xFFFFF;
    for (size_t i = 0; i < count; i++) {
        uint32_t *own = &s->parameters[list[i]].part;
        *own = *own == NO_PART || *own == part ? part : SHARED;
    }
}

static void mark_terms(structure *s, const model *m, node n, uint8_t *seen, uint8_t *split)
{
    if (split[n]++)
        return;
    const vertex v = graph_at(model_graph(m), n);
    if (v.op != OP_ADD && v.op != OP_SUBTRACT && v.op != OP_NEGATE) {
        mark_term(s, m, n, seen);
        return;
    }
    for (size_t k = 0; k < operations[v.op].arity; k++)
        mark_terms(s, m, v.operands[k], seen, split);
}

/* Looks past a common factor, as in a*(f + g). */
static node sum_within(const model *m, node n)
{
    const vertex v = graph_at(model_graph(m), n);
    if (v.op != OP_MULTIPLY && v.op != OP_DIVIDE)
        return n;
    if (!(m->depends[v.operands[1]] & HAS_DATA))
        return sum_within(m, v.operands[0]);
    return v.op == OP_MULTIPLY && !(m->depends[v.operands[0]] & HAS_DATA)
               ? sum_within(m, v.operands[1])
               : n;
}

bool structure_find(structure *s, const model *m)
{
    uint8_t *marks = calloc(2, m->node_count);
    if (!marks)
        return false;
    *s = (structure){0};
    size_t count = collect(m, m->residual, marks, s->order, 0);
    memset(marks, 0, m->node_count);
    for (size_t i = 0; i < count; i++) {
        const variable *v = model_variable(m, s->order[i]);
        s->parameters[s->order[i]].linear = v->lower < v->upper && !v->integer;
        s->parameters[s->order[i]].linear &= degree(s, m, marks) == LINEAR;
    }
    const node whole = m->roots[SIDE_FITTED], inner = sum_within(m, whole);
    const size_t op = graph_at(model_graph(m), inner).op;
    mark_terms(s, m, op == OP_ADD || op == OP_SUBTRACT ? inner : whole, marks,
               marks + m->node_count);
    for (size_t j = 0; j < m->dimension; j++) {
        uint32_t *part = &s->parameters[j].part;
        *part = *part == NO_PART || *part == SHARED ? SHARED - 1 - (uint32_t)j : *part;
        size_t place = 0;
        while (place < count && s->order[place] != j)
            place++;
        s->order[place] = j;
        count += place == count;
    }
    free(marks);
    return true;
}
