#include "unit.h"

#include "base/cpu.h"
#include "base/random.h"
#include "function.h"
#include "nist_models.h"

#include <clm/simd.h>

#define LARGEST 1001

/* Published minima. Where no point is given, it is `entry` in each variable. */
static const struct known {
    const char *name;
    size_t n;
    double minimum, entry, point[10];
} known[] = {
    {"rastrigin", .n = 50},
    {"rastrigin", .n = 201},
    {"scaled_rastrigin", .n = 10},
    {"ackley", .n = 10},
    {"cosines", .n = 10},
    {"griewank", .n = 10},
    {"levy", 10, .entry = 1},
    {"bohachevsky", .n = 10},
    {"salomon", .n = 5},
    {"schaffer6", .n = 2},
    {"schaffer7", .n = 10},
    {"rosenbrock", 10, .entry = 1},
    {"griewank_rosenbrock", 3, .entry = 1},
    {"dixon_price", 3, .point = {1, 0.70710678, 0.59460356}},
    {"schwefel", 2, .entry = 420.9687},
    {"lunacek", 10, .entry = 2.5},
    {"styblinski_tang", 2, -78.33233, .entry = -2.903534},
    {"michalewicz", 10, -9.66015,
     .point = {2.202906, 1.570796, 1.284992, 1.923058, 1.720470, 1.570796, 1.454414, 1.756087,
               1.655717, 1.570796}},
    {"shubert", 2, -186.7309, .point = {-1.425128, -0.800321}},
    {"shekel", 4, -10.53641, .point = {4.00075, 4.00059, 3.99966, 3.99951}},
    {"hartmann", 6, -3.32237, .point = {0.20169, 0.150011, 0.476874, 0.275332, 0.311652, 0.6573}},
    {"fletcher_powell", .n = 8},
    {"gallagher", .n = 10},
};
#define KNOWN_COUNT (sizeof known / sizeof *known)

static instance *make(const char *name, size_t n, rng *stream)
{
    const test_function *function = function_named(name);
    rng_handle handle = rng_lend(stream);
    return instance_create(function, n, !function->upright, &handle.face, cpu_detect());
}

static void draw_in_box(const instance *problem, rng *stream, double *x)
{
    for (size_t i = 0; i < problem->frame.n; i++)
        x[i] = problem->function->half_width * (2 * rng_uniform(stream) - 1);
}

static void locate_minimum(const struct known *k, instance *problem, double *x)
{
    for (size_t i = 0; i < k->n; i++)
        x[i] = (k->point[0] != 0 ? k->point[i] : k->entry) - problem->frame.anchor;
    frame_leave(&problem->frame, x);
    for (size_t i = 0; i < k->n; i++)
        x[i] += problem->frame.shift[i];
}

TEST(the_published_minimum_is_in_the_box_and_no_sample_is_lower)
{
    rng stream = rng_stream(1, RNG_PLUGIN, 0);
    double x[LARGEST];
    for (const struct known *k = known; k < known + KNOWN_COUNT; k++)
        for (int repeat = 0; repeat < 20; repeat++) {
            instance *problem = make(k->name, k->n, &stream);
            locate_minimum(k, problem, x);
            for (size_t i = 0; i < k->n; i++)
                assert_near(x[i], 0, problem->function->half_width);
            assert_near(instance_value(problem, x, NULL), k->minimum, 1e-5);
            for (int sample = 0; sample < (k->n == 2 ? 5000 : 100); sample++) {
                draw_in_box(problem, &stream, x);
                assert_true(instance_value(problem, x, NULL) > k->minimum - 1e-5);
            }
            instance_destroy(problem);
        }
}

static void assert_gradient(instance *problem, double *x)
{
    double g[LARGEST];
    const double value = instance_value(problem, x, g);
    assert_near(instance_value(problem, x, NULL), value, 0);
    const double step = 1e-7 * problem->function->half_width;
    for (size_t i = 0; i < problem->frame.n; i++) {
        const double middle = x[i];
        x[i] = middle + step;
        const double above = instance_value(problem, x, NULL);
        x[i] = middle - step;
        const double below = instance_value(problem, x, NULL);
        x[i] = middle;
        const double rounding = 1e-14 * (1 + fabs(value)) / step;
        if (!(fabs((above - below) / (2 * step) - g[i]) <= 1e-5 * fabs(g[i]) + rounding))
            fail_msg("%s: g[%zu] is %g, not %g", problem->function->name, i, g[i],
                     (above - below) / (2 * step));
    }
}

/* Near the minimum too, where products of cosines and narrow wells are not lost in the rest. */
TEST(gradients_match_central_differences)
{
    rng stream = rng_stream(2, RNG_PLUGIN, 0);
    double x[LARGEST] = {0};
    for (const struct known *k = known; k < known + KNOWN_COUNT; k++) {
        instance *problem = make(k->name, k->n, &stream);
        draw_in_box(problem, &stream, x);
        assert_gradient(problem, x);
        locate_minimum(k, problem, x);
        for (size_t i = 0; i < k->n; i++)
            x[i] += 0.2 * rng_normal(&stream);
        assert_gradient(problem, x);
        instance_destroy(problem);
    }
}

TEST(rotations_keep_lengths_and_spread_a_variable_over_all)
{
    const size_t sizes[] = {50, MAX_DENSE_ROTATION, MAX_DENSE_ROTATION + 1, 1000, LARGEST};
    rng stream = rng_stream(3, RNG_PLUGIN, 0);
    double x[LARGEST];
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) {
        const size_t n = sizes[k];
        instance *problem = make("rastrigin", n, &stream);
        for (size_t moved = 0; moved < n; moved++) {
            memcpy(x, problem->frame.shift, n * sizeof *x);
            x[moved] += 1;
            const double *z = frame_enter(&problem->frame, x);
            double squares = 0;
            double fourth_powers = 0;
            for (size_t i = 0; i < n; i++) {
                assert_true(z[i] != 0);
                squares += square(z[i]);
                fourth_powers += square(square(z[i]));
            }
            assert_near(squares, 1, 1e-10);
            /* A uniform rotation gives 3 / n on average, and no rotation 1. */
            assert_true(fourth_powers < 10 / (double)n);
        }
        instance_destroy(problem);
    }
}

TEST(waves_match_the_c_library_at_every_cpu_level)
{
    enum { COUNT = 1001 };
    double z[COUNT], sine[COUNT], cosine[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        z[i] = ((double)i - 500) / 64;
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++) {
        CLM_FOR_CPU(suite_kernels, cpu)->waves(COUNT, z, 1, sine, cosine);
        for (size_t i = 0; i < COUNT; i++) {
            assert_near(sine[i], sin(2 * M_PI * z[i]), 2e-14);
            assert_near(cosine[i], cos(2 * M_PI * z[i]), 2e-14);
        }
    }
}

TEST(nist_slopes_match_central_differences)
{
    const double step = 1e-6;
    for (const nist_model *model = nist_models; model->name; model++) {
        double b[MAX_PARAMETERS] = {1.3, 0.7, 0.9, 0.4, 0.5, 0.2, 0.1};
        double slopes[MAX_PARAMETERS];
        model->predict(b, 1.5, slopes);
        for (size_t i = 0; i < model->parameters; i++) {
            b[i] += step;
            const double above = model->predict(b, 1.5, NULL);
            b[i] -= 2 * step;
            const double below = model->predict(b, 1.5, NULL);
            b[i] += step;
            assert_near(slopes[i], (above - below) / (2 * step), 1e-8);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_published_minimum_is_in_the_box_and_no_sample_is_lower),
        cmocka_unit_test(gradients_match_central_differences),
        cmocka_unit_test(rotations_keep_lengths_and_spread_a_variable_over_all),
        cmocka_unit_test(waves_match_the_c_library_at_every_cpu_level),
        cmocka_unit_test(nist_slopes_match_central_differences),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
