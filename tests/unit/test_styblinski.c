#include "unit.h"

#include "base/cpu.h"
#include "base/random.h"
#include "product.h"

#include <clm/simd.h>
#include <stdalign.h>

enum { MOST = 3000 };

static alignas(64) double block_x[MOST * CLM_LANES], block_g[MOST * CLM_LANES];
static alignas(64) double scratch[MOST * CLM_LANES], energies[CLM_LANES];
static double shift[MOST], x[MOST], g[MOST];

/* Lane l lies within 3^l / 50 of the minimum, so that the products range from 1 to underflow. */
static void fill(size_t n)
{
    rng stream = rng_stream(n, RNG_CHECK, 0);
    for (size_t i = 0; i < n; i++) {
        shift[i] = 5 * rng_normal(&stream);
        for (size_t lane = 0; lane < CLM_LANES; lane++)
            block_x[i * CLM_LANES + lane] =
                shift[i] + pow(3, (double)lane) / 50 * (2 * rng_uniform(&stream) - 1);
    }
}

static void take_lane(size_t n, size_t lane)
{
    for (size_t i = 0; i < n; i++)
        x[i] = block_x[i * CLM_LANES + lane];
}

static void run_kernel(size_t n, clm_cpu cpu)
{
    const clm_block block = {.x = block_x, .energy = energies, .gradient = block_g, .active = 0xff};
    CLM_FOR_CPU(product_lanes, cpu)(n, shift, &block, scratch);
}

static void assert_kernels_match_the_plain_loop(size_t n)
{
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++) {
        run_kernel(n, cpu);
        for (size_t lane = 0; lane < CLM_LANES; lane++) {
            take_lane(n, lane);
            assert_near(energies[lane], product_plain(n, shift, x, g), 1e-12 * (double)n);
            for (size_t i = 0; i < n; i++)
                assert_near(block_g[i * CLM_LANES + lane], g[i], 1e-12 * (double)n);
        }
    }
}

TEST(the_energy_is_the_papers_formula)
{
    const double pi = M_PI, moved[] = {1, -2};
    assert_near(product_plain(2, moved, moved, g), 0, 0);
    assert_near(product_plain(2, moved, (double[]){1 + 5 * pi, -2}, g), pi * pi / 16 + 32, 1e-13);
}

TEST(the_gradient_matches_finite_differences)
{
    const size_t n = 4;
    const double step = 1e-5;
    double unused[4];
    fill(n);
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        for (size_t i = 0; i < n; i++) {
            take_lane(n, lane);
            product_plain(n, shift, x, g);
            x[i] += step;
            const double above = product_plain(n, shift, x, unused);
            x[i] -= 2 * step;
            assert_near(g[i], (above - product_plain(n, shift, x, unused)) / (2 * step), 1e-8);
        }
}

TEST(the_gradient_is_right_where_a_cosine_is_zero)
{
    fill(2);
    shift[0] = shift[1] = 0;
    block_x[0] = block_x[1] = block_x[CLM_LANES + 1] = M_PI / 2;
    block_x[CLM_LANES] = 0;
    take_lane(2, 0);
    product_plain(2, shift, x, g);
    assert_near(g[0], 0.005 * M_PI / 2 + 1.6 * sin(M_PI / 10) + 8, 1e-14);
    assert_kernels_match_the_plain_loop(2);
}

TEST(each_kernel_matches_the_plain_loop)
{
    static const size_t sizes[] = {1, 10, MOST};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        fill(sizes[i]);
        assert_kernels_match_the_plain_loop(sizes[i]);
    }
}

TEST(a_far_point_does_not_change_the_other_lanes)
{
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++) {
        fill(100);
        run_kernel(100, cpu);
        const double before[] = {energies[3], block_g[3]};
        for (size_t i = 0; i < 100; i++)
            block_x[i * CLM_LANES + 2] = pow(2, (double)i);
        run_kernel(100, cpu);
        assert_memory_equal(before, ((double[]){energies[3], block_g[3]}), sizeof before);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_energy_is_the_papers_formula),
        cmocka_unit_test(the_gradient_matches_finite_differences),
        cmocka_unit_test(the_gradient_is_right_where_a_cosine_is_zero),
        cmocka_unit_test(each_kernel_matches_the_plain_loop),
        cmocka_unit_test(a_far_point_does_not_change_the_other_lanes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
