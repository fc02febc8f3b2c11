#include "unit.h"

#include "base/cpu.h"
#include "base/random.h"
#include "problem/fold.h"

#include <clm/simd.h>

enum { COLUMNS = 5, ROWS = 45, FIRST_PIECE = 26 };

TEST(the_factor_of_rows_in_pieces_has_their_products)
{
    clm_cpu best;
    error err;
    assert_true(cpu_choose(&best, &err));
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= best; cpu++) {
        double a[COLUMNS * ROWS], spoilt[COLUMNS * ROWS], r[COLUMNS * COLUMNS] = {0};
        rng stream = rng_stream(1, RNG_CHECK, 0);
        for (size_t i = 0; i < (size_t)COLUMNS * ROWS; i++)
            a[i] = spoilt[i] = i / ROWS == 1 ? 0 : rng_normal(&stream);
        fold_kernel *fold_rows = CLM_FOR_CPU(fold_rows, cpu);
        fold_rows(r, COLUMNS, spoilt, FIRST_PIECE, ROWS);
        fold_rows(r, COLUMNS, spoilt + FIRST_PIECE, ROWS - FIRST_PIECE, ROWS);
        for (size_t j = 0; j < COLUMNS; j++)
            for (size_t k = 0; k < COLUMNS; k++) {
                double expected = 0, product = 0;
                for (size_t i = 0; i < ROWS; i++)
                    expected += a[j * ROWS + i] * a[k * ROWS + i];
                for (size_t i = 0; i <= j && i <= k; i++)
                    product += r[i * COLUMNS + j] * r[i * COLUMNS + k];
                assert_near(product, expected, 1e-12);
            }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_factor_of_rows_in_pieces_has_their_products),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
