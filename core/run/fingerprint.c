#include "run/fingerprint.h"

#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

static const char digest_mark[] = "crc32 ";
enum { LONGEST_QUOTED = 80 }; /* a longer value stands as its digest */

static uint64_t digest_of(uint64_t so_far, const void *bytes, size_t size)
{
    return crc32_z(so_far, bytes, size);
}

static bool fingerprint_file(const char *path, uint64_t *digest, error *err)
{
    *digest = 0;
    /* A pipe has been read already, and cannot be again. */
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return true;
    FILE *file = fopen(path, "rbe");
    char block[1 << 16];
    for (size_t got; file && (got = fread(block, 1, sizeof block, file)) > 0;)
        *digest = digest_of(*digest, block, got);
    const bool whole = (file && !ferror(file)) || fail(err, "%s: %s", path, strerror(errno));
    if (file)
        fclose(file);
    return whole;
}

bool fingerprint_plugin(const task *t, uint64_t *digest, error *err)
{
    if (t->plugin.handle && !fingerprint_file(t->plugin.path, digest, err))
        return false;
    for (const dependency *d = t->shared.dependencies; d; d = d->next) {
        uint64_t own = 0;
        error unreadable; /* as a program may be, and still run */
        fingerprint_file(d->path, &own, &unreadable);
        *digest += own;
    }
    return true;
}

static const char *digest_text(task *t, uint64_t digest)
{
    return pool_print(&t->memory, "%s%08" PRIx64, digest_mark, digest);
}

static const char *value_text(task *t, const value *v, error *err)
{
    const size_t length = strlen(v->as.text);
    uint64_t digest = 0;
    switch (v->key->type) {
    case KEY_LIBRARY:
        if (strcmp(v->section, "problem") == 0)
            return t->problem.plugin->name;
        return t->prior.hooks ? t->prior.hooks->name : v->as.text;
    case KEY_FILE:
        if (!value_names_file(v))
            return v->as.text;
        return fingerprint_file(v->as.text, &digest, err) ? digest_text(t, digest) : NULL;
    case KEY_PATH:
        return digest_text(t,
                           digest_of(0, t->prior.rows.x,
                                     t->prior.rows.count * t->problem.dimension * sizeof(double)));
    default:
        return length > LONGEST_QUOTED ? digest_text(t, digest_of(0, v->as.text, length))
                                       : v->as.text;
    }
}

/* A line for the constraints and one for the integers, if there are any. */
static const char *add_demands(task *t, const char *lines)
{
    const problem *p = &t->problem;
    uint64_t digest = 0;
    for (const constraint *c = p->constraints;
         p->constraints && c < p->constraints + p->constraint_count; c++) {
        const double facts[] = {c->lower, c->upper, c->linear, c->guarded};
        digest = digest_of(digest, facts, sizeof facts);
    }
    if (p->constraint_count)
        lines = pool_print(&t->memory, "%sconstraints = %s\n", lines, digest_text(t, digest));
    if (p->integer)
        lines = pool_print(&t->memory, "%sintegers = %s\n", lines,
                           digest_text(t, digest_of(0, p->integer, p->dimension * sizeof(bool))));
    return lines;
}

const char *fingerprint_make(task *t, error *err)
{
    const char *lines = "";
    for (const value *v = t->config.values; v; v = v->next) {
        if (!v->as.text || v->key->resumable)
            continue;
        const char *text = value_text(t, v, err);
        if (!text)
            return NULL;
        lines = pool_print(&t->memory, "%s%s.%s = %.*s\n", lines, v->section, v->name,
                           (int)strcspn(text, "\n"), text);
    }
    const size_t n = t->problem.dimension;
    lines = pool_print(&t->memory, "%sdimension = %zu\nbounds = %s\n", lines, n,
                       digest_text(t, digest_of(0, t->written_bounds, 2 * n * sizeof(double))));
    lines = add_demands(t, lines);
    return pool_sufficed(&t->memory, err) ? lines : NULL;
}

/* The value on the line with that name, or NULL. */
static const char *look_up(pool *memory, const char *lines, const char *name)
{
    const char *start = pool_print(memory, "\n%s = ", name);
    const char *line = strstr(pool_print(memory, "\n%s", lines), start);
    if (!line)
        return NULL;
    line += strlen(start);
    return pool_print(memory, "%.*s", (int)strcspn(line, "\n"), line);
}

/* A key that was added after the checkpoint was made does no harm while it has its default. */
static bool has_default(task *t, const char *name)
{
    for (const value *v = t->config.values; v; v = v->next)
        if (strcmp(pool_print(&t->memory, "%s.%s", v->section, v->name), name) == 0) {
            value usual = {.key = v->key};
            error ignored;
            return strcmp(v->section, v->key->section) == 0 &&
                   value_parse(&usual, &t->memory, &ignored) && usual.as.text &&
                   strcmp(usual.as.text, v->as.text) == 0;
        }
    return false;
}

/* settings.ini is read as UTF-8, whatever the command line gave. */
static bool differs_in_encoding(const char *then, const char *now)
{
    error ignored;
    char *decoded = text_decode("", then, strlen(then), NULL, &ignored);
    const bool alike = decoded && strcmp(decoded, now) == 0;
    free(decoded);
    return alike;
}

bool fingerprint_match(task *t, const char *saved, const char *current, error *err)
{
    char *names = pool_print(&t->memory, "%s%s", current, saved);
    for (char *name; (name = strsep(&names, "\n"));) {
        name[strcspn(name, " ")] = '\0';
        const char *then = look_up(&t->memory, saved, name);
        const char *now = look_up(&t->memory, current, name);
        if (!pool_sufficed(&t->memory, err))
            return false;
        if (then ? now && strcmp(then, now) == 0 : !now || has_default(t, name))
            continue;
        if (then && now && strncmp(then, digest_mark, strlen(digest_mark)) == 0)
            return fail(err, "is from a different run: the contents of %s have changed", name);
        if (then && now && differs_in_encoding(then, now))
            return fail(err, "is from a run whose %s was not in UTF-8; give it again with --set",
                        name);
        return fail(err, "is from a different run: %s was %s, and is now %s", name,
                    then ? then : "not set", now ? now : "not set");
    }
    return pool_sufficed(&t->memory, err);
}
