/* What only the owner of a process may decide for it. */
#pragma once

/* From now on a pool that runs out of memory ends the process, with a message and status 1. So the
 * front ends need not check what a pool gives. */
void owner_end_without_memory(void);

/* For after a plugin's set-up, in which it may have taken the user's locale: numbers have a decimal
 * point again, on every thread. */
void owner_restore_locale(void);
