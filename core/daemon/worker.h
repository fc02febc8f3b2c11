/* The child's side of order.h. Only here does a plugin load, never in the daemon. */
#pragma once

/* Does the order on standard input, and returns the exit status. */
int worker_main(void);
