/* clmhost describe: the installed plugins, a plugin's options, and every INI key. */
#include "cli/command.h"

#include "base/path.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

static const char *default_words(const key *k) { return k->fallback ? k->fallback : k->unset; }

static const char *kind_words(const key *k, pool *memory)
{
    if (!k->kinds)
        return "";
    const int first = (int)strcspn(k->kinds, "|");
    return pool_print(memory, " (kind = %.*s%s%s)", first, k->kinds, k->kinds[first] ? " or " : "",
                      k->kinds + first + (k->kinds[first] != '\0'));
}

static void print_key(const key *k, bool markdown, pool *memory)
{
    const char *usual = default_words(k);
    if (markdown)
        printf("| `%s` | %s%s | %s | %s |\n", k->name, k->help, kind_words(k, memory),
               key_form(k, memory), usual ? usual : "none");
    else
        printf("  %-18s %s%s\n  %-18s %s%s%s\n", k->name, k->help, kind_words(k, memory), "",
               key_form(k, memory), usual ? "; default: " : "", usual ? usual : "");
}

static void print_heading(const char *section, bool markdown)
{
    if (markdown)
        printf("\n### `[%s]`\n\n| Key | Meaning | Takes | Default |\n|---|---|---|---|\n", section);
    else
        printf("\n[%s]\n", section);
}

static void print_all_keys(bool markdown, pool *memory)
{
    for (const key *k = all_keys; k->name; k++) {
        if (k == all_keys || strcmp(k->section, k[-1].section) != 0)
            print_heading(k->section, markdown);
        print_key(k, markdown, memory);
    }
    if (!markdown)
        printf("\n[stage.1] to [stage.%d]\n"
               "  Earlier phases of method = clm. Each takes any key of [clm], any option of the\n"
               "  plugin, and polish (default: false).\n",
               MAX_STAGES);
}

static const char *description(const library *l)
{
    const char *text = l->plugin ? l->plugin->description : l->prior->description;
    return text ? text : "";
}

static void print_changed_defaults(const clm_option *option)
{
    for (const char *before = "\n"; option && option->name; option++)
        if (strchr(option->name, '.')) {
            printf("%sIt makes %s = %s the default%s%s.\n", before, option->name,
                   option->fallback ? option->fallback : "none", option->help ? ": " : "",
                   option->help ? option->help : "");
            before = "";
        }
}

static bool print_options(const char *path, bool markdown, pool *memory, error *err)
{
    library l = {0};
    const bool loaded = library_open(&l, path, err) &&
                        (l.plugin ? library_check_plugin(&l, err) : library_check_prior(&l, err));
    if (loaded) {
        if (!markdown)
            printf("%s: %s\n%s\n", l.plugin ? l.plugin->name : l.prior->name, description(&l),
                   path);
        const char *section = l.plugin ? "problem" : "prior";
        const clm_option *option = l.plugin ? l.plugin->options : l.prior->options;
        if (option && option->name)
            print_heading(section, markdown);
        else
            puts("\nIt has no options.");
        for (; option && option->name; option++) {
            if (strchr(option->name, '.'))
                continue;
            const key k = key_from_option(section, option);
            print_key(&k, markdown, memory);
        }
        print_changed_defaults(l.plugin ? l.plugin->options : l.prior->options);
    }
    library_close(&l);
    return loaded;
}

static int is_library(const struct dirent *file) { return path_has_suffix(file->d_name, ".so"); }

static void print_folder(const char *where, pool *memory)
{
    struct dirent **files = NULL;
    const int count = scandir(where, &files, is_library, alphasort);
    if (count > 0)
        printf("Plugins in %s\n", where);
    for (int i = 0; i < count; i++) {
        library l;
        error err;
        if (library_open(&l, path_absolute(memory, where, files[i]->d_name), &err))
            printf("  %-18s %s%s\n", files[i]->d_name, l.plugin ? "" : "(a prior) ",
                   description(&l));
        else
            printf("  %-18s unusable: %s\n", files[i]->d_name, err.message);
        library_close(&l);
        free(files[i]);
    }
    free(files);
}

static int describe_main(char **arguments)
{
    task_request request = {0};
    bool markdown = false;
    const argument known[] = {{"--markdown", .flag = &markdown}, {0}};
    error err;
    if (!arguments_parse(arguments, known, &request, &err))
        return command_refuse(&err);
    pool memory = {0};
    const bool named = request.plugin || request.conf || request.override_count > 0;
    const char *path = named ? task_find_plugin(&request, &memory, &err) : NULL;
    const bool fine = !named || (path && print_options(path, markdown, &memory, &err));
    if (fine && !named && !markdown) {
        /* Loading a library runs its code, so whatever lies in the current folder is left alone. */
        places installed = {0};
        places_add_for_plugins(&installed, &memory);
        for (size_t i = 0; i < installed.count; i++)
            print_folder(installed.folders[i], &memory);
    }
    if (fine && !markdown)
        puts("\nKeys for any plugin:");
    if (fine && !(named && markdown))
        print_all_keys(markdown, &memory);
    pool_free(&memory);
    return fine ? EXIT_OK : command_refuse(&err);
}

const command describe_command = {
    "describe", "[--plugin P] [--conf F] [--markdown]",
    "List the installed plugins or a plugin's options, and every INI key",
    "  --plugin P    a plugin or a prior\n"
    "  --conf F      an INI file that names the plugin\n"
    "  --markdown    only its options, or only the keys, as Markdown tables\n",
    describe_main};
