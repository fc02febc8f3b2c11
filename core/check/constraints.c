#include "check/constraints.h"

#include "check/slope.h"
#include "problem/constraints.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#define BUDGET_SECONDS 1.0
/* What rounding may leave of a linear function's curvature, relative to its values. */
#define STRAIGHT 1e-7

/* Globals, since a hook's wrapper has no argument to carry them. */
static const problem *guarded;
static const clm_plugin *unguarded;

static bool is_barred(void *self, const double *x)
{
    double *values = malloc(guarded->constraint_count * sizeof *values);
    if (values) {
        watch_enter(HOOK_CONSTRAINTS);
        constraints_call(guarded, self, x, values, NULL);
        watch_leave();
    }
    const bool barred = !values || constraints_bar(guarded, values);
    free(values);
    return barred;
}

static double guarded_energy(void *self, const double *x)
{
    const bool barred = is_barred(self, x);
    watch_enter(HOOK_ENERGY);
    const double energy = barred ? INFINITY : unguarded->energy(self, x);
    watch_leave();
    return energy;
}

static double guarded_gradient(void *self, const double *x, double *g)
{
    const bool barred = is_barred(self, x);
    watch_enter(HOOK_GRADIENT);
    const double energy = barred ? INFINITY : unguarded->gradient(self, x, g);
    watch_leave();
    return energy;
}

void check_guard_energy(problem *p)
{
    static clm_plugin plugin;
    guarded = p;
    unguarded = p->plugin;
    plugin = *unguarded;
    plugin.energy = guarded_energy;
    plugin.gradient = plugin.gradient ? guarded_gradient : NULL;
    p->plugin = &plugin;
}

/* `jacobian` may be NULL. */
static void call(const checker *c, const double *x, double *values, double *jacobian)
{
    watch_enter(jacobian ? HOOK_JACOBIAN : HOOK_CONSTRAINTS);
    constraints_call(c->problem, c->self, x, values, jacobian);
    watch_leave();
}

static bool fills_arrays(checker *c, const double *point, fenced *values, fenced *jacobian,
                         error *finding)
{
    const clm_constraints *hooks = c->problem->constraint_hooks;
    const hook which = jacobian ? HOOK_JACOBIAN : HOOK_CONSTRAINTS;
    fenced_copy(&c->x, point);
    fenced_fill(values, UNWRITTEN);
    watch_enter(which);
    if (jacobian) {
        fenced_fill(jacobian, 0);
        hooks->jacobian(c->self, c->x.values, values->values, jacobian->values);
    } else {
        hooks->values(c->self, c->x.values, values->values);
    }
    watch_leave();
    return fenced_unchanged(&c->x, point, hook_name(which), finding) &&
           fenced_written(values, values->count, hook_name(which), finding) &&
           (!jacobian || fenced_intact(jacobian, hook_name(which), finding));
}

static bool values_are_sound(checker *c, const double *point, fenced *values, fenced *jacobian,
                             error *finding)
{
    const size_t m = values->count;
    double *first = checker_array(c, m);
    call(c, c->points[0], first, NULL);
    if (!fills_arrays(c, point, values, NULL, finding))
        return false;
    call(c, point, first, NULL);
    const size_t varies = first_difference(first, values->values, m);
    if (varies < m)
        return fail(finding, "%s varies between calls: values[%zu] is %.17g, then %.17g",
                    hook_name(HOOK_CONSTRAINTS), varies, values->values[varies], first[varies]);
    if (jacobian && !fills_arrays(c, point, values, jacobian, finding))
        return false;
    for (size_t i = 0; jacobian && i < m; i++) {
        const double size = fabs(first[i]) + checker_variation(c, jacobian->values + i * c->n);
        if (!same_value(first[i], values->values[i]) &&
            !(fabs(first[i] - values->values[i]) <= checker_tolerance(c) * size))
            return fail(finding, "%s and %s disagree: they give values[%zu] = %.15g and %.15g",
                        hook_name(HOOK_CONSTRAINTS), hook_name(HOOK_JACOBIAN), i, first[i],
                        values->values[i]);
    }
    return true;
}

bool check_constraint_values(checker *c, error *finding)
{
    const size_t m = c->problem->constraint_count;
    const bool derived = c->problem->constraint_hooks->jacobian;
    fenced values = fenced_create("values", m);
    fenced jacobian = fenced_create("jacobian", derived ? m * c->n : 1);
    bool sound = true;
    for (size_t k = 0; sound && k < c->point_count; k++)
        sound = values_are_sound(c, c->points[k], &values, derived ? &jacobian : NULL, finding);
    fenced_destroy(&values);
    fenced_destroy(&jacobian);
    return sound;
}

typedef struct row_survey {
    checker *checker;
    size_t row;
    double *values, *moved, *jacobian;
    slope_site site;
} row_survey;

static double value_of_row(void *context, const double *x)
{
    const row_survey *s = context;
    call(s->checker, x, s->moved, NULL);
    return s->moved[s->row];
}

static void turn_to_row(row_survey *s, size_t row)
{
    s->row = row;
    s->site.g = s->jacobian + row * s->checker->n;
    double size = fabs(s->values[row]);
    for (size_t j = 0; j < s->checker->n; j++)
        size += isfinite(s->site.g[j]) ? fabs(s->site.g[j] * s->site.point[j]) : 0;
    s->site.noise = DBL_EPSILON * size;
}

/* One variable at a time until the deadline; after it, only where the whole row differs. */
static bool row_agrees(const row_survey *s, double deadline, error *finding)
{
    const checker *c = s->checker;
    const bool suspect = slope_compare(&s->site, 0, c->n).verdict == SLOPE_DIFFERS;
    for (size_t j = 0; j < c->n; j++) {
        const bool finite = isfinite(s->site.g[j]);
        if (c->scale[j] == 0 || (finite && !suspect && clock_now() > deadline))
            continue;
        const slope found = slope_compare(&s->site, j, 1);
        if (finite && found.verdict != SLOPE_DIFFERS)
            continue;
        char label[CONSTRAINT_LABEL_SIZE];
        fail(finding, "%s is wrong for %s: jacobian[%zu * n + %zu] is %.6g",
             hook_name(HOOK_JACOBIAN), constraint_label(c->problem, s->row, label), s->row, j,
             s->site.g[j] + 0.0);
        if (finite)
            fail(finding, "%s, but differences give %.6g", finding->message,
                 found.measured / s->site.direction[j] + 0.0);
        return fail(finding, "%s, at x[%zu] = %.6g", finding->message, j, s->site.point[j]);
    }
    return true;
}

bool check_jacobian(checker *c, error *finding)
{
    const problem *p = c->problem;
    const size_t m = p->constraint_count;
    double *direction = checker_direction(c);
    row_survey s = {c, .values = checker_array(c, m), .moved = checker_array(c, m),
                    .jacobian = checker_array(c, m * c->n)};
    s.site = (slope_site){value_of_row,      &s,
                          .x = c->x.values,  .lower = p->lower,
                          .upper = p->upper, .direction = direction};
    const double began = clock_now();
    size_t rows = 0;
    /* The first point has been moved downhill, perhaps onto a kink. */
    for (size_t k = c->point_count > 1; k < c->point_count; k++) {
        s.site.point = c->points[k];
        fenced_copy(&c->x, c->points[k]);
        call(c, c->x.values, s.values, s.jacobian);
        for (size_t i = 0; i < m && clock_now() < began + (rows < m ? 10 : 1) * BUDGET_SECONDS;
             i++, rows++) {
            turn_to_row(&s, i);
            if (isfinite(s.values[i]) && !row_agrees(&s, began + BUDGET_SECONDS / 2, finding))
                return false;
        }
    }
    if (rows < m)
        fail(finding, "but there was time for only %zu of its %zu rows", rows, m);
    return true;
}

/* At a, and after each of two equal steps towards b, which are whole for an integer. */
static bool is_straight(checker *c, const double *a, const double *b, error *finding)
{
    const problem *p = c->problem;
    const size_t m = p->constraint_count;
    double *values = checker_array(c, 3 * m);
    for (size_t k = 0; k < 3; k++) {
        for (size_t j = 0; j < c->n; j++) {
            const double step = (b[j] - a[j]) / 2;
            const double x = a[j] + (double)k * (p->integer && p->integer[j] ? trunc(step) : step);
            c->x.values[j] = fmin(fmax(x, p->lower[j]), p->upper[j]);
        }
        call(c, c->x.values, values + k * m, NULL);
    }
    for (size_t i = 0; i < m; i++) {
        const double first = values[i], middle = values[m + i], last = values[2 * m + i];
        char label[CONSTRAINT_LABEL_SIZE];
        if (p->constraints[i].linear &&
            !(fabs(first - 2 * middle + last) <=
              STRAIGHT * (fabs(first) + fabs(last)) + p->constraint_tolerance))
            return fail(finding,
                        "%s is said to be linear, but at three evenly spaced points on a line it "
                        "is %.9g, %.9g and %.9g",
                        constraint_label(p, i, label), first, middle, last);
    }
    return true;
}

bool check_linearity(checker *c, error *finding)
{
    for (size_t k = 1; k < c->point_count; k++)
        if (!is_straight(c, c->points[k - 1], c->points[k], finding))
            return false;
    return true;
}
