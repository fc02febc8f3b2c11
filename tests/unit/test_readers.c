/* Seeded property tests of every reader. */
#include "unit.h"

#include "base/random.h"
#include "base/text.h"
#include "formulas.h"
#include "materials.h"
#include "readers.h"
#include "table/table.h"

#include <glob.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define PICK(stream, array) ((array)[rng_below(stream, COUNT(array))])

enum { MUTANTS = 1500, TABLES = 3000, ROOM = 4096, MOST_ROWS = 6, MOST_COLUMNS = 5 };

/* Deletes a few bytes, and puts in their place a token or another piece of the input. */
static size_t mutate(rng *stream, char *bytes, size_t size)
{
    static const char *const tokens[] = {"",
                                         "\n",
                                         "\r",
                                         "\t",
                                         " ",
                                         ",",
                                         ";",
                                         ".",
                                         "\"",
                                         "#",
                                         "=",
                                         "[",
                                         "]",
                                         "\\",
                                         "-",
                                         "0",
                                         "9",
                                         "e",
                                         "x",
                                         "1e999",
                                         "nan",
                                         "\xff",
                                         "\xef\xbb\xbf",
                                         "\xc2\xa0"};
    char piece[16] = {0};
    const size_t at = rng_below(stream, size + 1), from = rng_below(stream, size + 1);
    const size_t cut =
        rng_below(stream, 2) * rng_below(stream, (size - at < 4 ? size - at : 4) + 1);
    const bool splice = rng_below(stream, 4) == 0;
    const char *source = splice ? bytes + from : PICK(stream, tokens);
    const size_t length =
        splice ? rng_below(stream, size - from + 1) % sizeof piece : strlen(source);
    memcpy(piece, source, length);
    memmove(bytes + at + length, bytes + at + cut, size - at - cut);
    memcpy(bytes + at, piece, length);
    return size + length - cut;
}

static void assert_holds_for_mutants(const char *pattern, reader_check *check)
{
    glob_t seeds;
    assert_int_equal(glob(pattern, 0, NULL, &seeds), 0);
    for (size_t mutant = 0; mutant < MUTANTS; mutant++) {
        rng stream = rng_stream(mutant, RNG_CHECK, 0);
        char bytes[ROOM];
        FILE *seed = fopen(seeds.gl_pathv[mutant % seeds.gl_pathc], "rb");
        assert_non_null(seed);
        size_t size = fread(bytes, 1, ROOM / 2, seed);
        fclose(seed);
        for (size_t changes = rng_below(&stream, 5); changes > 0; changes--)
            size = mutate(&stream, bytes, size);
        const char *broken = check(bytes, size);
        if (broken)
            fail_msg("mutant %zu breaks \"%s\":\n%.*s", mutant, broken, (int)size, bytes);
    }
    globfree(&seeds);
}

#define SEEDS(name) SOURCE_DIR "/tests/fuzz/seeds/" name "/*"

TEST(damaged_text_is_decoded_or_refused) { assert_holds_for_mutants(SEEDS("text"), check_text); }
TEST(a_damaged_table_is_read_or_refused) { assert_holds_for_mutants(SEEDS("table"), check_table); }
TEST(a_damaged_ini_file_is_read_or_refused) { assert_holds_for_mutants(SEEDS("ini"), check_ini); }
TEST(damaged_points_are_read_or_refused)
{
    assert_holds_for_mutants(SEEDS("points"), check_points);
}
TEST(a_damaged_xyz_file_is_read_or_refused) { assert_holds_for_mutants(SEEDS("xyz"), check_xyz); }
TEST(a_damaged_eam_file_is_read_or_refused) { assert_holds_for_mutants(SEEDS("eam"), check_eam); }
TEST(damaged_molecules_are_read_or_refused)
{
    assert_holds_for_mutants(SEEDS("molecules"), check_molecules);
}
TEST(a_damaged_formula_is_read_or_refused)
{
    assert_holds_for_mutants(SEEDS("formula"), check_formula);
}
TEST(a_programs_damaged_output_is_read_or_refused)
{
    assert_holds_for_mutants(SEEDS("answer"), check_answer);
}

/* A random table, saved in a random way. */
typedef struct saved {
    size_t rows, columns;
    double values[MOST_ROWS * MOST_COLUMNS];
    const char *separator, *line_end, *quote;
    bool decimal_comma, header;
    size_t lines;
    size_t damaged_cell, damaged_line; /* `damage` takes the place of that cell */
    const char *damage;
    char text[ROOM];
} saved;

static void append(saved *s, const char *text)
{
    const size_t used = strlen(s->text);
    snprintf(s->text + used, ROOM - used, "%s", text);
}

static void append_cell(saved *s, size_t column, const char *text)
{
    append(s, s->quote);
    append(s, text);
    append(s, s->quote);
    append(s, column + 1 < s->columns ? s->separator : s->line_end);
    s->lines += column + 1 == s->columns;
}

static void append_line(saved *s, const char *text)
{
    append(s, text);
    append(s, s->line_end);
    s->lines++;
}

static void append_number(saved *s, rng *stream, size_t cell)
{
    static const char *const formats[] = {"%.0f", "%.1f", "%.2f", "%.17g", "%+.3e", "%.4E"};
    char text[64];
    snprintf(text, sizeof text, PICK(stream, formats),
             rng_normal(stream) * rng_log_uniform(stream, 1e-3, 1e6));
    s->values[cell] = strtod(text, NULL);
    char *point = strchr(text, '.');
    if (s->decimal_comma && point)
        *point = ',';
    if (cell == s->damaged_cell)
        s->damaged_line = s->lines + 1;
    append_cell(s, cell % s->columns, s->damage && cell == s->damaged_cell ? s->damage : text);
}

static saved save_random_table(rng *stream, const char *damage)
{
    static const char *const separators[] = {",", ";", "\t", " ", "   ", ", ", "|"};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    static const char *const names[] = {"time", "größe", "x1", "Na", "2θ", "a_b"};
    static const char *const titles[] = {"Measured at the old mill site", "# a, b; 1 2", ""};
    saved s = {.rows = 3 + rng_below(stream, MOST_ROWS - 2), .damage = damage};
    s.columns = 2 + rng_below(stream, MOST_COLUMNS - 1);
    s.damaged_cell = rng_below(stream, s.rows * s.columns);
    s.separator = PICK(stream, separators);
    s.line_end = PICK(stream, line_ends);
    s.quote = rng_below(stream, 3) == 0 ? "\"" : "";
    s.decimal_comma = rng_below(stream, 2) && (*s.separator != ',' || *s.quote);
    s.header = rng_below(stream, 3) > 0;
    for (size_t lines = rng_below(stream, 3); lines > 0; lines--)
        append_line(&s, titles[s.header ? rng_below(stream, COUNT(titles)) : 0]);
    for (size_t column = 0; s.header && column < s.columns; column++)
        append_cell(&s, column, PICK(stream, names));
    for (size_t cell = 0; cell < s.rows * s.columns; cell++) {
        if (cell % s.columns == 0 && rng_below(stream, 8) == 0)
            append_line(&s, " ");
        append_number(&s, stream, cell);
    }
    return s;
}

static bool encode_and_read(rng *stream, saved *s, table *t, error *err)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16BE", "CP1252//TRANSLIT"};
    char bytes[2 * ROOM], *from = s->text, *to = bytes;
    size_t left = strlen(s->text), room = sizeof bytes;
    iconv_t converter = iconv_open(PICK(stream, encodings), "UTF-8");
    assert_true(iconv(converter, &from, &left, &to, &room) != (size_t)-1);
    iconv_close(converter);
    char *text = text_decode("t", bytes, (size_t)(to - bytes), NULL, err);
    const bool read = text && table_parse("t", text, (table_options){0}, t, err);
    free(text);
    return read;
}

TEST(a_table_saved_in_any_way_gives_its_numbers)
{
    for (uint64_t seed = 0; seed < TABLES; seed++) {
        rng stream = rng_stream(seed, RNG_CHECK, 1);
        saved s = save_random_table(&stream, NULL);
        table t = {0};
        error err = {"other numbers"};
        if (!encode_and_read(&stream, &s, &t, &err) || t.rows != s.rows || t.columns != s.columns ||
            !t.names != !s.header ||
            memcmp(t.values, s.values, s.rows * s.columns * sizeof(double)) != 0)
            fail_msg("%s:\n%s", err.message, s.text);
        table_free(&t);
    }
}

TEST(one_bad_cell_anywhere_is_refused_by_its_row)
{
    static const char *const damage[] = {"", "abc", "NaN", "#N/A", "1..2", "?", "-", "1e999", "5%"};
    for (uint64_t seed = 0; seed < TABLES; seed++) {
        rng stream = rng_stream(seed, RNG_CHECK, 2);
        saved s = save_random_table(&stream, PICK(&stream, damage));
        table t;
        error err = {"it was read"};
        char place[32];
        snprintf(place, sizeof place, "t, row %zu, column ", s.damaged_line);
        if (encode_and_read(&stream, &s, &t, &err) || !strstr(err.message, place))
            fail_msg("%s:\n%s", err.message, s.text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(damaged_text_is_decoded_or_refused),
        cmocka_unit_test(a_damaged_table_is_read_or_refused),
        cmocka_unit_test(a_damaged_ini_file_is_read_or_refused),
        cmocka_unit_test(damaged_points_are_read_or_refused),
        cmocka_unit_test(a_damaged_xyz_file_is_read_or_refused),
        cmocka_unit_test(a_damaged_eam_file_is_read_or_refused),
        cmocka_unit_test(damaged_molecules_are_read_or_refused),
        cmocka_unit_test(a_damaged_formula_is_read_or_refused),
        cmocka_unit_test(a_programs_damaged_output_is_read_or_refused),
        cmocka_unit_test(a_table_saved_in_any_way_gives_its_numbers),
        cmocka_unit_test(one_bad_cell_anywhere_is_refused_by_its_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
