#include "cli/command.h"

#include "base/install.h"
#include "base/path.h"
#include "config/nearest.h"
#include "process/owner.h"

#include <errno.h>
#include <string.h>

/* The first is the default. */
// clang-format off
static const command *const commands[] = {
    &run_command,
    &check_command,
    &report_command,
    &describe_command,
    &eval_command,
    &new_command,
    &serve_command,
    &submit_command,
    &jobs_command,
    &status_command,
    &result_command,
    &results_command,
    &cancel_command,
    &retry_command,
    &remove_command,
    &daemon_child_command,
    NULL,
};
// clang-format on

static void print_help(const command *chosen, FILE *out)
{
    const bool general = chosen == commands[0];
    fprintf(out, "usage: clmhost %s%s%s\n\n", general ? "" : chosen->name, general ? "" : " ",
            chosen->usage);
    fprintf(out, "%s.\n", chosen->summary ? chosen->summary : "For the program's own use");
    if (chosen->details)
        fprintf(out, "\n%s", chosen->details);
    if (!general)
        return;
    fputs("\nOther commands, each with its own --help:\n", out);
    for (const command *const *c = commands + 1; *c; c++)
        if ((*c)->summary)
            fprintf(out, "  clmhost %-9s %s\n", (*c)->name, (*c)->summary);
    fputs("\nExit status: 0 a finite, feasible result; 1 the run failed; 2 bad usage,\n"
          "configuration or plugin; 128 + n stopped by signal n, after saving.\n",
          out);
}

static const command *find_command(const char *name, error *err)
{
    nearest search = nearest_to(name);
    for (const command *const *c = commands; *c; c++) {
        if (strcmp((*c)->name, name) == 0)
            return *c;
        nearest_offer(&search, (*c)->name);
    }
    pool memory = {0};
    const char *hint = path_has_suffix(name, ".ini") ? "; an INI file goes after --conf"
                       : path_has_suffix(name, ".so") || path_has_suffix(name, ".py")
                           ? "; a plugin goes after --plugin"
                       : search.best ? nearest_hint(&search, &memory)
                                     : "; see --help";
    fail(err, "unknown command \"%s\"%s", name, hint);
    pool_free(&memory);
    return NULL;
}

static bool asks_for(char **arguments, const char *option)
{
    for (; *arguments && strcmp(*arguments, "--") != 0; arguments++)
        if (strcmp(*arguments, option) == 0)
            return true;
    return false;
}

static int dispatch(char **arguments)
{
    error err;
    const bool wants_help = strcmp(*arguments, "help") == 0;
    arguments += wants_help;
    const bool named = *arguments && **arguments != '-';
    const command *chosen = named ? find_command(*arguments++, &err) : commands[0];
    if (!chosen)
        return command_refuse(&err);
    if (wants_help || asks_for(arguments, "--help") || asks_for(arguments, "-h"))
        print_help(chosen, stdout);
    else if (asks_for(arguments, "--version"))
        printf("clmhost %s (plugin ABI %d)\n", PROGRAM_VERSION, CLM_ABI_VERSION);
    else
        return chosen->main(arguments);
    return EXIT_OK;
}

int main(int count, char **words)
{
    owner_end_without_memory();
    if (count < 2) {
        print_help(commands[0], stderr);
        return EXIT_BAD_INPUT;
    }
    const int status = dispatch(words + 1);
    if (fflush(stdout) == 0 || status != EXIT_OK)
        return status;
    fprintf(stderr, "clmhost: cannot print: %s\n", strerror(errno));
    return EXIT_FAILED;
}
