#include "library/view.h"

/* A limit replaces the default rule, so a run that ends on one is judged by its best point. */
static bool confirmed(const result *r, const stop_settings *stop)
{
    switch (r->status) {
    case RUN_TARGET:
    case RUN_CONVERGED:
        return true;
    case RUN_ROUNDS:
    case RUN_MAX_EVALUATIONS:
    case RUN_MAX_SECONDS:
        return isnan(stop->target) && r->success && r->converged;
    default:
        return false;
    }
}

bool view_make(view *v, task *t, error *err)
{
    v->constraints = pool_take(&t->memory, t->problem.constraint_count + 1, sizeof(double));
    v->multipliers = pool_take(&t->memory, t->problem.constraint_count + 1, sizeof(double));
    return pool_sufficed(&t->memory, err);
}

const clm_result *view_fill(view *v, const run *r)
{
    const outcome *o = &r->outcome;
    const result *found = &o->result;
    for (size_t i = 0; i < found->minimum_count; i++) {
        const result_minimum *m = &found->minima[i];
        v->minima[i] = (clm_minimum){m->energy, m->x, m->times_found};
        v->rows[i] = &v->minima[i];
    }
    const size_t count = o->task->problem.constraint_count;
    for (size_t i = 0; found->constraints && i < count; i++) {
        v->constraints[i] = found->constraints[i].value;
        v->multipliers[i] = found->constraints[i].multiplier;
    }
    v->result = (clm_result){.success = found->success,
                             .converged = found->converged,
                             .confirmed = confirmed(found, &o->task->settings.stop),
                             .status = status_name(found->status),
                             .message = found->message,
                             .fun = found->fun,
                             .x = found->x,
                             .dimension = found->dimension,
                             .times_found = found->times_found,
                             .nfev = found->nfev,
                             .seed = found->seed,
                             /* The first turn is the survey. */
                             .iterations = found->turns - (found->turns > 0),
                             .seconds = found->seconds,
                             .minimum_count = found->minimum_count,
                             .minima = v->rows,
                             .warning_count = o->warning_count,
                             .warnings = o->warnings,
                             .save_error = r->saving_fails ? r->saving_fault.message : NULL,
                             .maxcv = found->x ? found->maxcv : NAN,
                             .constraint_count = count,
                             .constraints = found->x ? v->constraints : NULL,
                             .multipliers = found->x ? v->multipliers : NULL};
    return &v->result;
}
