/* What a constrained run knows beside its best point, and what the result says of constraints. */
#pragma once

#include "search/result.h"

/* Of a point that a batch has evaluated. x is scratch. */
void compliance_consider(compliance *c, const problem *p, const batch *b, size_t point,
                         strategy_id by, double *x);

/* Takes whatever `from` has that is better. */
void compliance_merge(compliance *c, const compliance *from);

/* If the best point owes its lead over a tested minimum to the tolerance alone, that minimum takes
 * its place, unless only the best point reaches the target. */
const record *compliance_answer(const compliance *c, const world *w, const record *best);
void compliance_prefer_proven(const compliance *c, const world *w, record *best);

/* Fills `maxcv` and `constraints` for the best point; or with none, `x` and `fun` too, for the
 * least violating. `rows` has room for each constraint. */
void compliance_tell(const compliance *c, const world *w, const record *best,
                     result_constraint *rows, result *out);

/* Why a run is infeasible. */
void compliance_explain(const world *w, const result *out, error *e);
