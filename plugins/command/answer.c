#include "answer.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 1100 }; /* bytes: any double written out in full, as %f might */

#define GAPS " \t\r\n\v\f;|"

typedef struct output {
    const char *text;
    const char *gaps; /* what separates its words */
} output;

typedef struct span {
    const char *start, *end;
} span;

static bool begins(const char *text, const char *with)
{
    return strncmp(text, with, strlen(with)) == 0;
}

/* Takes out colours and byte-order marks, and writes typographic signs in ASCII. */
static void make_plain(char *text)
{
    char *to = text;
    for (const char *from = text; *from;)
        if (begins(from, "\x1b[")) {
            from += 2 + strspn(from + 2, "0123456789;?");
            from += isalpha((unsigned char)*from) != 0;
        } else if (begins(from, "\ufeff")) {
            from += strlen("\ufeff");
        } else if (begins(from, "\u2212")) {
            from += strlen("\u2212");
            *to++ = '-';
        } else {
            *to++ = *from++;
        }
    *to = '\0';
}

/* The last word before `end`, without the punctuation that closes it. Empty if there is none. */
static span word_before(const output *o, const char *end)
{
    while (end > o->text && (strchr(GAPS, end[-1]) || strchr(",[](){}\"'", end[-1])))
        end--;
    const char *start = end;
    while (start > o->text && !strchr(o->gaps, start[-1]))
        start--;
    return (span){start, end};
}

/* Steps over E=, energy:, [ or float64(. But 12:30 and 1.25(3) have no label. */
static span without_label(span word)
{
    const char *start = word.end;
    while (start > word.start && !strchr("=:([{\"'", start[-1]))
        start--;
    char *after = NULL;
    (void)strtod(word.start, &after);
    const bool numeric = after > word.start && !isalpha((unsigned char)*word.start);
    return numeric ? word : (span){start, word.end};
}

/* Takes Fortran's 1d-3 too, and its 1.0-100 for exponents of three digits. */
static bool to_number(span word, double *value)
{
    char copy[LONGEST_NUMBER + 2], *end = NULL;
    const size_t length = (size_t)(word.end - word.start);
    if (length == 0 || length > LONGEST_NUMBER)
        return false;
    memcpy(copy, word.start, length);
    copy[length] = '\0';
    *value = strtod(copy, &end);
    if (end == copy)
        return false;
    if (*end == 'd' || *end == 'D') {
        *end = 'e';
    } else if ((*end == '+' || *end == '-') && strlen(end) == 4 && strchr(copy, '.')) {
        memmove(end + 1, end, strlen(end) + 1);
        *end = 'e';
    }
    *value = strtod(copy, &end);
    /* What is left of -nan(ind), or the full stop of a sentence. */
    return !*end || (isnan(*value) && *end == '(') || strcmp(end, ".") == 0;
}

static bool same_line(const char *from, const char *to)
{
    return !memchr(from, '\n', (size_t)(to - from)) && !memchr(from, '\r', (size_t)(to - from));
}

/* A comma between digits is a separator only if nothing else makes sense: in a line of one word
 * with just the right number of them. */
static bool commas_separate(const output *o, size_t count)
{
    const span word = word_before(o, o->text + strlen(o->text));
    const span before = word_before(o, word.start);
    size_t commas = 0;
    for (const char *at = word.start; at < word.end; at++)
        commas += *at == ',';
    return commas > 0 && commas + 1 == count &&
           (before.end == before.start || !same_line(before.end, word.start));
}

/* How many numbers stand right before `end`, on its line. `first` gets the first of them. */
static size_t numbers_before(const output *o, const char *end, double *first)
{
    for (size_t count = 0;; count++) {
        const span word = word_before(o, end);
        double value = 0;
        if (!same_line(word.end, end) || !to_number(without_label(word), &value))
            return count;
        *first = value;
        end = word.start;
    }
}

static bool refuse(reply *r, const output *o, const char *advice)
{
    reply_fail(r, VERDICT_UNREADABLE, "printed ");
    reply_quote(r, "", o->text, 1);
    reply_add(r, " last, %s", advice);
    return false;
}

/* With n variables, n + 1 numbers may be the point and its energy, or the energy and its gradient.
 */
static bool may_be_gradient(size_t others, double first, const char *question)
{
    size_t variables = 1;
    for (const char *at = question; *at; at++)
        variables += *at == ' ';
    const double x = strtod(question, NULL);
    return others == variables && !(fabs(first - x) <= 1e-3 * fmax(fabs(x), 1));
}

static bool check_context(const output *o, span first, const char *question, size_t count,
                          const char *meaning, reply *r)
{
    const span before = word_before(o, first.start);
    if (without_label(first).start > first.start && !strchr("[(", *first.start))
        return true;
    if (same_line(before.end, first.start) &&
        (begins(before.start, "+/-") || begins(before.start, "+-") || begins(before.start, "±")))
        return refuse(r, o, "which ends in an error and not in the energy");
    double leading = 0;
    const size_t others = numbers_before(o, first.start, &leading);
    if (count > 1 && others > 0 && *before.start != '[') {
        refuse(r, o, "which has more numbers than");
        reply_add(r, " %s, which are %zu", meaning, count);
        return false;
    }
    return count > 1 || !may_be_gradient(others, leading, question) ||
           refuse(r, o,
                  "which may end in a gradient; set gradient = true, or print the energy "
                  "on a line of its own");
}

bool answer_read(char *text, const char *question, double *values, size_t count,
                 const char *meaning, reply *r)
{
    make_plain(text);
    if (!text[strspn(text, " \t\r\n")])
        return reply_fail(r, VERDICT_UNREADABLE, "printed nothing on standard output");
    output *o = &(output){text, GAPS};
    if (commas_separate(o, count))
        o->gaps = GAPS ",";
    span word = {.start = text + strlen(text)};
    for (size_t left = count; left > 0; left--) {
        word = word_before(o, word.start);
        if (to_number(without_label(word), &values[left - 1]))
            continue;
        /* A point without an energy needs no other numbers. */
        if (left == count - 1 && !isfinite(values[left])) {
            for (size_t i = 0; i < left; i++)
                values[i] = values[left];
            return true;
        }
        if (memchr(word.start, ',', (size_t)(word.end - word.start)))
            return refuse(r, o,
                          "in which a comma may mean several things; write numbers like "
                          "1234.5, with blanks between them");
        if (count == 1)
            return refuse(r, o, "which does not end in a number");
        refuse(r, o, "but");
        reply_add(r, " %s must come last: %zu numbers, not %zu", meaning, count, count - left);
        return false;
    }
    return check_context(o, word, question, count, meaning, r);
}
