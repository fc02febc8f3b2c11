#include "unit.h"

#include "table/check.h"
#include "table/lookup.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static table parsed(const char *text)
{
    table t;
    error err;
    if (!table_parse("t.csv", text, (table_options){0}, &t, &err))
        fail_msg("%s\n%s", text, err.message);
    return t;
}

/* `values` lists every cell, each followed by a space; `names` likewise, or is "" for none. */
static void assert_reads_as(const char *text, size_t columns, const char *names, const char *values)
{
    table t = parsed(text);
    char got_names[256] = "", got_values[256] = "";
    for (size_t i = 0; t.names && i < t.columns; i++)
        sprintf(strchr(got_names, '\0'), "%s ", t.names[i]);
    for (size_t i = 0; i < t.rows * t.columns; i++)
        sprintf(strchr(got_values, '\0'), "%.10g ", t.values[i]);
    if (t.columns != columns || strcmp(got_names, names) != 0 || strcmp(got_values, values) != 0)
        fail_msg("%s\nread as %zu columns, %s: %s", text, t.columns, got_names, got_values);
    table_free(&t);
}

TEST(a_table_with_a_header_reads_alike_however_it_was_saved)
{
    static const char *const forms[] = {
        "x,y\n1.5,-2\n3,4.25\n",
        "x,y\n1.5,-2\n3,4.25",
        "x,y\n#m,kg\n1.5,-2\n3,4.25\n",
        " x , y \n 1.5 , -2 \n +3. , 425e-2 \n",
        "x\ty\n1.5\t-2\n3\t4.25\n",
        "x\ty\n1,5\t-2\n3\t4,25\n",
        "x;y\n1,5;-2\n3;4,25\n",
        "x;y\n1.5;-2\n3;4.25\n",
        "x|y\n1.5|-2\n3|4.25\n",
        "  x    y\n  1.5 \t-2\n  3    4.25  \n",
        "x y\n1,5 -2\n3 4,25\n",
        "x\t\ty\n1.5 -2\n3 0.425D+01\n",
        "\"x\",\"y\"\n\"1.5\",\"-2\"\n\"3\",\"4.25\"\n",
        "x,y\n\"1,5\",\u22122\n3,\"4,25\"\n",
        "x,y,\n1.5,-2,\n3,4.25,\n",
        "\n\nx,y\n\n1.5,-2\n,\n  \n3,4.25\n\n\n",
        "My results\nx,y\n1.5,-2\n3,4.25\n",
        "Results, final\nx,y\n1.5,-2\n3,4.25\n",
        "Run 7, 2024\n\nx,y\n1.5,-2\n3,4.25\n",
        "Report;\n2024;\n;\nx;y\n1,5;-2\n3;4,25\n",
        "\"Best\" run of the 5\" pipe\nx,y\n1.5,-2\n3,4.25\n",
        "Run 5 of 7, 2024-01-03\nx y\n--- ---\n1.5 -2\n3 4.25\n",
        "2024,,,\nx,y,,\n1.5,-2,,\n3,4.25,,\n",
        "sep=;\nx;y\n1,5;-2\n3;4,25\n",
        "# made today\n# x y\n1.5 -2\n# 9 9\n3 4.25\n",
        ",x,y\n0,1.5,-2\n1,3,4.25\n",
        "\"\",\"x\",\"y\"\n\"a\",1.5,-2\n\"b\",3,4.25\n",
        "\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 3 4.25\n",
        "x,y\nm,kg\n1.5,-2\n3,4.25\n",
        "x,y\n[furlong],(-)\n1.5,-2\n3,4.25\n",
        "x y\n1 1.5 -2\n2 3 4.25\n",
        "x\ty\nfirst one\t1.5\t-2\nsecond\t3\t4.25\n",
        "# Two words\n# Columns: x y\n# Author: Ann Lee\n# Date: today\n1.5 -2\n3 4.25\n",
        "# columns: x,y\n1.5,-2\n3,4.25\n",
        "Data:  2 rows\n b1 = 1 2 3 4\n b2 = 5 6 7 8\n\nData:  x  y\n 1.5 -2\n 3 4.25\n",
        "x,y\n1.5,-2\n#7,8\n3,4.25\n",
        "x,y\n1.5,-2\n3,4.25\n\nSource: our own\n",
        ",,\n,x,y\n,1.5,-2\n,3,4.25\n",
    };
    for (size_t i = 0; i < COUNT(forms); i++)
        assert_reads_as(forms[i], 2, "x y ", "1.5 -2 3 4.25 ");
}

TEST(a_table_with_no_header_keeps_its_first_row)
{
    static const char *const forms[] = {
        "1.5,-2\n3,4.25\n",         "1,5;-2\n3;4,25\n",          "1,5 -2\n3 4,25\n",
        "Points\n1.5,-2\n3,4.25\n", "Points,\n1.5,-2\n3,4.25\n", "Best of 3 runs\n1.5 -2\n3 4.25\n",
        "1.5, -2\n3, 4.25\n",
    };
    for (size_t i = 0; i < COUNT(forms); i++)
        assert_reads_as(forms[i], 2, "", "1.5 -2 3 4.25 ");
}

TEST(one_row_and_one_column_are_tables)
{
    assert_reads_as("7", 1, "", "7 ");
    assert_reads_as("1, 2.5", 2, "", "1 2.5 ");
    assert_reads_as("1,2,3", 3, "", "1 2 3 ");
    assert_reads_as("time in s\n1.5\n2\n", 1, "time in s ", "1.5 2 ");
    assert_reads_as("sep=;\nx\n1,5\n2,5\n", 1, "x ", "1.5 2.5 ");
    assert_reads_as("x\n\"1,5\"\n\"2,5\"\n", 1, "x ", "1.5 2.5 ");
}

TEST(thousands_separators_are_read_where_the_file_makes_them_clear)
{
    assert_reads_as("\"1,234.5\",\"2,000\"\n", 2, "", "1234.5 2000 ");
    assert_reads_as("1.234,5;2.000\n", 2, "", "1234.5 2000 ");
    assert_reads_as("1\u00a0234,5;2'000\n", 2, "", "1234.5 2000 ");
    assert_reads_as("1,234;2,000\n", 2, "", "1.234 2 ");
    assert_reads_as("1,234\t0,125\n", 2, "", "1.234 0.125 ");
    assert_reads_as("1.234;2.000\n", 2, "", "1.234 2 ");
}

TEST(a_name_may_hold_separators_quotes_and_line_ends)
{
    assert_reads_as("\"a,\"\"b\"\"\nc\",Na\n1,2\n", 2, "a,\"b\"\nc Na ", "1 2 ");
    assert_reads_as("mass, kg;size, m\n1,5;2,5\n", 2, "mass, kg size, m ", "1.5 2.5 ");
    assert_reads_as(",0,1\n0,1.5,2\n", 2, "0 1 ", "1.5 2 ");
    assert_reads_as(",0\n0,1.5\n1,2\n", 1, "0 ", "1.5 2 ");
    assert_reads_as("bore 5\",y\n1,2\n", 2, "bore 5\" y ", "1 2 ");
    assert_reads_as("t (s) U [V]\n1 2\n", 2, "t (s) U [V] ", "1 2 ");
    assert_reads_as("# Dry mass   Peak area\n1 2\n", 2, "Dry mass Peak area ", "1 2 ");
}

TEST(what_might_be_misread_is_refused_with_its_row_and_column)
{
    static const char *const cases[][2] = {
        {"x,y\n1,2\n3,\n", "t.csv, row 3, column 2 (y): the cell is empty"},
        {"x,y\n,2\n3,4\n", "row 2, column 1 (x): the cell is empty"},
        {"x,y\n1,\n3,\n", "row 2, column 2 (y): the cell is empty"},
        {"1,,3\n4,5,6\n", "row 1, column 2: the cell is empty"},
        {"1\t\t3\n4\t5\t6\n", "row 1, column 2: the cell is empty"},
        {"x,y\n\n1,2\n\n3,abc\n", "row 5, column 2 (y): \"abc\" is not a number"},
        {"x,y\n1,abc\n3,4\n", "row 2, column 2 (y): \"abc\""},
        {"x,y\n1,2\n3,abc\ndef,4\n", "row 3, column 2"},
        {"abc,2\n3,4\n", "row 1, column 1: \"abc\" is not a number, and the row is no header"},
        {"NA,NA\n3,4\n", "row 1, column 1: \"NA\""},
        {"x,y\nNaN,inf\n3,4\n", "row 2, column 1 (x): \"NaN\""},
        {"x,y\n1,2\n#N/A,4\n", "row 3, column 1 (x): \"#N/A\""},
        {"x,y\n1,2\n#DIV/0!,4\n", "row 3, column 1"},
        {"x,y\n1,2\nx,y\n3,4\n", "row 3, column 1"},
        {",x,y\n0,1,2\n1,3,4%\n", "row 3, column 3 (y): \"4%\""},
        {"x,y\n1,1e999\n", "row 2, column 2 (y): \"1e999\" is too large"},
        {"x;y\n12;48.000\n7;730\n", "row 2, column 2 (y): \"48.000\" is ambiguous"},
        {"x;y\n12;48,000\n7;730\n", "set table.decimal"},
        {"x\ty\n12\t48.500\n7\t730\n", "set table.decimal"},
        {"x,y\n1,2\nsee above\n3,4\n", "row 3, column 2: the row ends"},
        {"x,y\n1,2\n3\n", "row 3, column 2: the row ends"},
        {"1,2\n1,2,3\n1,2,3\n", "row 1, column 3: the row ends"},
        {"x,y\n1,2\n3,4,5\n6,7\n", "row 3, column 3: \"5\" lies beyond"},
        {"x,y\n1,5,2,5\n3,5,4,5\n", "row 1: the header has 2 columns, but row 2 has 4"},
        {"x\n1,5\n2,5\n", "row 2, column 1: the comma may be a decimal mark"},
        {"x\ty\n1,234\t5\n", "row 2, column 1 (x): \"1,234\" is ambiguous"},
        {"x,y\n0.5,\"1,234\"\n", "row 2, column 2 (y): \"1,234\" is ambiguous"},
        {"x;y\n0,5;1.234\n", "row 2, column 2 (y): \"1.234\" is ambiguous"},
        {"x;y\n0,5;1,5\n2.5;3\n", "row 3, column 1 (x): \"2.5\" has another decimal mark"},
        {"x,y\n1,2\n\"3,4\n5,6\n", "row 3: a quotation mark"},
        {"\"1,2\n3,4\n", "row 1: a quotation mark"},
        {"", "has no row of numbers"},
        {"x,y\n", "has no row of numbers"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        table t;
        error err;
        if (table_parse("t.csv", cases[i][0], (table_options){0}, &t, &err))
            fail_msg("was read:\n%s", cases[i][0]);
        assert_contains(err.message, cases[i][1]);
    }
}

TEST(text_spoils_only_its_own_column)
{
    table t;
    error err;
    assert_true(table_parse_mixed("t.csv", "room\tarea\tnote\nRoom 101\t5\t\nRoom 102\t6\t\n",
                                  (table_options){0}, &t, &err));
    assert_int_equal(t.columns, 3);
    assert_true(table_check_column(&t, 1, &err));
    assert_near(t.values[4], 6, 0);
    assert_false(table_check_column(&t, 0, &err));
    assert_contains(err.message, "row 2, column 1 (room): \"Room 101\"");
    table_free(&t);
}

TEST(a_column_is_found_by_name_or_by_its_number_in_the_file)
{
    table t = parsed(",Mass,t,T,z,z\n0,1,2,3,4,5\n");
    size_t column = 0;
    error err;
    assert_true(table_find_column(&t, "mass", &column, &err) && column == 0);
    assert_true(table_find_column(&t, "T", &column, &err) && column == 2);
    assert_true(table_find_column(&t, "3", &column, &err) && column == 1);
    assert_false(table_find_column(&t, "z", &column, &err));
    assert_contains(err.message, "2 columns named \"z\"");
    assert_false(table_find_column(&t, "7", &column, &err));
    assert_contains(err.message, "columns 2 to 6");
    assert_false(table_find_column(&t, "size", &column, &err));
    assert_contains(err.message, "no column \"size\"; its columns are \"Mass\", \"t\"");
    table_free(&t);
}

static table mixed(const char *text, table_options options)
{
    table t;
    error err;
    if (!table_parse_mixed("t.csv", text, options, &t, &err))
        fail_msg("%s\n%s", text, err.message);
    return t;
}

TEST(doubt_is_settled_by_the_file_or_an_option_or_else_told)
{
    static const struct {
        const char *text;
        table_options options;
        size_t rows;
        double first_rows_last;
        const char *warning;
    } cases[] = {
        {"id,x\nA,1\n#2,3\n#N/A,4\n", {0}, 3, 1, NULL},
        {"id,x\n#1,7\n#2,3\n", {0}, 2, 7, NULL},
        {"#1,7\nB,3\n", {0}, 2, 7, NULL},
        {"#rate,100\nid,x\nA,1\nB,2\n", {0}, 2, 1, NULL},
        {"id,x\nA,1\n# B,3\nC,4\n", {0}, 2, 1, "row 3: the line begins with #"},
        {"t,x\n1,1\n#2,3\n3,4\n", {0}, 2, 1, "row 3: the line begins with #"},
        {"part,x\n3/4\" bolt,1\n\"Big\" nut,2\n", {0}, 2, 1, NULL},
        {"c,d,y\nred,big,NA\nred,small,2\n", {0}, 2, NAN, NULL},
        {"c,x,y\nred,,about 5\nred,1,2\n", {0}, 2, NAN, NULL},
        {"c,y\nred,about 5\nred,2\n", {0}, 1, 2, "row 2: the row has no number"},
        {"id,254,280,pH\na,0.1,0.7,6.5\nb,0.3,0.2,7.1\n", {0}, 2, 6.5, NULL},
        {"t,2020\n1,3.5\n2,4.5\n", {0}, 2, 3.5, NULL},
        {",1990,2000\nPeru,21,26\nMali,8,11\n", {0}, 2, 26, NULL},
        {"land,2001,2002,2003\nA,1500,2100,1990\nB,2500,1700,2300\n",
         {0},
         2,
         1990,
         "for the header"},
        {"500,510,520\n0.1,0.2,0.3\n0.3,0.1,0.2\n", {0}, 2, 0.3, "taken for the header"},
        {"500,510,520\n0.1,0.2,0.3\n0.3,0.1,0.2\n", {HEADER_NO, 0}, 3, 520, NULL},
        {"0,1,2\n0.1,0.9,2.2\n0.2,0.7,2.5\n", {0}, 3, 2, "taken for data"},
        {"0,1,2\n0.1,0.9,2.2\n0.2,0.7,2.5\n", {HEADER_YES, 0}, 2, 2.2, NULL},
        {"x,y\n1,2\n3,4\n", {HEADER_YES, 0}, 2, 2, NULL},
        {"1,2,3\n4,5,6\n7,8,9\n", {0}, 3, 3, NULL},
        {"1990,1995\n1971,1999\n1985,1987\n", {0}, 3, 1995, NULL},
        {"My data\n1 5 6\n2 7 8\n", {0}, 2, 6, "taken for a title"},
        {"t,x\n0,0\n1,0.5\n2,1\n3,1.5\n", {0}, 4, 0, NULL},
        {"Annual means\n2001 5 6\n2002 7 8\n", {0}, 2, 6, "row 1: the line is taken for a title"},
        {"x;y\n12;48.000\n7;730\n", {0, ','}, 2, 48000, NULL},
        {"x;y\n12;48.000\n7;730\n", {0, '.'}, 2, 48, NULL},
        {"x;y\n12;48.000\n7;0.730\n", {0}, 2, 48, NULL},
        {"x;y\n12;48.000\n7;1.730.000\n", {0}, 2, 48000, NULL},
        {"x;y\n12;48.000\n7;73.000\n", {0}, 2, 48, "row 2: the point"},
        {"x,y\n12,48.125\n7,0.5\n", {0, ','}, 2, 48.125, NULL},
        {"n,x\nA,1\nB,5\nGrand Total,6\n", {0}, 3, 1, "row 4: the row \"Grand Total\""},
        {"x,y\n1,2\n2,5\n4,1\n7,8\n", {0}, 4, 2, "row 5: the row is the total"},
        {"n,x\ngood,1\naverage,5\n", {0}, 2, 1, NULL},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        table t = mixed(cases[i].text, cases[i].options);
        const double got = t.values[t.columns - 1], expected = cases[i].first_rows_last;
        if (t.rows != cases[i].rows || (got != expected && !(isnan(got) && isnan(expected))) ||
            t.warning_count != (cases[i].warning != NULL))
            fail_msg("%s\n%zu rows, %g, %s", cases[i].text, t.rows, got,
                     t.warning_count ? t.warnings[0] : "no warning");
        if (cases[i].warning)
            assert_contains(t.warnings[0], cases[i].warning);
        table_free(&t);
    }
}

TEST(a_cell_far_down_the_file_shows_the_decimal_mark)
{
    char text[4096], *end = stpcpy(text, "x;y\n");
    for (size_t row = 0; row < 400; row++)
        end = stpcpy(end, "1;48.000\n");
    stpcpy(end, "2;1.200,5\n");
    table t = parsed(text);
    assert_near(t.values[1], 48000, 0);
    table_free(&t);
}

TEST(one_refusal_tells_every_fault)
{
    table t;
    error err;
    assert_false(
        table_parse("t.csv", "x,y\n1,2\n3\n4,a\n5,6,7\n8%,9\n1,2\n", (table_options){0}, &t, &err));
    static const char *const places[] = {"row 3, column 2", "row 4, column 2", "row 5, column 3",
                                         "row 6, column 1"};
    for (size_t i = 0; i < COUNT(places); i++)
        assert_contains(err.message, places[i]);
    assert_false(table_parse("t.csv", "x,y\n1,2\n1,1%\n1,2%\n1,3%\n1,4%\n1,5%\n",
                             (table_options){0}, &t, &err));
    assert_contains(err.message, "\"3%\" is not a number, like 2 more in that column");
}

TEST(a_name_that_is_a_number_is_never_mistaken_for_a_place)
{
    table t = mixed("dose,4,50,'=y\n1,2,3,4\n", (table_options){0});
    size_t column = 0;
    error err;
    assert_true(table_find_column(&t, "50", &column, &err) && column == 2);
    assert_true(table_find_column(&t, "name 4", &column, &err) && column == 1);
    assert_true(table_find_column(&t, "column 4", &column, &err) && column == 3);
    assert_true(table_find_column(&t, "=y", &column, &err) && column == 3);
    assert_false(table_find_column(&t, "4", &column, &err));
    assert_contains(err.message, "write \"column 4\" or \"name 4\"");
    table_free(&t);
}

TEST(too_many_cells_are_refused_before_any_is_read)
{
    enum { COLUMNS = 1 << 15, ROWS = (1 << 13) + 20, FULL_ROWS = 20 };
    char *text = malloc(2 * (COLUMNS * FULL_ROWS + ROWS) + 1), *end = text;
    for (size_t row = 0; row < ROWS; row++)
        for (size_t left = row < FULL_ROWS ? COLUMNS : 1; left > 0; left--)
            end = stpcpy(end, left > 1 ? "1," : "1\n");
    table t;
    error err;
    assert_false(table_parse("t.csv", text, (table_options){0}, &t, &err));
    assert_contains(err.message, "limit of 268435456 cells, which is 8192 rows");
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_table_with_a_header_reads_alike_however_it_was_saved),
        cmocka_unit_test(a_table_with_no_header_keeps_its_first_row),
        cmocka_unit_test(one_row_and_one_column_are_tables),
        cmocka_unit_test(thousands_separators_are_read_where_the_file_makes_them_clear),
        cmocka_unit_test(a_name_may_hold_separators_quotes_and_line_ends),
        cmocka_unit_test(what_might_be_misread_is_refused_with_its_row_and_column),
        cmocka_unit_test(text_spoils_only_its_own_column),
        cmocka_unit_test(a_column_is_found_by_name_or_by_its_number_in_the_file),
        cmocka_unit_test(doubt_is_settled_by_the_file_or_an_option_or_else_told),
        cmocka_unit_test(a_cell_far_down_the_file_shows_the_decimal_mark),
        cmocka_unit_test(one_refusal_tells_every_fault),
        cmocka_unit_test(a_name_that_is_a_number_is_never_mistaken_for_a_place),
        cmocka_unit_test(too_many_cells_are_refused_before_any_is_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
