#include "unit.h"

#include "base/random.h"
#include "base/text.h"

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>

static void assert_decodes(const char *bytes, size_t size, const char *expected)
{
    error err;
    size_t length = 0;
    char *text = text_decode("sample", bytes, size, &length, &err);
    assert_string_equal(text ? text : err.message, expected);
    assert_true(!text || length == strlen(expected));
    free(text);
}
#define ASSERT_DECODES(literal, expected) assert_decodes(literal, sizeof(literal) - 1, expected)

TEST(every_unicode_encoding_gives_the_same_text)
{
    const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (size_t i = 0; i < 10; i++) {
        char marked[] = "\ufeff\u03c3 = 1 \U0001d465\r\nb\r\n", bytes[128];
        char *from = marked + 3 * (i % 2), *to = bytes;
        size_t left = strlen(from), room = sizeof bytes;
        iconv_t converter = iconv_open(encodings[i / 2], "UTF-8");
        assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
        iconv_close(converter);
        assert_decodes(bytes, (size_t)(to - bytes), "\u03c3 = 1 \U0001d465\nb\n");
    }
}

TEST(other_bytes_are_read_as_a_western_code_page)
{
    ASSERT_DECODES("caf\xe9 \x80", "caf\u00e9 \u20ac");
    ASSERT_DECODES("\xe9\x81", "\u00e9\ufffd");
    ASSERT_DECODES("\ufeff\u2212 \xe9", "\u2212 \u00e9");
}

TEST(every_line_end_becomes_a_newline)
{
    ASSERT_DECODES("a\rb\r\nc\n\r\rd\r\r\n\x1a", "a\nb\nc\n\n\nd\n");
    ASSERT_DECODES("", "");
}

TEST(binary_and_damaged_files_are_refused)
{
    ASSERT_DECODES("\177ELF\2\1\1\0\0\0\0\0", "sample: not a text file");
    ASSERT_DECODES("PK\3\4", "sample: not a text file");
    ASSERT_DECODES("\xff\xfex\0y", "sample: begins as UTF-16LE text, but is damaged or cut short");
}

TEST(folders_and_oversized_files_are_refused)
{
    error err;
    assert_null(text_read(SOURCE_DIR, 100, NULL, &err));
    assert_contains(err.message, "a folder");
    assert_null(text_read(SOURCE_DIR "/LICENSE", 100, NULL, &err));
    assert_contains(err.message, "limit of 100 bytes");
    assert_null(text_read("/dev/zero", 1 << 20, NULL, &err));
    assert_contains(err.message, "limit of 1 MiB");
}

static double real(const char *text)
{
    double value = 0;
    return text_to_real(text, strlen(text), &value) ? value : NAN;
}

TEST(a_real_must_be_one_finite_decimal_number)
{
    assert_near(real(" -1.5E+2\u00a0"), -150, 0);
    assert_near(real("\u2212.25"), -0.25, 0);
    assert_near(real("+010."), 10, 0);
    assert_near(real("1D-3"), 1e-3, 0);
    const char *const bad[] = {"",    ".",   "-",   "1e",  "e1",   "1,5",
                               "1 2", "0x1", "nan", "inf", "1e999"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_true(isnan(real(bad[i])));
}

TEST(reals_agree_with_the_c_library_and_survive_a_round_trip)
{
    rng stream = rng_stream(1, RNG_CHECK, 0);
    for (int i = 0; i < 20000; i++) {
        const double value = rng_normal(&stream) * pow(10, (i % 2 ? 300 : 9) * sin(i));
        char text[REAL_TEXT_SIZE];
        snprintf(text, sizeof text, "%.*g", 1 + i % 19, value);
        assert_near(real(text), strtod(text, NULL), 0);
        assert_near(real(text_from_real(value, text)), value, 0);
    }
}

static bool count_is(const char *text, uint64_t expected)
{
    uint64_t value = 0;
    return text_to_count(text, strlen(text), &value) && value == expected;
}

TEST(counts_are_exact)
{
    assert_true(count_is("1e6", 1000000) && count_is("2.5e3", 2500) && count_is("010", 10));
    assert_true(count_is("12.00", 12) && count_is("18446744073709551615", UINT64_MAX));
    const char *const bad[] = {"1.5", "-1", "1e-1", "18446744073709551616", "1e20", "abc", ""};
    uint64_t value = 0;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_false(text_to_count(bad[i], strlen(bad[i]), &value));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_unicode_encoding_gives_the_same_text),
        cmocka_unit_test(other_bytes_are_read_as_a_western_code_page),
        cmocka_unit_test(every_line_end_becomes_a_newline),
        cmocka_unit_test(binary_and_damaged_files_are_refused),
        cmocka_unit_test(folders_and_oversized_files_are_refused),
        cmocka_unit_test(a_real_must_be_one_finite_decimal_number),
        cmocka_unit_test(reals_agree_with_the_c_library_and_survive_a_round_trip),
        cmocka_unit_test(counts_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
