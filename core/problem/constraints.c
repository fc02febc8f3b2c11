#include "problem/constraints.h"

#include "problem/bounds.h"

#include <string.h>

static bool read_one(const problem *p, size_t i, constraint *c, pool *memory, const char *plugin,
                     error *err)
{
    clm_constraint given = {.lower = -INFINITY, .upper = 0};
    if (p->constraint_hooks->describe)
        p->constraint_hooks->describe(p->instances[0][0], i, &given);
    const double low = given.lower, high = given.upper;
    *c = (constraint){given.name && *given.name ? pool_print(memory, "%s", given.name) : NULL,
                      low <= -NO_BOUND && high > -NO_BOUND ? -INFINITY : low,
                      high >= NO_BOUND && low < NO_BOUND ? INFINITY : high, given.linear != 0,
                      given.keep_feasible != 0};
    if (!(low <= high && low < INFINITY && high > -INFINITY))
        return fail(err, "%s gives constraint %zu the impossible limits %g and %g", plugin, i + 1,
                    low, high);
    return !(c->guarded && low == high) ||
           fail(err, "%s asks to keep constraint %zu feasible, which no equality can be", plugin,
                i + 1);
}

bool constraints_read(problem *p, const config *c, const char *plugin, error *err)
{
    const clm_constraints *hooks = problem_extension(p, CLM_EXT_CONSTRAINTS);
    if (hooks && (!hooks->count || !hooks->values))
        return fail(err, "%s lacks the \"%s\" hook of its extension " CLM_EXT_CONSTRAINTS, plugin,
                    hooks->count ? "values" : "count");
    const size_t count = hooks ? hooks->count(p->instances[0][0]) : 0;
    if (count == 0)
        return true;
    if (count > MAX_CONSTRAINTS || (double)count * (double)p->dimension > MAX_JACOBIAN_ENTRIES)
        return fail(err,
                    "%s has %zu constraints on %zu variables, but the limits are %d constraints, "
                    "and %.0f for the product of both numbers",
                    plugin, count, p->dimension, MAX_CONSTRAINTS, MAX_JACOBIAN_ENTRIES);

    pool *memory = c->entries.memory;
    constraint *list = pool_take(memory, count, sizeof *list);
    p->spare_values = pool_take(memory, count, sizeof(double));
    if (!pool_sufficed(memory, err))
        return false;
    p->constraint_hooks = hooks;
    for (size_t i = 0; i < count; i++)
        if (!read_one(p, i, &list[i], memory, plugin, err))
            return false;
    p->constraint_count = count;
    p->constraints = list;
    return true;
}

double constraints_maxcv(const problem *p, const double *values)
{
    double largest = 0;
    for (size_t i = 0; i < p->constraint_count; i++) {
        const double violation = constraint_violation(&p->constraints[i], values[i]);
        largest = violation > largest ? violation : largest;
    }
    return largest;
}

bool constraints_bar(const problem *p, const double *values)
{
    for (size_t i = 0; i < p->constraint_count; i++)
        if (p->constraints[i].guarded && constraint_violation(&p->constraints[i], values[i]) > 0)
            return true;
    return false;
}

void constraints_call(const problem *p, void *self, const double *x, double *values,
                      double *jacobian)
{
    /* So that a value which the hook leaves unwritten shows. */
    for (size_t i = 0; i < p->constraint_count; i++)
        values[i] = NAN;
    if (!jacobian) {
        p->constraint_hooks->values(self, x, values);
        return;
    }
    memset(jacobian, 0, p->constraint_count * p->dimension * sizeof *jacobian);
    p->constraint_hooks->jacobian(self, x, values, jacobian);
}

const char *constraint_label(const problem *p, size_t i, char room[CONSTRAINT_LABEL_SIZE])
{
    snprintf(room, CONSTRAINT_LABEL_SIZE, "constraint %zu", i + 1);
    return p->constraints[i].name ? p->constraints[i].name : room;
}
