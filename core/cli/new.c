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

typedef struct project {
    const char *folder, *name;
    const char *sdk;
    const char *include; /* escaped for a Meson string */
    pool memory;
} project;

static bool check_name(const char *name, error *err)
{
    const size_t length = strlen(name);
    if (length == 0 || length > MAX_NAME || name[0] == '-' || name[strspn(name, NAME_CHARACTERS)])
        return fail(err, "\"%s\" cannot name a plugin: use up to %d ASCII letters, digits, _ and -",
                    name, MAX_NAME);
    return (choice_index(RESERVED_NAMES, name, length) < 0 && strncmp(name, "meson-", 6) != 0) ||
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
    const char *source = pool_print(&p->memory, "%s/template/%s", p->sdk, template);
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

static bool write_project(project *p, const char *given, error *err)
{
    size_t length = strlen(given);
    while (length > 1 && given[length - 1] == '/')
        length--;
    p->folder = pool_print(&p->memory, "%.*s", (int)length, given);
    p->name = path_name(p->folder);
    return check_name(p->name, err) && find_sdk(p, err) && make_folder(p->folder, err) &&
           write_file(p, "meson.build.in", "meson.build", err) &&
           write_file(p, "plugin.c", pool_print(&p->memory, "%s.c", p->name), err) &&
           write_file(p, "plugin.ini", pool_print(&p->memory, "%s.ini", p->name), err);
}

static int new_main(char **arguments)
{
    const char *given = NULL;
    const argument known[] = {{"NAME", .text = &given}, {0}};
    error err;
    project p = {0};
    const bool made =
        arguments_parse(arguments, known, NULL, &err) && write_project(&p, given, &err);
    if (made)
        printf("Your function goes in %s/%s.c. It builds and runs as it is:\n\n"
               "  cd %s\n"
               "  meson setup build && meson compile -C build\n"
               "  clmhost check --conf %s.ini\n"
               "  clmhost --conf %s.ini\n",
               p.folder, p.name, p.folder, p.name, p.name);
    pool_free(&p.memory);
    return made ? EXIT_OK : command_refuse(&err);
}

const command new_command = {
    "new", "NAME", "Write a plugin project that builds and runs",
    "Makes the folder NAME, with a commented plugin, an INI file and a meson.build.\n", new_main};
