#include "statement.h"

#include "derivative.h"

#include <clm/simd.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void statement_begin(statement *st, const clm_setup *setup)
{
    declare_definitions(&st->scope, source_of(setup, "define"));
    declare_variables(&st->scope, source_of(setup, "variables"));
}

void statement_end(statement *st, const clm_setup *setup, node objective)
{
    scope *s = &st->scope;
    st->demands.count =
        declare_constraints(s, source_of(setup, "subject_to"), &st->demands.relations);
    node *roots = malloc((st->demands.count + 1) * sizeof *roots);
    s->graph.full = s->graph.full || !roots;
    if (roots) {
        for (size_t i = 0; i < st->demands.count; i++)
            roots[i] = st->demands.relations[i].value;
        roots[st->demands.count] = objective;
        check_variables_are_used(s, roots, st->demands.count + 1);
    }
    free(roots);
    demands_compile(&st->demands, s);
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
    demands_free(&st->demands);
}

bool statement_has_start(const statement *st)
{
    for (size_t j = 0; j < st->scope.variable_count; j++)
        if (!isnan(st->scope.variables[j].start))
            return true;
    return false;
}

bool stated_init(stated *self, statement *st, clm_cpu cpu)
{
    *self =
        (stated){st, CLM_FOR_CPU(run_rows, cpu), program_frame(&st->demands.program, STRIP_ROWS),
                 .slopes = malloc((st->demands.slope_count + 1) * sizeof(double))};
    return self->frame && self->slopes;
}

void stated_free(stated *self)
{
    free(self->frame);
    free(self->slopes);
}

static const demands *demands_of(void *self) { return &((stated *)self)->statement->demands; }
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

static int is_integer(void *self, size_t j) { return scope_of(self)->variables[j].integer; }

static bool has_integer(void *self)
{
    for (size_t j = 0; j < stated_dimension(self); j++)
        if (is_integer(self, j))
            return true;
    return false;
}

static size_t count_constraints(void *self) { return demands_of(self)->count; }

static void describe_constraint(void *self, size_t i, clm_constraint *constraint)
{
    const relation *r = &demands_of(self)->relations[i];
    *constraint = (clm_constraint){demand_name(demands_of(self), i, ((stated *)self)->name),
                                   .lower = r->lower, .upper = r->upper, .linear = r->linear};
}

/* `jacobian` may be NULL. */
static void fill_jacobian(void *self, const double *x, double *values, double *jacobian)
{
    const stated *own = self;
    const demands *d = demands_of(self);
    own->run(&d->program, own->frame, &(row_job){x, NULL, 0, 1, values, own->slopes});
    for (size_t k = 0; jacobian && k < d->slope_count; k++)
        jacobian[d->places[k]] = own->slopes[k];
}

static void fill_values(void *self, const double *x, double *values)
{
    fill_jacobian(self, x, values, NULL);
}

const void *stated_extension(void *self, const char *name)
{
    static const clm_bounds bounds = {fill_bounds};
    static const clm_names names = {name_of};
    static const clm_integers integers = {is_integer};
    static const clm_constraints constraints = {count_constraints, describe_constraint, fill_values,
                                                fill_jacobian};
    if (strcmp(name, CLM_EXT_BOUNDS) == 0)
        return &bounds;
    if (strcmp(name, CLM_EXT_INTEGERS) == 0)
        return has_integer(self) ? &integers : NULL;
    if (strcmp(name, CLM_EXT_CONSTRAINTS) == 0)
        return count_constraints(self) > 0 ? &constraints : NULL;
    return strcmp(name, CLM_EXT_NAMES) == 0 ? &names : NULL;
}
