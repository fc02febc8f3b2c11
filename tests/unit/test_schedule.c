/* GLPK's solution of the program for gamma, against its closed form: each gamma takes its upper
 * bound where its link's slope is positive, and its lower bound where that is negative. */
#include "unit.h"

#include "base/parallel.h"
#include "base/random.h"
#include "clm/schedule.h"

#include <stdbool.h>

enum { MOST_LINKS = 200 };

static bool solves(size_t q, const double *slope, double lowest, double highest)
{
    double gamma[MOST_LINKS];
    schedule_gamma(q, slope, lowest, highest, gamma);
    for (size_t i = 0; i < q; i++) {
        const bool right = slope[i] > 0   ? gamma[i] == highest
                           : slope[i] < 0 ? gamma[i] == lowest
                                          : gamma[i] == lowest || gamma[i] == highest;
        if (!right) {
            print_error("the slope %g of link %zu got gamma = %g\n", slope[i], i, gamma[i]);
            return false;
        }
    }
    return true;
}

static bool solves_random(uint64_t seed, double smallest, double largest)
{
    rng stream = rng_stream(seed, RNG_CHECK, 0);
    const size_t q = 1 + rng_below(&stream, MOST_LINKS);
    double slope[MOST_LINKS];
    for (size_t i = 0; i < q; i++)
        slope[i] = copysign(rng_log_uniform(&stream, smallest, largest), rng_normal(&stream));
    const double lowest = rng_log_uniform(&stream, 1e-9, 1e9);
    return solves(q, slope, lowest, 10 * lowest);
}

TEST(slopes_of_any_size_pick_the_right_bound)
{
    for (uint64_t seed = 0; seed < 100; seed++) {
        assert_true(solves_random(seed, 0.1, 10));
        assert_true(solves_random(seed, 1e-12, 1e20));
        assert_true(solves_random(seed, 1e-300, 1e-200));
        assert_true(solves_random(seed, 1e200, 1e308));
    }
}

TEST(slopes_that_are_not_finite_do_not_disturb_the_others)
{
    const double slope[] = {1, NAN, -1e-9, INFINITY, 1e-9, -INFINITY, 0, -1};
    assert_true(solves(8, slope, 0.5, 5));
}

TEST(equal_bounds_and_a_lower_bound_of_zero_are_kept_exactly)
{
    const double slope[] = {3, -3, 0};
    assert_true(solves(3, slope, 0.1, 0.1));
    assert_true(solves(3, slope, 0, 0));
    assert_true(solves(3, slope, 0, 1e300));
}

/* A ring may move to another thread, whose program last solved something else. */
TEST(a_tie_is_broken_the_same_way_whatever_was_solved_before)
{
    const double ties[] = {0, NAN, 0}, rising[] = {1, 1, 1}, falling[] = {-1, -1, -1};
    double first[3], second[3];
    schedule_gamma(3, rising, 1, 10, first);
    schedule_gamma(3, ties, 1, 10, first);
    schedule_gamma(3, falling, 1, 10, second);
    schedule_gamma(3, ties, 1, 10, second);
    assert_memory_equal(first, second, sizeof first);
}

static void solve_one(void *shared, size_t item, size_t worker)
{
    (void)worker;
    ((bool *)shared)[item] = solves_random(item, 1e-3, 1e3);
}

TEST(threads_solve_side_by_side)
{
    bool solved[200] = {false};
    store *s = store_create();
    parallel_even(crew_create(s, 4), 200, solve_one, solved);
    store_destroy(s);
    assert_null(memchr(solved, false, sizeof solved));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slopes_of_any_size_pick_the_right_bound),
        cmocka_unit_test(slopes_that_are_not_finite_do_not_disturb_the_others),
        cmocka_unit_test(equal_bounds_and_a_lower_bound_of_zero_are_kept_exactly),
        cmocka_unit_test(a_tie_is_broken_the_same_way_whatever_was_solved_before),
        cmocka_unit_test(threads_solve_side_by_side),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
