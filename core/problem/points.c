#include "problem/points.h"

#include "base/c_locale.h"
#include "base/path.h"
#include "base/text.h"
#include "table/table.h"

#include <jansson.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

typedef struct collector {
    clm_points face;
    points found;
    size_t room;
    const problem *problem;
    const char *path;
    error *err;
    bool failed;
} collector;

static void refuse(clm_points *face, size_t line, const char *format, ...)
{
    collector *c = (collector *)face;
    if (c->failed)
        return;
    error cause;
    va_list arguments;
    va_start(arguments, format);
    fail_with(&cause, format, arguments);
    va_end(arguments);
    if (line > 0)
        fail(c->err, "%s:%zu: %s", c->path, line, cause.message);
    else
        fail(c->err, "%s: %s", c->path, cause.message);
    c->failed = true;
}

/* Room for one more point, or NULL. */
static double *next_point(collector *c)
{
    const size_t n = c->problem->dimension;
    if (c->found.count == c->room) {
        double *grown = realloc(c->found.x, (2 * c->room + 1) * n * sizeof *grown);
        if (!grown) {
            refuse(&c->face, 0, "its points do not fit in memory");
            return NULL;
        }
        c->found.x = grown;
        c->room = 2 * c->room + 1;
    }
    return c->found.x + n * c->found.count++;
}

static void add(clm_points *face, const double *x)
{
    collector *c = (collector *)face;
    double *point = next_point(c);
    for (size_t j = 0; point && j < c->problem->dimension; j++)
        if (!isfinite(point[j] = x[j]))
            refuse(face, 0, "variable %zu of point %zu is not finite", j + 1, c->found.count);
}

static void add_json(collector *c, const json_t *x)
{
    const size_t n = c->problem->dimension;
    if (!json_is_array(x)) {
        refuse(&c->face, 0, "it holds no point \"x\", as the result of a successful run does");
        return;
    }
    if (json_array_size(x) != n) {
        refuse(&c->face, 0, "its points have %zu variables, but the problem has %zu",
               json_array_size(x), n);
        return;
    }
    double *point = next_point(c);
    for (size_t j = 0; point && j < n; j++) {
        if (!json_is_number(json_array_get(x, j)))
            refuse(&c->face, 0, "entry %zu of \"x\" is not a number", j + 1);
        point[j] = json_number_value(json_array_get(x, j));
    }
}

static void read_result(collector *c, const char *text, bool best_only)
{
    json_error_t fault;
    json_t *result = json_loads(text, JSON_DECODE_INT_AS_REAL, &fault);
    if (!result) {
        refuse(&c->face, fault.line > 0 ? (size_t)fault.line : 0, "not valid JSON: %s", fault.text);
        return;
    }
    const json_t *best = json_object_get(result, "x"), *minima = json_object_get(result, "minima");
    add_json(c, best);
    for (size_t i = 0; !best_only && i < json_array_size(minima); i++) {
        const json_t *x = json_object_get(json_array_get(minima, i), "x");
        if (x && !json_equal(x, best))
            add_json(c, x);
    }
    json_decref(result);
}

static void read_table(collector *c, const char *text)
{
    table t;
    const table_options options = {HEADER_NO, c->problem->decimal_mark};
    if (!table_parse(c->path, text, options, &t, c->err)) {
        c->failed = true;
        return;
    }
    /* One point may also stand in a column, or as a block such as x, y, z to a row. */
    const size_t n = c->problem->dimension;
    if (t.columns == n || t.rows * t.columns == n)
        for (size_t start = 0; start < t.rows * t.columns; start += n)
            add(&c->face, t.values + start);
    else
        refuse(&c->face, 0, "its rows have %zu number%s, but the problem has %zu variable%s",
               t.columns, t.columns == 1 ? "" : "s", n, n == 1 ? "" : "s");
    table_free(&t);
}

/* A run's own files are never in the plugin's format. */
static void read_file(collector *c, const char *path, bool of_run)
{
    c->path = path;
    char *text = text_read(path, POINTS_MAX_BYTES, NULL, c->err);
    if (!text) {
        c->failed = true;
        return;
    }
    const clm_input *input = of_run ? NULL : problem_extension(c->problem, CLM_EXT_INPUT);
    if (text[strspn(text, " \t\n")] == '{')
        read_result(c, text, of_run);
    else if (!input || !input->read(c->problem->instances[0][0], path, text, &c->face))
        read_table(c, text);
    if (c->found.count == 0)
        refuse(&c->face, 0, "it holds no points");
    free(text);
}

static void read_run(collector *c, const char *folder, pool *memory)
{
    read_file(c, pool_print(memory, "%s/result.json", folder), true);
    const char *members = pool_print(memory, "%s/members.csv", folder);
    if (!c->failed && path_exists(members))
        read_file(c, members, true);
    /* A warm start in place has cleared the folder, and may have saved no point of its own yet. */
    const char *given = pool_print(memory, "%s/" GIVEN_POINTS_FILE, folder);
    if (c->found.count == 0 && path_exists(given)) {
        c->failed = false;
        read_file(c, given, true);
    }
}

bool points_read(const problem *p, const char *path, points *found, error *err)
{
    collector c = {{add, refuse}, .problem = p, .err = err};
    pool memory = {0};
    const locale_t before = c_locale_enter();
    if (path_is_folder(path))
        read_run(&c, path, &memory);
    else
        read_file(&c, path, strcmp(path_name(path), GIVEN_POINTS_FILE) == 0);
    c_locale_leave(before);
    c.failed |= !pool_sufficed(&memory, err);
    pool_free(&memory);
    if (c.failed)
        free(c.found.x);
    *found = c.failed ? (points){0} : c.found;
    return !c.failed;
}

void points_write(const double *x, size_t count, size_t dimension, FILE *out)
{
    const locale_t before = c_locale_enter();
    for (size_t i = 0; i < count * dimension; i++)
        fprintf(out, "%.17g%c", x[i], (i + 1) % dimension ? ',' : '\n');
    c_locale_leave(before);
}
