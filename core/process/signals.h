/* How the process meets signals and a crashing plugin. The state is the process's: one run at a
 * time may use it. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* For before any of a plugin's code runs. From now on SIGUSR1 only asks for a checkpoint, and a
 * file past its size limit is an error, not a signal. What is printed on standard output, as a
 * plugin might, goes to standard error. Returns the true standard output. */
FILE *signals_begin(void);

/* From now on a crash or a call of exit() names the plugin, and ends the process with status 1.
 * `advice` follows the cause, or is NULL. A NULL `plugin` ends the watch. */
void signals_watch_plugin(const char *plugin, const char *advice);

/* From now on SIGINT, SIGTERM and SIGHUP ask the run to stop. A second SIGINT ends the process. */
void signals_catch_stops(void);

/* While this is on, a second SIGINT only makes signals_impatient true, for a thread that then ends
 * the process. Should that fail, a later SIGINT still does. */
void signals_leave_end_to_caller(bool on);
bool signals_impatient(void);

/* Acts as that signal would. A `cause` other than NULL stands for its name, and must last. */
void signals_ask_stop(int number, const char *cause);

/* The signal that asked for the end, or 0; and its name. */
int signals_stopping(void);
const char *signals_stop_cause(void);

/* A signal that asks for the end will set this flag, which must last. */
void signals_raise_on_stop(atomic_bool *raised);

/* Nonzero while a signal waits to be acted on: for `halt`. */
const atomic_int *signals_flag(void);

typedef struct signal_requests {
    int stop;  /* the signal that asked for the end, or 0 */
    bool save; /* SIGUSR1 came since the last call */
} signal_requests;

/* Clears the flag. */
signal_requests signals_take(void);
