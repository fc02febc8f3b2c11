/* Noticing that a launcher such as mpirun started this process, and joining the other ranks. */
#pragma once

#include "base/error.h"
#include "ranks/transport.h"

typedef struct launch {
    int rank, size;             /* 0 and 1 without a launcher */
    const transport *transport; /* NULL if the size is 1 */
    bool send_all;              /* even packets that are not worth it */
    double timeout;             /* seconds of silence after which a rank counts as lost */
} launch;

/* Also sets the default number of threads to this rank's share of its machine. Without a launcher
 * it only reads the environment. */
bool launch_join(launch *l, error *err);
