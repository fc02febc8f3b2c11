/* The lines of an input are `define`, `variables`, `minimize` and `subject_to`. */
#include "formulas.h"

#include "base/cpu.h"
#include "declarations.h"
#include "derivative.h"
#include "native.h"
#include "parser.h"

#include <clm/simd.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Inputs come this near to the limit on work, so that none takes long. */
enum { TOKENS_ALLOWED = 20000, MOST_VARIABLES = 200 };

static bool same(double a, double b) { return a == b || (isnan(a) && isnan(b)); }

/* Whether the portable kernel must round as graph_evaluate does. */
static bool rounds_alike(const graph *g)
{
    for (size_t n = 0; n < g->count; n++)
        if (g->nodes[n].op >= OP_MIN && g->nodes[n].op < OP_OTHERS)
            return false;
#ifdef __x86_64__
    return true;
#else
    return false;
#endif
}

static bool native_agrees(const program *p, double *frame, const double *block, size_t n)
{
    static double out[2][(MOST_VARIABLES + 1) * CLM_LANES];
    clm_cpu cpu;
    error err;
    native made = cpu_choose(&cpu, &err) ? native_compile(p, cpu) : (native){0};
    if (!made.code)
        return true;
    CLM_FOR_CPU(run_points, CLM_CPU_AVX2)(p, frame, block, out[0], out[0] + CLM_LANES);
    native_run(&made, frame, block, out[1], out[1] + CLM_LANES);
    native_free(&made);
    for (size_t i = 0; i < (n + 1) * CLM_LANES; i++)
        if (!same(out[0][i], out[1][i]))
            return false;
    return true;
}

static const char *check_program(const graph *g, const node *roots, size_t n)
{
    static double x[MOST_VARIABLES], row[MOST_VARIABLES + 1];
    static double block[MOST_VARIABLES * CLM_LANES], out[(MOST_VARIABLES + 1) * CLM_LANES];
    for (size_t i = 0; i < n * CLM_LANES; i++)
        block[i] = x[i / CLM_LANES] = sin((double)(i - i % CLM_LANES) + 1);
    program p;
    program_compile(&p, g, roots, n + 1, 1);
    double *narrow = program_frame(&p, CLM_LANES), *wide = program_frame(&p, STRIP_ROWS);
    double *values = malloc(g->count * sizeof *values);
    run_points_portable(&p, narrow, block, out, out + CLM_LANES);
    run_rows_portable(&p, wide, &(row_job){x, NULL, 0, 1, row, row + 1});
    graph_evaluate(g, (node)g->count - 1, x, NULL, values);
    const char *broken = NULL;
    const bool exact = rounds_alike(g);
    for (size_t k = 0; k <= n; k++)
        if (exact && !(same(row[k], values[roots[k]]) && same(row[k], out[k * CLM_LANES + 5])))
            broken = "a compiled formula gives what its graph does";
    for (size_t i = 0; i < n * CLM_LANES; i++)
        block[i] = round(4 * sin((double)(i * i))) / 3;
    if (!native_agrees(&p, narrow, block, n))
        broken = "machine code gives what its program does";
    free(values);
    free(wide);
    free(narrow);
    program_free(&p);
    return broken;
}

static source next_line(char **rest, const char *key)
{
    const char *line = strsep(rest, "\n");
    return (source){key, line && *line ? line : NULL};
}

const char *check_formula(const char *bytes, size_t size)
{
    char *text = strndup(size ? bytes : "", size), *rest = text;
    scope s = {.tokens_read = MAX_TOKENS - TOKENS_ALLOWED, .implicit = true};
    declare_definitions(&s, next_line(&rest, "define"));
    declare_variables(&s, next_line(&rest, "variables"));
    const source objective = next_line(&rest, "minimize");
    node roots[MOST_VARIABLES + 1] = {objective.text ? parse_source(&s, objective) : NO_NODE};
    relation *constraints;
    declare_constraints(&s, next_line(&rest, "subject_to"), &constraints);
    const char *broken = NULL;
    if (scope_failed(&s)) {
        const char *end = s.mistake.message + strlen(s.mistake.message);
        broken = s.mistake.key && end[-1] == '^' ? NULL : "a mistake has its key and a mark";
    } else if (objective.text && s.variable_count <= MOST_VARIABLES) {
        differentiate(&s, roots[0], roots + 1);
        broken = scope_failed(&s) ? "every formula has derivatives"
                                  : check_program(&s.graph, roots, s.variable_count);
    }
    free(constraints);
    scope_free(&s);
    free(text);
    return broken;
}
