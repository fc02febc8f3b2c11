#include "base/cpu.h"
#include "base/random.h"
#include "chance.h"
#include "cluster_fixture.h"
#include "identity.h"
#include "moves.h"
#include "symmetry.h"
#include "unit.h"

enum { MOST_ATOMS = 40, MOST_VARIABLES = 3 * MOST_ATOMS };

/* Its bonds have length 1. */
static const pair_law morse = {.form = PAIR_MORSE, .rho = 6};

static cluster *make(size_t atoms, clm_cpu cpu) { return make_cluster(morse, atoms, 0, cpu); }

/* A centre and twelve vertices, at (0, +-1, +-phi) and its cyclic shifts. */
static void icosahedron(double *x)
{
    const double phi = (1 + sqrt(5)) / 2, scale = 0.97 / hypot(1, phi);
    memset(x, 0, 39 * sizeof *x);
    for (size_t k = 0; k < 12; k++) {
        x[3 + 3 * k + k / 4] = k & 1 ? scale : -scale;
        x[3 + 3 * k + (k / 4 + 1) % 3] = k & 2 ? phi * scale : -phi * scale;
    }
}

static size_t count_bonds(size_t atoms, const double *x)
{
    size_t count = 0;
    for (const double *a = x; a < x + 3 * atoms; a += 3)
        for (const double *b = x; b < a; b += 3)
            count += hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]) < 1.15;
    return count;
}

TEST(scans_agree_with_plain_loops)
{
    rng stream = rng_stream(1, RNG_CHECK, 0);
    rng_handle lent = rng_lend(&stream);
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++) {
        cluster *c = make(MOST_ATOMS, cpu);
        surface *s = &c->workshop.surface;
        while (s->atoms.count < s->atom_room) {
            cloud_add(&s->atoms, beside(&lent.face, (vec3){0, 0, 0}, 2));
            const vec3 centre = direction(&lent.face);
            const size_t count = atoms_near(s, centre, 1);
            size_t expected = 0, largest = 0;
            for (size_t i = 0; i < s->atoms.count; i++) {
                if (squared_distance(cloud_at(&s->atoms, i), centre) < 1)
                    assert_int_equal(s->found[expected++], i);
                largest = s->atoms.x[i] > s->atoms.x[largest] ? i : largest;
            }
            assert_int_equal(count, expected);
            assert_int_equal(s->scans->largest(s->atoms.x, s->atoms.count), largest);
        }
        cluster_destroy(c);
    }
}

TEST(an_icosahedron_has_a_site_on_each_face)
{
    double x[39];
    icosahedron(x);
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++) {
        cluster *c = make(13, cpu);
        workshop_load(&c->workshop, x);
        surface_survey(&c->workshop.surface);
        assert_int_equal(c->workshop.surface.sites.count, 20);
        cluster_destroy(c);
    }
}

TEST(an_atom_astray_is_moved_into_the_hole)
{
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++) {
        double x[39], better[39];
        icosahedron(x);
        /* From a vertex on the far side to the face whose normal is (1, 1, 1). */
        x[15] = x[16] = x[17] = 0.915;
        cluster *c = make(13, cpu);
        rng stream = rng_stream(1, RNG_CHECK, 0);
        rng_handle lent = rng_lend(&stream);
        assert_int_equal(count_bonds(13, x), 39);
        assert_int_equal(cluster_improve(c, &lent.face, x, 1, better), 1);
        assert_int_equal(count_bonds(13, better), 42);
        cluster_destroy(c);
    }
}

TEST(a_drawn_symmetry_takes_atoms_to_atoms)
{
    double x[39];
    icosahedron(x);
    cluster *c = make(13, cpu_detect());
    surface *s = &c->workshop.surface;
    workshop_load(&c->workshop, x);
    rng stream = rng_stream(1, RNG_CHECK, 0);
    rng_handle lent = rng_lend(&stream);
    for (int draw = 0; draw < 20; draw++) {
        symmetry drawn;
        assert_true(symmetry_draw(s, (vec3){0, 0, 0}, &lent.face, &drawn));
        for (size_t i = 0; i < 13; i++)
            assert_int_equal(atoms_near(s, symmetry_image(&drawn, cloud_at(&s->atoms, i)), 1e-3F),
                             1);
    }
    cluster_destroy(c);
}

TEST(moves_give_finite_points_from_any_point)
{
    static const double spreads[] = {0, 1e-9, 0.1, 1, 1e3};
    rng stream = rng_stream(1, RNG_CHECK, 0);
    rng_handle lent = rng_lend(&stream);
    for (size_t atoms = 2; atoms <= MOST_ATOMS; atoms += 1 + atoms / 6) {
        cluster *c = make(atoms, cpu_detect());
        for (size_t try = 0; try < 50; try++) {
            double x[3][MOST_VARIABLES] = {{0}};
            for (size_t j = 0; j < 3 * atoms; j++)
                x[0][j] = x[1][j] = spreads[try % 5] * rng_normal(&stream);
            cluster_improve(c, &lent.face, x[0], 1, x[2]);
            cluster_kick(c, &lent.face, x[0]);
            cluster_begin(c, &lent.face, x[1]);
            for (size_t j = 0; j < 3 * atoms; j++)
                assert_true(isfinite(x[0][j] + x[1][j] + x[2][j]));
        }
        cluster_destroy(c);
    }
}

TEST(moves_of_a_mixture_on_a_support_give_finite_points_from_any_point)
{
    static const double spreads[] = {0, 1e-9, 0.1, 1, 1e3};
    double support[39];
    icosahedron(support);
    rng stream = rng_stream(1, RNG_CHECK, 0);
    rng_handle lent = rng_lend(&stream);
    for (size_t atoms = 1; atoms <= MOST_ATOMS; atoms += 1 + atoms / 2) {
        const size_t fixed = atoms % 2 ? 1 + atoms % 13 : 0;
        cluster *c = make_fixture(
            &(fixture){sample_potential(FAMILY_GUPTA, 3, NULL), atoms, 3, fixed, .places = support},
            cpu_detect());
        for (size_t try = 0; try < 50; try++) {
            double x[3][MOST_VARIABLES] = {{0}};
            for (size_t j = 0; j < 3 * atoms; j++)
                x[0][j] = x[1][j] = spreads[try % 5] * rng_normal(&stream);
            cluster_improve(c, &lent.face, x[0], 1, x[2]);
            cluster_kick(c, &lent.face, x[0]);
            cluster_begin(c, &lent.face, x[1]);
            cluster_kick(c, &lent.face, x[1]);
            for (size_t j = 0; j < 3 * atoms; j++)
                assert_true(isfinite(x[0][j] + x[1][j] + x[2][j]));
        }
        cluster_destroy(c);
    }
}

/* Atoms 0, 2, 4, ... are of one kind. */
TEST(exchanging_unlike_atoms_gives_another_cluster)
{
    double a[39], b[39];
    icosahedron(a);
    cluster *c = make_fixture(&(fixture){sample_potential(FAMILY_GUPTA, 2, NULL), 13, .kinds = 2},
                              cpu_detect());
    for (size_t other = 1; other <= 2; other++) {
        memcpy(b, a, sizeof a);
        memcpy(b, a + 3 * other, 3 * sizeof *a);
        memcpy(b + 3 * other, a, 3 * sizeof *a);
        assert_int_equal(cluster_same(c, a, b), other == 2);
    }
    cluster_destroy(c);
}

TEST(a_cluster_is_the_same_when_turned_mirrored_shifted_and_renumbered)
{
    double a[39], b[39];
    icosahedron(a);
    a[15] = a[16] = a[17] = 0.915;
    for (size_t i = 0; i < 13; i++) {
        const double *from = a + 3 * ((5 * i + 2) % 13);
        b[3 * i] = 0.6 * from[0] - 0.8 * from[1] + 7;
        b[3 * i + 1] = 0.8 * from[0] + 0.6 * from[1];
        b[3 * i + 2] = -from[2];
    }
    cluster *c = make(13, cpu_detect());
    assert_true(cluster_same(c, a, b));
    a[15] = a[16] = a[17] = -0.915;
    assert_false(cluster_same(c, a, b));
    cluster_destroy(c);
}

TEST(only_a_cluster_in_one_piece_and_without_overlap_is_valid)
{
    cluster *c = make(4, cpu_detect());
    assert_true(cluster_valid(c, (double[]){0, 0, 0, 3, 0, 0, 1, 0, 0, 2, 0, 0}));
    assert_false(cluster_valid(c, (double[]){0, 0, 0, 1, 0, 0, 2, 0, 0, 5, 0, 0}));
    assert_false(cluster_valid(c, (double[]){0, 0, 0, 1, 0, 0, 4, 0, 0, 5, 0, 0}));
    assert_false(cluster_valid(c, (double[]){0, 0, 0, 1, 0, 0, 2, 0, 0, 2.5, 0, 0}));
    assert_false(cluster_valid(c, (double[]){0, 0, 0, 1, 0, 0, 2, 0, 0, 1e300, 0, 0}));
    cluster_destroy(c);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scans_agree_with_plain_loops),
        cmocka_unit_test(an_icosahedron_has_a_site_on_each_face),
        cmocka_unit_test(an_atom_astray_is_moved_into_the_hole),
        cmocka_unit_test(a_drawn_symmetry_takes_atoms_to_atoms),
        cmocka_unit_test(moves_give_finite_points_from_any_point),
        cmocka_unit_test(moves_of_a_mixture_on_a_support_give_finite_points_from_any_point),
        cmocka_unit_test(exchanging_unlike_atoms_gives_another_cluster),
        cmocka_unit_test(a_cluster_is_the_same_when_turned_mirrored_shifted_and_renumbered),
        cmocka_unit_test(only_a_cluster_in_one_piece_and_without_overlap_is_valid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
