/* Constraints and integers, from a plugin's table to an evaluated batch. */
#include "unit.h"

#include "problem/constraints.h"
#include "problem/handover.h"
#include "problem/memo.h"
#include "problem/polytope.h"
#include "problem/task.h"

#include <stdlib.h>

enum { N = 3, M = 2 };

static const halt never = {INFINITY, NULL};

/* The sum of squares, with x0 x1 = 2 and the guarded x2 >= 0. */
typedef struct model {
    size_t constraint_count;
    bool with_jacobian;
    int energy_calls;
} model;

static size_t dimension(void *self) { return (void)self, N; }

static double gradient(void *self, const double *x, double *g)
{
    ((model *)self)->energy_calls++;
    for (size_t j = 0; j < N; j++)
        g[j] = 2 * x[j];
    return x[0] * x[0] + x[1] * x[1] + x[2] * x[2];
}

static double energy(void *self, const double *x) { return gradient(self, x, (double[N]){0}); }

static size_t count(void *self) { return ((model *)self)->constraint_count; }

static void describe(void *self, size_t i, clm_constraint *c)
{
    (void)self;
    *c = i == 0 ? (clm_constraint){"area", 2, 2, 0, 0} : (clm_constraint){NULL, 0, 1e300, 1, 1};
}

static void values(void *self, const double *x, double *c)
{
    (void)self;
    c[0] = x[0] * x[1];
    c[1] = x[2];
}

static void jacobian(void *self, const double *x, double *c, double *rows)
{
    values(self, x, c);
    rows[0] = x[1];
    rows[1] = x[0];
    rows[N + 2] = 1;
}

static const void *extension(void *self, const char *name)
{
    static const clm_constraints hooks[] = {{count, describe, values, NULL},
                                            {count, describe, values, jacobian}};
    return strcmp(name, CLM_EXT_CONSTRAINTS) == 0 ? &hooks[((model *)self)->with_jacobian] : NULL;
}

static const clm_plugin tables[] = {
    {CLM_ABI_VERSION, "bowl", dimension, energy, .extension = extension},
    {CLM_ABI_VERSION, "bowl", dimension, energy, gradient, .extension = extension}};

static task *load(model *m, bool with_gradient, const char *text, error *err)
{
    return task_load(&(task_request){.conf_text = text,
                                     .conf_size = strlen(text),
                                     .threads = "1",
                                     .table = &tables[with_gradient],
                                     .data = m},
                     err);
}

typedef struct bench {
    task *task;
    problem *problem;
    store *store;
    evaluator *evaluator;
    memo *memo;
    batch batches[2];
} bench;

static void bench_open(bench *b, model *m, bool with_gradient, const char *text)
{
    static const double ones[N] = {1, 1, 1};
    *b = (bench){0};
    error err;
    if (!(b->task = load(m, with_gradient, text, &err)))
        fail_msg("%s", err.message);
    b->problem = &b->task->problem;
    b->store = store_create();
    b->evaluator = evaluator_create(b->store, b->problem, ones, 2 * CLM_LANES);
    b->memo = memo_create(b->store, b->problem, 2 * CLM_LANES);
    for (size_t i = 0; i < 2; i++) {
        batch_init(&b->batches[i], b->store, b->problem, CLM_LANES, NULL);
        batch_add_jacobian(&b->batches[i], b->store, b->problem);
    }
}

static void bench_close(bench *b)
{
    store_destroy(b->store);
    task_destroy(b->task);
}

static void ask(batch *b, size_t point, double x0, double x1, double x2, bool bare)
{
    lane_put(b->x, N, point, (double[N]){x0, x1, x2});
    b->slots[point] = (slot){.wanted = 1, .bare = bare};
}

/* One step, with a pause after every call. */
static void play(bench *b)
{
    batch *const both[] = {&b->batches[0], &b->batches[1]};
    do
        if (b->memo)
            memo_begin_step(b->memo, both, 2);
    while (!evaluate_pooled(b->evaluator, NULL, both, 2, 1, &never));
    if (b->memo)
        memo_end_step(b->memo, both, 2);
}

static void ask_inside_and_outside(batch *b)
{
    ask(b, 0, 3, 5, 1, false);
    ask(b, 1, 1, 2, -1e-300, false);
}

static void check_inside_and_outside(const batch *b, const model *m)
{
    assert_int_equal(m->energy_calls, 1);
    assert_int_equal(batch_calls(b), 2);
    assert_near(b->energy[0], 35, 0);
    assert_near(b->g[CLM_LANES], 10, 0);
    assert_memory_equal(b->values, ((double[]){15, 1, 2, -1e-300}), 2 * M * sizeof(double));
    assert_memory_equal(b->jacobian, ((double[]){5, 3, 0, 0, 0, 1, 2, 1, 0, 0, 0, 1}),
                        2 * M * N * sizeof(double));
    assert_true(!b->slots[0].barred && b->slots[1].barred && b->energy[1] == INFINITY);
}

TEST(a_point_is_one_call_and_a_guard_keeps_the_energy_uncalled)
{
    model m = {M, .with_jacobian = true};
    bench b;
    bench_open(&b, &m, true, "");
    assert_string_equal(b.problem->constraints[0].name, "area");
    assert_true(b.problem->constraints[1].upper == INFINITY);
    ask_inside_and_outside(b.batches);
    play(&b);
    check_inside_and_outside(b.batches, &m);
    assert_near(constraints_maxcv(b.problem, b.batches->values), 13, 0);
    assert_true(constraints_met(b.problem, batch_values(b.batches, 1)));

    double e = 0, c[M];
    assert_true(evaluate_with_values(b.problem, (double[]){1, 4, NAN}, &never, &e, c));
    assert_true(e == INFINITY && c[0] == 4 && m.energy_calls == 1);
    bench_close(&b);
}

TEST(packets_carry_values_and_jacobians)
{
    model m = {M, .with_jacobian = true};
    bench b;
    bench_open(&b, &m, true, "");
    ask_inside_and_outside(b.batches);
    packet jobs[CLM_LANES];
    const size_t cut = evaluator_cut(b.evaluator, b.batches, 0, &(uint64_t){9}, jobs);
    for (size_t k = 0; k < cut; k++) {
        double words[64];
        packet there = jobs[k];
        there.batch = &b.batches[1];
        there.point = 0;
        packet_write(&jobs[k], PACKET_QUESTION, words);
        packet_read(&there, PACKET_QUESTION, words);
        evaluate_packet(b.evaluator, 0, &there, &never);
        packet_write(&there, PACKET_ANSWER, words);
        packet_read(&jobs[k], PACKET_ANSWER, words);
    }
    check_inside_and_outside(b.batches, &m);
    bench_close(&b);
}

static size_t receive(void *self, const consignment *c)
{
    for (size_t k = 0; k < c->count; k++) {
        memset(c->jacobians + k * M * N, 0, sizeof(double) * M * N);
        jacobian(self, c->x + k * N, c->values + k * M, c->jacobians + k * M * N);
        if (c->values[k * M + 1] >= 0)
            c->energies[k] = gradient(self, c->x + k * N, c->gradients + k * N);
    }
    return c->count;
}

TEST(a_recipient_gives_values_and_jacobians)
{
    model m = {M, .with_jacobian = true};
    bench b;
    bench_open(&b, &m, true, "");
    b.problem->recipient = &(recipient){receive, &m};
    ask_inside_and_outside(b.batches);
    handover_evaluate(handover_create(b.store, b.problem, b.evaluator, CLM_LANES),
                      (batch *[]){b.batches}, 1, 9);
    check_inside_and_outside(b.batches, &m);
    bench_close(&b);
}

TEST(a_gradient_counts_only_with_a_jacobian)
{
    for (int given = 0; given < 4; given++) {
        bench b;
        bench_open(&b, &(model){M, .with_jacobian = given & 1}, given & 2, "");
        assert_int_equal(problem_has_gradient(b.problem), given == 3);
        assert_int_equal(b.batches->jacobian != NULL, given == 3);
        assert_int_equal(evaluator_calls_per_point(b.evaluator), 1);
        bench_close(&b);
    }
}

TEST(integers_are_listed_and_their_bounds_rounded_inwards)
{
    bench b;
    bench_open(&b, &(model){0}, true, "[bounds]\ninteger = 1 - 1, 3\nlower = -0.5\nupper = 2.5\n");
    assert_memory_equal(b.problem->integer, ((bool[]){true, false, true}), N);
    assert_memory_equal(b.problem->lower, ((double[]){0, -0.5, 0}), N * sizeof(double));
    assert_memory_equal(b.problem->upper, ((double[]){2, 2.5, 2}), N * sizeof(double));
    bench_close(&b);

    const char *const refused[][2] = {
        {"[bounds]\ninteger = 0\n", "from 1 to 3, but it has \"0\""},
        {"[bounds]\ninteger = 1, 2-4\n", "\"2-4\""},
        {"[bounds]\ninteger = 3-2\n", "\"3-2\""},
        {"[bounds]\ninteger = ALL\nlower = 0.2\nupper = 0.8\n", "no whole number lies between"}};
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
        error err;
        assert_null(load(&(model){0}, true, refused[i][0], &err));
        assert_contains(err.message, refused[i][1]);
    }
}

TEST(no_difference_is_taken_along_an_integer)
{
    model m = {0};
    bench b;
    bench_open(&b, &m, false, "[bounds]\ninteger = 1, 3\n");
    ask(b.batches, 0, 1.6, 0.25, -0.2, false);
    play(&b);
    double x[N], g[N];
    lane_get(b.batches->x, N, 0, x);
    lane_get(b.batches->g, N, 0, g);
    assert_memory_equal(x, ((double[]){2, 0.25, 0}), sizeof x);
    assert_int_equal(m.energy_calls, 3);
    assert_true(g[0] == 0 && g[2] == 0);
    assert_near(g[1], 0.5, 1e-8);
    bench_close(&b);
}

TEST(a_point_is_paid_for_once_within_a_step_and_across_steps)
{
    model m = {.constraint_count = M};
    bench b;
    bench_open(&b, &m, false, "[bounds]\ninteger = 1-2\n");
    batch *first = &b.batches[0], *second = &b.batches[1];
    ask(first, 0, 1.2, 2, 0.5, true);
    ask(first, 1, 0.9, 2.1, 0.5, true);
    ask(second, 0, 1, 2, 0.5, true);
    ask(second, 1, 1, 2, 0.75, true);
    play(&b);
    assert_int_equal(m.energy_calls, 2);
    assert_true(first->slots[0].calls == 1 && first->slots[1].known == 1);
    assert_true(second->slots[0].known == 1 && second->slots[0].calls == 0);
    assert_near(evaluator_lowest_energy(b.evaluator, second, 0), 5.25, 0);

    batch_clear(second);
    ask(first, 0, 1, 1.8, 0.75, true);
    batch_want(first, 1);
    play(&b);
    assert_int_equal(m.energy_calls, 3); /* for the one that is not bare */
    assert_near(first->energy[0], 5.5625, 0);
    assert_memory_equal(first->values, ((double[]){2, 0.75}), M * sizeof(double));
    bench_close(&b);
}

TEST(a_small_grid_is_remembered_whole)
{
    model m = {0};
    bench b;
    bench_open(&b, &m, true, "[bounds]\ninteger = all\nlower = 0\nupper = 19\n");
    for (int k = 0; k < 2 * 8000; k++) {
        const div_t low = div(k, 20), high = div(low.quot % 400, 20);
        ask(b.batches, 0, low.rem, high.rem, high.quot, false);
        play(&b);
    }
    assert_int_equal(m.energy_calls, 8000);
    bench_close(&b);
}

/* x + y >= 4e6 in a tiny unit, x - y = 1, something nonlinear, y <= top, and x >= -5. */
static polytope_verdict examine(double top, double x_upper, double *x, bool *conflict)
{
    const constraint list[] = {{NULL, 4e6, INFINITY, true, false},
                               {NULL, 0, 0, true, false},
                               {NULL, 0, 0, false, false},
                               {NULL, -INFINITY, top, true, false},
                               {NULL, -5, INFINITY, true, false}};
    const problem p = {.dimension = 2,
                       .lower = (double[]){-INFINITY, -INFINITY},
                       .upper = (double[]){x_upper, INFINITY},
                       .constraint_count = 5,
                       .constraints = list,
                       .constraint_tolerance = 1e-8};
    const linear_rows rows = {(double[]){1e6, 1e6, 1, -1, NAN, NAN, 0, 1, 1, 0},
                              (double[]){0, -1, NAN, 0, 0}};
    x[0] = x[1] = 0;
    return polytope_examine(&p, rows, (double[]){1, 1}, x, conflict);
}

TEST(linear_constraints_give_the_nearest_point_or_their_conflict)
{
    double x[2];
    bool conflict[5];
    assert_int_equal(examine(9, INFINITY, x, conflict), POLYTOPE_POINT);
    assert_near(x[0], 2.5, 1e-12);
    assert_near(x[1], 1.5, 1e-12);
    assert_int_equal(examine(1.5, 2.5, x, conflict), POLYTOPE_POINT);
    assert_int_not_equal(examine(1.5 - 1e-9, INFINITY, x, conflict), POLYTOPE_EMPTY);

    assert_int_equal(examine(1.49, INFINITY, x, conflict), POLYTOPE_EMPTY);
    assert_memory_equal(conflict, ((bool[]){true, true, false, true, false}), 5);
    assert_int_equal(examine(9, 2, x, conflict), POLYTOPE_EMPTY);
    assert_memory_equal(conflict, ((bool[]){true, true, false, false, false}), 5);
    assert_true(x[0] == 0 && x[1] == 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_point_is_one_call_and_a_guard_keeps_the_energy_uncalled),
        cmocka_unit_test(packets_carry_values_and_jacobians),
        cmocka_unit_test(a_recipient_gives_values_and_jacobians),
        cmocka_unit_test(a_gradient_counts_only_with_a_jacobian),
        cmocka_unit_test(integers_are_listed_and_their_bounds_rounded_inwards),
        cmocka_unit_test(no_difference_is_taken_along_an_integer),
        cmocka_unit_test(a_point_is_paid_for_once_within_a_step_and_across_steps),
        cmocka_unit_test(a_small_grid_is_remembered_whole),
        cmocka_unit_test(linear_constraints_give_the_nearest_point_or_their_conflict),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
