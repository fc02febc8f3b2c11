#include "check/residuals.h"

#include "problem/residuals.h"

#include <stdlib.h>

/* Far above rounding, and far below any slip. */
static const double TOLERANCE = 1e-7;

/* The energy, and with `g` its gradient, as the residuals at a point give them. `room` holds the
 * residuals, their weights and the Jacobian. */
static double sum_up(checker *c, const double *point, double *room, double *g)
{
    const clm_residuals *hooks = c->problem->residuals;
    const size_t rows = c->problem->residual_count;
    double *r = room, *weights = r + rows, *jacobian = weights + rows, energy = 0;
    for (size_t i = 0; i < rows * (g ? c->n + 2 : 2); i++)
        room[i] = NAN;
    fenced_copy(&c->x, point);
    watch_enter(HOOK_RESIDUALS);
    hooks->evaluate(c->self, c->x.values, &(clm_rows){0, rows, r, g ? jacobian : NULL});
    if (hooks->loss)
        energy = hooks->loss(c->self, rows, r, weights);
    watch_leave();
    for (size_t i = 0; i < rows && !hooks->loss; i++) {
        energy += r[i] * r[i];
        weights[i] = 1;
    }
    for (size_t j = 0; g && j < c->n; j++) {
        g[j] = 0;
        for (size_t i = 0; i < rows; i++)
            g[j] += 2 * weights[i] * r[i] * jacobian[j * rows + i];
    }
    return energy;
}

bool check_residuals(checker *c, error *finding)
{
    const problem *p = c->problem;
    double *g = p->plugin->gradient ? checker_array(c, c->n) : NULL;
    double *room = malloc(p->residual_count * (c->n + 2) * sizeof *room);
    if (!room)
        return fail(finding, "out of memory for the Jacobian");
    bool agree = true;
    for (size_t k = 0; k < c->point_count && agree; k++) {
        const evaluation summed = {hook_name(HOOK_RESIDUALS), sum_up(c, c->points[k], room, g), g};
        const evaluation own = {hook_name(g ? HOOK_GRADIENT : HOOK_ENERGY),
                                checker_gradient(c, c->points[k]), c->g.values};
        agree = checker_agree(c, own, summed, TOLERANCE, finding);
    }
    free(room);
    return agree;
}
