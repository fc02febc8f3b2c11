#include "model.h"

#include "parser.h"
#include "suggestion.h"

#include <clm/simd.h>
#include <math.h>
#include <stdlib.h>

/* A robust loss sets in at this multiple of the noise, unless the user says. */
static const double LOSS_SCALE = 2;

static void read_formulas(model *m, const clm_setup *setup)
{
    scope *s = &m->statement.scope;
    s->implicit = true;
    statement_begin(&m->statement, setup);
    cursor c = {s, .token = token_first(m->text)};
    m->roots[SIDE_OBSERVED] = parse_arithmetic(&c);
    m->left_length = (size_t)(c.token.at - c.token.from.text);
    if (!cursor_accept(&c, '='))
        cursor_expect(&c, '~', "a ~ between the data and the model, as in \"y ~ a*x + b\",");
    m->roots[SIDE_FITTED] = parse_expression(&c);
    cursor_expect(&c, TOKEN_END, "an operator");
    const source sigma = source_of(setup, "sigma");
    m->roots[SIDE_SIGMA] = sigma.text ? parse_source(s, sigma) : graph_constant(&s->graph, 1);
    const node miss =
        graph_binary(&s->graph, OP_SUBTRACT, m->roots[SIDE_OBSERVED], m->roots[SIDE_FITTED]);
    m->residual = graph_binary(&s->graph, OP_DIVIDE, miss, m->roots[SIDE_SIGMA]);
    m->node_count = s->graph.count;
    statement_end(&m->statement, setup, m->residual);
    m->dimension = s->variable_count;
}

static bool find_dependence(model *m)
{
    const graph *g = model_graph(m);
    uint32_t *uses = calloc(g->count, sizeof *uses);
    m->depends = calloc(m->node_count, sizeof *m->depends);
    if (!uses || !m->depends) {
        free(uses);
        return false;
    }
    graph_count_uses(g, &m->roots[SIDE_FITTED], 1, uses);
    for (node n = 0; n < m->node_count; n++) {
        const vertex v = g->nodes[n];
        m->depends[n] = v.op == OP_COLUMN ? HAS_DATA : v.op == OP_VARIABLE ? HAS_PARAMETER : 0;
        for (size_t k = 0; k < operations[v.op].arity; k++)
            m->depends[n] |= m->depends[v.operands[k]];
        if (v.op == OP_COLUMN && uses[n] && m->input_count++ == 0)
            m->axis = (size_t)v.value;
        if (v.op == OP_COLUMN)
            m->is_input[(size_t)v.value] = uses[n] > 0;
    }
    free(uses);
    return true;
}

/* A mistyped column passes for a parameter, so each sign of one is looked for. */
static void check_names(model *m, const clm_setup *setup)
{
    mistake *fault = &m->statement.scope.mistake;
    const clm_table *table = m->data.table;
    char columns[400];
    data_list_columns(&m->data, columns, sizeof columns);
    if (!(m->depends[m->roots[SIDE_OBSERVED]] & HAS_DATA))
        mistake_at(fault, token_first(m->text), "the left side names no column; %s", columns);
    if (m->depends[m->roots[SIDE_SIGMA]] & HAS_PARAMETER)
        mistake_at(fault, token_first(source_of(setup, "sigma")),
                   "the errors must come from columns and numbers alone; %s", columns);
    if (m->input_count == 0 && m->dimension > 1 &&
        !(m->depends[m->roots[SIDE_OBSERVED]] & HAS_PARAMETER))
        mistake_at(fault,
                   token_after((token){m->text, .at = m->text.text + m->left_length, .length = 1}),
                   "the right side names no column; %s", columns);
    if (m->dimension == 0 || m->dimension > CLM_MAX_PARAMETERS)
        mistake_at(fault, token_first(m->text), "the model has %zu parameters, but needs 1 to %d",
                   m->dimension, CLM_MAX_PARAMETERS);
    const clm_warnings *host = setup->service(setup, CLM_SERVICE_WARNINGS);
    for (size_t j = 0; j < m->dimension && !fault->made && host && table->names; j++) {
        const variable *v = model_variable(m, j);
        suggestion nearest = {.typed = v->name};
        for (size_t k = 0; k < table->columns; k++)
            if (strncasecmp(v->name, table->names[k], strlen(table->names[k])) != 0)
                suggestion_offer(&nearest, table->names[k]);
        if (*nearest.text && strlen(v->name) > 2 && strcmp(v->declared.from.key, "variables") != 0)
            host->warn(setup, "\"%s\" is no column, so it is taken for a parameter%s", v->name,
                       nearest.text);
    }
}

/* A parameter K passes for a column k. The only input must be a column, whatever its case. */
static void warn_of_recased_inputs(const model *m, const clm_setup *setup)
{
    const clm_warnings *host = setup->service(setup, CLM_SERVICE_WARNINGS);
    for (size_t k = 0; host && m->input_count > 1 && k < m->data.column_count; k++) {
        const token typed = m->data.recased[k];
        if (typed.length > 0 && m->is_input[k])
            host->warn(setup,
                       "\"%.*s\" is taken for the column \"%s\"; if it is a parameter, name it in "
                       "\"variables\"",
                       (int)typed.length, typed.at, m->data.table->names[m->data.used[k]]);
    }
}

/* A fit without the loss that was meant would pass for a robust one. */
static void warn_of_idle_scale(const model *m, const clm_setup *setup)
{
    const clm_warnings *host = setup->service(setup, CLM_SERVICE_WARNINGS);
    if (host && m->loss.kind == LOSS_LINEAR && clm_text(setup, "loss_scale"))
        host->warn(setup, "\"loss_scale\" has no effect without a \"loss\", such as soft_l1");
}

double *model_sides(const model *m, const double *x, const double *const *columns, size_t count)
{
    double *values = malloc(SIDES * count * sizeof *values);
    double *frame = program_frame(&m->sides, STRIP_ROWS);
    if (values && frame)
        m->run(&m->sides, frame, &(row_job){x, columns, 0, count, values, NULL});
    else
        free(values);
    free(frame);
    return frame ? values : NULL;
}

static bool check_rows(const model *m, const clm_setup *setup, const double *sides)
{
    const data *d = &m->data;
    const bool fixed = !(m->depends[m->roots[SIDE_OBSERVED]] & HAS_PARAMETER);
    for (size_t side = fixed ? SIDE_OBSERVED : SIDE_SIGMA; side < SIDES; side += SIDE_SIGMA) {
        const double *values = sides + side * d->rows;
        size_t count = 0, first = 0;
        for (size_t i = 0; i < d->rows; i++)
            if (!isfinite(values[i]) || (side == SIDE_SIGMA && values[i] <= 0))
                first = count++ == 0 || d->origins[i] < d->origins[first] ? i : first;
        if (count > 0)
            return setup->fail(setup, side == SIDE_SIGMA ? "sigma" : "model",
                               "%s, but is %g in row %zu of the data; %zu row%s like that",
                               side == SIDE_SIGMA ? "\"sigma\" must be positive"
                                                  : "the left side must be a finite number",
                               isnan(values[first]) ? NAN : values[first],
                               d->cells->line(d->table, d->origins[first]), count,
                               count == 1 ? " is" : "s are");
    }
    return true;
}

static void survey_axis(model *m, const size_t *order)
{
    const double *at = m->data.columns[m->axis];
    double nearest = INFINITY;
    m->axis_ends[0] = order[0];
    m->axis_ends[1] = order[m->data.rows - 1];
    m->axis_distinct = 1;
    for (size_t i = 1; i < m->data.rows; i++) {
        const double gap = at[order[i]] - at[order[i - 1]];
        m->axis_distinct += gap > 0;
        if (gap > 0 && gap < nearest) {
            nearest = gap;
            memcpy(m->axis_pair, order + i - 1, sizeof m->axis_pair);
        }
    }
}

static bool study_rows(model *m, const clm_setup *setup)
{
    static const double zeros[CLM_MAX_PARAMETERS];
    const size_t rows = m->data.rows;
    double *sides = model_sides(m, zeros, m->data.columns, rows);
    size_t *order = malloc(rows * sizeof *order);
    const bool sound = sides && order && data_sort(&m->data, m->axis, order)
                           ? check_rows(m, setup, sides)
                           : setup->fail(setup, NULL, "out of memory") != NULL;
    if (sound && sides && order) {
        survey_axis(m, order);
        m->loss.kind = (loss_kind)clm_integer(setup, "loss");
        m->loss.scale = clm_text(setup, "loss_scale") ? clm_real(setup, "loss_scale")
                        : clm_text(setup, "sigma") || m->loss.kind == LOSS_LINEAR
                            ? LOSS_SCALE
                            : LOSS_SCALE * loss_noise(sides, order, rows, sides + rows);
        warn_of_recased_inputs(m, setup);
        warn_of_idle_scale(m, setup);
    }
    free(sides);
    free(order);
    return sound;
}

bool model_read(model *m, const clm_setup *setup)
{
    scope *s = &m->statement.scope;
    m->text = source_of(setup, "model");
    if (!m->text.text || !clm_text(setup, "data"))
        return setup->fail(setup, NULL,
                           "give \"data\" and \"model\" in [problem], as in "
                           "--set problem.data=decay.csv --set 'problem.model=y ~ a*exp(-t/tau)'");
    if (!data_open(&m->data, setup, s))
        return false;
    read_formulas(m, setup);
    if (m->node_count > MAX_MODEL_NODES)
        mistake_at(&s->mistake, token_first(m->text),
                   "the model is past the limit of %d operations", MAX_MODEL_NODES);
    if (!scope_failed(s) && find_dependence(m))
        check_names(m, setup);
    else
        s->graph.full = true;
    statement_compile(&m->statement, m->residual, &m->residuals);
    if (!scope_failed(s) && !program_compile(&m->sides, &s->graph, m->roots, SIDES, SIDES))
        s->graph.full = true;
    m->run = CLM_FOR_CPU(run_rows, setup->cpu);
    return statement_is_sound(&m->statement, setup) && data_gather(&m->data) &&
           study_rows(m, setup);
}

void model_free(model *m)
{
    statement_free(&m->statement);
    data_free(&m->data);
    free(m->depends);
    program_free(&m->residuals);
    program_free(&m->sides);
}
