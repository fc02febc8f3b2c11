#include "check/cost.h"

#include "base/clock.h"
#include "check/lanes.h"

/* Far above the clock's resolution, and short enough to pass between two interruptions. */
#define BATCH_SECONDS 0.002
#define BATCHES 5

static double time_batch(checker *c, hook which, const clm_block *block, size_t calls)
{
    const problem *p = c->problem;
    watch_enter(which);
    const double started = clock_now();
    for (size_t call = 0; call < calls; call++)
        if (which == HOOK_ENERGY)
            p->plugin->energy(c->self, c->x.values);
        else if (which == HOOK_GRADIENT)
            p->plugin->gradient(c->self, c->x.values, c->g.values);
        else
            p->lanes[0]->evaluate(c->self, block);
    const double seconds = clock_now() - started;
    watch_leave();
    return seconds;
}

static double time_call(checker *c, hook which, const clm_block *block)
{
    size_t calls = 1;
    double fastest = 0;
    while ((fastest = time_batch(c, which, block, calls)) < BATCH_SECONDS)
        calls *= 2;
    for (size_t batch = checker_afford(c, 0.1, 0, BATCHES); batch > 0; batch--) {
        const double seconds = time_batch(c, which, block, calls);
        fastest = seconds < fastest ? seconds : fastest;
    }
    return fastest / (double)calls;
}

static const char *duration(checker *c, double seconds)
{
    static const char *const units[] = {"s", "ms", "us", "ns"};
    size_t unit = 0;
    for (; unit < 3 && seconds < 0.9995; unit++)
        seconds *= 1000;
    return pool_print(&c->memory, "%.3g %s", seconds, units[unit]);
}

bool check_cost(checker *c, error *finding)
{
    fenced_copy(&c->x, c->points[0]);
    const double energy = time_call(c, HOOK_ENERGY, NULL);
    const size_t differences = 2 * (c->n - c->problem->integer_count) + 1;
    if (c->problem->plugin->gradient)
        fail(finding, "energy %s, gradient %s", duration(c, energy),
             duration(c, time_call(c, HOOK_GRADIENT, NULL)));
    else if (c->problem->constraint_count || differences == 1)
        fail(finding, "energy %s", duration(c, energy));
    else
        fail(finding, "energy %s; with no gradient hook, central differences take %zu calls, or %s",
             duration(c, energy), differences, duration(c, (double)differences * energy));
    if (c->problem->lanes[0]) {
        trial_block b = trial_block_create(c, 0);
        fail(finding, "%s, in lanes %s a point", finding->message,
             duration(c, time_call(c, HOOK_LANES, &b.block) / CLM_LANES));
        trial_block_destroy(&b);
    }
    return true;
}
