/* The kernels for mixtures, metals and molecules against their plain definitions. */
#include "base/cpu.h"
#include "base/random.h"
#include "cluster_fixture.h"
#include "sites.h"
#include "unit.h"

#include <clm/simd.h>

#define assert_close(value, expected, relative)                                                    \
    assert_near(value, expected, (relative) * (1 + fabs((double)(expected))))

static const family FAMILIES[] = {FAMILY_PAIRS, FAMILY_GUPTA, FAMILY_SUTTON_CHEN, FAMILY_TABLES};
enum { FAMILY_COUNT = sizeof FAMILIES / sizeof *FAMILIES, LANE = 5 };

/* With the atoms `squeeze` times as far apart as usual, and far from the origin. */
static void compare_field(fixture f, double squeeze)
{
    arena memory = {0};
    const size_t all = f.fixed + f.atoms, n = 3 * f.atoms;
    double *x = arena_take(&memory, 3 * all, sizeof *x),
           *g = arena_take(&memory, 4 * all, sizeof *g);
    double *block_x = arena_take(&memory, n * CLM_LANES, sizeof *x);
    double *block_g = arena_take(&memory, n * CLM_LANES, sizeof *x), energy[CLM_LANES];
    rng stream = rng_stream(1, RNG_CHECK, all);
    rng_handle lent = rng_lend(&stream);
    fill_grid(all, &lent.face, x, 1);
    for (size_t j = 0; j < 3 * all; j++)
        x[j] = 500 + squeeze * x[j];
    for (size_t j = 0; j < n; j++)
        block_x[j * CLM_LANES + LANE] = x[3 * f.fixed + j];
    f.places = x;
    double expected = NAN;
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++) {
        cluster *c = make_fixture(&f, cpu);
        if (isnan(expected))
            expected =
                potential_total(&f.potential, all, c->material->roster.kind, x, g, g + 3 * all);
        for (uint32_t coarse = 0; coarse < 2; coarse++) {
            energy_of_block(&c->energy,
                            &(clm_block){block_x, energy, block_g, NULL, 1U << LANE, coarse});
            assert_close(energy[LANE], expected, coarse ? 1e-5 : 1e-11);
            for (size_t j = 0; j < n; j++)
                assert_close(block_g[j * CLM_LANES + LANE], g[3 * f.fixed + j],
                             (coarse ? 2e-3 : 1e-10) / pow(squeeze, 8));
        }
        cluster_destroy(c);
    }
    arena_free(&memory);
}

TEST(every_family_matches_the_plain_loop_at_every_level)
{
    static const size_t sizes[] = {2, 3, 8, 9, 38, 70};
    arena memory = {0};
    for (size_t k = 0; k < FAMILY_COUNT; k++)
        for (size_t kinds = 1; kinds <= 3; kinds += 2) {
            const potential p = sample_potential(FAMILIES[k], kinds, &memory);
            for (size_t size = 0; size < sizeof sizes / sizeof *sizes; size++)
                compare_field((fixture){p, sizes[size], kinds, .fixed = size % 2 * 5}, 1);
        }
    arena_free(&memory);
}

TEST(other_pair_laws_serve_mixtures)
{
    potential p = sample_potential(FAMILY_PAIRS, 2, NULL);
    p.law = (pair_law){.form = PAIR_SHIFTED, .mu = 0.1, .nu = 4.5};
    compare_field((fixture){p, 20, .kinds = 2}, 1);
    compare_field((fixture){p, 20, .kinds = 1}, 1);
    p.law = (pair_law){.form = PAIR_MORSE, .rho = 5};
    compare_field((fixture){p, 20, .kinds = 2}, 1);
}

TEST(meetings_that_find_no_room_are_computed_again)
{
    arena memory = {0};
    compare_field((fixture){sample_potential(FAMILY_GUPTA, 2, NULL), 900, .kinds = 2}, 1);
    compare_field((fixture){sample_potential(FAMILY_TABLES, 2, &memory), 900, .kinds = 2}, 0.25);
    arena_free(&memory);
}

TEST(sorting_by_place_loses_no_neighbour)
{
    arena memory = {0};
    const potential p = sample_potential(FAMILY_TABLES, 2, &memory);
    compare_field((fixture){p, 500, 2, .fixed = 100}, 1);
    compare_field((fixture){p, 200, .kinds = 2}, 2.1);
    arena_free(&memory);
}

TEST(plain_gradients_match_central_differences)
{
    enum { ATOMS = 13 };
    const double step = 0x1p-20;
    uint8_t kind[ATOMS] = {0, 1, 1, 0, 1};
    double x[3 * ATOMS], g[3 * ATOMS], unused[3 * ATOMS], pull[ATOMS];
    arena memory = {0};
    rng stream = rng_stream(1, RNG_CHECK, 0);
    rng_handle lent = rng_lend(&stream);
    fill_grid(ATOMS, &lent.face, x, 1);
    for (size_t k = 0; k < FAMILY_COUNT; k++) {
        const potential p = sample_potential(FAMILIES[k], 2, &memory);
        potential_total(&p, ATOMS, kind, x, g, pull);
        for (size_t j = 0; j < sizeof x / sizeof *x; j++) {
            x[j] += step;
            const double above = potential_total(&p, ATOMS, kind, x, unused, pull);
            x[j] -= 2 * step;
            const double below = potential_total(&p, ATOMS, kind, x, unused, pull);
            x[j] += step;
            assert_close(g[j], (above - below) / (2 * step), 1e-6);
        }
    }
    arena_free(&memory);
}

static void compare_sites(const assembly *a, const double *x, sites_kernel *kernel,
                          double tolerance)
{
    arena memory = {0};
    site_lists lists;
    site_lists_init(&lists, &memory, a);
    double *block_x = arena_take(&memory, a->dimension * CLM_LANES, sizeof *x);
    double *block_g = arena_take(&memory, a->dimension * CLM_LANES, sizeof *x);
    double *g = arena_take(&memory, a->dimension, sizeof *g), energy[CLM_LANES];
    for (size_t j = 0; j < a->dimension; j++)
        block_x[j * CLM_LANES + LANE] = x[j];
    kernel(&lists, &(clm_block){block_x, energy, block_g, .active = 1U << LANE});
    assert_close(energy[LANE], assembly_energy(a, x, g), tolerance);
    for (size_t j = 0; j < a->dimension; j++)
        assert_close(block_g[j * CLM_LANES + LANE], g[j], 20 * tolerance);
    arena_free(&memory);
}

TEST(molecules_match_the_plain_loop_at_every_level)
{
    static const char text[] = "molecule tip4p\nmolecule ion\nNa 1 1 1 1 2.4 0.5\nmolecule dipole\n"
                               "C 0 0 0 0.2 3.3 0.2\nO 1.1 0 0 -0.2 3 0.6\n";
    static assembly a;
    char fault[SPECIES_FAULT_SIZE];
    arena memory = {0};
    assert_true(mixture_read(text, &a.mixture, fault));
    assert_null(assembly_make(&a, &memory, (double[]){5, 1, 3}));
    assert_int_equal(a.dimension, 3 * 9 + 4 * 8);
    double x[3 * 9 + 4 * 8];
    rng stream = rng_stream(1, RNG_CHECK, 0);
    rng_handle lent = rng_lend(&stream);
    fill_grid(a.count, &lent.face, x, 1);
    for (size_t j = 0; j < a.dimension; j++)
        x[j] = j < 3 * a.count ? 500 + 3.5 * x[j] : rng_normal(&stream);
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++)
        for (int geometric = 0; geometric < 2; geometric++) {
            a.mixture.geometric = geometric;
            compare_sites(&a, x, CLM_FOR_CPU(sites_exact, cpu), 1e-11);
            compare_sites(&a, x, CLM_FOR_CPU(sites_coarse, cpu), 1e-4);
        }
    arena_free(&memory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_family_matches_the_plain_loop_at_every_level),
        cmocka_unit_test(other_pair_laws_serve_mixtures),
        cmocka_unit_test(meetings_that_find_no_room_are_computed_again),
        cmocka_unit_test(sorting_by_place_loses_no_neighbour),
        cmocka_unit_test(plain_gradients_match_central_differences),
        cmocka_unit_test(molecules_match_the_plain_loop_at_every_level),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
