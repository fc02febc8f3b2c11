#include "table/cell.h"

#include "base/text.h"
#include "table/word.h"

#include <math.h>
#include <string.h>

enum { LONGEST_RESPELLED = 400 }; /* bytes: the largest double, written out with %f */

static const char digits[] = "0123456789";

static size_t sign_width(const char *text)
{
    return *text == '+' || *text == '-' ? 1 : strncmp(text, "\u2212", 3) == 0 ? 3 : 0;
}

/* The bytes of a thousands separator at `at`, or 0. A plain space could as well part two cells. */
static size_t separator_width(const char *at, char decimal_mark)
{
    static const char *const separators[] = {".", ",", "'", "\u2019", "\u00a0", "\u2009", "\u202f"};
    for (size_t i = 0; *at != decimal_mark && i < sizeof separators / sizeof *separators; i++)
        if (strncmp(at, separators[i], strlen(separators[i])) == 0)
            return strlen(separators[i]);
    return 0;
}

static bool could_lead_thousands(const char *at, size_t count)
{
    return count >= 1 && count <= 3 && *at != '0';
}

/* Reads the text as a number with that decimal mark, and perhaps with thousands separators. */
static bool read_with_mark(const char *text, char mark, cell *c)
{
    char plain[LONGEST_RESPELLED + 1];
    const char *lead = text + sign_width(text), *at = lead + strspn(lead, digits);
    const bool may_group = could_lead_thousands(lead, (size_t)(at - lead));
    char *to = mempcpy(plain, text, (size_t)(at - text));
    bool grouped = false;
    for (size_t width; may_group && (width = separator_width(at, mark)) > 0; at += width + 3) {
        if (strspn(at + width, digits) != 3)
            return false;
        grouped |= *at == '.' || *at == ',';
        to = mempcpy(to, at + width, 3);
    }
    const bool marked = *at == mark;
    if (marked)
        *to++ = '.';
    if (strpbrk(at + marked, ".,") || (marked && !strspn(at + 1, digits)))
        return false;
    to = mempcpy(to, at + marked, strlen(at + marked));
    if (!text_to_real(plain, (size_t)(to - plain), &c->value))
        return false;
    c->grouped = grouped;
    c->mark = (char)(marked || grouped ? mark : 0);
    return true;
}

static bool is_one_group(const char *text)
{
    const char *lead = text + sign_width(text), *at = lead + strspn(lead, digits);
    return could_lead_thousands(lead, (size_t)(at - lead)) && (*at == '.' || *at == ',') &&
           strspn(at + 1, digits) == 3 && at[4] == '\0';
}

/* For text that text_to_real refused: was only the exponent at fault? */
static bool is_too_large(const char *text)
{
    const char *letter = strpbrk(text, "eE");
    double part = 0;
    return letter && text_to_real(text, (size_t)(letter - text), &part) &&
           text_to_real(letter + 1, strlen(letter + 1), &part) && !strpbrk(letter + 1, ".eEdD ");
}

cell cell_read(const char *text, size_t length)
{
    cell c = {.kind = CELL_NUMBER};
    if (text_to_real(text, length, &c.value)) {
        c.mark = memchr(text, '.', length) ? '.' : '\0';
    } else if (length > LONGEST_RESPELLED ||
               (!read_with_mark(text, ',', &c) && !read_with_mark(text, '.', &c))) {
        const cell_kind kind = is_too_large(text)      ? CELL_TOO_LARGE
                               : word_is_missing(text) ? CELL_MISSING
                                                       : CELL_TEXT;
        return (cell){.kind = length == 0 ? CELL_EMPTY : kind, .value = NAN};
    }
    c.unsure = c.mark && is_one_group(text);
    return c;
}

cell cell_read_in(notation *style, const char *text, size_t length)
{
    cell c = {.kind = CELL_NUMBER};
    if (style->mark == '.' && !style->doubtful && text_to_real(text, length, &c.value))
        return c; /* nearly every cell of nearly every file */
    c = cell_read(text, length);
    if (c.unsure && style->doubtful)
        return (cell){.kind = CELL_AMBIGUOUS, .value = NAN};
    if (c.kind != CELL_NUMBER || !c.mark || c.mark == style->mark)
        return c;
    if (!style->mark && (c.mark == '.' || !c.unsure || style->expects_comma)) {
        style->mark = c.mark;
    } else if (c.unsure && style->grouped) {
        c.value = round(1000 * c.value);
    } else {
        c.kind = c.unsure ? CELL_AMBIGUOUS : CELL_OTHER_MARK;
        c.value = NAN;
    }
    return c;
}

bool cell_is_name(const char *text)
{
    return cell_read(text, strlen(text)).kind == CELL_TEXT && word_has_letter(text) &&
           !word_is_infinite(text);
}
