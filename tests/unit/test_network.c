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

/* A negative mu stands for the automatic decay. */
static double energy(network net, double mu, double *g)
{
    const size_t rows = 15;
    const double misfit = network_misfit(net, theta, rows, values, g);
    return mu < 0 ? decay_automatic(net, rows, misfit, theta, g)
                  : decay_fixed(net, mu, misfit, theta, g);
}

TEST(the_gradient_matches_finite_differences_with_each_decay)
{
    const network net = {.inputs = 3, .hidden = 4};
    const double step = 1e-5;
    double g[MOST_WEIGHTS], unused[MOST_WEIGHTS];
    for (int mu = -1; mu <= 1; mu++)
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_weights_are_stacked_as_in_the_paper),
        cmocka_unit_test(the_gradient_matches_finite_differences_with_each_decay),
        cmocka_unit_test(each_kernel_matches_the_plain_loop_for_any_number_of_rows),
        cmocka_unit_test(each_kernel_matches_the_plain_loop_where_units_saturate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
