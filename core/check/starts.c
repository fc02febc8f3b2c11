#include "check/starts.h"

#include "base/clock.h"
#include "problem/draw.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define SCALE_DRAWS 16
/* So many draws from an even distribution seldom differ by this factor. */
#define DECADES_RATIO 1e3
/* Enough to find a finite energy where only a few draws in a thousand have one. */
#define MAX_DRAWS 2000
#define SEARCH_SECONDS 2.0
#define DESCENT_STEPS 300
#define DESCENT_SECONDS 0.3

static hook drawing_hook(const problem *p)
{
    return p->prior && p->prior->kind == PRIOR_LIBRARY ? HOOK_PRIOR_DRAW : HOOK_INITIAL;
}

/* Into c->x. A plugin's or a prior's own hook is called directly, since problem_draw would hide
 * what it did. */
static bool draw_raw(checker *c, size_t index, error *finding)
{
    const problem *p = c->problem;
    const hook which = drawing_hook(p);
    rng stream = checker_stream(c, index);
    rng_handle handle = rng_lend(&stream);
    fenced_fill(&c->x, UNWRITTEN);
    watch_enter(which);
    if (!p->prior)
        p->plugin->initial(c->self, &handle.face, c->x.values);
    else if (which == HOOK_PRIOR_DRAW)
        p->prior->hooks->draw(p->prior->instances[0], &handle.face, c->n, c->x.values);
    else
        problem_draw(p, 0, &stream, index, c->x.values);
    watch_leave();

    if (!fenced_written(&c->x, c->n, hook_name(which), finding))
        return false;
    for (size_t i = 0; i < c->n; i++)
        if (!isfinite(c->x.values[i]))
            return fail(finding, "%s gives x[%zu] = %g", hook_name(which), i, c->x.values[i]);
    return true;
}

/* Half the range of the draws, or what the point and the bounds suggest where they do not vary.
 * Returns how many variables do not. */
static size_t set_scales(checker *c, const double *lowest, const double *highest)
{
    size_t constant = 0;
    c->scale = checker_array(c, c->n);
    c->spans_decades = pool_take(&c->memory, c->n, sizeof *c->spans_decades);
    for (size_t i = 0; i < c->n; i++) {
        const double width = c->problem->upper[i] - c->problem->lower[i];
        const double spread = highest[i] / 2 - lowest[i] / 2;
        const double guess = lowest[i] != 0 ? fabs(lowest[i]) : 1;
        const bool integer = c->problem->integer && c->problem->integer[i];
        c->scale[i] = integer ? 0 : fmin(spread > 0 ? spread : guess, width / 2);
        c->spans_decades[i] = (lowest[i] > 0 && highest[i] > DECADES_RATIO * lowest[i]) ||
                              (highest[i] < 0 && lowest[i] < DECADES_RATIO * highest[i]);
        constant += spread == 0 && width > 0;
    }
    return constant;
}

bool check_starts(checker *c, error *finding)
{
    const char *name = hook_name(drawing_hook(c->problem));
    double *lowest = checker_array(c, c->n);
    double *highest = checker_array(c, c->n);
    double *first = checker_array(c, c->n);
    for (size_t draw = 0; draw < SCALE_DRAWS; draw++) {
        if (!draw_raw(c, draw, finding))
            return false;
        for (size_t i = 0; i < c->n; i++) {
            const double x = c->x.values[i];
            first[i] = draw ? first[i] : x;
            lowest[i] = draw ? fmin(lowest[i], x) : x;
            highest[i] = draw ? fmax(highest[i], x) : x;
        }
    }
    if (!draw_raw(c, 0, finding))
        return false;
    const size_t varies = first_difference(first, c->x.values, c->n);
    if (varies < c->n)
        return fail(finding,
                    "%s gives an x[%zu] that varies between calls with the same random stream, so "
                    "no run can be repeated; draw only from rng, never from rand() or the clock",
                    name, varies);

    const size_t constant = set_scales(c, lowest, highest);
    if (constant > 0)
        fail(finding, "but %zu of %zu variables always start at one value, which sets no scale",
             constant, c->n);
    return true;
}

static void add_point(checker *c, double *point, double energy)
{
    const size_t last = c->point_count++;
    c->points[last] = point;
    if (last == 0 || energy <= c->lowest_energy) {
        c->points[last] = c->points[0];
        c->points[0] = point;
        c->lowest_energy = energy;
    }
}

bool check_energies(checker *c, error *finding)
{
    const double started = clock_now();
    double *point = checker_array(c, c->n);
    double fastest = INFINITY;
    bool single = true;
    size_t draws = 0;
    const clm_trouble *trouble = c->problem->trouble;
    const uint64_t patience = trouble && trouble->patience ? trouble->patience : MAX_DRAWS;
    while (draws < MAX_DRAWS && (c->point_count || draws < patience) &&
           c->point_count < MAX_DRAWN_POINTS &&
           (draws < 2 || clock_now() - started < (c->point_count ? 1 : 10) * SEARCH_SECONDS)) {
        rng stream = checker_stream(c, draws);
        watch_enter(drawing_hook(c->problem));
        const bool drawn = problem_draw(c->problem, 0, &stream, draws++, c->x.values);
        watch_leave();
        if (!drawn)
            return fail(finding, "%s gives an entry that is unwritten or not finite",
                        hook_name(drawing_hook(c->problem)));
        memcpy(point, c->x.values, c->n * sizeof *point);
        checker_pull_inside(c, point);

        const double before = clock_now();
        const double energy = checker_energy(c, point);
        if (!isfinite(energy))
            continue;
        fastest = fmin(fastest, clock_now() - before);
        single = single && fabs(energy) <= FLT_MAX && (float)energy == energy;
        c->typical_energy = c->point_count ? fmin(c->typical_energy, fabs(energy)) : fabs(energy);
        add_point(c, point, energy);
        point = checker_array(c, c->n);
    }
    c->call_seconds = fastest;
    c->precision = single ? FLT_EPSILON : DBL_EPSILON;
    const char *cause = problem_fatal(c->problem);
    if (cause)
        return fail(finding, "%s", cause);
    cause = problem_failure(c->problem, 0);
    if (c->point_count == 0 && cause)
        return fail(finding, "all of %zu calls failed; %s", draws, cause);
    if (c->point_count == 0)
        return fail(finding, "%s gives NaN or infinity%s at all of %zu starting points",
                    hook_name(HOOK_ENERGY),
                    c->problem->constraint_count ? ", or a constraint bars it," : "", draws);
    if (c->point_count < draws)
        fail(finding, "at %zu of %zu starting points%s%s", c->point_count, draws, cause ? "; " : "",
             cause ? cause : "");
    return true;
}

/* Steepest descent in scaled variables, with a step that grows while it succeeds. */
void checker_descend(checker *c)
{
    double *point = memcpy(checker_array(c, c->n), c->points[0], c->n * sizeof *point);
    double *trial = checker_array(c, c->n);
    double *g = checker_array(c, c->n);
    double energy = checker_gradient(c, point);
    memcpy(g, c->g.values, c->n * sizeof *g);
    double step = 0.1;
    for (size_t left = checker_afford(c, DESCENT_SECONDS, 4, DESCENT_STEPS); left > 0; left--) {
        const double variation = checker_variation(c, g);
        if (!(variation > 0 && variation < INFINITY))
            break;
        for (size_t i = 0; i < c->n; i++)
            trial[i] = point[i] -
                       (isfinite(g[i]) ? g[i] * c->scale[i] / variation : 0) * step * c->scale[i];
        checker_pull_inside(c, trial);
        const double reached = checker_gradient(c, trial);
        /* Stops short of the very bottom, where both slopes would be lost in rounding. */
        if (!(reached < energy && isfinite(reached))) {
            step = fmax(step / 4, 1e-6);
            continue;
        }
        energy = reached;
        memcpy(point, trial, c->n * sizeof *point);
        memcpy(g, c->g.values, c->n * sizeof *g);
        step = fmin(2 * step, 1);
    }
    add_point(c, point, checker_energy(c, point));
}
