/* clmhost new: a plugin project, from the SDK's template. */
#include "cli/command.h"

#include "base/path.h"
#include "base/text.h"
#include "config/keys.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define MAX_NAME 64
#define MAX_TEMPLATE_BYTES 65536

/* Safe as they stand in C, Meson, INI and the shell. */
#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"

/* Meson 1.0 lets no target have these names. */
#define RESERVED_NAMES                                                                             \
    "all|benchmark|clean|clean-ctlist|clean-gcda|clean-gcno|coverage|coverage-html|coverage-text|" \
    "coverage-xml|dist|distcheck|install|phony|reconfigure|scan-build|test|uninstall"

#define LANGUAGES "c|fortran|python"

typedef struct language {
    const char *folder; /* of its template */
    const char *suffix;
    bool compiled;
    const char *glue; /* a further file, or NULL */
} language;

/* In the order of LANGUAGES. */
static const language languages[] = {
    {"c", "c", true, NULL}, {"fortran", "f90", true, "glue.c"}, {"python", "py", false, NULL}};

typedef struct project {
    const language *language;
    const char *folder, *name;
    const char *sdk;
    const char *include; /* escaped for a Meson string */
    pool memory;
} project;

static bool choose_language(project *p, const char *name, error *err)
{
    const int index = choice_index(LANGUAGES, name, strlen(name));
    if (index < 0)
        return fail(err, "--language takes c, fortran or python, not \"%s\"", name);
    p->language = &languages[index];
    return true;
}

static bool check_name(const project *p, error *err)
{
    const char *name = p->name;
    const size_t length = strlen(name);
    if (length == 0 || length > MAX_NAME || name[0] == '-' || name[strspn(name, NAME_CHARACTERS)])
        return fail(err, "\"%s\" cannot name a plugin: use up to %d ASCII letters, digits, _ and -",
                    name, MAX_NAME);
    return !p->language->compiled ||
           (choice_index(RESERVED_NAMES, name, length) < 0 && strncmp(name, "meson-", 6) != 0) ||
           fail(err, "Meson keeps the name \"%s\" for itself; try my_%s", name, name);
}

static bool find_sdk(project *p, error *err)
{
    places list = {0};
    places_add_for_sdk(&list, &p->memory);
    p->sdk = list.folders[0];

    char include[PATH_MAX];
    if (!realpath(path_absolute(&p->memory, p->sdk, "include"), include))
        return fail(err, "cannot find the SDK in %s: %s", p->sdk, strerror(errno));
    char *escaped = pool_take(&p->memory, 2 * strlen(include) + 1, 1);
    p->include = escaped;
    for (const char *from = include; *from; *escaped++ = *from++)
        if (*from == '\'' || *from == '\\')
            *escaped++ = '\\';
    return true;
}

static bool is_empty_folder(const char *path)
{
    DIR *listing = opendir(path);
    size_t entries = 0;
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        entries += strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
    return listing && closedir(listing) == 0 && entries == 0;
}

static bool make_folder(const char *path, error *err)
{
    if (mkdir(path, 0777) == 0)
        return true;
    if (errno != EEXIST)
        return fail(err, "cannot make the folder %s: %s", path, strerror(errno));
    return is_empty_folder(path) || fail(err, "%s exists already, and is left as it is", path);
}

static void fill_in(const project *p, const char *text, FILE *out)
{
    const char *const marks[][2] = {{"@NAME@", p->name}, {"@INCLUDE@", p->include}};
    while (*text) {
        size_t k = 0;
        while (k < 2 && strncmp(text, marks[k][0], strlen(marks[k][0])) != 0)
            k++;
        if (k < 2) {
            fputs(marks[k][1], out);
            text += strlen(marks[k][0]);
        } else {
            fputc(*text++, out);
        }
    }
}

static bool write_file(project *p, const char *template, const char *name, error *err)
{
    const char *source =
        pool_print(&p->memory, "%s/template/%s/%s", p->sdk, p->language->folder, template);
    char *text = text_read(source, MAX_TEMPLATE_BYTES, NULL, err);
    if (!text)
        return false;
    const char *path = pool_print(&p->memory, "%s/%s", p->folder, name);
    FILE *out = fopen(path, "wxe");
    if (out)
        fill_in(p, text, out);
    const bool written = out && fclose(out) == 0;
    if (!written)
        fail(err, "cannot write %s: %s", path, strerror(errno));
    free(text);
    return written;
}

static bool write_named_file(project *p, const char *suffix, error *err)
{
    return write_file(p, pool_print(&p->memory, "model.%s", suffix),
                      pool_print(&p->memory, "%s.%s", p->name, suffix), err);
}

static bool write_project(project *p, const char *given, error *err)
{
    size_t length = strlen(given);
    while (length > 1 && given[length - 1] == '/')
        length--;
    p->folder = pool_print(&p->memory, "%.*s", (int)length, given);
    p->name = path_name(p->folder);
    const language *l = p->language;
    return check_name(p, err) && find_sdk(p, err) && make_folder(p->folder, err) &&
           write_named_file(p, l->suffix, err) && write_named_file(p, "ini", err) &&
           (!l->compiled || write_file(p, "meson.build.in", "meson.build", err)) &&
           (!l->glue || write_file(p, l->glue, l->glue, err));
}

static int new_main(char **arguments)
{
    const char *given = NULL, *chosen = "c";
    const argument known[] = {{"NAME", .text = &given}, {"--language", .text = &chosen}, {0}};
    error err;
    project p = {0};
    const bool made = arguments_parse(arguments, known, NULL, &err) &&
                      choose_language(&p, chosen, &err) && write_project(&p, given, &err);
    if (made)
        printf("Your function goes in %s/%s.%s. The project runs as it is:\n\n"
               "  cd %s\n"
               "%s"
               "  clmhost check --conf %s.ini\n"
               "  clmhost --conf %s.ini\n",
               p.folder, p.name, p.language->suffix, p.folder,
               p.language->compiled ? "  meson setup build && meson compile -C build\n" : "",
               p.name, p.name);
    pool_free(&p.memory);
    return made ? EXIT_OK : command_refuse(&err);
}

const command new_command = {"new", "NAME [--language L]",
                             "Start on a function of your own, in C, Fortran or Python",
                             "  --language L  c, fortran or python; c by default\n"
                             "\n"
                             "Makes the folder NAME, with a commented example, an INI file, and a "
                             "meson.build if it needs one.\n",
                             new_main};
