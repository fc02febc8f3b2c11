#include "readers.h"

#include "../../plugins/command/answer.h"
#include "../../plugins/command/words.h"
#include "../unit/cluster_fixture.h"
#include "base/text.h"
#include "config/config.h"
#include "config/interpret.h"
#include "problem/points.h"
#include "table/check.h"
#include "table/table.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { ATOMS = 2 };

static const char *check_refusal(const error *err, const char *name)
{
    if (strncmp(err->message, name, strlen(name)) != 0)
        return "a refusal begins with the file's name";
    return strchr(err->message, '\n') ? "a refusal is one line" : NULL;
}

static const char *check_number(const char *text, size_t length)
{
    char written[REAL_TEXT_SIZE];
    double real = NAN, again = NAN;
    uint64_t count = 0;
    const bool is_real = text_to_real(text, length, &real);
    if (text_to_count(text, length, &count) && (double)count != real)
        return "a count is the same number as a real";
    text_from_real(real, written);
    if (is_real && (!text_to_real(written, strlen(written), &again) || again != real))
        return "a real survives being written and read";
    char *end = NULL;
    const double expected = strtod(text, &end);
    return is_real && end == text + length && real != expected ? "a real is what strtod reads"
                                                               : NULL;
}

const char *check_text(const char *bytes, size_t size)
{
    error err;
    size_t length = 0;
    char *text = text_decode("file", bytes, size, &length, &err);
    if (!text)
        return check_refusal(&err, "file");
    char *again = text_decode("file", text, length, NULL, &err);
    const char *broken = strlen(text) != length || strchr(text, '\r') ? "text has no NUL and no CR"
                         : !again || strcmp(again, text) != 0 ? "decoded text decodes to itself"
                                                              : check_number(text, length);
    free(again);
    free(text);
    return broken;
}

static bool same_as_clean_copy(const table *t)
{
    char *text = NULL, number[REAL_TEXT_SIZE];
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    for (size_t i = 0; i < t->rows * t->columns; i++)
        fprintf(out, "%s%c", text_from_real(t->values[i], number),
                (i + 1) % t->columns ? ',' : '\n');
    fclose(out);
    table copy;
    error err;
    const bool same =
        table_parse("copy", text, (table_options){.header = HEADER_NO}, &copy, &err) &&
        copy.rows == t->rows && copy.columns == t->columns &&
        memcmp(copy.values, t->values, t->rows * t->columns * sizeof(double)) == 0;
    table_free(&copy);
    free(text);
    return same;
}

static const char *check_cells(table *t)
{
    bool clean = true;
    for (size_t column = 0; column < t->columns; column++) {
        error err;
        bool finite = true;
        for (size_t row = 0; row < t->rows; row++)
            finite &= isfinite(t->values[row * t->columns + column]) != 0;
        if (finite != table_check_column(t, column, &err))
            return "a column passes its check just when it is all finite";
        if (!finite && (check_refusal(&err, "file, row ") || !strstr(err.message, ", column ")))
            return "a bad cell is named by its row and column, on one line";
        clean &= finite;
        for (size_t row = 0; row < t->rows; row++)
            if (!isnan(t->values[row * t->columns + column]) && !*table_text(t, row, column))
                return "a number has a text";
    }
    for (size_t i = 0; i < t->warning_count; i++)
        if (strncmp(t->warnings[i], "file, row ", 10) != 0 || strchr(t->warnings[i], '\n'))
            return "a warning names its row, on one line";
    if (t->rows == 0 || t->columns == 0)
        return "a table is not empty";
    return !clean || same_as_clean_copy(t) ? NULL : "a clean copy of a table reads the same";
}

const char *check_table(const char *bytes, size_t size)
{
    error err;
    table t = {0};
    char *text = text_decode("file", bytes, size, NULL, &err);
    const bool read = text && table_parse_mixed("file", text, (table_options){0}, &t, &err);
    const char *broken = read ? check_cells(&t) : check_refusal(&err, "file");
    table_free(&t);
    free(text);
    return broken;
}

/* The settings in force as an INI file, or NULL if the text is refused. */
static char *rewrite_ini(const char *bytes, size_t size, error *err)
{
    static const clm_option options[] = {
        {"atoms", CLM_INTEGER, "13", 2, 1000, "a count", NULL},
        {"mu", CLM_REAL, NULL, 0, 0, "a real", NULL},
        {"shift", CLM_REALS, "0", -10, 10, "a list", NULL},
        {"scale", CLM_BOOLEAN, "yes", 0, 0, "a boolean", NULL},
        {"target", CLM_TEXT, NULL, 0, 0, "text", NULL},
        {"form", CLM_CHOICE, "fast", 0, 0, "a choice", "fast|exact"},
        {0},
    };
    pool memory = {0};
    config c = {.entries.memory = &memory};
    settings s;
    char *text = NULL;
    if (ini_read(&c.entries, "file", SOURCE_DIR "/tests/fuzz/seeds", bytes, size, err) &&
        config_begin(&c, err) && config_declare(&c, "problem", options, err) &&
        config_finish(&c, err) && config_settings(&c, &s, err)) {
        FILE *out = open_memstream(&text, &size);
        config_write(&c, out);
        fclose(out);
    }
    pool_free(&memory);
    return text;
}

const char *check_ini(const char *bytes, size_t size)
{
    error err;
    char *text = rewrite_ini(bytes, size, &err);
    if (!text)
        return check_refusal(&err, "");
    char *again = rewrite_ini(text, strlen(text), &err);
    const bool same = again && strcmp(again, text) == 0;
    free(again);
    free(text);
    return same ? NULL : "the settings in force read back as themselves";
}

static const char *check_point_file(const problem *p, const char *bytes, size_t size)
{
    char path[32];
    const int file = memfd_create("points", MFD_CLOEXEC);
    if (file < 0 || write(file, bytes, size) != (ssize_t)size)
        return "the test can make its file";
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    error err;
    points found;
    const bool read = points_read(p, path, &found, &err);
    close(file);
    if (!read)
        return check_refusal(&err, path);
    bool finite = found.count > 0;
    for (size_t i = 0; i < found.count * p->dimension; i++)
        finite &= isfinite(found.x[i]) != 0;
    free(found.x);
    return finite ? NULL : "a point file gives one or more finite points";
}

const char *check_points(const char *bytes, size_t size)
{
    static const clm_plugin plain = {.name = "plain"};
    void *self = NULL;
    return check_point_file(&(problem){.plugin = &plain, .dimension = 2, .instances = {&self}},
                            bytes, size);
}

const char *check_xyz(const char *bytes, size_t size)
{
    static const clm_plugin atoms = {.name = "atoms", .extension = cluster_extension};
    static void *self;
    if (!self)
        self = make_cluster((pair_law){.form = PAIR_LENNARD_JONES}, ATOMS, 0, CLM_CPU_PORTABLE);
    return check_point_file(
        &(problem){.plugin = &atoms, .dimension = 3 * ATOMS, .instances = {&self}}, bytes, size);
}

static const char *check_answer_text(const char *given, size_t count)
{
    char *text = NULL;
    double values[3] = {0};
    reply r;
    if (asprintf(&text, "%s", given) < 0)
        return "the test has memory";
    const bool read = answer_read(text, "1 2\n", values, count, "the numbers", &r);
    free(text);
    if (!read && strpbrk(r.cause, "\r\n\x1b"))
        return "a refusal is one line of plain text";
    if (asprintf(&text, "%s\n%s\n", given, count == 1 ? "-1.5" : "-1.5 2 3") < 0)
        return "the test has memory";
    const bool ends =
        answer_read(text, "1 2\n", values, count, "the numbers", &r) && values[0] == -1.5;
    free(text);
    return ends ? NULL : "nothing that a program printed earlier changes its last line";
}

/* The same bytes serve as a command too. */
const char *check_answer(const char *bytes, size_t size)
{
    char *text = strndup(bytes, size);
    if (!text)
        return "the test has memory";
    words command = {0};
    words_split(&command, text);
    words_free(&command);
    const char *broken = check_answer_text(text, 1);
    broken = broken ? broken : check_answer_text(text, 3);
    free(text);
    return broken;
}
