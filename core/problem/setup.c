#include "problem/setup.h"

#include "problem/evaluator.h"
#include "problem/text_service.h"

#include <stdarg.h>
#include <string.h>

static setup *whole(const clm_setup *face) { return (setup *)face; }

static void *report(const clm_setup *face, const char *option, const char *format, ...)
{
    setup *s = whole(face);
    if (s->failed || !s->err)
        return NULL;
    error cause;
    va_list arguments;
    va_start(arguments, format);
    fail_with(&cause, format, arguments);
    va_end(arguments);
    for (size_t end = strlen(cause.message); end > 0 && cause.message[end - 1] == '\n';)
        cause.message[--end] = '\0';
    const value *blamed =
        option ? config_get_staged(s->config, s->stage, s->section, option) : NULL;
    ini_fail(blamed ? blamed->entry : NULL, s->err, "%s: %s", s->owner, cause.message);
    s->failed = true;
    return NULL;
}

static const clm_value *get_option(const clm_setup *face, const char *name)
{
    static const clm_value unset = {0};
    const setup *s = whole(face);
    const value *v = config_get_staged(s->config, s->stage, s->section, name);
    if (!v)
        report(face, NULL, "it asks for the option \"%s\", which its table does not declare", name);
    return v ? &v->as : &unset;
}

static clm_rng *get_random(const clm_setup *face, uint64_t seed)
{
    setup *s = whole(face);
    lent_stream *lent = pool_take(s->config->entries.memory, 1, sizeof *lent);
    lent = lent ? lent : &s->spare;
    lent->stream = rng_stream(seed, RNG_PLUGIN, 0);
    lent->handle = rng_lend(&lent->stream);
    return &lent->handle.face;
}

static const clm_table *read_table(const clm_setup *face, const char *option)
{
    return table_shelf_read(&whole(face)->shared->tables, face, option);
}

static int stopping(const clm_setup *face)
{
    (void)face;
    return evaluator_stopping();
}

static void depend_on(const clm_setup *face, const char *path)
{
    const setup *s = whole(face);
    dependency *added = pool_take(s->config->entries.memory, 1, sizeof *added);
    if (!added)
        return;
    *added =
        (dependency){s->shared->dependencies, pool_print(s->config->entries.memory, "%s", path)};
    s->shared->dependencies = added;
}

static const void *get_service(const clm_setup *face, const char *name)
{
    /* CLM_SERVICE_DATA, of <clm/clm.h>. */
    if (strcmp(name, "clm.data/1") == 0)
        return whole(face)->shared->data;
    static const clm_tables tables = {read_table};
    static const clm_warnings warnings = {setup_warn};
    static const clm_programs programs = {stopping, depend_on};
    static const struct {
        const char *name;
        const void *functions;
    } offered[] = {
        {CLM_SERVICE_TABLES, &tables},      {CLM_SERVICE_CELLS, &table_cells},
        {CLM_SERVICE_WARNINGS, &warnings},  {CLM_SERVICE_PROGRAMS, &programs},
        {CLM_SERVICE_TEXTS, &text_service},
    };
    for (size_t i = 0; i < sizeof offered / sizeof *offered; i++)
        if (strcmp(offered[i].name, name) == 0)
            return offered[i].functions;
    return NULL;
}

void services_free(services *shared) { table_shelf_free(shared->tables); }

setup *setup_create(const setup *model, void *first)
{
    setup *s = pool_take(model->config->entries.memory, 1, sizeof *s);
    if (!pool_sufficed(model->config->entries.memory, model->err))
        return NULL;
    *s = *model;
    s->face = (clm_setup){first, model->face.cpu, get_option, report, get_random, get_service};
    return s;
}

bool setup_succeeded(setup *s, const void *instance)
{
    if (!instance)
        report(&s->face, NULL, "its \"create\" hook failed, and gave no reason");
    s->err = NULL; /* the setup outlives it */
    return !s->failed;
}
