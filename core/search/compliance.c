#include "search/compliance.h"

#include "problem/constraints.h"

#include <string.h>

/* In spreads of a constraint: this close to a limit it is active. */
static const double NEAR_LIMIT = 1e-7;
enum { MOST_NAMED = 6 };

void compliance_consider(compliance *c, const problem *p, const batch *b, size_t point,
                         strategy_id by, double *x)
{
    const double maxcv = constraints_maxcv(p, batch_values(b, point));
    /* A feasible point with no energy is a failure of another kind. */
    if (!(maxcv < c->nearest.energy) || maxcv == 0)
        return;
    lane_get(b->x, b->dimension, point, x);
    record_set(&c->nearest, maxcv, x, by);
    memcpy(c->nearest.extra, batch_values(b, point), p->constraint_count * sizeof(double));
    c->nearest.extra[p->constraint_count] = b->energy[point];
}

void compliance_merge(compliance *c, const compliance *from)
{
    record_lower(&c->nearest, &from->nearest);
    record_lower(&c->proven, &from->proven);
}

static bool is_proven(const compliance *c, const record *best)
{
    return c->proven.energy == best->energy &&
           memcmp(c->proven.x, best->x, best->dimension * sizeof *best->x) == 0;
}

const record *compliance_answer(const compliance *c, const world *w, const record *best)
{
    const size_t m = w->problem->constraint_count;
    const double aim = w->settings->stop.target + w->settings->stop.target_tolerance;
    if (m == 0 || !(c->proven.energy - best->energy <= 2 * c->proven.extra[2 * m]) ||
        (best->energy <= aim && c->proven.energy > aim))
        return best;
    return &c->proven;
}

void compliance_prefer_proven(const compliance *c, const world *w, record *best)
{
    const size_t m = w->problem->constraint_count;
    if (compliance_answer(c, w, best) == best)
        return;
    record_set(best, c->proven.energy, c->proven.x, c->proven.found_by);
    memcpy(best->extra, c->proven.extra, m * sizeof(double));
}

void compliance_tell(const compliance *c, const world *w, const record *best,
                     result_constraint *rows, result *out)
{
    const problem *p = w->problem;
    const size_t m = p->constraint_count;
    const bool infeasible = !isfinite(best->energy) && m > 0 && isfinite(c->nearest.energy);
    if (m == 0 || !(infeasible || out->success))
        return;
    const double *values = infeasible ? c->nearest.extra : best->extra;
    if (infeasible) {
        out->x = c->nearest.x;
        out->fun = isfinite(values[m]) ? values[m] : NAN;
        out->found_by = (strategy_id)c->nearest.found_by;
    }
    const double *multipliers = !infeasible && is_proven(c, best) ? c->proven.extra + m : NULL;
    for (size_t k = 0; k < m; k++) {
        const constraint *limits = &p->constraints[k];
        const double gap = fmin(fabs(values[k] - limits->lower), fabs(values[k] - limits->upper));
        const bool near = gap <= w->shape.slack[k] + NEAR_LIMIT * w->shape.spread[k];
        const bool equality = limits->lower == limits->upper;
        const bool active = multipliers ? multipliers[k] != 0 || equality || gap == 0 : near;
        const double unknown = active || infeasible ? NAN : 0;
        rows[k] = (result_constraint){
            values[k], active, multipliers ? problem_signed(p, multipliers[k]) + 0.0 : unknown};
    }
    out->maxcv = constraints_maxcv(p, values);
    out->constraints = rows;
}

void compliance_explain(const world *w, const result *out, error *e)
{
    const problem *p = w->problem;
    fail(e, w->contradiction
                ? "no point inside the bounds can meet these linear constraints together:"
                : "no feasible point was found; the nearest violates");
    size_t named = 0;
    for (size_t k = 0; k < p->constraint_count; k++) {
        const double by = constraint_violation(&p->constraints[k], out->constraints[k].value);
        if (!(w->contradiction ? w->conflict[k] : by > w->shape.slack[k]) || named++ >= MOST_NAMED)
            continue;
        char room[CONSTRAINT_LABEL_SIZE];
        fail(e, "%s%s %s", e->message, named > 1 ? "," : "", constraint_label(p, k, room));
        if (!w->contradiction)
            fail(e, "%s by %.3g", e->message, by);
    }
    if (named > MOST_NAMED)
        fail(e, "%s, and %zu more", e->message, named - MOST_NAMED);
}
