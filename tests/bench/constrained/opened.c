#include "opened.h"

#include "problem/constraints.h"
#include "problem/draw.h"

task *opened_load(const char *plugin, const char *const *keys, size_t count)
{
    task_request request = {.plugin = plugin, .threads = "1"};
    while (request.override_count < count && request.override_count < MAX_OVERRIDES)
        request.overrides[request.override_count++] = *keys++;
    error err;
    task *t = task_load(&request, &err);
    if (!t)
        fprintf(stderr, "%s\n", err.message);
    return t;
}

void opened_close(task *t) { task_destroy(t); }

size_t opened_dimension(const task *t) { return t->problem.dimension; }

size_t opened_constraints(const task *t) { return t->problem.constraint_count; }

void opened_limits(const task *t, double *variables, double *constraints)
{
    const problem *p = &t->problem;
    for (size_t j = 0; j < p->dimension; j++) {
        variables[j] = p->lower[j];
        variables[p->dimension + j] = p->upper[j];
        variables[2 * p->dimension + j] = p->integer && p->integer[j];
    }
    for (size_t i = 0; i < p->constraint_count; i++) {
        constraints[i] = p->constraints[i].lower;
        constraints[p->constraint_count + i] = p->constraints[i].upper;
    }
}

void opened_draw(const task *t, uint64_t seed, uint64_t number, double *x)
{
    rng stream = rng_stream(seed, RNG_START, number);
    problem_draw(&t->problem, 0, &stream, 0, x);
}

double opened_evaluate(const task *t, const double *x, double *values, double *g, double *jacobian)
{
    const problem *p = &t->problem;
    void *self = p->instances[0][0];
    if (p->constraint_count)
        constraints_call(p, self, x, values, jacobian);
    return g ? p->plugin->gradient(self, x, g) : p->plugin->energy(self, x);
}
