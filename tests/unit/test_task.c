/* From INI text in memory to settings, bounds and draws from each prior. */
#include "unit.h"

#include "problem/draw.h"
#include "problem/task.h"

#include <stdlib.h>
#include <unistd.h>

#define FIXTURES BUILD_DIR "/tests/cli"

enum { DRAWS = 20000, VARIABLES = 4 };

static task *load(const char *text)
{
    const task_request request = {
        .conf_text = text, .conf_size = strlen(text), .plugin = FIXTURES "/ripple.so"};
    error err;
    task *t = task_load(&request, &err);
    if (!t)
        fail_msg("%s", err.message);
    return t;
}

TEST(keys_left_out_have_their_documented_defaults)
{
    task *t = load("");
    const settings *s = &t->settings;
    assert_true(s->method == METHOD_AUTO && s->members == 0 && s->minima == 10 && s->threads > 0);
    assert_true(s->phase_count == 1 && s->phases[0].polish && s->phases[0].shuffle_every == 5);
    assert_true(isnan(s->phases[0].alpha) && isnan(s->stop.target) && s->stop.rounds == 0);
    assert_near(s->stop.target_tolerance, 1e-6, 0);
    assert_false(t->problem.bounded);
    task_destroy(t);
}

TEST(a_stage_overrides_the_method_and_the_plugin_for_itself_only)
{
    task *t = load("[search]\nmethod = clm\nwithout = lp, coarse\n[clm]\nalpha = 2\nrtol = 0.5\n"
                   "[stage.1]\nclm.alpha = 3\n[stage.2]\nfloor = 7\npolish = yes\nintervals = 9");
    const phase_settings *phase = t->settings.phases;
    assert_int_equal(t->settings.phase_count, 3);
    assert_int_equal(t->settings.without, WITHOUT_LP | WITHOUT_COARSE);
    assert_true(phase[0].alpha == 3 && phase[1].alpha == 2 && phase[2].alpha == 2);
    assert_true(phase[0].rtol == 0.5 && phase[1].intervals == 9 && phase[2].intervals == 0);
    assert_true(!phase[0].polish && phase[1].polish && phase[2].polish);
    assert_true(phase[0].variant == 0 && phase[1].variant == 2 && phase[2].variant == 0);
    const double centre[VARIABLES] = {1.25, 1.25, 1.25, 1.25};
    assert_near(t->problem.plugin->energy(t->problem.instances[0][0], centre), -3, 0);
    assert_near(t->problem.plugin->energy(t->problem.instances[2][0], centre), 7, 0);
    task_destroy(t);
}

TEST(the_files_bounds_only_narrow_the_plugins)
{
    task *t = load("[problem]\nbox = 2\n[bounds]\nlower = -inf, -5, 1, 2\nupper = inf, 0, 9, 2");
    const double lower[] = {-2, -2, 1, 2}, upper[] = {2, 0, 2, 2};
    assert_memory_equal(t->problem.lower, lower, sizeof lower);
    assert_memory_equal(t->problem.upper, upper, sizeof upper);
    task_destroy(t);
}

/* The Kolmogorov-Smirnov test, on a grid: `rank` must make the draws uniform on (0, 1). */
static void assert_distribution(const char *text, double (*rank)(const double *x))
{
    enum { BINS = 100 };
    task *t = load(text);
    rng stream = rng_stream(1, RNG_START, 0);
    size_t counts[BINS] = {0}, below = 0;
    for (size_t i = 0; i < DRAWS; i++) {
        double x[VARIABLES];
        assert_true(problem_draw(&t->problem, 0, &stream, i, x));
        assert_true(rank(x) > 0 && rank(x) < 1);
        counts[(size_t)(rank(x) * BINS)]++;
    }
    for (size_t bin = 0; bin < BINS; bin++) {
        below += counts[bin];
        assert_near((double)below / DRAWS, (double)(bin + 1) / BINS, 1.95 / sqrt(DRAWS));
    }
    task_destroy(t);
}

static double gaussian_rank(const double *x) { return erfc(-(x[1] - 5) / (3 * sqrt(2))) / 2; }
static double half_gaussian_rank(const double *x) { return erf(x[1] / sqrt(2)); }
static double uniform_rank(const double *x) { return (x[1] - 2) / 4; }
static double log_rank(const double *x) { return (log10(fabs(x[1])) + 3) / 5; }

static double ball_rank(const double *x)
{
    return pow(hypot(hypot(x[0] - 1, x[1] - 1), hypot(x[2] - 1, x[3] - 1)) / 2, VARIABLES);
}

TEST(each_prior_has_its_distribution)
{
    assert_distribution("[prior]\nkind = gaussian\nmean = 0,5,0,0\nsigma = 1,3,1,1", gaussian_rank);
    assert_distribution("[prior]\nkind = uniform\nlower = 0,2,0,0\nupper = 6", uniform_rank);
    assert_distribution("[prior]\nkind = uniform\nlower = 2\n[bounds]\nupper = 6", uniform_rank);
    assert_distribution("[prior]\nkind = loguniform\nlower = 1e-3\nupper = 100", log_rank);
    assert_distribution("[prior]\nkind = loguniform\nlower = -100\nupper = -1e-3", log_rank);
    assert_distribution("[prior]\nkind = ball\nradius = 2\nmean = 1", ball_rank);
}

TEST(a_prior_wider_than_the_box_does_not_pile_up_on_a_bound)
{
#define BOX "\n[bounds]\nlower = 2\nupper = 6"
    assert_distribution("[prior]\nkind = gaussian\nsigma = 1e30" BOX, uniform_rank);
    assert_distribution("[prior]\nkind = uniform\nlower = -9\nupper = 7" BOX, uniform_rank);
    assert_distribution("[prior]\nkind = uniform\nlower = 20\nupper = 30" BOX, uniform_rank);
    assert_distribution("[prior]\nkind = gaussian\n[bounds]\nlower = 0", half_gaussian_rank);
}

static void assert_draws(const task *t, size_t member, const double expected[VARIABLES])
{
    rng stream = rng_stream(1, RNG_START, 0);
    double x[VARIABLES];
    assert_true(problem_draw(&t->problem, 0, &stream, member, x));
    assert_memory_equal(x, expected, sizeof x);
}

static task *load_with_file(const char *contents, const char *more)
{
    char path[] = "/tmp/clmhost-points-XXXXXX", text[256];
    const int file = mkstemp(path);
    dprintf(file, "%s", contents);
    close(file);
    snprintf(text, sizeof text, "[prior]\nkind = file\nfile = %s\n%s", path, more);
    task *t = load(text);
    unlink(path);
    return t;
}

TEST(member_i_starts_from_row_i_and_rows_repeat)
{
    task *t = load_with_file("1,2,3,4\n5,6,7,8\n", "[bounds]\nupper = 7.5");
    assert_draws(t, 0, (double[]){1, 2, 3, 4});
    assert_draws(t, 1, (double[]){5, 6, 7, 7.5});
    assert_draws(t, 2, (double[]){1, 2, 3, 4});
    task_destroy(t);
}

TEST(one_point_may_stand_in_a_column)
{
    task *t = load_with_file("1\n2\n3\n4\n", "");
    assert_draws(t, 1, (double[]){1, 2, 3, 4});
    task_destroy(t);
}

TEST(a_result_gives_its_minima_with_the_best_first)
{
    task *t = load_with_file("{\"seed\": 18446744073709551615, \"x\": [1, 2, 3, 4.5], \"minima\": "
                             "[{\"x\": [1, 2, 3, 4.5]}, {\"x\": [0, 0, 0, 1]}]}",
                             "");
    assert_draws(t, 0, (double[]){1, 2, 3, 4.5});
    assert_draws(t, 1, (double[]){0, 0, 0, 1});
    task_destroy(t);
}

TEST(a_prior_of_its_own_takes_its_options_and_may_be_serial)
{
    task *t = load("[prior]\nkind = " FIXTURES "/step_prior.so\nstart = 5\n[search]\nthreads = 3");
    assert_draws(t, 0, (double[]){5, 6, 7, 8});
    assert_int_equal(t->problem.workers, 1);
    task_destroy(t);
}

TEST(with_plugin_folders_nothing_loads_from_elsewhere)
{
    const char *const folders[] = {FIXTURES, NULL};
    task_request request = {.plugin = "ripple.so", .plugin_folders = folders};
    error err;
    task *t = task_configure(&request, &err);
    assert_non_null(t);
    task_destroy(t);
    request.plugin = "ljcluster.so";
    assert_null(task_configure(&request, &err));
    request.plugin = FIXTURES "/../../plugins/ljcluster.so";
    assert_null(task_configure(&request, &err));
    assert_contains(err.message, "loads only bare names");
    request.plugin = FIXTURES "/ripple.so";
    assert_null(task_configure(&request, &err));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_left_out_have_their_documented_defaults),
        cmocka_unit_test(a_stage_overrides_the_method_and_the_plugin_for_itself_only),
        cmocka_unit_test(the_files_bounds_only_narrow_the_plugins),
        cmocka_unit_test(each_prior_has_its_distribution),
        cmocka_unit_test(a_prior_wider_than_the_box_does_not_pile_up_on_a_bound),
        cmocka_unit_test(member_i_starts_from_row_i_and_rows_repeat),
        cmocka_unit_test(one_point_may_stand_in_a_column),
        cmocka_unit_test(a_result_gives_its_minima_with_the_best_first),
        cmocka_unit_test(a_prior_of_its_own_takes_its_options_and_may_be_serial),
        cmocka_unit_test(with_plugin_folders_nothing_loads_from_elsewhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
