#include "check/hooks.h"

#include <math.h>
#include <string.h>

/* Of each point: enough to show a result that changes only now and then. */
#define MOST_REPEATS 25

static bool check_gradient_arrays(checker *c, const double *point, error *finding)
{
    const char *name = hook_name(HOOK_GRADIENT);
    fenced_fill(&c->g, UNWRITTEN);
    watch_enter(HOOK_GRADIENT);
    c->problem->plugin->gradient(c->self, c->x.values, c->g.values);
    watch_leave();
    if (!fenced_unchanged(&c->x, point, name, finding) || !fenced_intact(&c->g, name, finding))
        return false;
    if (fenced_written(&c->g, c->n, name, finding))
        return true;

    size_t first = 0;
    while (c->g.values[first] != UNWRITTEN)
        first++;
    checker_gradient(c, point);
    if (c->g.values[first] != 0)
        fail(finding, "%s adds to g[%zu] but leaves it unwritten before: set g to zero first", name,
             first);
    return false;
}

bool check_arrays(checker *c, error *finding)
{
    for (size_t k = 0; k < c->point_count; k++) {
        checker_energy(c, c->points[k]);
        if (!fenced_unchanged(&c->x, c->points[k], hook_name(HOOK_ENERGY), finding) ||
            (c->problem->plugin->gradient && !check_gradient_arrays(c, c->points[k], finding)))
            return false;
    }
    return true;
}

typedef struct record {
    double energy, gradient_energy;
    double *g;
} record;

static record take_record(checker *c, const double *point)
{
    record r = {.energy = checker_energy(c, point), .g = checker_array(c, c->n)};
    r.gradient_energy = checker_gradient(c, point);
    memcpy(r.g, c->g.values, c->n * sizeof *r.g);
    return r;
}

/* The gradient goes first this time, to catch one that leans on the energy hook's last call. */
static bool repeats_record(checker *c, const double *point, record r, const char *fault,
                           error *finding)
{
    const hook which = c->problem->plugin->gradient ? HOOK_GRADIENT : HOOK_ENERGY;
    double energy = checker_gradient(c, point);
    if (!same_value(energy, r.gradient_energy))
        return fail(finding, "%s %s: it returns %.17g, then %.17g at the same point",
                    hook_name(which), fault, r.gradient_energy, energy);
    const size_t i = first_difference(r.g, c->g.values, c->n);
    if (i < c->n)
        return fail(finding, "%s %s: g[%zu] is %.17g, then %.17g at the same point",
                    hook_name(which), fault, i, r.g[i], c->g.values[i]);
    energy = checker_energy(c, point);
    return same_value(energy, r.energy) ||
           fail(finding, "%s %s: it returns %.17g, then %.17g at the same point",
                hook_name(HOOK_ENERGY), fault, r.energy, energy);
}

bool check_repeats(checker *c, error *finding)
{
    const size_t count = checker_afford(c, 1, 2, c->point_count);
    record *records = pool_take(&c->memory, count, sizeof *records);
    for (size_t k = 0; k < count; k++)
        records[k] = take_record(c, c->points[k]);
    for (size_t left = checker_afford(c, 0.1 / (double)count, 1, MOST_REPEATS); left > 0; left--)
        for (size_t k = 0; k < count; k++)
            if (!repeats_record(c, c->points[k], records[k], "varies between calls", finding))
                return false;

    const double usual = c->x.margin_value;
    fenced_set_margins(&c->x, NAN);
    const bool contained = repeats_record(c, c->points[0], records[0],
                                          "reads past the end of x, or before its start", finding);
    fenced_set_margins(&c->x, usual);
    return contained;
}

bool check_agreement(checker *c, error *finding)
{
    for (size_t k = 0; k < c->point_count; k++) {
        const evaluation both = {hook_name(HOOK_GRADIENT), checker_gradient(c, c->points[k]),
                                 c->g.values};
        const evaluation alone = {hook_name(HOOK_ENERGY), checker_energy(c, c->points[k]), NULL};
        if (!checker_agree(c, both, alone, checker_tolerance(c), finding))
            return fail(finding, "%s; the gradient hook must return the energy too",
                        finding->message);
    }
    return true;
}
