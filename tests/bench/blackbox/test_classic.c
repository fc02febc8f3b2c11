#include "unit.h"

#include "base/random.h"
#include "classic_instance.h"

static void assert_lowest_at_optimum(const classic_instance *instance, rng *stream)
{
    const classic_function *function = instance->function;
    const interval *box = instance->box;
    double optimum[CLASSIC_MAX_VARIABLES] = {0};
    for (size_t i = 0; i < function->n; i++) {
        optimum[i] = function->optimum[i] + instance->shift[i];
        const double place = (optimum[i] - box[i].lower) / (box[i].upper - box[i].lower);
        assert_true(place >= 0 && place <= 1 && fabs(place - 0.5) > CLASSIC_OFF_CENTRE);
    }
    /* Bukin's sixth takes the root of a rounding error. */
    const double scale = fmax(1, fabs(function->minimum));
    assert_near(classic_value(instance, optimum), function->minimum, 5e-6 * scale);

    /* Anywhere in the box, then ever nearer. */
    double x[CLASSIC_MAX_VARIABLES] = {0};
    for (int sample = 0; sample < 600; sample++) {
        const double share = pow(0.1, sample % 6);
        for (size_t i = 0; i < function->n; i++) {
            const double width = box[i].upper - box[i].lower;
            x[i] = optimum[i] + share * (box[i].lower + rng_uniform(stream) * width - optimum[i]);
        }
        if (!(classic_value(instance, x) >= function->minimum - 1e-9 * scale))
            fail_msg("%s reaches %.12g", function->name, classic_value(instance, x));
    }
}

TEST(each_minimum_is_in_the_box_and_off_centre_and_no_sample_is_lower)
{
    rng stream = rng_stream(1, RNG_PLUGIN, 0);
    rng_handle handle = rng_lend(&stream);
    size_t count = 0;
    for (; classic_at(count); count++)
        for (int repeat = 0; repeat < 5; repeat++) {
            const classic_instance instance = classic_draw(classic_at(count), &handle.face);
            assert_lowest_at_optimum(&instance, &stream);
        }
    assert_true(count >= 70);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_minimum_is_in_the_box_and_off_centre_and_no_sample_is_lower),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
