/* The generator against published vectors, and its distributions against their closed forms. */
#include "unit.h"

#include "base/random.h"

#include <stdlib.h>

enum { DRAWS = 200000 };

/* The reference implementation's outputs, as the tests of the rand_xoshiro crate list them. */
TEST(xoshiro_gives_the_published_sequence)
{
    const uint64_t published[] = {41943041U,
                                  58720359U,
                                  3588806011781223U,
                                  3591011842654386U,
                                  9228616714210784205U,
                                  9973669472204895162U,
                                  14011001112246962877U,
                                  12406186145184390807U,
                                  15849039046786891736U,
                                  10450023813501588000U};
    rng stream = {{1, 2, 3, 4}};
    for (size_t i = 0; i < sizeof published / sizeof *published; i++)
        assert_int_equal(rng_bits(&stream), published[i]);
}

/* SplitMix64 from the seed 1234567, as Rosetta Code lists it. */
TEST(streams_are_seeded_with_the_published_splitmix_sequence)
{
    const uint64_t published[] = {6457827717110365317U, 3203168211198807973U, 9817491932198370423U,
                                  4593380528125082431U};
    uint64_t counter = 1234567;
    for (size_t i = 0; i < 4; i++)
        assert_int_equal(rng_splitmix(&counter), published[i]);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Kolmogorov's test, with a bound that a true sample passes 999 times in 1000. */
static void assert_uniform(double *sample)
{
    qsort(sample, DRAWS, sizeof *sample, ascending);
    assert_true(sample[0] > 0 && sample[DRAWS - 1] < 1);
    for (size_t i = 0; i < DRAWS; i++)
        assert_near(sample[i], ((double)i + 0.5) / DRAWS, 1.95 / sqrt(DRAWS));
}

static double sample[DRAWS];

TEST(normal_draws_follow_the_error_function)
{
    rng stream = rng_stream(0, RNG_START, 0);
    for (size_t i = 0; i < DRAWS; i++)
        sample[i] = erfc(-rng_normal(&stream) / sqrt(2)) / 2;
    assert_uniform(sample);
}

TEST(log_uniform_draws_have_uniform_logarithms)
{
    rng stream = rng_stream(0, RNG_START, 1);
    for (size_t i = 0; i < DRAWS; i++)
        sample[i] = (log10(rng_log_uniform(&stream, 1e-3, 1e5)) + 3) / 8;
    assert_uniform(sample);
}

/* The difference of two independent uniform numbers, modulo 1, is uniform again. */
TEST(neighbouring_seeds_purposes_and_indices_give_unrelated_streams)
{
    for (size_t change = 0; change < 3; change++) {
        for (uint64_t i = 0; i < DRAWS; i++) {
            rng one = rng_stream(i, RNG_START, 7);
            rng other = rng_stream(i + (change == 0), change == 1 ? RNG_SHUFFLE : RNG_START,
                                   7 + (change == 2));
            sample[i] = fmod(rng_uniform(&one) + 1 - rng_uniform(&other), 1);
        }
        assert_uniform(sample);
    }
}

TEST(the_extreme_outputs_stay_inside_the_range)
{
    /* The first output is rotate(s0 + s3, 23) + s0. */
    const rng lowest = {{0, 1, 0, 0}}, highest = {{0, 1, 0, UINT64_MAX}};
    assert_true(rng_uniform(&(rng){{0, 1, 0, 0}}) > 0);
    rng stream = highest;
    assert_true(rng_uniform(&stream) < 1);
    for (size_t count = 1; count < 70000; count++) {
        stream = highest;
        assert_int_equal(rng_below(&stream, count), count - 1);
        stream = lowest;
        assert_int_equal(rng_below(&stream, count), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(xoshiro_gives_the_published_sequence),
        cmocka_unit_test(streams_are_seeded_with_the_published_splitmix_sequence),
        cmocka_unit_test(normal_draws_follow_the_error_function),
        cmocka_unit_test(log_uniform_draws_have_uniform_logarithms),
        cmocka_unit_test(neighbouring_seeds_purposes_and_indices_give_unrelated_streams),
        cmocka_unit_test(the_extreme_outputs_stay_inside_the_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
