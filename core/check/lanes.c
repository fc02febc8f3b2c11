#include "check/lanes.h"

#include <string.h>

/* Wide enough for single precision with approximate reciprocals. */
#define COARSE_TOLERANCE 1e-2

static const double *lane_point(const checker *c, size_t lane, size_t turn)
{
    return c->points[(lane + turn) % c->point_count];
}

trial_block trial_block_create(const checker *c, size_t turn)
{
    trial_block b = {.x = fenced_create("block->x", c->n * CLM_LANES),
                     .energy = fenced_create("block->energy", CLM_LANES),
                     .gradient = fenced_create("block->gradient", c->n * CLM_LANES)};
    b.block = (clm_block){b.x.values, b.energy.values, b.gradient.values,
                          .active = (1U << CLM_LANES) - 1};
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        for (size_t i = 0; i < c->n; i++)
            b.x.values[i * CLM_LANES + lane] = lane_point(c, lane, turn)[i];
    return b;
}

void trial_block_destroy(trial_block *b)
{
    fenced_destroy(&b->x);
    fenced_destroy(&b->energy);
    fenced_destroy(&b->gradient);
}

static bool evaluate(checker *c, trial_block *b, error *finding)
{
    const char *name = hook_name(HOOK_LANES);
    double *original =
        memcpy(checker_array(c, b->x.count), b->x.values, b->x.count * sizeof(double));
    fenced_fill(&b->energy, UNWRITTEN);
    fenced_fill(&b->gradient, UNWRITTEN);
    watch_enter(HOOK_LANES);
    c->problem->lanes[0]->evaluate(c->self, &b->block);
    watch_leave();
    return fenced_unchanged(&b->x, original, name, finding) &&
           fenced_written(&b->energy, CLM_LANES, name, finding) &&
           fenced_written(&b->gradient, b->gradient.count, name, finding);
}

static bool lane_agrees(checker *c, const trial_block *b, size_t lane, const double *smoothing,
                        error *finding)
{
    const problem *p = c->problem;
    const double *point = lane_point(c, lane, 0);
    evaluation single = {.g = c->g.values};
    if (smoothing) {
        single.source = hook_name(HOOK_SMOOTHING_GRADIENT);
        watch_enter(HOOK_SMOOTHING_GRADIENT);
        single.energy = p->smoothing->gradient(c->self, smoothing, point, c->g.values);
        watch_leave();
    } else {
        single.source = hook_name(p->plugin->gradient ? HOOK_GRADIENT : HOOK_ENERGY);
        single.energy = checker_gradient(c, point);
    }

    double *g = c->x.values;
    for (size_t i = 0; i < c->n; i++)
        g[i] = b->gradient.values[i * CLM_LANES + lane];
    const evaluation in_lane = {pool_print(&c->memory, "lane %zu of the lanes extension%s", lane,
                                           b->block.coarse ? ", when coarse," : ""),
                                b->energy.values[lane],
                                smoothing || p->plugin->gradient ? g : NULL};
    return checker_agree(c, single, in_lane,
                         b->block.coarse ? COARSE_TOLERANCE : checker_tolerance(c), finding);
}

/* `turned` holds the points of `b`, each one lane lower. */
static bool lanes_independent(const checker *c, const trial_block *b, const trial_block *turned,
                              error *finding)
{
    for (size_t lane = 1; lane < CLM_LANES; lane++) {
        bool same = same_value(b->energy.values[lane], turned->energy.values[lane - 1]);
        for (size_t i = lane; same && i < c->n * CLM_LANES; i += CLM_LANES)
            same = same_value(b->gradient.values[i], turned->gradient.values[i - 1]);
        if (!same)
            return fail(finding,
                        "%s gives one point different results in lanes %zu and %zu; a result must "
                        "depend neither on its lane nor on the others",
                        hook_name(HOOK_LANES), lane - 1, lane);
    }
    return true;
}

static bool check_blocks(checker *c, trial_block *b, trial_block *turned, const double *smoothing,
                         error *finding)
{
    if (!evaluate(c, b, finding))
        return false;
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        if (!lane_agrees(c, b, lane, smoothing, finding))
            return false;
    if (!evaluate(c, turned, finding) || !lanes_independent(c, b, turned, finding))
        return false;
    /* Only at the point downhill: a steep start may overflow single precision. */
    b->block.coarse = 1;
    return !c->problem->lanes[0]->has_coarse ||
           (evaluate(c, b, finding) && lane_agrees(c, b, 0, smoothing, finding));
}

bool check_lanes_with(checker *c, const double *smoothing, error *finding)
{
    trial_block b = trial_block_create(c, 0);
    trial_block turned = trial_block_create(c, 1);
    fenced parameters = fenced_create(
        "block->smoothing", smoothing ? c->problem->smoothing->parameters * CLM_LANES : 0);
    for (size_t i = 0; smoothing && i < parameters.count; i++)
        parameters.values[i] = smoothing[i / CLM_LANES];
    b.block.smoothing = turned.block.smoothing = smoothing ? parameters.values : NULL;

    const bool fine = check_blocks(c, &b, &turned, smoothing, finding);
    fenced_destroy(&parameters);
    trial_block_destroy(&turned);
    trial_block_destroy(&b);
    return fine;
}

bool check_lanes(checker *c, error *finding) { return check_lanes_with(c, NULL, finding); }
