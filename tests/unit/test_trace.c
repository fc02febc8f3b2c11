/* What is kept of a run's course stays bounded, and still spans all of it. */
#include "unit.h"

#include "search/trace.h"
#include "strategy/ring_log.h"

static void check_trace(size_t turns_to_a_gain)
{
    enum { TURNS = 1000000 };
    store *s = store_create();
    trace t = {0};
    trace_init(&t, s);
    trace_row now = {0};
    for (size_t turn = 1; turn <= TURNS; turn++) {
        now.nfev = (double)turn;
        now.best -= turn % turns_to_a_gain == 0;
        trace_add(&t, &now);
    }
    const size_t count = trace_show(&t, &now);
    assert_in_range(count, TRACE_ROWS / 4, TRACE_ROWS);
    assert_true(t.rows[0].nfev == 1 && t.rows[count - 1].nfev == TURNS);
    for (size_t row = 1; row < count; row++)
        assert_in_range(t.rows[row].nfev - t.rows[row - 1].nfev, 1, TURNS / 100);
    store_destroy(s);
}

TEST(a_long_trace_has_no_wide_gap) { check_trace(77777); }

TEST(nor_has_that_of_a_search_which_gains_in_every_turn) { check_trace(1); }

TEST(the_longest_of_rounds_of_open_length_is_kept)
{
    static const uint64_t lengths[] = {3, 1000, 50, 100000, 1, 90000, 300};
    const ring pair = {.dynamics = {.members = 2, .dimension = 1}};
    const double x[CLM_LANES] = {1, 4};
    store *s = store_create();
    ring_log log = {0};
    ring_log_init(&log, s);
    for (size_t round = 0; round < sizeof lengths / sizeof *lengths; round++)
        for (uint64_t step = 1; step <= lengths[round]; step++)
            ring_log_add(&log, (ring_row){0, (double)step, {.mean = (double)round}}, 0, &pair, x);
    size_t count = 0;
    const ring_row *rows = ring_log_show(&log, &count);
    assert_in_range(count, RING_ROWS / 4, RING_ROWS);
    assert_true(rows[0].interval == 1 && rows[count - 1].interval > 98000);
    for (size_t row = 0; row < count; row++)
        assert_true(rows[row].ring.mean == 3 && rows[row].ring.spread == 3);
    store_destroy(s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_trace_has_no_wide_gap),
        cmocka_unit_test(nor_has_that_of_a_search_which_gains_in_every_turn),
        cmocka_unit_test(the_longest_of_rounds_of_open_length_is_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
