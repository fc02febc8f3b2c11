/* What the daemon's clients share: their options, the jobs that they mean, and asking. */
#pragma once

#include "cli/command.h"
#include "daemon/client.h"
#include "daemon/wire.h"

#define SOCKET_HELP                                                                                \
    "  --socket PATH     the daemon's socket; $CLM_SOCKET or $XDG_RUNTIME_DIR/clmhost.sock by\n"   \
    "                    default\n"
#define INQUIRY_HELP SOCKET_HELP "  --json            print the daemon's answer, in JSON\n"
#define CHOICE_USAGE "[ID]... [--state STATE]"
#define CHOICE_HELP                                                                                \
    "  ID                a job's number, or a range such as 7-9\n"                                 \
    "  --state STATE     only jobs that are queued, running, done, failed or cancelled\n"

/* Starts as {0}. */
typedef struct inquiry {
    const char *socket, *state;
    const char *ids; /* as the daemon takes them, or NULL */
    bool json;
    reply reply; /* the last */
    error err;
    pool memory;
} inquiry;

/* For a list of arguments. */
#define INQUIRY_OPTIONS(q)                                                                         \
    {"--socket", .text = &(q).socket}, { "--json", .flag = &(q).json }

typedef enum choosing { NO_CHOICE, MAY_CHOOSE, MUST_CHOOSE } choosing;

/* Reads the `known` arguments and, but for NO_CHOICE, ids and --state. */
bool inquiry_parse(inquiry *q, char **arguments, const argument *known, choosing how,
                   task_request *request);

/* Says why the arguments are bad, and ends the inquiry. Returns the exit status. */
int inquiry_refuse(inquiry *q);

/* Whether the user chose one job by its id alone. The answers are then about that job. */
bool inquiry_is_about_one(const inquiry *q);

/* Asks at /v1/jobs/ID`route` if the inquiry is about one job, and else as inquiry_ask_about_all.
 * Each parameter in `query` begins with &. */
bool inquiry_ask(inquiry *q, const char *method, const char *route, const char *query);

/* Asks at /v1/jobs`route`, with the ids and the state in the query. */
bool inquiry_ask_about_all(inquiry *q, const char *method, const char *route, const char *query);

/* Returns once no job with one of the ids is queued or running, across a restart of the daemon. */
bool inquiry_wait(inquiry *q);

/* Prints the reply: as it is with --json or with no `show`, and else through `show`. Or, if there
 * was no good one, says why. Ends the inquiry, and returns the exit status. */
int inquiry_finish(inquiry *q, bool answered, void (*show)(const json_t *));

void inquiry_free(inquiry *q);

/* Asks for a change to the chosen jobs, says which were `done_to`, and finishes. One job is shown
 * through `show`, if that is given. */
int inquiry_change(inquiry *q, const char *route, const char *query, const char *done_to,
                   void (*show)(const json_t *));
