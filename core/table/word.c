#include "table/word.h"

#include <string.h>
#include <strings.h>

typedef int comparison(const char *, const char *, size_t);

/* Each word of the list ends in a space. */
static bool is_listed(const char *list, const char *text, size_t length, comparison *compare)
{
    for (size_t width; *list; list += width + 1)
        if ((width = strcspn(list, " ")) == length && compare(list, text, length) == 0)
            return true;
    return false;
}

static bool is_one_of(const char *list, const char *text)
{
    return is_listed(list, text, strlen(text), strncmp);
}

static bool is_one_of_in_any_case(const char *list, const char *text)
{
    return is_listed(list, text, strlen(text), strncasecmp);
}

static const char *without_sign(const char *text)
{
    return text + (*text == '+' || *text == '-' ? 1 : strncmp(text, "\u2212", 3) == 0 ? 3 : 0);
}

bool word_begins_with_error(const char *text)
{
    if (*text != '#')
        return false;
    /* Every language's errors are capitals: #N/A, #NV, #VALUE!, #WERT!, #NAME?. */
    const size_t length = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    const char next = text[1 + length];
    return (length >= 2 && (next == '!' || next == '?')) || strncmp(text, "#N/", 3) == 0 ||
           (length == 2 && strncmp(text, "#NV", 3) == 0);
}

bool word_is_surely_missing(const char *text)
{
    /* Na is sodium. */
    return !*text || is_one_of("NA na ? . \\N ", text) ||
           is_one_of_in_any_case("n/a n.a. <na> nan null ", without_sign(text)) ||
           word_begins_with_error(text);
}

bool word_is_missing(const char *text)
{
    return word_is_surely_missing(text) || is_one_of("None missing - -- \u2013 \u2014 ", text);
}

bool word_is_infinite(const char *text)
{
    return is_one_of_in_any_case("inf infinity ", without_sign(text));
}

bool word_has_letter(const char *text)
{
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        if (*at >= 0x80 || ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z'))
            return true;
    return false;
}

static bool is_plain_unit(const char *text, size_t length)
{
    static const char units[] =
        "s ms us \u00b5s \u03bcs ns ps fs sec min h hr d days yr years Hz kHz MHz GHz rpm "
        "m km cm mm um \u00b5m \u03bcm nm \u00c5 in ft g kg mg ug \u00b5g \u03bcg lb "
        "l L ml mL mol mmol M mM uM \u00b5M \u03bcM nM ppm ppb K \u00b0C \u00b0F \u00b0 deg rad "
        "V mV kV A mA uA \u00b5A \u03bcA nA Ohm \u03a9 W mW kW MW kWh J kJ kcal eV meV keV MeV "
        "N kN Pa hPa kPa MPa GPa bar mbar atm psi T mT dB a.u. counts cps % \u2030 "
        "$ \u20ac \u00a3 \u00a5 USD EUR ";
    return is_listed(units, text, length, strncmp);
}

bool word_is_unit(const char *text)
{
    const size_t length = strlen(text);
    if (length >= 2 && strchr("([", text[0]) && strchr(")]", text[length - 1]))
        return true;
    return is_plain_unit(text, length) || is_plain_unit(text, strcspn(text, "/^*23 "));
}

bool word_is_quantity(const char *text)
{
    static const char *const prefixes[] = {"<=", ">=", "<",      ">",      "~",     "(",
                                           "'",  "$",  "\u20ac", "\u00a3", "\u00a5"};
    const char *at = without_sign(text);
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
        if (strncmp(at, prefixes[i], strlen(prefixes[i])) == 0)
            at += strlen(prefixes[i]);
    at = without_sign(at + strspn(at, " "));
    if (*at < '0' || *at > '9')
        return word_is_infinite(text);
    const char *end = at + strspn(at, "0123456789.,' ");
    if (strncmp(end, "\u00a0", 2) == 0)
        end += 2;
    /* A date has two points. */
    const char *point = memchr(at, '.', (size_t)(end - at));
    if (point && memchr(point + 1, '.', (size_t)(end - point - 1)))
        return false;
    return !*end || is_one_of(") - ", end) || strncmp(end, "\u00b1", 2) == 0 ||
           (*end != '(' && word_is_unit(end)) || (*end == '(' && !word_has_letter(end));
}

bool word_is_summary(const char *text)
{
    static const char words[] = "total totals subtotal grand sum mean average avg median "
                                "summe gesamt insgesamt mittelwert totale totaal moyenne ";
    const size_t length = strcspn(text, " :");
    const bool whole = text[length] != ' ' || strcasestr(text, "total");
    return whole && is_listed(words, text, length, strncasecmp) && strcasecmp(text, "grand") != 0;
}

unsigned word_announces_names(const char *text)
{
    static const char words[] = "data columns column cols fields names variables labels header ";
    const size_t length = strcspn(text, ": \t\n");
    if (text[length] != ':' || !is_listed(words, text, length, strncasecmp))
        return 0;
    return (unsigned)(length + 1 + strspn(text + length + 1, " \t"));
}
