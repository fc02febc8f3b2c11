#include "run/constraint_table.h"

#include "problem/constraints.h"
#include "run/json_value.h"

enum { SHOWN_CONSTRAINTS = 8 };

static json_t *cell(const outcome *o, size_t i, constraint_column column)
{
    const constraint *c = &o->task->problem.constraints[i];
    switch (column) {
    case COLUMN_NAME:
        return json_from_text(c->name);
    case COLUMN_LIMITS:
        return json_from_numbers((double[]){c->lower, c->upper}, 2);
    case COLUMN_ACTIVE:
        return json_boolean(o->result.constraints[i].active);
    case COLUMN_MULTIPLIER:
        return json_from_number(o->result.constraints[i].multiplier);
    default:
        return json_from_number(o->result.constraints[i].value);
    }
}

json_t *constraint_table_json(const outcome *o, constraint_column column)
{
    const size_t count = o->task->problem.constraint_count;
    if (count > 0 && !o->result.constraints && column != COLUMN_NAME && column != COLUMN_LIMITS)
        return json_null();
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        array = json_appended(array, cell(o, i, column));
    return array;
}

static bool is_violated(const problem *p, size_t i, double given)
{
    return constraint_violation(&p->constraints[i], given) > p->constraint_tolerance;
}

void constraint_write(const problem *p, size_t i, double given, FILE *out)
{
    const constraint *c = &p->constraints[i];
    char label[CONSTRAINT_LABEL_SIZE];
    fprintf(out, "%s: %.9g", constraint_label(p, i, label), given + 0.0);
    if (c->lower == c->upper)
        fprintf(out, " (must be %.9g)", c->lower);
    else if (isfinite(c->lower) && isfinite(c->upper))
        fprintf(out, " (from %.9g to %.9g)", c->lower, c->upper);
    else if (isfinite(c->lower))
        fprintf(out, " (at least %.9g)", c->lower);
    else if (isfinite(c->upper))
        fprintf(out, " (at most %.9g)", c->upper);
    if (isnan(given))
        fputs(", violated", out);
    else if (is_violated(p, i, given))
        fprintf(out, ", violated by %.3g", constraint_violation(c, given));
}

typedef enum standing { VIOLATED, ACTIVE, SLACK, STANDINGS } standing;

static standing standing_of(const outcome *o, size_t i)
{
    const result_constraint *c = &o->result.constraints[i];
    return is_violated(&o->task->problem, i, c->value) ? VIOLATED : c->active ? ACTIVE : SLACK;
}

static void write_row(const outcome *o, size_t i, FILE *out)
{
    const result_constraint *c = &o->result.constraints[i];
    fputs("          ", out);
    constraint_write(&o->task->problem, i, c->value, out);
    if (standing_of(o, i) == ACTIVE)
        fputs(", active", out);
    if (standing_of(o, i) == ACTIVE && !isnan(c->multiplier))
        fprintf(out, ", multiplier %.6g", c->multiplier + 0.0);
    fputc('\n', out);
}

void constraint_table_write(const outcome *o, FILE *out)
{
    const size_t count = o->task->problem.constraint_count;
    if (count == 0 || !o->result.constraints)
        return;
    size_t tally[STANDINGS] = {0}, shown = 0;
    for (size_t i = 0; i < count; i++)
        tally[standing_of(o, i)]++;
    const standing told = tally[VIOLATED] ? VIOLATED : ACTIVE;
    fprintf(out, "feasible  %s: %zu of %zu constraint%s %s; the largest violation is %.3g\n",
            told == VIOLATED ? "no" : "yes", tally[told], count, count == 1 ? "" : "s",
            told == VIOLATED ? "violated" : "active", o->result.maxcv);
    for (standing s = VIOLATED; s < STANDINGS; s++)
        for (size_t i = 0; i < count && shown < count && shown < SHOWN_CONSTRAINTS; i++)
            if (count <= SHOWN_CONSTRAINTS || standing_of(o, i) == s) {
                write_row(o, i, out);
                shown++;
            }
    if (shown < count)
        fprintf(out, "          and %zu more, which the JSON result has\n", count - shown);
}
