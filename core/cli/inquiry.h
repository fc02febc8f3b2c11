/* What the daemon's clients share: their options, asking, and showing a job. */
#pragma once

#include "cli/command.h"
#include "daemon/client.h"
#include "daemon/wire.h"

#define INQUIRY_HELP                                                                               \
    "  --socket PATH     the daemon's socket; $CLM_SOCKET or $XDG_RUNTIME_DIR/clmhost.sock by\n"   \
    "                    default\n"                                                                \
    "  --json            print the daemon's answer, in JSON\n"

/* Starts as {0}. */
typedef struct inquiry {
    const char *socket, *id;
    bool json;
    reply reply; /* the last */
    error err;
} inquiry;

/* For a list of arguments. */
#define INQUIRY_OPTIONS(q)                                                                         \
    {"--socket", .text = &(q).socket}, { "--json", .flag = &(q).json }

/* Reads the arguments, and checks the id if there is one. */
bool inquiry_parse(inquiry *q, char **arguments, const argument *known, task_request *request);

/* Asks at /v1/jobs, then the id if there is one, then `rest`. */
bool inquiry_ask(inquiry *q, const char *method, const char *rest, const json_t *body);

/* Prints the reply: as it is with --json or with no `show`, and else through `show`. Or, if there
 * was no good one, says why. Returns the exit status. */
int inquiry_finish(inquiry *q, bool answered, void (*show)(const json_t *));

/* All of a command that takes an id, asks once, and shows the job that it is answered. */
int inquiry_about_job(char **arguments, const char *method, const char *rest);
