/* One running program and its pipes. For the warden, which blocks every signal and has no child of
 * any other kind. */
#pragma once

#include "tail.h"

#include <sys/types.h>

typedef struct program {
    pid_t pid;  /* and of its process group; 0 if none runs */
    bool ended; /* and not yet reaped, so that its group's id stays its own */
    int status; /* as from wait, once it is finished */
    int input;
    tail output, errors;
    int host;     /* whose closing ends any wait */
    int deaths;   /* a signalfd */
    int lifeline; /* see program_init */
} program;

/* Seconds on a clock that never goes back. */
double program_clock(void);

/* Each of these two sets errno if it fails. With `terminal`, standard output is one, so that the
 * program's library writes out each line unasked. */
bool program_init(program *p, int host);
bool program_start(program *p, char *const *words, const char *folder, bool terminal);

/* Writes as much as there is room for, and moves `*unsent` on. A program need not read it. */
void program_send(program *p, const char **unsent);
void program_close_input(program *p);

typedef enum event { EVENT_PROGRESS, EVENT_ENDED, EVENT_DEADLINE, EVENT_HOST_GONE } event;

/* Waits for something to happen, and reads the program's output. While `sending`, room for more
 * input is progress too. */
event program_wait(program *p, bool sending, double deadline);

/* Closes its input and lets it have `patience` seconds; then sends SIGTERM, and soon SIGKILL. All
 * that it has started ends with it. Its output stays until the next start. */
void program_finish(program *p, double patience);
