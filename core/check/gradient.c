#include "check/gradient.h"

#include "base/clock.h"
#include "check/slope.h"

#include <math.h>
#include <string.h>

#define BUDGET_SECONDS 3.0
/* Two when all is well, and 38 or more at a steep point or a fault. */
#define CALLS_PER_SLOPE 8
#define LEAST_POINTS 2
#define LEAST_GROUPS 4
/* A fault must show at a second point this near, as a share of the scales. A kink does not. */
#define JITTER 1e-3
#define LISTED_FAULTS 6
/* A ratio within these powers of ten may point to a constant that was left out. */
#define TELLING_DECADES 4

typedef struct survey {
    checker *checker;
    const double *smoothing; /* NULL for the true energy */
    hook blamed;
    double *g, *direction, *local, *nearby;
    slope_site site;
    size_t group; /* variables moved at once */

    slope_verdict *verdicts; /* of each variable: the most telling so far */
    size_t worst;
    slope worst_slope;
    double worst_x;
} survey;

static double smoothed(const survey *s, const double *x)
{
    checker *c = s->checker;
    watch_enter(HOOK_SMOOTHING_GRADIENT);
    const double energy = c->problem->smoothing->gradient(c->self, s->smoothing, x, c->g.values);
    watch_leave();
    return energy;
}

static double energy_at(void *context, const double *x)
{
    const survey *s = context;
    if (s->smoothing)
        return smoothed(s, x);
    watch_enter(HOOK_ENERGY);
    const double energy = s->checker->problem->plugin->energy(s->checker->self, x);
    watch_leave();
    return energy;
}

/* Makes `point` the site. False if there is no energy there. */
static bool visit(survey *s, const double *point)
{
    checker *c = s->checker;
    fenced_copy(&c->x, point);
    const double energy = s->smoothing ? smoothed(s, c->x.values) : checker_gradient(c, point);
    memcpy(s->g, c->g.values, c->n * sizeof *s->g);
    /* Rounding x, inside the plugin, counts as well as rounding the sum. So does what is lost
     * beside the lowest energy, such as a potential's far tail that the plugin cuts off. */
    double size = fmax(fabs(energy), fabs(c->lowest_energy));
    for (size_t i = 0; i < c->n; i++)
        size += isfinite(s->g[i]) ? fabs(s->g[i] * point[i]) : 0;
    s->site.point = point;
    s->site.noise = c->precision * size;
    return isfinite(energy);
}

/* Halves a group that differs until one variable is left. */
static size_t narrow_down(const survey *s, size_t first, size_t count)
{
    while (count > 1) {
        const size_t half = count / 2;
        const bool in_front = slope_compare(&s->site, first, half).verdict == SLOPE_DIFFERS;
        first += in_front ? 0 : half;
        count = in_front ? half : count - half;
    }
    return first;
}

/* At the variables' local scales, since a longer step may pass over all that the slope is about. */
static bool differs_nearby(survey *s, size_t i)
{
    const checker *c = s->checker;
    const double *point = s->site.point;
    for (size_t j = 0; j < c->n; j++)
        if (c->scale[j] > 0)
            s->local[j] = s->direction[j] * (checker_local_scale(c, j, point[j]) / c->scale[j]);
    s->site.direction = s->local;
    bool differs = false;
    /* Either way, since a bound may block one. */
    for (int way = -1; way <= 1 && !differs; way += 2) {
        for (size_t j = 0; j < c->n; j++)
            s->nearby[j] = point[j] + way * JITTER * s->local[j];
        checker_pull_inside(c, s->nearby);
        differs = s->nearby[i] != point[i] && visit(s, s->nearby) &&
                  (!isfinite(s->g[i]) || slope_compare(&s->site, i, 1).verdict == SLOPE_DIFFERS);
    }
    s->site.direction = s->direction;
    visit(s, point);
    return differs;
}

static void compare_group(survey *s, size_t first, size_t count)
{
    slope found = slope_compare(&s->site, first, count);
    for (size_t i = first; found.verdict == SLOPE_AGREES && i < first + count; i++)
        s->verdicts[i] = s->verdicts[i] == SLOPE_UNCLEAR ? SLOPE_AGREES : s->verdicts[i];
    if (found.verdict != SLOPE_DIFFERS)
        return;
    const size_t i = narrow_down(s, first, count);
    found = count > 1 ? slope_compare(&s->site, i, 1) : found;
    if (found.verdict != SLOPE_DIFFERS || !differs_nearby(s, i))
        return;
    s->verdicts[i] = SLOPE_DIFFERS;
    if (slope_discrepancy(found) > slope_discrepancy(s->worst_slope)) {
        s->worst = i;
        s->worst_slope = found;
        s->worst_x = s->site.point[i];
    }
}

static bool compare_at(survey *s, const double *point, double deadline, error *finding)
{
    const size_t n = s->checker->n;
    if (!visit(s, point))
        return true;
    for (size_t i = 0; i < n; i++)
        if (!isfinite(s->g[i]) && s->direction[i] != 0 && differs_nearby(s, i))
            return fail(finding, "%s gives g[%zu] = %g where the energy is finite, at x[%zu] = %g",
                        hook_name(s->blamed), i, s->g[i], i, point[i]);
    for (size_t first = 0; first < n; first += s->group) {
        if (s->worst_slope.verdict == SLOPE_DIFFERS && clock_now() > deadline)
            break;
        compare_group(s, first, first + s->group < n ? s->group : n - first);
    }
    return true;
}

static bool report_fault(const survey *s, error *finding)
{
    const size_t i = s->worst;
    const double claimed = s->worst_slope.claimed / s->direction[i];
    const double measured = s->worst_slope.measured / s->direction[i];
    fail(finding, "%s is wrong, worst at index %zu: g[%zu] is %.6g, but differences give %.6g",
         hook_name(s->blamed), i, i, claimed + 0.0, measured + 0.0);
    const double ratio = claimed / measured;
    if (fabs(ratio + 1) < 1e-3)
        fail(finding, "%s (the sign is reversed)", finding->message);
    else if (fabs(log10(fabs(ratio))) < TELLING_DECADES)
        fail(finding, "%s (a factor of %.5g)", finding->message, ratio);
    fail(finding, "%s, at x[%zu] = %.6g", finding->message, i, s->worst_x);

    size_t others = 0;
    for (size_t j = 0; j < s->checker->n; j++)
        if (j != i && s->verdicts[j] == SLOPE_DIFFERS && others++ < LISTED_FAULTS)
            fail(finding, "%s%s g[%zu]", finding->message, others > 1 ? "," : "; also wrong:", j);
    if (others > LISTED_FAULTS)
        fail(finding, "%s and at least %zu more", finding->message, others - LISTED_FAULTS);
    return false;
}

static void report_coverage(const survey *s, size_t points, error *finding)
{
    size_t unclear = 0;
    for (size_t i = 0; i < s->checker->n; i++)
        unclear += s->verdicts[i] == SLOPE_UNCLEAR && s->direction[i] != 0;
    fail(finding, "at %zu points", points);
    if (s->group > 1)
        fail(finding, "%s, %zu entries at a time", finding->message, s->group);
    if (unclear > 0)
        fail(finding, "%s; but rounding hides %zu of the %zu entries, which are untested",
             finding->message, unclear, s->checker->n);
}

static void survey_start(survey *s, checker *c, const double *smoothing)
{
    *s = (survey){.checker = c,
                  .smoothing = smoothing,
                  .blamed = smoothing ? HOOK_SMOOTHING_GRADIENT : HOOK_GRADIENT,
                  .g = checker_array(c, c->n),
                  .direction = checker_direction(c),
                  .local = checker_array(c, c->n),
                  .nearby = checker_array(c, c->n),
                  .verdicts = pool_take(&c->memory, c->n, sizeof *s->verdicts)};
    s->site = (slope_site){.energy = energy_at,
                           .context = s,
                           .g = s->g,
                           .x = c->x.values,
                           .lower = c->problem->lower,
                           .upper = c->problem->upper,
                           .direction = s->direction};
    const size_t groups =
        checker_afford(c, BUDGET_SECONDS / (LEAST_POINTS * CALLS_PER_SLOPE), LEAST_GROUPS, c->n);
    s->group = (c->n + groups - 1) / groups;
}

bool check_slopes(checker *c, const double *smoothing, error *finding)
{
    survey s;
    survey_start(&s, c, smoothing);
    const double deadline = clock_now() + BUDGET_SECONDS;
    size_t done = 0;
    /* A further point is begun only in the first half of the time. */
    while (done < c->point_count &&
           (done < LEAST_POINTS || clock_now() < deadline - BUDGET_SECONDS / 2))
        if (!compare_at(&s, c->points[done++], deadline, finding))
            return false;
    if (s.worst_slope.verdict == SLOPE_DIFFERS)
        return report_fault(&s, finding);
    report_coverage(&s, done, finding);
    return true;
}

bool check_gradient(checker *c, error *finding) { return check_slopes(c, NULL, finding); }
