#include "unit.h"

#include "base/cpu.h"
#include "base/random.h"
#include "bbob_functions.h"

#define LARGEST 80

static void assert_lowest_at_optimum(bbob_function *f, rng *stream)
{
    for (size_t i = 0; i < f->n; i++)
        assert_near(f->optimum[i], 0, BBOB_HALF_WIDTH);
    assert_near(bbob_excess(f, f->optimum), 0, 1e-12);

    /* Anywhere in the box, then ever nearer. */
    double x[LARGEST];
    for (int sample = 0; sample < 100; sample++) {
        const double share = pow(0.1, sample % 4);
        for (size_t i = 0; i < f->n; i++) {
            const double anywhere = BBOB_HALF_WIDTH * (2 * rng_uniform(stream) - 1);
            x[i] = f->optimum[i] + share * (anywhere - f->optimum[i]);
        }
        const double excess = bbob_excess(f, x);
        assert_true(excess > 0 && isfinite(excess));
    }
}

TEST(each_function_is_lowest_at_its_optimum)
{
    const size_t sizes[] = {2, 5, 20, LARGEST};
    rng stream = rng_stream(1, RNG_PLUGIN, 0);
    rng_handle handle = rng_lend(&stream);
    for (int number = 1; number <= BBOB_FUNCTIONS; number++)
        for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) {
            bbob_function *f = bbob_create(number, sizes[k], &handle.face, cpu_detect());
            assert_lowest_at_optimum(f, &stream);
            bbob_destroy(f);
        }
}

/* T_osz and T_asy leave 1 as it is, so these follow from the definitions by hand. */
TEST(a_unit_step_in_the_last_variable_costs_what_the_definition_says)
{
    const struct {
        int number;
        double excess;
    } known[] = {{1, 1}, {2, 1e6}, {3, 20 - 10 * cos(2 * M_PI * sqrt(10))}, {8, 100}};
    rng stream = rng_stream(2, RNG_PLUGIN, 0);
    rng_handle handle = rng_lend(&stream);
    for (size_t k = 0; k < sizeof known / sizeof *known; k++) {
        bbob_function *f = bbob_create(known[k].number, 3, &handle.face, cpu_detect());
        const double x[] = {f->optimum[0], f->optimum[1], f->optimum[2] + 1};
        assert_near(bbob_excess(f, x), known[k].excess, 1e-6);
        bbob_destroy(f);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_function_is_lowest_at_its_optimum),
        cmocka_unit_test(a_unit_step_in_the_last_variable_costs_what_the_definition_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
