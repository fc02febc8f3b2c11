#include "problem/text_service.h"

#include "base/text.h"
#include "problem/points.h"
#include "problem/setup_state.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char *kept_text(const setup *s, const char *path, error *err)
{
    char *text = text_read(path, POINTS_MAX_BYTES, NULL, err);
    if (!text)
        return NULL;
    const size_t size = strlen(text) + 1;
    char *kept = pool_take(s->config->entries.memory, size, 1);
    if (kept)
        memcpy(kept, text, size);
    else
        fail(err, "not enough memory for %s", path);
    free(text);
    return kept;
}

static const char *read_option(const clm_setup *face, const char *option)
{
    const char *path = clm_text(face, option);
    if (!path)
        return face->fail(face, option, "\"%s\" must name a file", option);
    error err;
    const char *text = kept_text((const setup *)face, path, &err);
    return text ? text : face->fail(face, option, "%s", err.message);
}

/* A pipe is left alone, since it can be read only once. So is a fault, for the reader of points. */
static const char *read_starts(const clm_setup *face, const char **path)
{
    const setup *s = (const setup *)face;
    const value *file = config_get(s->config, "prior", "file");
    *path = s->shared->starts ? s->shared->starts : file ? file->as.text : NULL;
    struct stat status;
    error ignored;
    return *path && stat(*path, &status) == 0 && S_ISREG(status.st_mode)
               ? kept_text(s, *path, &ignored)
               : NULL;
}

static int given(const clm_setup *face, const char *option)
{
    const setup *s = (const setup *)face;
    const value *v = config_get_staged(s->config, s->stage, s->section, option);
    return v && v->entry;
}

static void settle(const clm_setup *face, const char *option, const char *text)
{
    const setup *s = (const setup *)face;
    if (s->stage == 0 && config_get(s->config, s->section, option))
        config_record((config *)s->config, s->section, option, text);
}

const clm_texts text_service = {read_option, read_starts, given, settle};
