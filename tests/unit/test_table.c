#include "unit.h"

#include "table/table.h"

#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static table parsed(const char *text)
{
    table t;
    error err;
    if (!table_parse("t.csv", text, &t, &err))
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
        if (table_parse("t.csv", cases[i][0], &t, &err))
            fail_msg("was read:\n%s", cases[i][0]);
        assert_contains(err.message, cases[i][1]);
    }
}

TEST(text_spoils_only_its_own_column)
{
    table t;
    error err;
    assert_true(
        table_parse_mixed("t.csv", "room\tarea\tnote\nRoom 101\t5\t\nRoom 102\t6\t\n", &t, &err));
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
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
