#include "config/value.h"

#include "base/path.h"
#include "base/text.h"
#include "config/nearest.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

static const double LARGEST_EXACT_INTEGER = 0x1p53;

static const char *range_words(const key *k, pool *memory)
{
    char low[REAL_TEXT_SIZE], high[REAL_TEXT_SIZE];
    text_from_real(k->min, low);
    text_from_real(k->max, high);
    if ((k->min == 0 && k->max == 0) || (isinf(k->min) && isinf(k->max)))
        return "";
    if (isinf(k->max))
        return pool_print(memory, k->above_min ? " above %s" : " of at least %s", low);
    if (isinf(k->min))
        return pool_print(memory, " of at most %s", high);
    return pool_print(memory, " from %s to %s", low, high);
}

static const char *choice_words(const char *choices, pool *memory)
{
    char *words = pool_take(memory, 2 * strlen(choices) + 1, 1), *end = words;
    for (; words && *choices; choices++)
        if (*choices == '|')
            end = stpcpy(end, ", ");
        else
            *end++ = *choices;
    return words ? words : "";
}

const char *key_form(const key *k, pool *memory)
{
    const char *range = range_words(k, memory);
    const char *choices = choice_words(k->choices ? k->choices : "", memory);
    switch (k->type) {
    case KEY_COUNT:
        return pool_print(memory, "a whole number%s", *range ? range : " from 0 to 2^64 - 1");
    case KEY_INTEGER:
        return pool_print(memory, "a whole number%s", range);
    case KEY_REAL:
        return pool_print(memory, "a number%s", range);
    case KEY_REALS:
        return pool_print(memory, "a number%s or a comma-separated list", range);
    case KEY_BOUNDS:
        return "a number, inf, -inf or a comma-separated list";
    case KEY_BOOLEAN:
        return "true or false";
    case KEY_CHOICE:
        return pool_print(memory, "one of %s", choices);
    case KEY_CHOICES:
        return pool_print(memory, "any of %s", choices);
    case KEY_FILE:
        return *choices ? pool_print(memory, "one of %s, or a file", choices) : "a file";
    case KEY_FOLDER:
        return "a folder";
    case KEY_PATH:
        return "a file or folder";
    case KEY_LIBRARY:
        return *choices ? pool_print(memory, "one of %s, or a .so file", choices)
                        : "a .so or .py file";
    default:
        return "text";
    }
}

typedef struct span {
    const char *start;
    size_t length;
} span;

static bool refuse(const value *v, span given, const char *hint, pool *memory, error *err)
{
    const int shown = given.length > 60 ? 60 : (int)given.length;
    return ini_fail(v->entry, err, "\"%s\" must be %s, not \"%.*s%s\"%s", v->key->name,
                    key_form(v->key, memory), shown, given.start, given.length > 60 ? "..." : "",
                    hint);
}

/* The next item of a comma-separated list, which may end with a comma. */
static bool take_item(span *rest, span *item)
{
    if (rest->length == 0)
        return false;
    const char *comma = memchr(rest->start, ',', rest->length);
    *item = (span){rest->start, comma ? (size_t)(comma - rest->start) : rest->length};
    const size_t taken = item->length + (comma != NULL);
    *rest = (span){rest->start + taken, rest->length - taken};
    text_trim(&item->start, &item->length);
    return true;
}

static bool read_number(const key *k, span text, double *number, uint64_t *whole)
{
    const int infinity =
        choice_index("-inf|-infinity|inf|+inf|infinity|+infinity", text.start, text.length);
    if (k->type == KEY_BOUNDS && infinity >= 0)
        *number = infinity < 2 ? -INFINITY : INFINITY;
    else if (!text_to_real(text.start, text.length, number))
        return false;
    if (k->type == KEY_COUNT && !text_to_count(text.start, text.length, whole))
        return false;
    if (k->type == KEY_INTEGER &&
        (*number != floor(*number) || fabs(*number) > LARGEST_EXACT_INTEGER))
        return false;
    return (k->min == 0 && k->max == 0) ||
           (*number <= k->max && (k->above_min ? *number > k->min : *number >= k->min));
}

static void set_number(value *v, double number, const char *text, pool *memory)
{
    double *kept = pool_take(memory, 1, sizeof *kept);
    if (kept)
        *kept = number;
    v->as = (clm_value){text, number, kept, kept != NULL};
}

static bool parse_number(value *v, span text, pool *memory, error *err)
{
    double number = 0;
    if (!read_number(v->key, text, &number, &v->whole)) {
        const bool comma = memchr(text.start, ',', text.length);
        return refuse(v, text, comma ? "; write numbers like 1000000 or 0.5" : "", memory, err);
    }
    char real[REAL_TEXT_SIZE];
    set_number(v, number,
               v->key->type == KEY_COUNT ? pool_print(memory, "%" PRIu64, v->whole)
                                         : pool_print(memory, "%s", text_from_real(number, real)),
               memory);
    return true;
}

static bool may_have_decimal_comma(span text)
{
    bool between_digits = false;
    for (const char *at = text.start + 1; at + 1 < text.start + text.length; at++)
        between_digits |=
            *at == ',' && isdigit((unsigned char)at[-1]) && isdigit((unsigned char)at[1]);
    return between_digits && !memchr(text.start, '.', text.length);
}

static bool parse_numbers(value *v, span text, pool *memory, error *err)
{
    size_t count = 0;
    span item;
    for (span rest = text; take_item(&rest, &item);)
        count++;
    if (count == 0)
        return refuse(v, text, "", memory, err);
    const char *hint =
        may_have_decimal_comma(text) ? "; write decimals with a point, as in 3.4, 4.1" : "";
    double *numbers = pool_take(memory, count, sizeof *numbers);
    char *standard = pool_take(memory, count, REAL_TEXT_SIZE), *end = standard;
    if (!numbers || !standard)
        return pool_sufficed(memory, err);
    for (size_t i = 0; take_item(&text, &item); i++) {
        if (!read_number(v->key, item, &numbers[i], &v->whole))
            return refuse(v, item,
                          count > 1 ? pool_print(memory, " (item %zu)%s", i + 1, hint) : "", memory,
                          err);
        char real[REAL_TEXT_SIZE];
        end = stpcpy(stpcpy(end, i ? ", " : ""), text_from_real(numbers[i], real));
    }
    v->as = (clm_value){standard, numbers[0], numbers, count};
    return true;
}

static bool parse_boolean(value *v, span text, pool *memory, error *err)
{
    const int index = choice_index("false|true|no|yes|off|on|0|1", text.start, text.length);
    if (index < 0)
        return refuse(v, text, "", memory, err);
    set_number(v, index % 2, index % 2 ? "true" : "false", memory);
    return true;
}

static const char *choice_at(const char *choices, int index, pool *memory)
{
    for (; index > 0; index--)
        choices += strcspn(choices, "|") + 1;
    return pool_print(memory, "%.*s", (int)strcspn(choices, "|"), choices);
}

static bool refuse_choice(const value *v, span text, pool *memory, error *err)
{
    nearest search = nearest_to(pool_print(memory, "%.*s", (int)text.length, text.start));
    nearest_offer_choices(&search, v->key->choices);
    return refuse(v, text, nearest_hint(&search, memory), memory, err);
}

bool value_refuse_choice(const value *v, pool *memory, error *err)
{
    return refuse_choice(v, (span){v->as.text, strlen(v->as.text)}, memory, err);
}

static bool parse_choice(value *v, span text, pool *memory, error *err)
{
    const int index = choice_index(v->key->choices, text.start, text.length);
    if (index < 0)
        return refuse_choice(v, text, memory, err);
    v->whole = (uint64_t)index;
    set_number(v, index, choice_at(v->key->choices, index, memory), memory);
    return true;
}

static bool parse_choices(value *v, span text, pool *memory, error *err)
{
    for (span item; take_item(&text, &item);) {
        const int index = choice_index(v->key->choices, item.start, item.length);
        if (index < 0)
            return refuse_choice(v, item, memory, err);
        v->whole |= UINT64_C(1) << index;
    }
    const char *list = "";
    for (int index = 0; v->whole >> index; index++)
        if (v->whole >> index & 1)
            list = pool_print(memory, "%s%s%s", list, *list ? ", " : "",
                              choice_at(v->key->choices, index, memory));
    v->as.text = list;
    return true;
}

static bool parse_path(value *v, const char *text, span bare, pool *memory, error *err)
{
    const int index = choice_index(v->key->choices, bare.start, bare.length);
    if (index >= 0)
        return parse_choice(v, bare, memory, err);
    const char *folder = v->entry ? v->entry->folder : NULL;
    const char *path = path_as_stored(memory, path_absolute(memory, folder, text));
    /* In data.csv;note the mark begins a comment, unless the file is really called so. */
    if (!path_exists(path) && memchr(path_name(bare.start), '.', strcspn(path_name(text), ";#")))
        path = path_absolute(memory, folder, pool_print(memory, "%.*s", (int)bare.length, text));
    if (!path_exists(path) && v->key->choices && !strpbrk(text, "./"))
        return refuse_choice(v, bare, memory, err);
    if (!path_exists(path))
        return ini_fail(v->entry, err, "\"%s\" names a %s that does not exist: %s", v->key->name,
                        v->key->type == KEY_FOLDER ? "folder" : "file",
                        path_absolute(memory, folder, text));
    if (v->key->type == KEY_FILE && path_is_folder(path))
        return ini_fail(v->entry, err, "\"%s\" must be a file, but %s is a folder", v->key->name,
                        path);
    if (v->key->type == KEY_FOLDER && !path_is_folder(path))
        return ini_fail(v->entry, err, "\"%s\" must be a folder, but %s is a file", v->key->name,
                        path);
    v->as = (clm_value){.text = path, .number = v->key->choices ? -1 : 0, .count = 1};
    return true;
}

static bool parse_library(value *v, const char *text, span bare, pool *memory)
{
    const int index = choice_index(v->key->choices, bare.start, bare.length);
    const char *name = pool_print(memory, "%.*s", (int)bare.length, bare.start);
    if (index >= 0)
        name = choice_at(v->key->choices, index, memory);
    else if (!path_has_suffix(name, ".so"))
        name = text;
    set_number(v, index, name, memory);
    return true;
}

/* A number or a choice has no ; or # of its own, so there one begins a comment even with no blank
 * beside it. But 1;2;3 is a list in the wrong form. */
static span without_comment(const char *text, bool exact)
{
    span bare = {text, strcspn(text, ";#")};
    const char *mark = text + bare.length;
    if (exact || (*mark == ';' && !mark[strspn(mark, "; \t0123456789.,eE+-")]))
        bare.length = strlen(text);
    text_trim(&bare.start, &bare.length);
    return bare;
}

bool value_names_file(const value *v)
{
    return v->as.text && (v->key->type == KEY_FILE || v->key->type == KEY_PATH) &&
           (!v->key->choices || v->as.number < 0);
}

bool value_says_none(const value *v)
{
    const ini_entry *entry = v->entry;
    if (!entry || v->key->type == KEY_LIBRARY ||
        (entry->exact && entry->layer == 0 && v->key->type == KEY_TEXT))
        return false;
    const span word = without_comment(entry->value, entry->exact || v->key->type == KEY_TEXT);
    return ini_is_none(word.start, word.length) &&
           choice_index(v->key->choices, word.start, word.length) < 0;
}

bool value_parse(value *v, pool *memory, error *err)
{
    if (!v->key->fallback && value_says_none(v))
        v->entry = NULL;
    const char *text = v->entry ? v->entry->value : v->key->fallback;
    v->as = (clm_value){0};
    v->whole = 0;
    if (!text)
        return true;
    const span bare = without_comment(text, !v->entry || v->entry->exact);
    switch (v->key->type) {
    case KEY_COUNT:
    case KEY_INTEGER:
    case KEY_REAL:
        return parse_number(v, bare, memory, err);
    case KEY_REALS:
    case KEY_BOUNDS:
        return parse_numbers(v, bare, memory, err);
    case KEY_BOOLEAN:
        return parse_boolean(v, bare, memory, err);
    case KEY_CHOICE:
        return parse_choice(v, bare, memory, err);
    case KEY_CHOICES:
        return parse_choices(v, bare, memory, err);
    case KEY_FILE:
    case KEY_FOLDER:
    case KEY_PATH:
        return parse_path(v, text, bare, memory, err);
    case KEY_LIBRARY:
        return parse_library(v, text, bare, memory);
    default:
        v->as = (clm_value){.text = text, .count = 1};
        return true;
    }
}

bool value_fits(const value *v, size_t dimension, error *err)
{
    return v->as.count <= 1 || v->as.count == dimension ||
           ini_fail(v->entry, err,
                    "\"%s\" has %zu numbers, but the problem has %zu variable%s; give one number, "
                    "or one for each variable",
                    v->name, v->as.count, dimension, dimension == 1 ? "" : "s");
}

double value_at(const value *v, size_t variable, double if_unset)
{
    return v->as.count == 0 ? if_unset : v->as.numbers[v->as.count > 1 ? variable : 0];
}
