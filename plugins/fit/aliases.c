#include "aliases.h"

#include <math.h>
#include <stdlib.h>

/* Of each node up to `last`: by how much it differs between the nearest rows. */
static void take_steps(const model *m, node last, const double *x, double *room)
{
    double row[MAX_COLUMNS];
    for (size_t k = 0; k < m->data.column_count; k++)
        row[k] = m->data.columns[k][m->axis_pair[0]];
    graph_evaluate(model_graph(m), last, x, row, room + m->node_count);
    row[m->axis] = m->data.columns[m->axis][m->axis_pair[1]];
    graph_evaluate(model_graph(m), last, x, row, room);
    for (node n = 0; n <= last; n++)
        room[n] -= room[m->node_count + n];
}

static bool is_too_fast(double step) { return fabs(step) > M_PI * (1 + 1e-9); }

/* Whether it has a frequency to fit, on which the user has set no terms. */
static bool is_watched(aliases *a, node phase, const double *start, double *room)
{
    const model *m = a->model;
    double x[CLM_MAX_PARAMETERS];
    for (size_t j = 0; j < m->dimension; j++)
        x[j] = start ? start[j] : 1.5;
    take_steps(m, phase, x, room);
    const double step = room[phase];
    bool fitted = false, left_open = true;
    for (size_t j = 0; j < m->dimension; j++) {
        const variable *v = model_variable(m, j);
        const double held = x[j];
        x[j] = 1.5 * held + 0.25;
        take_steps(m, phase, x, room);
        x[j] = held;
        if (!(fabs(room[phase] - step) > 1e-4 * fabs(step)))
            continue;
        if (isfinite(v->upper - v->lower) || (v->lower != 0 && isfinite(v->lower)) ||
            (!isnan(v->start) && is_too_fast(step)))
            left_open = false;
        fitted = a->is_frequency[j] = true;
    }
    return fitted && left_open;
}

bool aliases_find(aliases *a, const model *m, const double *start, double *room)
{
    *a = (aliases){m, malloc(m->node_count * sizeof(node)), .count = 0};
    for (node n = 0; n < m->node_count && a->phases && m->input_count == 1; n++) {
        const vertex v = graph_at(model_graph(m), n);
        if ((v.op == OP_SIN || v.op == OP_COS) && m->depends[n] == (HAS_DATA | HAS_PARAMETER) &&
            is_watched(a, v.operands[0], start, room))
            a->phases[a->count++] = v.operands[0];
    }
    return a->phases != NULL;
}

void aliases_free(aliases *a) { free(a->phases); }

bool aliases_absent(const aliases *a, const double *x, double *room)
{
    if (a->count > 0)
        take_steps(a->model, (node)a->model->node_count - 1, x, room);
    for (size_t k = 0; k < a->count; k++)
        if (is_too_fast(room[a->phases[k]]))
            return false;
    return true;
}
