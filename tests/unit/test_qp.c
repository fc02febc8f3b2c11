/* The quadratic program of a step, against the conditions of Karush, Kuhn and Tucker. */
#include "unit.h"

#include "base/random.h"
#include "base/vector.h"
#include "local/qp.h"

enum { N = 7, ROWS = 30 };

/* Every row admits one hidden point. Some are equalities, and some repeat an earlier one. */
static void draw_rows(rng *stream, double normals[ROWS][N], qp_row *rows)
{
    double hidden[N];
    for (size_t i = 0; i < N; i++)
        hidden[i] = rng_normal(stream);
    for (size_t k = 0; k < ROWS; k++) {
        for (size_t i = 0; i < N; i++)
            normals[k][i] = k % 9 == 8 ? 1e6 * normals[k - 1][i] : rng_normal(stream);
        const double value = vector_dot(N, normals[k], hidden);
        rows[k] = (qp_row){normals[k], value - (k < 2 ? 0 : rng_uniform(stream)),
                           k < 2   ? value
                           : k % 2 ? INFINITY
                                   : value + rng_uniform(stream),
                           0};
    }
}

TEST(the_solution_is_feasible_and_balanced_by_active_rows)
{
    store *s = store_create();
    qp *q = qp_create(s, N, ROWS);
    for (uint64_t seed = 0; seed < 200; seed++) {
        rng stream = rng_stream(seed, RNG_CHECK, 0);
        double normals[ROWS][N], d[N], a[N];
        qp_row rows[ROWS];
        draw_rows(&stream, normals, rows);
        for (size_t i = 0; i < N; i++)
            d[i] = 5 * rng_normal(&stream);
        assert_true(qp_solve(q, rows, ROWS, d, a));
        for (const qp_row *row = rows; row < rows + ROWS; row++) {
            const double value = vector_dot(N, row->normal, a);
            const double slack = 1e-10 * sqrt(vector_dot(N, row->normal, row->normal));
            assert_true(value >= row->lower - slack && value <= row->upper + slack);
            if (row->multiplier != 0)
                assert_near(value, row->multiplier > 0 ? row->lower : row->upper, slack);
            vector_add(N, d, -row->multiplier, row->normal);
        }
        for (size_t i = 0; i < N; i++)
            assert_near(d[i] + a[i], 0, 1e-9);
    }
    store_destroy(s);
}

TEST(rows_that_contradict_each_other_are_found_out)
{
    store *s = store_create();
    double a[2];
    qp_row rows[] = {{(double[]){1, 1}, 2, INFINITY, 0},
                     {(double[]){1, 0}, -INFINITY, 0.5, 0},
                     {(double[]){0, 1}, -INFINITY, 1, 0}};
    assert_false(qp_solve(qp_create(s, 2, 3), rows, 3, (double[]){0, 0}, a));
    store_destroy(s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_solution_is_feasible_and_balanced_by_active_rows),
        cmocka_unit_test(rows_that_contradict_each_other_are_found_out)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
