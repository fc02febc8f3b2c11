#include "report/facts.h"

#include "base/path.h"
#include "base/text.h"
#include "config/ini.h"
#include "run/json_value.h"
#include "run/levels.h"

#include <stdlib.h>
#include <string.h>

enum {
    NEWEST_FORMAT = 1,
    SHOWN_VARIABLES = 120, /* a longer point is cut */
    LONGEST_SETTING = 400, /* in bytes; a longer line is cut */
    TABLE_BYTES = 4 << 20  /* several times what a run writes */
};
static const size_t JSON_BYTES = (size_t)1 << 32;

typedef struct reader {
    const folder *folder;
    pool memory;
    error *err;
    bool failed;
} reader;

static const char *path_of(reader *r, const char *name)
{
    return pool_print(&r->memory, "%s/%s", r->folder->path, name);
}

/* NULL if there is no such file, and after a failure. */
static char *read_text(reader *r, const char *name, size_t limit)
{
    if (r->failed || !folder_holds(r->folder, name))
        return NULL;
    char *text = text_read(path_of(r, name), limit, NULL, r->err);
    r->failed = !text;
    return text;
}

static json_t *take_text(char *text)
{
    json_t *made = json_from_text(text);
    free(text);
    return made;
}

/* Integers become reals, since a seed may be too large for Jansson's. */
static json_t *parse(reader *r, const char *name, const char *text)
{
    if (!text)
        return json_null();
    json_error_t cause;
    json_t *object = json_loads(text, JSON_DECODE_INT_AS_REAL, &cause);
    const double format = json_number_value(json_object_get(object, "format"));
    if (format >= 1 && format <= NEWEST_FORMAT)
        return object;
    if (format > NEWEST_FORMAT)
        fail(r->err, "%s is from a newer clmhost: it has format %g, and this one reads up to %d",
             path_of(r, name), format, NEWEST_FORMAT);
    else
        fail(r->err, "%s is damaged or not clmhost's: %s", path_of(r, name),
             object ? "it has no \"format\"" : cause.text);
    r->failed = true;
    json_decref(object);
    return NULL;
}

static void restore_seed(json_t *result, const char *text)
{
    static const char name[] = "\"seed\":";
    const char *seed = strstr(text, name);
    if (!seed)
        return;
    seed += strlen(name) + strspn(seed + strlen(name), " ");
    json_object_set_new(result, "seed", json_stringn(seed, strspn(seed, "0123456789")));
}

static void cut_point(json_t *x)
{
    while (json_array_size(x) > SHOWN_VARIABLES)
        json_array_remove(x, json_array_size(x) - 1);
}

static uint64_t times_found(const json_t *owner)
{
    const double times = json_number_value(json_object_get(owner, "times_found"));
    return times >= 1 && times < 0x1p63 ? (uint64_t)times : 1;
}

static void describe_minima(const json_t *whole, pool *memory)
{
    const json_t *listed = json_object_get(whole, "minima");
    const size_t count = json_array_size(listed);
    result_minimum *minima = pool_take(memory, count + 1, sizeof *minima);
    for (size_t i = 0; i < count; i++) {
        minima[i].energy = json_number_value(json_object_get(json_array_get(listed, i), "fun"));
        minima[i].times_found = times_found(json_array_get(listed, i));
    }
    const result found = {
        .minima = minima, .minimum_count = count, .times_found = times_found(whole)};
    const levels l = levels_of(&found, count);
    for (size_t i = 0; i < count; i++) {
        json_t *minimum = json_array_get(listed, i);
        char text[ENERGY_TEXT_SIZE];
        json_object_del(minimum, "x");
        json_object_set_new(minimum, "text", json_string(levels_text(&l, minima[i].energy, text)));
        json_object_set_new(minimum, "lowest", json_boolean(i < l.lowest_count));
    }
}

static json_t *read_result(reader *r)
{
    char *text = read_text(r, RESULT_FILE, JSON_BYTES);
    json_t *result = parse(r, RESULT_FILE, text);
    if (text && result) {
        restore_seed(result, text);
        cut_point(json_object_get(result, "x"));
        cut_point(json_object_get(result, "names"));
        cut_point(json_object_get(result, "stderr"));
        json_object_del(result, "covariance");
        json_object_del(result, "correlation");
        describe_minima(result, &r->memory);
    }
    free(text);
    return result;
}

static json_t *read_pictures(reader *r)
{
    char *text = read_text(r, PICTURES_FILE, JSON_BYTES);
    json_t *pictures = parse(r, PICTURES_FILE, text);
    free(text);
    return pictures;
}

/* In place, and between two characters of UTF-8. */
static char *cut_long_lines(char *text)
{
    static const char mark[] = " ...";
    char *end = text;
    for (const char *line = text; line && *line;) {
        const size_t length = strcspn(line, "\n");
        size_t kept = length > LONGEST_SETTING + strlen(mark) ? LONGEST_SETTING : length;
        while (kept > 0 && (line[kept] & 0xC0) == 0x80)
            kept--;
        end = (char *)memmove(end, line, kept) + kept;
        if (kept < length)
            end = mempcpy(end, mark, strlen(mark));
        line += length;
        if (*line)
            *end++ = *line++;
    }
    if (end)
        *end = '\0';
    return text;
}

static const char *state_of(const json_t *result, bool in_use)
{
    const char *status = json_string_value(json_object_get(result, "status"));
    if (in_use)
        return "running";
    if (!status || strcmp(status, "running") == 0)
        return "killed";
    return strcmp(status, "interrupted") == 0 ? "stopped" : "finished";
}

json_t *facts_read(const folder *f, error *err)
{
    if (!folder_holds(f, RESULT_FILE) && !folder_holds(f, SETTINGS_FILE)) {
        fail(err, "%s holds no run; `clmhost --out DIR` saves one", f->path);
        return NULL;
    }
    reader r = {f, .err = err};
    /* Before the result is read, so that a run which ends in between is not taken for killed. */
    const bool in_use = folder_in_use(f);
    json_t *result = read_result(&r);
    const char *state = state_of(result, in_use);
    json_t *facts =
        json_pack("{ss so so so so so so}", "state", state, "folder",
                  json_from_text(path_absolute(&r.memory, NULL, f->path)), "result", result,
                  "pictures", read_pictures(&r), "settings",
                  take_text(cut_long_lines(read_text(&r, SETTINGS_FILE, 2 * INI_MAX_BYTES))),
                  "trace", take_text(read_text(&r, TRACE_FILE, TABLE_BYTES)), "ring",
                  take_text(read_text(&r, RING_FILE, TABLE_BYTES)));
    pool_free(&r.memory);
    if (!facts && !r.failed)
        fail(err, "out of memory for the report");
    if (!r.failed)
        return facts;
    json_decref(facts);
    return NULL;
}
