#include "statement.h"

#include "derivative.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void statement_begin(statement *st, const clm_setup *setup)
{
    declare_definitions(&st->scope, source_of(setup, "define"));
    declare_variables(&st->scope, source_of(setup, "variables"));
}

static void refuse_what_the_host_lacks(statement *st, const clm_setup *setup)
{
    scope *s = &st->scope;
    if (st->constraint_count > 0)
        mistake_at(&s->mistake, token_first(source_of(setup, "subject_to")),
                   "this release cannot search under constraints; add a penalty to the formula");
    for (size_t j = 0; j < s->variable_count; j++)
        if (s->variables[j].integer)
            mistake_at(&s->mistake, s->variables[j].declared,
                       "this release has no integer variables; use round(%s) in the formula",
                       s->variables[j].name);
}

void statement_end(statement *st, const clm_setup *setup, node objective)
{
    scope *s = &st->scope;
    st->constraint_count = declare_constraints(s, source_of(setup, "subject_to"), &st->constraints);
    node *roots = malloc((st->constraint_count + 1) * sizeof *roots);
    s->graph.full = s->graph.full || !roots;
    if (roots) {
        for (size_t i = 0; i < st->constraint_count; i++)
            roots[i] = st->constraints[i].value;
        roots[st->constraint_count] = objective;
        check_variables_are_used(s, roots, st->constraint_count + 1);
    }
    free(roots);
    refuse_what_the_host_lacks(st, setup);
}

void statement_compile(statement *st, node value, program *p)
{
    scope *s = &st->scope;
    node *roots = scope_failed(s) ? NULL : malloc((s->variable_count + 1) * sizeof *roots);
    if (roots) {
        roots[0] = value;
        differentiate(s, value, roots + 1);
    }
    if (!roots || scope_failed(s) ||
        !program_compile(p, &s->graph, roots, s->variable_count + 1, 1))
        s->graph.full = true;
    free(roots);
}

bool statement_is_sound(statement *st, const clm_setup *setup)
{
    if (!scope_failed(&st->scope))
        return true;
    setup->fail(setup, st->scope.mistake.key, "%s", st->scope.mistake.message);
    return false;
}

void statement_free(statement *st)
{
    scope_free(&st->scope);
    free(st->constraints);
}

bool statement_has_start(const statement *st)
{
    for (size_t j = 0; j < st->scope.variable_count; j++)
        if (!isnan(st->scope.variables[j].start))
            return true;
    return false;
}

static const scope *scope_of(void *self) { return &((stated *)self)->statement->scope; }

size_t stated_dimension(void *self) { return scope_of(self)->variable_count; }

static void fill_bounds(void *self, double *lower, double *upper)
{
    const scope *s = scope_of(self);
    for (size_t j = 0; j < s->variable_count; j++) {
        lower[j] = s->variables[j].lower;
        upper[j] = s->variables[j].upper;
    }
}

static const char *name_of(void *self, size_t j) { return scope_of(self)->variables[j].name; }

const void *stated_extension(void *self, const char *name)
{
    (void)self;
    static const clm_bounds bounds = {fill_bounds};
    static const clm_names names = {name_of};
    if (strcmp(name, CLM_EXT_BOUNDS) == 0)
        return &bounds;
    return strcmp(name, CLM_EXT_NAMES) == 0 ? &names : NULL;
}
