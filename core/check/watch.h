/* Runs a plugin's code in a child process, and says in which hook it crashed or hung. */
#pragma once

#include "problem/task.h"

typedef enum hook {
    HOOK_LOADING,
    HOOK_CREATE,
    HOOK_DIMENSION,
    HOOK_EXTENSION,
    HOOK_BOUNDS,
    HOOK_INITIAL,
    HOOK_ENERGY,
    HOOK_GRADIENT,
    HOOK_LANES,
    HOOK_SMOOTHING_DRAW,
    HOOK_SMOOTHING_GRADIENT,
    HOOK_IMPROVE,
    HOOK_KICK,
    HOOK_BEGIN,
    HOOK_SAME,
    HOOK_VALID,
    HOOK_OUTPUT,
    HOOK_PICTURE,
    HOOK_RESIDUALS,
    HOOK_CONSTRAINTS,
    HOOK_JACOBIAN,
    HOOK_DESTROY,
    HOOK_PRIOR_CREATE,
    HOOK_PRIOR_DRAW,
    HOOK_PRIOR_DESTROY,
    HOOK_UNLOADING,
    HOOK_COUNT
} hook;

/* As the plugin's author knows it: "the energy hook". */
const char *hook_name(hook which);

/* Calls `body` in a child process, and returns its result, which must be from 0 to 255. If the
 * child ends in any other way, or one hook takes over `timeout` seconds, returns -1 and says so. */
int watch_run(int (*body)(const void *context), const void *context, double timeout, error *err);

/* In the child, around each call of a hook. Thread-safe. */
void watch_enter(hook which);
void watch_leave(void);

/* In the child, before task_instantiate: covers the hooks that the task itself calls. */
void watch_task(task *t);
