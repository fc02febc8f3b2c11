/* The cores of a rank that a launcher has started. */
#pragma once

#include "ranks/transport.h"

/* Undoes a binding that nobody asked for, and makes this rank's share of its machine the default
 * number of threads. All ranks call it. `t` is NULL for a lone rank. */
void binding_settle(const transport *t);
