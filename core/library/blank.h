/* The table of a problem of which only the size is known, since the caller evaluates its points. */
#pragma once

#include <clm/plugin.h>

#include <stdbool.h>

/* Its `self` points to the dimension, a size_t. It needs a recipient: see problem/handover.h. */
clm_plugin blank_table(bool with_gradient);
