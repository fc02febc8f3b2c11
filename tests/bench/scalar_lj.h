/* The Lennard-Jones loop as a careful C programmer would write it: the benchmarks' yardstick. */
#pragma once

#include <stddef.h>

/* Returns the energy and fills g. Uses fused multiply-add where the processor has it. */
double scalar_lj(size_t atoms, const double *restrict x, double *restrict g);
