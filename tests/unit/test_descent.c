/* Bounded L-BFGS on problems with known answers. Names with numbers are from Hock and Schittkowski,
 * "Test Examples for Nonlinear Programming Codes" (1981). */
#include "toy_problem.h"

#include "local/descent.h"

/* More starts than lanes, so that lanes are refilled; and a block that is not full. */
enum { LANES = 11, STARTS = 40 };

typedef struct ending {
    descent_end end;
    double x[TOY_VARIABLES];
} ending;

static ending endings[STARTS];

/* Fills `endings` from starts that are uniform between `low` and `high`, cut to the box. */
static void descend(toy *t, double low, double high)
{
    const size_t n = t->problem.dimension;
    double scale[TOY_VARIABLES], x[TOY_VARIABLES];
    for (size_t j = 0; j < n; j++)
        scale[j] = t->lower[j] < t->upper[j];
    const shape sh = {.scale = scale, .variance = scale, .weight = scale, .free_count = n};
    descent *d = descent_create(t->store, &t->problem, &sh, LANES, false);
    size_t start_in[LANES] = {0}, started = 0;
    do {
        descent_step(d, NULL);
        for (size_t lane = 0; lane < LANES; lane++) {
            ending *e = &endings[start_in[lane]];
            if (descent_take(d, lane, &e->end, e->x) && e->end.outcome == DESCENT_UNTESTED)
                descent_examine(d, lane);
            if (!descent_idle(d, lane) || started == STARTS)
                continue;
            rng stream = rng_stream(1, RNG_START, started);
            for (size_t j = 0; j < n; j++)
                x[j] = clamp(low + (high - low) * rng_uniform(&stream), t->lower[j], t->upper[j]);
            descent_start(d, lane, &(descent_job){.x = x, .step = 0.2});
            start_in[lane] = started++;
        }
    } while (toy_evaluate(t, descent_batch(d)) > 0);
    store_destroy(t->store);
}

static void assert_all_reach(const toy *t, double energy, const double *x, double tolerance)
{
    for (const ending *e = endings; e < endings + STARTS; e++) {
        double g[TOY_VARIABLES];
        assert_int_equal(e->end.outcome, DESCENT_CONVERGED);
        assert_near(e->end.energy, t->energy(t->problem.dimension, e->x, g), 0);
        assert_near(e->end.energy, energy, 1e-12 * (1 + fabs(energy)));
        for (size_t j = 0; j < t->problem.dimension; j++)
            assert_near(e->x[j], x[j], tolerance);
    }
}

static double rosenbrock_pairs(size_t n, const double *x, double *g)
{
    double energy = 0;
    for (size_t j = 0; j < n; j += 2) {
        const double valley = x[j + 1] - x[j] * x[j];
        energy += 100 * valley * valley + (1 - x[j]) * (1 - x[j]);
        g[j] = -400 * valley * x[j] - 2 * (1 - x[j]);
        g[j + 1] = 200 * valley;
    }
    return energy;
}

TEST(rosenbrocks_valley_is_followed_to_its_end)
{
    for (size_t n = 2; n <= 50; n *= 5) {
        toy t;
        toy_init(&t, rosenbrock_pairs, n, -INFINITY, INFINITY);
        descend(&t, -3, 3);
        assert_all_reach(&t, 0, t.ones, 1e-6);
    }
}

/* With x at most 1/2 the valley ends on the bound, at (1/2, 1/4). */
TEST(a_valley_that_leaves_the_box_ends_on_the_bound)
{
    toy t;
    toy_init(&t, rosenbrock_pairs, 6, -2, 0.5);
    descend(&t, -3, 3);
    assert_all_reach(&t, 0.75, (double[]){0.5, 0.25, 0.5, 0.25, 0.5, 0.25}, 1e-7);
}

TEST(a_fixed_variable_stays_while_the_others_settle)
{
    toy t;
    toy_init(&t, rosenbrock_pairs, 4, -5, 5);
    t.lower[0] = t.upper[0] = 2;
    descend(&t, -3, 3);
    assert_all_reach(&t, 1, (double[]){2, 4, 1, 1}, 1e-6);
}

static double hs45(size_t n, const double *x, double *g)
{
    for (size_t j = 0; j < n; j++) {
        g[j] = -1.0 / 120;
        for (size_t k = 0; k < n; k++)
            g[j] *= k == j ? 1 : x[k];
    }
    return 2 + g[0] * x[0];
}

TEST(a_concave_energy_ends_exactly_in_a_corner)
{
    toy t;
    toy_init(&t, hs45, 5, 0, 0);
    for (size_t j = 0; j < 5; j++)
        t.upper[j] = (double)j + 1;
    descend(&t, 0.2, 2);
    assert_all_reach(&t, 1, t.upper, 0);
}

static double hs5(size_t n, const double *x, double *g)
{
    (void)n;
    g[0] = cos(x[0] + x[1]) + 2 * (x[0] - x[1]) - 1.5;
    g[1] = cos(x[0] + x[1]) - 2 * (x[0] - x[1]) + 2.5;
    return sin(x[0] + x[1]) + pow(x[0] - x[1], 2) - 1.5 * x[0] + 2.5 * x[1] + 1;
}

TEST(a_start_on_a_bound_leaves_it_for_a_minimum_inside)
{
    toy t;
    toy_init(&t, hs5, 2, -3, 3);
    t.lower[0] = -1.5;
    descend(&t, -4, 0);
    assert_all_reach(&t, -sqrt(3) / 2 - M_PI / 3, (double[]){0.5 - M_PI / 3, -0.5 - M_PI / 3},
                     1e-6);
}

/* A string under a load of 2, held at 0 at both ends: without bounds x_j = j (n + 1 - j). */
static double loaded_string(size_t n, const double *x, double *g)
{
    double energy = 0;
    for (size_t j = 0; j < n; j++) {
        const double pull = 2 * x[j] - (j > 0 ? x[j - 1] : 0) - (j + 1 < n ? x[j + 1] : 0);
        g[j] = pull - 2;
        energy += x[j] * (pull / 2 - 2);
    }
    return energy;
}

/* Under a ceiling of 400 it is the parabola 400 - (20 - j)^2 for 20 places from each end. */
TEST(an_obstacle_problem_finds_which_of_many_bounds_hold)
{
    enum { PLACES = 100 };
    toy t;
    toy_init(&t, loaded_string, PLACES, -INFINITY, 400);
    double x[PLACES], g[PLACES];
    for (int j = 1; j <= PLACES; j++)
        x[j - 1] = 400 - pow(fmax(20 - fmin(j, PLACES + 1 - j), 0), 2);
    descend(&t, 0, 500);
    assert_all_reach(&t, loaded_string(PLACES, x, g), x, 1e-3);
}

static double stretched_bowl(size_t n, const double *x, double *g)
{
    double energy = 0;
    for (size_t j = 0; j < n; j++) {
        g[j] = pow(1e6, (double)j / (double)(n - 1)) * (x[j] - 1);
        energy += g[j] * (x[j] - 1) / 2;
    }
    return energy;
}

TEST(a_condition_number_of_a_million_costs_no_accuracy)
{
    toy t;
    toy_init(&t, stretched_bowl, 6, -INFINITY, INFINITY);
    descend(&t, -3, 3);
    assert_all_reach(&t, 0, t.ones, 1e-6);
}

static double barrier(size_t n, const double *x, double *g)
{
    double energy = 0;
    for (size_t j = 0; j < n; j++) {
        energy += x[j] - log(x[j]);
        g[j] = 1 - 1 / x[j];
    }
    return energy;
}

TEST(a_step_into_a_forbidden_region_is_taken_back)
{
    toy t;
    toy_init(&t, barrier, 3, -INFINITY, INFINITY);
    descend(&t, 1e-3, 300);
    assert_all_reach(&t, 3, t.ones, 1e-6);
}

static void assert_all_end_as(descent_outcome outcome)
{
    for (size_t start = 0; start < STARTS; start++)
        assert_int_equal(endings[start].end.outcome, outcome);
}

TEST(a_start_without_an_energy_is_no_minimum)
{
    toy t;
    toy_init(&t, barrier, 3, -INFINITY, INFINITY);
    descend(&t, -2, -1);
    assert_all_end_as(DESCENT_INVALID);
}

TEST(an_energy_without_a_floor_is_a_runaway)
{
    toy t;
    toy_init(&t, hs45, 1, -INFINITY, INFINITY);
    descend(&t, -3, 3);
    assert_all_end_as(DESCENT_RUNAWAY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rosenbrocks_valley_is_followed_to_its_end),
        cmocka_unit_test(a_valley_that_leaves_the_box_ends_on_the_bound),
        cmocka_unit_test(a_fixed_variable_stays_while_the_others_settle),
        cmocka_unit_test(a_concave_energy_ends_exactly_in_a_corner),
        cmocka_unit_test(a_start_on_a_bound_leaves_it_for_a_minimum_inside),
        cmocka_unit_test(an_obstacle_problem_finds_which_of_many_bounds_hold),
        cmocka_unit_test(a_condition_number_of_a_million_costs_no_accuracy),
        cmocka_unit_test(a_step_into_a_forbidden_region_is_taken_back),
        cmocka_unit_test(a_start_without_an_energy_is_no_minimum),
        cmocka_unit_test(an_energy_without_a_floor_is_a_runaway),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
