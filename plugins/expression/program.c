#include "program.h"

#include <stdlib.h>

/* An entry for each node, but for `spare`. */
typedef struct compiler {
    const graph *graph;
    program *program;
    uint32_t *uses;  /* that have yet to be compiled */
    uint32_t *place; /* its register + 1, or 0 while it has none */
    uint32_t *spare; /* free registers */
    size_t spare_count;
} compiler;

/* One root, with its place in the order of work. */
typedef struct output {
    node after, root;
    uint32_t index;
} output;

static uint32_t take_register(compiler *c, node n)
{
    c->place[n] = 1 + (c->spare_count ? c->spare[--c->spare_count] : c->program->registers++);
    return c->place[n] - 1;
}

static uint32_t use(compiler *c, node n)
{
    if (--c->uses[n] == 0 && !graph_is_constant(c->graph, n))
        c->spare[c->spare_count++] = c->place[n] - 1;
    return c->place[n] - 1;
}

/* The code for a node and what it reads. A product that only a sum uses becomes part of the sum. */
static size_t plan(const compiler *c, node n, uint32_t *code, node reads[3])
{
    const vertex v = graph_at(c->graph, n);
    *code = v.op;
    for (size_t k = 0; k < 3; k++)
        reads[k] = v.operands[k];
    for (size_t k = 2; k-- > 0 && (v.op == OP_ADD || v.op == OP_SUBTRACT);) {
        const node term = v.operands[k];
        const vertex product = graph_at(c->graph, term);
        if (product.op != OP_MULTIPLY || c->uses[term] > 1 || c->place[term])
            continue;
        *code = v.op == OP_ADD ? CODE_MULTIPLY_ADD
                : k == 0       ? CODE_MULTIPLY_SUBTRACT
                               : CODE_SUBTRACT_PRODUCT;
        reads[0] = product.operands[0];
        reads[1] = product.operands[1];
        reads[2] = v.operands[1 - k];
        return 3;
    }
    return operations[v.op].arity;
}

static void emit(compiler *c, node n, uint32_t code, const node *reads, size_t count)
{
    uint32_t from[3] = {0};
    for (size_t k = 0; k < count; k++)
        from[k] = use(c, reads[k]);
    if (count == 0)
        from[0] = (uint32_t)graph_at(c->graph, n).value;
    if (code == OP_SIN || code == OP_COS) {
        const node other = graph_find(c->graph, code == OP_SIN ? OP_COS : OP_SIN, reads[0]);
        if (other != NO_NODE && c->uses[other] > 0) {
            use(c, reads[0]);
            from[1] = take_register(c, code == OP_COS ? n : other);
            n = code == OP_SIN ? n : other;
            code = CODE_SINE_AND_COSINE;
        }
    }
    c->program->code[c->program->length++] =
        (instruction){code, take_register(c, n), from[0], from[1], from[2]};
}

/* Depth first, the oldest operand first, on a stack of our own since a sum is as deep as it is
 * long. */
static void compute(compiler *c, node root, node *stack)
{
    size_t depth = 0;
    for (stack[depth++] = root; depth > 0;) {
        const node n = stack[depth - 1];
        uint32_t code;
        node reads[3], missing = n;
        const size_t count = plan(c, n, &code, reads);
        for (size_t k = 0; k < count && !c->place[n]; k++)
            missing = !c->place[reads[k]] && reads[k] < missing ? reads[k] : missing;
        if (missing != n) {
            stack[depth++] = missing;
            continue;
        }
        if (!c->place[n])
            emit(c, n, code, reads, count);
        depth--;
    }
}

static int earlier(const void *a, const void *b)
{
    const output *p = a, *q = b;
    return p->after != q->after ? (p->after > q->after) - (p->after < q->after)
                                : (p->index > q->index) - (p->index < q->index);
}

/* A slope is due as soon as the values have all that it needs. Its operands are then still in the
 * cache, and few registers are alive at once, however long a sum is. */
static void order_outputs(const graph *g, const node *roots, size_t count, size_t values,
                          node *after, output *outputs)
{
    graph_count_uses(g, roots, values, after);
    for (node n = 0; n < g->count; n++) {
        const vertex *v = &g->nodes[n];
        after[n] = after[n] && v->op != OP_CONSTANT && v->op != OP_VARIABLE ? n : 0;
        for (size_t k = 0; k < operations[v->op].arity; k++)
            after[n] = after[v->operands[k]] > after[n] ? after[v->operands[k]] : after[n];
    }
    for (size_t i = 0; i < count; i++)
        outputs[i] = (output){after[roots[i]], roots[i], (uint32_t)i};
    qsort(outputs, count, sizeof *outputs, earlier);
}

static void write_code(compiler *c, const output *outputs, size_t count, size_t values,
                       const node *after, node *stack)
{
    const graph *g = c->graph;
    program *p = c->program;
    for (node n = 0; n < g->count; n++)
        if (c->uses[n] > 0 && graph_is_constant(g, n))
            p->constants[take_register(c, n)] = g->nodes[n].value;
    p->constant_count = p->registers;
    node next = 1;
    for (const output *o = outputs; o < outputs + count; o++) {
        /* Products wait for their users, with which they may merge. */
        for (; next <= o->after; next++)
            if (after[next] == next && c->uses[next] > 0 && g->nodes[next].op != OP_MULTIPLY)
                compute(c, next, stack);
        compute(c, o->root, stack);
        const bool value = o->index < values;
        p->code[p->length++] = (instruction){value ? CODE_PUT_VALUE : CODE_PUT_SLOPE,
                                             o->index - (value ? 0 : values), .a = use(c, o->root)};
    }
}

bool program_compile(program *p, const graph *g, const node *roots, size_t count, size_t values)
{
    *p = (program){.code = malloc((g->count + count) * sizeof(instruction)),
                   .constants = malloc(g->count * sizeof(double))};
    uint32_t *work = calloc(5 * g->count, sizeof *work);
    output *outputs = malloc((count + 1) * sizeof *outputs);
    const bool room = p->code && p->constants && work && outputs;
    if (room) {
        compiler c = {g, p, work, work + g->count, work + 2 * g->count, 0};
        node *after = work + 3 * g->count, *stack = work + 4 * g->count;
        graph_count_uses(g, roots, count, c.uses);
        order_outputs(g, roots, count, values, after, outputs);
        write_code(&c, outputs, count, values, after, stack);
    }
    free(work);
    free(outputs);
    return room;
}

void program_free(program *p)
{
    free(p->code);
    free(p->constants);
    *p = (program){0};
}

double *program_frame(const program *p, size_t width)
{
    const size_t size = (p->registers + 1) * width;
    double *frame = aligned_alloc(64, size * sizeof *frame);
    for (size_t i = 0; frame && i < size; i++)
        frame[i] = i / width < p->constant_count ? p->constants[i / width] : 0;
    return frame;
}
