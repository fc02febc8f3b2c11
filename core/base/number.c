#include "base/number.h"

#include "base/c_locale.h"
#include "base/trim.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_NUMBER = 1100, /* bytes: any double written out in full, as %f might */
    HUGE_EXPONENT = 99999, /* larger exponents mean the same, and must not overflow */
    EXACT_POWERS = 23      /* 10^22 is the last power of ten that a double holds exactly */
};

/* A number that has the right form: sign, digits * 10^exponent. */
typedef struct decimal {
    bool negative;
    char digits[LONGEST_NUMBER + 16]; /* with room to append the exponent */
    size_t count;
    long exponent;
} decimal;

static bool is_digit(const char *at, const char *end)
{
    return at < end && *at >= '0' && *at <= '9';
}

/* Steps over a sign, and tells whether it was a minus. */
static bool take_sign(const char **at, const char *end)
{
    if (end - *at >= 3 && memcmp(*at, "\u2212", 3) == 0) {
        *at += 3;
        return true;
    }
    return *at < end && (**at == '+' || **at == '-') && *(*at)++ == '-';
}

static bool scan(const char *at, size_t length, decimal *number)
{
    text_trim(&at, &length);
    if (length > LONGEST_NUMBER)
        return false;
    const char *end = at + length;
    number->negative = take_sign(&at, end);
    number->count = 0;
    number->exponent = 0;
    while (is_digit(at, end))
        number->digits[number->count++] = *at++;
    if (at < end && *at == '.')
        for (at++; is_digit(at, end); number->exponent--)
            number->digits[number->count++] = *at++;
    if (number->count == 0 || at == end)
        return number->count > 0;
    const char letter = (char)(*at++ | 0x20);
    const bool negative = take_sign(&at, end);
    if ((letter != 'e' && letter != 'd') || !is_digit(at, end))
        return false;
    long exponent = 0;
    for (; is_digit(at, end); at++)
        exponent = exponent > HUGE_EXPONENT ? exponent : 10 * exponent + (*at - '0');
    number->exponent += negative ? -exponent : exponent;
    return at == end;
}

static bool append_digit(uint64_t *value, unsigned digit)
{
    return !__builtin_mul_overflow(*value, 10, value) &&
           !__builtin_add_overflow(*value, digit, value);
}

static bool digits_as_integer(const decimal *number, uint64_t *value)
{
    *value = 0;
    for (size_t i = 0; i < number->count; i++)
        if (!append_digit(value, (unsigned)(number->digits[i] - '0')))
            return false;
    return true;
}

bool text_to_real(const char *start, size_t length, double *value)
{
    static const double powers[EXACT_POWERS] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    decimal number;
    if (!scan(start, length, &number))
        return false;
    uint64_t whole = 0;
    double size = 0;
    if (labs(number.exponent) < EXACT_POWERS && digits_as_integer(&number, &whole) &&
        whole < UINT64_C(1) << 53) {
        /* One operation on two exact values rounds correctly (Clinger, 1990). */
        const double power = powers[labs(number.exponent)];
        size = number.exponent < 0 ? (double)whole / power : (double)whole * power;
    } else {
        /* With no decimal point left, the locale has no say. */
        snprintf(number.digits + number.count, sizeof number.digits - number.count, "e%ld",
                 number.exponent);
        size = strtod(number.digits, NULL);
    }
    if (isfinite(size))
        *value = number.negative ? -size : size;
    return isfinite(size);
}

bool text_to_count(const char *start, size_t length, uint64_t *value)
{
    decimal number;
    if (!scan(start, length, &number))
        return false;
    for (; number.exponent < 0 && number.count > 0; number.exponent++)
        if (number.digits[--number.count] != '0')
            return false;
    uint64_t whole = 0;
    if (!digits_as_integer(&number, &whole) || (number.negative && whole > 0))
        return false;
    for (; number.exponent > 0 && whole > 0; number.exponent--)
        if (!append_digit(&whole, 0))
            return false;
    *value = whole;
    return true;
}

const char *text_from_real(double value, char text[REAL_TEXT_SIZE])
{
    if (!isfinite(value)) {
        snprintf(text, REAL_TEXT_SIZE, "%s", isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
        return text;
    }
    const locale_t before = c_locale_enter();
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, REAL_TEXT_SIZE, "%.*g", digits, value);
        if (digits == 17 || strtod(text, NULL) == value)
            break;
    }
    c_locale_leave(before);
    return text;
}
