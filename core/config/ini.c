/* iniparser reports no line numbers, and misreads long lines, repeated keys and several kinds of
 * comment. So the lines are checked and cleaned first, and it is given only what it reads rightly.
 */
#include "config/ini.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <iniparser/iniparser.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LONGEST_NAME = 100,
    LONGEST_PASSED_VALUE = 800 /* with the longest name, within iniparser's 1,022 bytes a line */
};

typedef struct reader {
    ini *list;
    const char *name, *folder;
    char *rest;          /* the lines not yet taken */
    size_t line, indent; /* of the last line taken */
    const char *section;
    error *err;
} reader;

bool ini_fail(const ini_entry *entry, error *err, const char *format, ...)
{
    error cause;
    va_list arguments;
    va_start(arguments, format);
    fail_with(&cause, format, arguments);
    va_end(arguments);
    return fail(err, "%s%s%s", entry ? entry->origin : "", entry ? ": " : "", cause.message);
}

const ini_entry *ini_find(const ini *list, const char *section, const char *key)
{
    const ini_entry *found = NULL;
    for (const ini_entry *entry = list->first; entry; entry = entry->next)
        if (entry->key && strcmp(entry->key, key) == 0 && strcmp(entry->section, section) == 0)
            found = entry;
    return found;
}

static char *trim(char *text)
{
    const char *start = text;
    size_t length = strlen(text);
    text_trim(&start, &length);
    text = (char *)start;
    text[length] = '\0';
    return text;
}

static char *as_name(char *text)
{
    for (char *at = text; *at; at++)
        if (*at >= 'A' && *at <= 'Z')
            *at += 'a' - 'A';
    return trim(text);
}

static bool append(ini *list, ini_entry entry, error *err)
{
    if (++list->count > INI_MAX_ENTRIES)
        return ini_fail(&entry, err, "more than the limit of %d keys and sections",
                        INI_MAX_ENTRIES);
    if (strlen(entry.section) > LONGEST_NAME || (entry.key && strlen(entry.key) > LONGEST_NAME))
        return ini_fail(&entry, err, "a name is longer than the limit of %d bytes", LONGEST_NAME);
    if (entry.key && !*entry.value && !entry.exact)
        return ini_fail(&entry, err, "\"%s\" has no value; to unset a key, write none", entry.key);
    ini_entry *kept = pool_take(list->memory, 1, sizeof *kept);
    if (!kept)
        return pool_sufficed(list->memory, err);
    *kept = entry;
    *(list->last ? &list->last->next : &list->first) = kept;
    list->last = kept;
    return true;
}

static bool is_comment(const char *text) { return *text == ';' || *text == '#'; }
static bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }

/* A comment has a blank on one side of its mark at least, so run#3.csv is whole. So is 1; 2; 3,
 * which is a list in the wrong form and must not pass for its first number. */
static char *cut_comment(char *text)
{
    for (char *mark = text; (mark = strpbrk(mark, ";#")); mark++) {
        const bool apart = mark == text || is_blank(mark[-1]);
        if (!apart && *mark == ';' && strpbrk(mark, "0123456789") &&
            !mark[strspn(mark, "; \t0123456789.,eE+-")])
            break;
        if (apart || !mark[1] || is_blank(mark[1])) {
            *mark = '\0';
            break;
        }
    }
    return trim(text);
}

/* The next line that is neither blank nor a comment, or NULL. */
static char *take_line(reader *r)
{
    for (char *line; (line = strsep(&r->rest, "\n"));) {
        r->line++;
        r->indent = strspn(line, " \t");
        line = trim(line);
        if (*line && !is_comment(line))
            return line;
    }
    return NULL;
}

static bool read_section(reader *r, char *line, ini_entry entry)
{
    char *close = strchr(line, ']');
    if (!close)
        return ini_fail(&entry, r->err, "\"%.60s\" lacks its closing ]", line);
    *close = '\0';
    const char *after = trim(close + 1);
    if (*after && !is_comment(after))
        return ini_fail(&entry, r->err, "unexpected \"%.60s\" after the section's name", after);
    entry.section = r->section = as_name(line + 1);
    return append(r->list, entry, r->err);
}

/* Inside quotes, a doubled quote stands for one. */
static bool unquote(char *value, const ini_entry *entry, error *err)
{
    const char quote = *value;
    char *from = value + 1;
    for (; *from && (*from != quote || from[1] == quote); from++)
        *value++ = *(from += *from == quote);
    if (!*from)
        return ini_fail(entry, err, "the value of \"%s\" lacks its closing quote", entry->key);
    *value = '\0';
    const char *after = trim(from + 1);
    return !*after || is_comment(after) ||
           ini_fail(entry, err, "unexpected \"%.60s\" after the closing quote", after);
}

/* Joins the lines that continue a value onto it, in place. Returns the first line that does not. */
static char *join_lines(reader *r, char *value)
{
    char *end = value + strlen(value);
    for (const size_t indent = r->indent;;) {
        const bool backslash = end > value && end[-1] == '\\';
        const bool open = end == value || backslash || end[-1] == ',';
        end -= backslash;
        *end = '\0';
        char *line = take_line(r);
        if (!line || (!open && *line != ',') || *line == '[')
            return line;
        const char stop = line[strcspn(line, "=:;#")];
        /* Such a line is the next key, unless its indent says that it goes on with a formula. */
        if ((stop == '=' || stop == ':') && r->indent <= indent)
            return line;
        line = cut_comment(line);
        const size_t length = strlen(line);
        memmove(end, line, length);
        end += length;
    }
}

/* Leaves the line after the entry in `*line`. */
static bool read_entry(reader *r, char **line, ini_entry entry)
{
    char *sign = *line + strcspn(*line, "=:;#");
    if ((*sign != '=' && *sign != ':') || sign == *line)
        return ini_fail(&entry, r->err, "expected \"key = value\" or \"[section]\", not \"%.60s\"",
                        *line);
    *sign = '\0';
    entry.key = as_name(*line);
    if (!entry.section)
        return ini_fail(&entry, r->err, "\"%.60s\" stands before any [section]", entry.key);
    const ini_entry *earlier = ini_find(r->list, entry.section, entry.key);
    if (earlier)
        return ini_fail(&entry, r->err, "duplicate key \"%s\" in [%s], first given at %s",
                        entry.key, entry.section, earlier->origin);
    char *value = trim(sign + 1);
    entry.exact = *value == '"' || *value == '\'';
    if (entry.exact && !unquote(value, &entry, r->err))
        return false;
    *line = entry.exact ? take_line(r) : join_lines(r, value = cut_comment(value));
    entry.value = entry.exact ? value : trim(value);
    return append(r->list, entry, r->err);
}

static bool iniparser_can_read(const ini_entry *entry)
{
    return entry->key && !entry->exact && strlen(entry->value) <= LONGEST_PASSED_VALUE &&
           !strpbrk(entry->value, ";#\"'\\") && *entry->section && !strpbrk(entry->section, ":") &&
           !strpbrk(entry->key, "[\v\f");
}

/* iniparser loads only from a path, so the cleaned lines go through a pipe, which unlike a file
 * works when the disk is full. A value for which the pipe has no room stays as it was read. */
static bool load_values(ini *list, const char *name, error *err)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0)
        return fail(err, "%s: cannot be parsed: %s", name, strerror(errno));
    for (const ini_entry *e = list->first; e; e = e->next)
        if (iniparser_can_read(e))
            dprintf(ends[1], "[%s]\n%s = %s\n", e->section, e->key, e->value);
    close(ends[1]);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    dictionary *values = iniparser_load(path);
    if (!values)
        fail(err, "%s: cannot be parsed: %s", name, strerror(errno));
    for (ini_entry *e = list->first; e && values; e = e->next)
        if (iniparser_can_read(e)) {
            const char *key = pool_print(list->memory, "%s:%s", e->section, e->key);
            e->value = pool_print(list->memory, "%s", iniparser_getstring(values, key, e->value));
        }
    close(ends[0]);
    const bool loaded = values != NULL;
    iniparser_freedict(values);
    return loaded;
}

bool ini_read(ini *list, const char *name, const char *folder, const void *bytes, size_t size,
              error *err)
{
    if (size > INI_MAX_BYTES)
        return fail(err, "%s: larger than the limit of %zu MiB", name, INI_MAX_BYTES >> 20);
    char *text = text_decode(name, bytes, size, NULL, err);
    if (!text)
        return false;
    reader r = {list, name, folder, pool_print(list->memory, "%s", text), .err = err};
    free(text);
    for (char *line = take_line(&r); line;) {
        const ini_entry entry = {.section = r.section,
                                 .origin = pool_print(list->memory, "%s:%zu", name, r.line),
                                 .folder = folder};
        const bool opens = *line == '[';
        if (!(opens ? read_section(&r, line, entry) : read_entry(&r, &line, entry)))
            return false;
        line = opens ? take_line(&r) : line;
    }
    return load_values(list, name, err);
}

bool ini_override(ini *list, const char *origin, const char *folder, const char *assignment,
                  error *err)
{
    if (strpbrk(assignment, "\r\n"))
        return fail(err, "%s: a value cannot hold a line break", origin ? origin : "--set");
    char *value = pool_print(list->memory, "%s", assignment);
    char *name = as_name(strsep(&value, "="));
    /* The name of a stage has a dot of its own. */
    char *dot = name + (strncmp(name, "stage.", 6) == 0 ? 6 : 0);
    dot += strcspn(dot, ".");
    if (!value || !*dot)
        return fail(err, "--set takes SECTION.KEY=VALUE, not \"%.60s\"", assignment);
    ini_entry entry = {.origin = origin ? origin : pool_print(list->memory, "--set %.100s", name),
                       .value = trim(value),
                       .folder = folder,
                       .layer = list->count + 1};
    *dot = '\0';
    entry.section = trim(name);
    entry.key = trim(dot + 1);
    entry.exact = *entry.value != '\0';
    return append(list, entry, err);
}

bool ini_is_none(const char *value, size_t length)
{
    return length == strlen("none") && strncasecmp(value, "none", length) == 0;
}

void ini_write(FILE *out, const char *key, const char *value)
{
    const size_t length = strlen(value);
    if (length > 0 && !strpbrk(value, ";#\"'\\") && !is_blank(*value) &&
        !ini_is_none(value, length) && !strchr(" \t,", value[length - 1])) {
        fprintf(out, "%s = %s\n", key, value);
        return;
    }
    fprintf(out, "%s = \"", key);
    for (; *value; value++)
        fprintf(out, *value == '"' ? "\"%c" : "%c", *value);
    fputs("\"\n", out);
}
