/* What passes between the daemon and a child: `clmhost daemon-child`, which does one order.
 *
 * The order is a JSON object on standard input, with "format", "plugin_folders", "allow_commands",
 * "state" and either a "submission" to check or a "job" to run. The answer to a check is JSON on
 * standard output. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define CHILD_COMMAND "daemon-child"
#define SUMMARY_FILE "job-summary.txt"
#define INPUTS_FOLDER "inputs"
#define LOG_FILE "job.log"
/* A job's settings begin with a comment for each note on the submission, since the settings that
 * drew a note, such as stages that are skipped, need not be among them. */
#define NOTE_MARK "; note: "

/* A package may be upgraded under a running daemon, whose next child must then notice. The daemon
 * of release 0.1.0 fails every job whose order is refused, so change this only if it must be. */
enum { ORDER_FORMAT = 1 };

enum {
    GLIMPSE_DESCRIPTOR = 3,  /* a pipe that takes the child's glimpses */
    LIFELINE_DESCRIPTOR = 4, /* a pipe that nobody writes to, and that closes with the daemon */
    CHILD_DESCRIPTORS
};

/* Beside the command line's exit statuses: the order is good, but the system stands in its way. */
enum { EXIT_HINDERED = 75 };

/* How far a search has come. Small enough to pass through a pipe in one piece. */
typedef struct glimpse {
    double fun; /* NaN until there is a finite energy */
    double seconds;
    uint64_t nfev;
    uint64_t saved; /* nonzero once the run has ended, with its result on the disk */
} glimpse;
