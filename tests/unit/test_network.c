#include "unit.h"

#include "base/cpu.h"
#include "base/random.h"
#include "decay.h"
#include "network.h"

#include <clm/simd.h>
#include <stdlib.h>

enum { MOST_WEIGHTS = 200, MOST_VALUES = 40000 };

static double theta[MOST_WEIGHTS], values[MOST_VALUES];

static void fill(double size)
{
    rng stream = rng_stream(1, RNG_CHECK, 0);
    for (size_t i = 0; i < MOST_WEIGHTS; i++)
        theta[i] = size * rng_normal(&stream);
    for (size_t i = 0; i < MOST_VALUES; i++)
        values[i] = rng_normal(&stream);
}

TEST(the_weights_are_stacked_as_in_the_paper)
{
    const double stacked[] = {2, 3, /* V(:) */ 0.1, 0.2, 0.3, 0.4, /* beta */ -0.5, 0.6};
    const double row[] = {1, -2, 7}, y = 2 * tanh(0.1 - 0.6 - 0.5) + 3 * tanh(0.2 - 0.8 + 0.6);
    const network net = {.inputs = 2, .hidden = 2};
    double g[8];
    assert_near(network_predict(net, stacked, row), y, 1e-15);
    assert_near(network_misfit(net, stacked, 1, row, g), (7 - y) * (7 - y) / 2, 1e-13);
}

static double energy(network net, double mu, double *g)
{
    const double misfit = network_misfit(net, theta, 15, values, g);
    return misfit + decay_add(net, mu, theta, g);
}

TEST(the_gradient_matches_finite_differences_with_and_without_decay)
{
    const network net = {.inputs = 3, .hidden = 4};
    const double step = 1e-5;
    double g[MOST_WEIGHTS], unused[MOST_WEIGHTS];
    for (int mu = 0; mu <= 2; mu++)
        for (size_t i = 0; i < network_weights(net); i++) {
            fill(0.5);
            const double size = energy(net, mu, g);
            theta[i] += step;
            const double above = energy(net, mu, unused);
            theta[i] -= 2 * step;
            assert_near(g[i], (above - energy(net, mu, unused)) / (2 * step), 1e-8 * size);
        }
}

static void assert_kernels_match(network net, size_t rows)
{
    double expected[MOST_WEIGHTS], g[MOST_WEIGHTS];
    const double misfit = network_misfit(net, theta, rows, values, expected);
    tiles packed;
    assert_true(tiles_pack(net, rows, values, &packed));
    void *scratch = misfit_scratch(net);
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++)
        for (int coarse = 0; coarse < 2; coarse++) {
            misfit_kernel *kernel =
                coarse ? CLM_FOR_CPU(misfit_coarse, cpu) : CLM_FOR_CPU(misfit_exact, cpu);
            const double tolerance = (coarse ? 2e-5 : 1e-12) * (1 + misfit);
            assert_near(kernel(net, theta, &packed, g, scratch), misfit, tolerance);
            for (size_t i = 0; i < network_weights(net); i++)
                assert_near(g[i], expected[i], tolerance);
        }
    static double y[MOST_VALUES];
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++) {
        CLM_FOR_CPU(predict_rows, cpu)(net, theta, &packed, y);
        for (size_t row = 0; row < rows; row++)
            assert_near(y[row], network_predict(net, theta, values + row * (net.inputs + 1)),
                        1e-11);
    }
    free(scratch);
    tiles_free(&packed);
}

TEST(each_kernel_matches_the_plain_loop_for_any_number_of_rows)
{
    fill(0.5);
    for (size_t rows = 1; rows <= 2 * TILE_ROWS + 1; rows++)
        assert_kernels_match((network){.inputs = 1 + rows % 5, .hidden = 1 + rows % 7}, rows);
    assert_kernels_match((network){.inputs = 3, .hidden = 2}, 9001);
}

TEST(each_kernel_matches_the_plain_loop_where_units_saturate)
{
    fill(10);
    assert_kernels_match((network){.inputs = 13, .hidden = 10}, 100);
}

/* For targets that are `signal` times the product of the two inputs, and otherwise noise. */
static double chosen_decay(size_t rows, double signal)
{
    rng stream = rng_stream(2, RNG_CHECK, 0);
    rng_handle handle = rng_lend(&stream);
    fill(1);
    for (double *row = values; row < values + 3 * rows; row += 3)
        row[2] = signal * row[0] * row[1] + (1 - signal) * row[2];
    return decay_choose((network){.inputs = 2, .hidden = 6}, rows, values, misfit_coarse_portable,
                        &handle.face);
}

TEST(noise_gets_a_strong_decay_and_a_clean_signal_a_weak_one)
{
    assert_true(chosen_decay(200, 0) >= 3);
    assert_true(chosen_decay(200, 1) <= 0.03);
    assert_true(chosen_decay(5000, 1) <= 0.3);
}

TEST(a_decay_is_found_for_fewer_rows_than_folds)
{
    for (size_t rows = 1; rows < 7; rows++)
        assert_true(chosen_decay(rows, 0.5) > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_weights_are_stacked_as_in_the_paper),
        cmocka_unit_test(the_gradient_matches_finite_differences_with_and_without_decay),
        cmocka_unit_test(each_kernel_matches_the_plain_loop_for_any_number_of_rows),
        cmocka_unit_test(each_kernel_matches_the_plain_loop_where_units_saturate),
        cmocka_unit_test(noise_gets_a_strong_decay_and_a_clean_signal_a_weak_one),
        cmocka_unit_test(a_decay_is_found_for_fewer_rows_than_folds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
