#include "daemon/tabulation.h"

#include "base/clock.h"
#include "base/path.h"
#include "base/text.h"
#include "config/ini.h"
#include "daemon/wire.h"
#include "run/folder.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const double SLICE_SECONDS = 0.005;

enum group { IDENTITY, LABEL, SETTINGS, OUTCOME, FIGURES, POINT, REASON };

static void put_number(sheet *s, enum group group, const char *name, double number)
{
    char text[REAL_TEXT_SIZE];
    sheet_put(s, group, name, isfinite(number) ? text_from_real(number, text) : NULL);
}

/* The columns that every table has. For a job with id 0, only their names. */
static void put_job(sheet *s, const job *j, const json_t *result, pool *memory)
{
    const json_t *converged = json_object_get(result, "converged");
    sheet_put(s, IDENTITY, "id", j->id ? pool_print(memory, "%" PRId64, j->id) : NULL);
    sheet_put(s, IDENTITY, "state", j->id ? job_state_name(j->state) : NULL);
    sheet_put(s, LABEL, "label", j->label);
    put_number(s, OUTCOME, "fun", j->progress.fun);
    sheet_put(s, OUTCOME, "nfev", j->id ? pool_print(memory, "%" PRIu64, j->progress.nfev) : NULL);
    put_number(s, OUTCOME, "seconds", j->progress.seconds);
    sheet_put(s, OUTCOME, "status", wire_get_text(result, "status"));
    sheet_put(s, OUTCOME, "converged",
              !converged                ? NULL
              : json_is_true(converged) ? "true"
                                        : "false");
    put_number(s, OUTCOME, "times_found", wire_get_number(result, "times_found"));
    sheet_put(s, REASON, "reason", j->reason);
}

static bool put_settings(sheet *s, database *db, int64_t id, pool *memory, error *err)
{
    const char *text = database_settings(db, id, memory, err);
    ini settings = {.memory = memory};
    if (!text || !ini_read(&settings, SETTINGS_FILE, "/", text, strlen(text), err))
        return false;
    for (const ini_entry *e = settings.first; e; e = e->next)
        if (e->key)
            sheet_put(s, SETTINGS, pool_print(memory, "%s.%s", e->section, e->key),
                      wire_readable(e->value, memory));
    return true;
}

/* Only a table with a job that has constraints gets this column. */
static void put_violation(sheet *s, const json_t *result)
{
    if (json_array_size(json_object_get(result, "constraint_limits")) > 0)
        put_number(s, OUTCOME, "maxcv", wire_get_number(result, "maxcv"));
}

static void put_figures(sheet *s, json_t *figures, pool *memory)
{
    for (void *at = json_object_iter(figures); at; at = json_object_iter_next(figures, at)) {
        const char *name = json_object_iter_key(at);
        put_number(s, FIGURES, pool_print(memory, "figures.%s", name),
                   wire_get_number(figures, name));
    }
}

static void put_point(sheet *s, const json_t *x, pool *memory)
{
    for (size_t i = 0; i < json_array_size(x); i++)
        if (json_is_number(json_array_get(x, i)))
            put_number(s, POINT, pool_print(memory, "x[%zu]", i),
                       json_number_value(json_array_get(x, i)));
}

/* A job whose folder was deleted still has what the database holds. */
static bool add_row(tabulation *t, const service *s, const job *j, pool *memory, error *err)
{
    const char *path = path_absolute(memory, job_out(j->id, s->state, memory), RESULT_FILE);
    json_t *result = job_has_result(j) ? json_load_file(path, JSON_DECODE_INT_AS_REAL, NULL) : NULL;
    put_job(&t->sheet, j, result, memory);
    put_violation(&t->sheet, result);
    put_figures(&t->sheet, json_object_get(result, "figures"), memory);
    if (t->with_points)
        put_point(&t->sheet, json_object_get(result, "x"), memory);
    json_decref(result);
    const bool read = put_settings(&t->sheet, s->jobs, j->id, memory, err);
    sheet_end_row(&t->sheet);
    return read;
}

bool tabulation_advance(tabulation *t, const scheduler *s, const selection *chosen, error *err)
{
    const double until = clock_now() + SLICE_SECONDS;
    bool read = true;
    while (read && !t->complete && clock_now() < until) {
        pool memory = {0};
        job j;
        read = selection_next(chosen, s->service->jobs, t->last, &j, &memory, err);
        t->complete = read && !j.id;
        if (read && j.id) {
            scheduler_add_news(s, &j, &memory);
            read = add_row(t, s->service, &j, &memory, err);
            t->last = j.id;
        }
        pool_free(&memory);
    }
    return read;
}

void tabulation_write(tabulation *t, FILE *out)
{
    sheet *s = &t->sheet;
    put_job(s, &(job){.progress = {NAN, NAN, 0, 0}}, NULL, &s->memory);
    sheet_drop_uniform(s, SETTINGS);
    /* The name of a file's copy tells which jobs had the same data, but not where it came from. */
    if (!sheet_has_prefix(s, SETTINGS, INPUTS_FOLDER "/"))
        sheet_drop_group(s, LABEL);
    sheet_write(s, out);
}
