/* A signal that stops the run reaches a plugin's child processes too, and what a call then gives is
 * not the energy. */
#pragma once

#include "problem/task.h"

/* Before the task is instantiated. From now on such a call is dropped, to be made again. */
void children_watch(task *t);

/* Now and then: once the plugin has had a child, every call is looked at more closely. */
void children_look(void);

/* After the host has reaped a child of its own, before which it has looked. */
void children_excuse(void);
