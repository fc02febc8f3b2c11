#include "local/stencil.h"

#include "problem/difference.h"

#include <math.h>

static bool directions_fit(stencil s, double step)
{
    const problem *p = s.problem;
    const size_t n = p->dimension;
    for (size_t j = 0; j < n && p->bounded; j++) {
        const double room = fmin(p->upper[j] - s.x[j], s.x[j] - p->lower[j]);
        for (size_t i = 0; i < n; i++)
            if (1.001 * step * fabs(s.metric.z[j * n + i]) > room)
                return false;
    }
    return true;
}

static bool is_fixed(stencil s, size_t j) { return s.problem->lower[j] == s.problem->upper[j]; }

void stencil_ask(stencil s, batch *b, double step)
{
    stencil_plan *plan = s.plan;
    const size_t n = s.metric.n;
    plan->along_variables = plan->along_variables || !directions_fit(s, step);
    size_t point = plan->first;
    for (size_t i = 0; i < n; i++) {
        double *offsets = s.offsets + 2 * i, values[2] = {0};
        const double curvature = is_fixed(s, i) ? 0 : metric_curvature(s.metric, i);
        offsets[0] = offsets[1] = 0;
        if (!(curvature > 0))
            continue;
        if (plan->along_variables)
            difference_stencil(s.problem, i, s.x[i], step / sqrt(curvature), values);
        for (size_t side = 0; side < plan->sides; side++, point++) {
            double *to = b->x + lane_offset(n, point);
            offsets[side] = plan->along_variables ? values[side] - s.x[i] : side ? -step : step;
            const double along = plan->along_variables ? 0 : offsets[side];
            for (size_t j = 0; j < n; j++)
                to[j * CLM_LANES] = s.x[j] + along * s.metric.z[j * n + i];
            if (plan->along_variables)
                to[i * CLM_LANES] = values[side];
            b->slots[point] = (slot){.wanted = 1, .bare = 1};
        }
    }
    plan->count = point - plan->first;
}

reading stencil_read(stencil s, const batch *b, double energy, size_t i, size_t *point)
{
    reading r = {.curvature = NAN};
    const double *t = s.offsets + 2 * i;
    if (is_fixed(s, i) || !(metric_curvature(s.metric, i) > 0))
        return r;
    r.model = s.plan->along_variables ? metric_curvature(s.metric, i) : 1;
    const double rises[2] = {b->energy[*point] - energy,
                             s.plan->sides == 2 ? b->energy[*point + 1] - energy : NAN};
    *point += s.plan->sides;
    const bool usable[2] = {isfinite(rises[0]) && t[0] != 0, isfinite(rises[1]) && t[1] != 0};
    if (usable[0] && usable[1] && t[0] != t[1]) {
        r.curvature = 2 * (rises[0] / t[0] - rises[1] / t[1]) / (t[0] - t[1]);
        r.bend = r.curvature * fabs(t[0] * t[1]) / 2;
    }
    const size_t side = !usable[0];
    const double curvature = isnan(r.curvature) ? r.model : r.curvature;
    r.slope = usable[side] ? rises[side] / t[side] - curvature * t[side] / 2 : 0;
    r.rise = usable[side] ? fmax(fabs(rises[side]), usable[1] ? fabs(rises[1]) : 0) : NAN;
    return r;
}
