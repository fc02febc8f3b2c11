#include "check/extensions.h"

#include "check/gradient.h"
#include "check/lanes.h"

#include <math.h>
#include <string.h>

static bool smoothing_keeps_contract(checker *c, fenced *parameters, error *finding)
{
    const problem *p = c->problem;
    const double *point = c->points[0];
    double *g = checker_array(c, c->n);
    const evaluation plain = {"the true energy", checker_gradient(c, point), g};
    memcpy(g, c->g.values, c->n * sizeof *g);

    fenced_fill(parameters, 0);
    fenced_fill(&c->g, UNWRITTEN);
    watch_enter(HOOK_SMOOTHING_GRADIENT);
    const evaluation unsmoothed = {
        "the smoothing extension with parameters of 0",
        p->smoothing->gradient(c->self, parameters->values, c->x.values, c->g.values),
        p->plugin->gradient ? c->g.values : NULL};
    watch_leave();
    if (!fenced_written(&c->g, c->n, hook_name(HOOK_SMOOTHING_GRADIENT), finding) ||
        !checker_agree(c, plain, unsmoothed, checker_tolerance(c), finding))
        return false;

    rng stream = checker_stream(c, 0);
    rng_handle handle = rng_lend(&stream);
    fenced_fill(parameters, UNWRITTEN);
    watch_enter(HOOK_SMOOTHING_DRAW);
    p->smoothing->draw(c->self, &handle.face, parameters->values);
    watch_leave();
    return fenced_written(parameters, parameters->count, hook_name(HOOK_SMOOTHING_DRAW), finding) &&
           (!p->lanes[0] || check_lanes_with(c, parameters->values, finding)) &&
           check_slopes(c, parameters->values, finding);
}

bool check_smoothing(checker *c, error *finding)
{
    fenced parameters = fenced_create("parameters", c->problem->smoothing->parameters);
    const bool fine = smoothing_keeps_contract(c, &parameters, finding);
    fenced_destroy(&parameters);
    return fine;
}

/* Makes one move from a point into `moved`, and sets how many values it gave. */
static bool make_move(checker *c, hook which, const double *point, fenced *moved, size_t *count,
                      error *finding)
{
    const clm_moves *moves = c->problem->moves;
    rng stream = checker_stream(c, 0);
    rng_handle handle = rng_lend(&stream);
    size_t points = 1;
    fenced_copy(&c->x, point);
    fenced_fill(moved, UNWRITTEN);
    watch_enter(which);
    if (which == HOOK_KICK) {
        fenced_copy(moved, point);
        moves->kick(c->self, &handle.face, moved->values);
    } else if (which == HOOK_BEGIN) {
        fenced_copy(moved, point);
        moves->begin(c->self, &handle.face, moved->values);
    } else {
        points = moves->improve(c->self, &handle.face, c->x.values, PROPOSALS, moved->values);
    }
    watch_leave();

    if (points > PROPOSALS)
        return fail(finding, "%s returns %zu, with room for %d", hook_name(which), points,
                    PROPOSALS);
    *count = points * c->n;
    for (size_t i = 0; i < *count; i++)
        if (!isfinite(moved->values[i]))
            return fail(finding, "%s gives %s[%zu] = %g", hook_name(which), moved->name, i,
                        moved->values[i]);
    return fenced_written(moved, *count, hook_name(which), finding) &&
           fenced_unchanged(&c->x, point, hook_name(which), finding);
}

static bool move_repeats(checker *c, hook which, fenced *moved, error *finding)
{
    size_t count = 0;
    size_t again = 0;
    if (!make_move(c, which, c->points[0], moved, &count, finding))
        return false;
    const double *first = memcpy(checker_array(c, count + 1), moved->values, count * sizeof *first);
    if (!make_move(c, which, c->points[0], moved, &again, finding))
        return false;
    return (again == count && first_difference(first, moved->values, count) == count) ||
           fail(finding, "%s varies between calls with the same point and random stream",
                hook_name(which));
}

bool check_moves(checker *c, error *finding)
{
    const clm_moves *moves = c->problem->moves;
    fenced kicked = fenced_create("x", c->n);
    fenced proposals = fenced_create("points", PROPOSALS * c->n);
    const bool fine = (!moves->kick || move_repeats(c, HOOK_KICK, &kicked, finding)) &&
                      (!moves->begin || move_repeats(c, HOOK_BEGIN, &kicked, finding)) &&
                      (!moves->improve || move_repeats(c, HOOK_IMPROVE, &proposals, finding));
    fenced_destroy(&proposals);
    fenced_destroy(&kicked);
    return fine;
}

bool check_identity(checker *c, error *finding)
{
    const clm_identity *identity = c->problem->identity;
    fenced_copy(&c->x, c->points[0]);
    watch_enter(HOOK_VALID);
    if (identity->valid)
        identity->valid(c->self, c->x.values);
    watch_leave();
    watch_enter(HOOK_SAME);
    const bool same = !identity->same || identity->same(c->self, c->x.values, c->points[0]);
    watch_leave();
    return same || fail(finding, "%s says that a point differs from itself", hook_name(HOOK_SAME));
}

typedef struct null_sink {
    clm_sink face;
    FILE *file;
} null_sink;

static void drop_figure(clm_sink *sink, const char *name, double figure)
{
    (void)sink, (void)name, (void)figure;
}

static FILE *null_file(clm_sink *sink, const char *name)
{
    (void)name;
    return ((null_sink *)sink)->file;
}

/* A search that found only the lowest point, which is put into c->x. */
static clm_outcome lone_outcome(checker *c)
{
    fenced_copy(&c->x, c->points[0]);
    const double *x = c->x.values;
    return (clm_outcome){c->lowest_energy, x, 1, &c->lowest_energy, x, 1, x};
}

/* A crash here would come at the end of a long run. Tried both with files and without. */
bool check_output(checker *c, error *finding)
{
    const clm_output *output = problem_extension(c->problem, CLM_EXT_OUTPUT);
    const clm_outcome found = lone_outcome(c);
    for (int with_files = 0; with_files <= 1; with_files++) {
        null_sink sink = {{drop_figure, null_file}, with_files ? fopen("/dev/null", "we") : NULL};
        watch_enter(HOOK_OUTPUT);
        output->write(c->self, &found, &sink.face);
        if (sink.file)
            fclose(sink.file);
        watch_leave();
    }
    return fenced_unchanged(&c->x, c->points[0], hook_name(HOOK_OUTPUT), finding);
}

static void drop_plot(clm_canvas *canvas, const clm_plot *plot) { (void)canvas, (void)plot; }

static void drop_scene(clm_canvas *canvas, const clm_scene *scene) { (void)canvas, (void)scene; }

static void drop_model(clm_canvas *canvas, const clm_scene *scene, size_t kind_count,
                       const clm_ball_kind *kinds)
{
    (void)canvas, (void)scene, (void)kind_count, (void)kinds;
}

bool check_picture(checker *c, error *finding)
{
    const clm_picture *picture = problem_picture(c->problem);
    const clm_outcome found = lone_outcome(c);
    clm_canvas canvas = {drop_plot, drop_scene, drop_model};
    watch_enter(HOOK_PICTURE);
    if (picture->draw)
        picture->draw(c->self, &found, &canvas);
    watch_leave();
    return fenced_unchanged(&c->x, c->points[0], hook_name(HOOK_PICTURE), finding);
}
