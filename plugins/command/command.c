/* The energy that any program prints. */
#include "lookup.h"
#include "worker.h"

#include <string.h>

/* Linux takes 2 MiB of arguments, and each variable needs up to 33 bytes of them. */
enum { MOST_ARGUMENTS = 10000 };

static const clm_option options[] = {
    {"command", CLM_TEXT, .help = "The program and its first arguments; no shell reads them"},
    {"dimension", CLM_INTEGER, NULL, 1, 1e6, .help = "The number of variables"},
    {"mode", CLM_CHOICE, "arguments",
     .help = "How the program gets x: as arguments, on standard input, or a line for each point "
             "while it keeps running",
     .choices = "arguments|stdin|lines"},
    {"gradient", CLM_BOOLEAN, "false", .help = "The program prints the gradient after the energy"},
    {"constraints", CLM_TEXT,
     .help = "Limits on further numbers that it prints after the energy, as in stress <= 250"},
    TIMEOUT_OPTION,
    PATIENCE_OPTION,
    {"files", CLM_TEXT, .help = "Files and folders that it reads, to link into its scratch folder"},
    {"folder", CLM_FOLDER,
     .help = "Where the paths in command and files start; beside the INI file",
     .choices = "command"},
    {"show_output", CLM_BOOLEAN, "false", .help = "Copy all that it prints to standard error"},
    {0},
};

/* A value that is one file's name needs no quotes for its blanks. */
static bool split(const worker *w, const char *option, words *given)
{
    const char *text = clm_text(w->setup, option);
    char path[PATH_MAX];
    if (!text || !*text)
        return true;
    if (lookup_file(w->common->recipe.folder, text, path))
        return words_add(given, text) || w->setup->fail(w->setup, NULL, "out of memory");
    const char *fault = words_split(given, text);
    return !fault || w->setup->fail(w->setup, option, "in \"%s\", %s", option, fault);
}

static bool add_path(const worker *w, words *list, const char *path)
{
    if (lookup_is_plain_file(path))
        w->host->depends_on(w->setup, path);
    return words_add(list, path) || w->setup->fail(w->setup, NULL, "out of memory");
}

/* A word that is also a folder's name, such as "fast" or "test", is more likely just a word. */
static bool add_argument(const worker *w, const char *word)
{
    recipe *how = &w->common->recipe;
    char path[PATH_MAX];
    if (lookup_file(how->folder, word, path) && (lookup_is_plain_file(path) || strchr(word, '/')))
        return add_path(w, &how->command, path);
    return words_add(&how->command, word) || w->setup->fail(w->setup, NULL, "out of memory");
}

static bool take_command(const worker *w, const words *given)
{
    recipe *how = &w->common->recipe;
    char path[PATH_MAX];
    if (given->count == 0)
        return w->setup->fail(w->setup, "command",
                              "it needs \"command\" in [problem], such as command = ./simulate");
    bool taken = lookup_program(w->setup, "command", how->folder, given->list[0], path) &&
                 add_path(w, &how->command, path);
    for (size_t i = 1; taken && i < given->count; i++)
        taken = add_argument(w, given->list[i]);
    return taken;
}

static bool add_file(const worker *w, char *name)
{
    recipe *how = &w->common->recipe;
    char path[PATH_MAX];
    /* Other lists in an INI file have commas. */
    for (size_t end = strlen(name); end > 0 && strchr(",/", name[end - 1]);)
        name[--end] = '\0';
    if (!*name)
        return true;
    if (!lookup_file(how->folder, name, path))
        return w->setup->fail(w->setup, "files", "\"files\" names %s, which does not exist", path);
    const char *last = strrchr(path, '/');
    bool taken = strcmp(last, "/.") == 0 || strcmp(last, "/..") == 0;
    for (size_t i = 0; i < how->files.count; i++)
        taken = taken || strcmp(last, strrchr(how->files.list[i], '/')) == 0;
    if (taken)
        return w->setup->fail(w->setup, "files",
                              "in \"files\", \"%s\" has no name of its own to be linked under",
                              name);
    return add_path(w, &how->files, path);
}

static bool take_words(const worker *w)
{
    words command = {0}, files = {0};
    bool taken =
        split(w, "command", &command) && take_command(w, &command) && split(w, "files", &files);
    for (size_t i = 0; taken && i < files.count; i++)
        taken = add_file(w, files.list[i]);
    words_free(&command);
    words_free(&files);
    return taken;
}

static bool prepare(worker *w)
{
    const clm_setup *setup = w->setup;
    common *c = w->common;
    c->journal.name = clm_text(setup, "command");
    c->dimension = (size_t)clm_integer(setup, "dimension");
    c->recipe.mode = (mode)clm_integer(setup, "mode");
    c->recipe.show_output = clm_integer(setup, "show_output");
    c->optional.gradient = clm_integer(setup, "gradient") ? worker_gradient : NULL;
    const locale_t before = uselocale(c->c_locale);
    const bool read = demands_read(&c->demands, setup);
    uselocale(before);
    if (!read || !take_words(w))
        return false;
    c->has_jacobian = c->optional.gradient;
    if (c->demands.count)
        c->recipe.numbers = c->has_jacobian ? "the energy, the constraints and their gradients"
                                            : "the energy and the constraints";
    if (c->dimension == 0)
        return setup->fail(setup, NULL, "it needs \"dimension\" in [problem]: how many variables");
    return c->recipe.mode != MODE_ARGUMENTS || c->dimension <= MOST_ARGUMENTS ||
           setup->fail(setup, "dimension",
                       "the limit for arguments is %d variables; use mode = stdin or mode = lines",
                       MOST_ARGUMENTS);
}

static void *create(const clm_setup *setup) { return worker_create(setup, prepare); }

CLM_PLUGIN(.name = "command", .description = "The energy that any program prints",
           .options = options, .create = create, .destroy = worker_destroy,
           .dimension = worker_dimension, .energy = worker_energy, .extension = worker_extension,
           .flags = CLM_RUNS_PROGRAMS);
