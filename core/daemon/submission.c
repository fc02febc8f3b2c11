#include "daemon/submission.h"

#include "config/nearest.h"
#include "daemon/wire.h"
#include "problem/task.h"

#include <string.h>

enum { LONGEST_LABEL = 500 };

static bool is_text(const json_t *member) { return json_is_string(member); }

static bool is_count(const json_t *member) { return json_is_integer(member) || is_text(member); }

static bool is_positive(const json_t *member) { return json_number_value(member) > 0; }

static bool is_folder(const json_t *member)
{
    return is_text(member) && json_string_value(member)[0] == '/';
}

static bool is_overrides(const json_t *member)
{
    for (size_t i = 0; i < json_array_size(member); i++)
        if (!is_text(json_array_get(member, i)))
            return false;
    return json_is_array(member) && json_array_size(member) <= MAX_OVERRIDES;
}

#define QUOTED(number) #number
#define IN_WORDS(number) QUOTED(number)

static const struct member {
    const char *name;
    bool (*fits)(const json_t *);
    const char *form;
} members[] = {
    {"plugin", is_text, "a string"},
    {"conf", is_text, "the text of an INI file"},
    {"conf_name", is_text, "a string"},
    {"conf_folder", is_folder, "an absolute path"},
    {"folder", is_folder, "an absolute path"},
    {"set", is_overrides, "a list of at most " IN_WORDS(MAX_OVERRIDES) " \"SECTION.KEY=VALUE\""},
    {"seed", is_count, "a whole number, or a string of digits"},
    {"threads", is_count, "a whole number"},
    {"time_limit", is_positive, "a number of seconds above 0"},
    {"memory_limit", is_positive, "a number of MiB above 0"},
    {0}};

static bool check_member(const char *name, const json_t *given, error *err)
{
    nearest search = nearest_to(name);
    for (const struct member *m = members; m->name; m++) {
        if (strcmp(m->name, name) == 0)
            return json_is_null(given) || m->fits(given) ||
                   fail(err, "\"%s\" must be %s", name, m->form);
        nearest_offer(&search, m->name);
    }
    pool memory = {0};
    fail(err, "unknown field \"%.60s\"%s", name, nearest_hint(&search, &memory));
    pool_free(&memory);
    return false;
}

static bool check_object(json_t *submission, error *err)
{
    if (!json_is_object(submission))
        return fail(err, "the request must be a JSON object");
    const char *name;
    const json_t *given;
    json_object_foreach(submission, name, given) if (!check_member(name, given, err)) return false;
    return true;
}

json_t *submission_parse(const char *body, size_t size, error *err)
{
    static const char mark[] = "\xef\xbb\xbf";
    const size_t skipped = size >= strlen(mark) && memcmp(body, mark, strlen(mark)) == 0 ? 3 : 0;
    json_error_t fault;
    json_t *submission = json_loadb(body ? body + skipped : "", size - skipped,
                                    JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &fault);
    if (!submission)
        fail(err, "the request is not valid JSON: line %d: %s%s", fault.line, fault.text,
             json_error_code(&fault) == json_error_numeric_overflow
                 ? "; give a seed above 2^63 - 1 as a string"
                 : "");
    else if (check_object(submission, err))
        return submission;
    json_decref(submission);
    return NULL;
}

const char *submission_label(const json_t *submission, pool *memory)
{
    const char *name = wire_get_text(submission, "conf_name");
    const char *label = name ? name : "";
    const json_t *overrides = json_object_get(submission, "set");
    for (size_t i = 0; i < json_array_size(overrides) && strlen(label) <= LONGEST_LABEL; i++)
        label = pool_print(memory, "%s%s%s", label, *label ? " " : "",
                           json_string_value(json_array_get(overrides, i)));
    label = wire_readable(label, memory);
    if (strlen(label) <= LONGEST_LABEL)
        return label;
    /* Not within a character. */
    int length = LONGEST_LABEL;
    while ((label[length] & 0xc0) == 0x80)
        length--;
    return pool_print(memory, "%.*s...", length, label);
}
