/* The subcommands, each in a file of its own, and the parsing of their arguments. */
#pragma once

#include "process/drive.h"

typedef struct command {
    const char *name;
    const char *usage;   /* what follows the name */
    const char *summary; /* a few words; NULL for a command that only the program uses */
    const char *details; /* lines for its --help, or NULL */
    /* `arguments` are those after the name, and end with NULL. Returns the exit status. */
    int (*main)(char **arguments);
} command;

extern const command report_command;
extern const command run_command;
extern const command check_command;
extern const command describe_command;
extern const command eval_command;
extern const command new_command;
extern const command serve_command, submit_command, jobs_command, status_command, result_command,
    results_command, cancel_command, retry_command, remove_command, daemon_child_command;

/* One thing that a command takes: "--out DIR" has `text`, "--json" has `flag`, and an operand has
 * `text` and a name in capitals, such as "FILE". An operand must be given, unless it has a
 * `count`. A NULL name ends a list. */
typedef struct argument {
    const char *name;
    const char **text;
    bool *flag;
    size_t *count; /* if it may be repeated: `text` then has room for all the words given */
} argument;

/* With a `request`, also takes --plugin, --conf, --set, --seed and --threads. */
bool arguments_parse(char **given, const argument *known, task_request *request, error *err);

/* Prints the message and returns EXIT_BAD_INPUT. */
int command_refuse(const error *err);
