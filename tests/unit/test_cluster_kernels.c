#include "base/cpu.h"
#include "base/random.h"
#include "cluster_fixture.h"
#include "unit.h"

#include <stdalign.h>

enum { MOST_ATOMS = 39, MOST_VARIABLES = 3 * MOST_ATOMS };

static const pair_law potentials[] = {
    {.form = PAIR_LENNARD_JONES},
    {.form = PAIR_SHIFTED, .mu = 0.1, .nu = 3},
    {.form = PAIR_SHIFTED, .mu = 0.2, .nu = 4.5},
    {.form = PAIR_MORSE, .rho = 6},
    {.form = PAIR_MORSE, .rho = 30},
};
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Eight clusters, both as points and as a block. */
typedef struct sample {
    alignas(64) double x[MOST_VARIABLES * CLM_LANES];
    alignas(64) double gradient[MOST_VARIABLES * CLM_LANES];
    alignas(64) double energy[CLM_LANES];
    alignas(64) double smoothing[3 * CLM_LANES];
    double points[CLM_LANES][MOST_VARIABLES];
} sample;

/* Shaken cubic grids, well away from the origin. */
static void draw_sample(sample *s, size_t atoms)
{
    rng stream = rng_stream(1, RNG_CHECK, atoms);
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        for (size_t j = 0; j < 3 * atoms; j++) {
            const size_t cell = (j / 3 >> 2 * (j % 3)) % 4;
            s->points[lane][j] = 500 + 1.1 * (double)cell + 0.2 * rng_uniform(&stream);
            s->x[j * CLM_LANES + lane] = s->points[lane][j];
        }
        for (size_t axis = 0; axis < 3; axis++)
            s->smoothing[axis * CLM_LANES + lane] = rng_uniform(&stream);
    }
}

static void evaluate(cluster *c, sample *s, const double *smoothing, bool coarse)
{
    const clm_lanes *lanes = cluster_extension(c, CLM_EXT_LANES);
    lanes->evaluate(c, &(clm_block){s->x, s->energy, s->gradient, smoothing, 0xff, coarse});
}

#define assert_close(value, expected, relative)                                                    \
    assert_near(value, expected, (relative) * (1 + fabs((double)(expected))))

static void compare_with_plain(const pair_law *pair, size_t atoms, clm_cpu cpu, bool coarse)
{
    static sample s;
    const double confine = 0.25;
    cluster *c = make_cluster(*pair, atoms, confine, cpu);
    draw_sample(&s, atoms);
    evaluate(c, &s, s.smoothing, coarse);
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        double g[MOST_VARIABLES], pull[MOST_ATOMS], k[3];
        for (size_t axis = 0; axis < 3; axis++)
            k[axis] = confine + s.smoothing[axis * CLM_LANES + lane];
        const material *m = c->material;
        double energy =
            potential_total(&m->potential, atoms, m->roster.kind, s.points[lane], g, pull);
        energy += plain_confinement(k, atoms, s.points[lane], g);
        assert_close(s.energy[lane], energy, coarse ? 1e-4 : 1e-12);
        for (size_t j = 0; j < 3 * atoms; j++)
            assert_close(s.gradient[j * CLM_LANES + lane], g[j], coarse ? 5e-3 : 1e-11);
    }
    cluster_destroy(c);
}

TEST(kernels_match_the_plain_loop_at_every_level)
{
    static const size_t sizes[] = {2, 3, 4, 13, 38, MOST_ATOMS};
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++)
        for (size_t p = 0; p < COUNT(potentials); p++)
            for (size_t size = 0; size < COUNT(sizes); size++) {
                compare_with_plain(&potentials[p], sizes[size], cpu, false);
                compare_with_plain(&potentials[p], sizes[size], cpu, true);
            }
}

TEST(gradients_match_central_differences)
{
    static sample s;
    const size_t atoms = 13;
    const double step = 0x1p-20;
    draw_sample(&s, atoms);
    for (size_t p = 0; p < COUNT(potentials); p++) {
        cluster *c = make_cluster(potentials[p], atoms, 0.5, cpu_detect());
        double g[MOST_VARIABLES], *x = s.points[p];
        cluster_gradient(c, x, g);
        for (size_t j = 0; j < 3 * atoms; j++) {
            x[j] += step;
            const double above = cluster_energy(c, x);
            x[j] -= 2 * step;
            const double below = cluster_energy(c, x);
            x[j] += step;
            assert_close(g[j], (above - below) / (2 * step), 1e-6);
        }
        cluster_destroy(c);
    }
}

TEST(single_points_equal_their_lanes_to_the_last_bit)
{
    static sample s;
    draw_sample(&s, MOST_ATOMS);
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++)
        for (size_t p = 0; p < COUNT(potentials); p++) {
            cluster *c = make_cluster(potentials[p], MOST_ATOMS, 0.5 * (double)(p % 2), cpu);
            evaluate(c, &s, NULL, false);
            for (size_t lane = 0; lane < CLM_LANES; lane++) {
                double g[MOST_VARIABLES];
                assert_true(cluster_energy(c, s.points[lane]) == s.energy[lane]);
                assert_true(cluster_gradient(c, s.points[lane], g) == s.energy[lane]);
                for (size_t j = 0; j < MOST_VARIABLES; j++)
                    assert_true(g[j] == s.gradient[j * CLM_LANES + lane]);
            }
            cluster_destroy(c);
        }
}

TEST(a_pair_at_its_spacing_has_energy_minus_one_and_no_force)
{
    for (size_t p = 0; p < COUNT(potentials); p++) {
        cluster *c = make_cluster(potentials[p], 2, 0, cpu_detect());
        double x[6] = {pair_spacing(&potentials[p])}, g[6];
        assert_close(cluster_gradient(c, x, g), -1, 1e-14);
        assert_close(g[0], 0, 1e-12);
        cluster_destroy(c);
    }
}

TEST(atoms_too_close_for_a_float_still_get_a_finite_energy)
{
    static sample s;
    cluster *c = make_cluster(potentials[0], 2, 0, cpu_detect());
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        s.x[lane] = lane == 5 ? 1e-4 : 1;
    evaluate(c, &s, NULL, true);
    assert_close(s.energy[5], 4e48, 1e-12);
    assert_close(s.gradient[5], -48e52, 1e-12);
    assert_close(s.gradient[4], -24, 1e-6);
    cluster_destroy(c);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kernels_match_the_plain_loop_at_every_level),
        cmocka_unit_test(gradients_match_central_differences),
        cmocka_unit_test(single_points_equal_their_lanes_to_the_last_bit),
        cmocka_unit_test(a_pair_at_its_spacing_has_energy_minus_one_and_no_force),
        cmocka_unit_test(atoms_too_close_for_a_float_still_get_a_finite_energy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
