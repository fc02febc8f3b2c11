/* The processor: its vector instructions, and the cores that this process may use. */
#pragma once

#include "base/error.h"

#include <clm/plugin.h>
#include <sched.h>

/* The widest level that this processor runs. */
clm_cpu cpu_detect(void);

/* The same, capped by the environment variable CLM_CPU. Fails if that names no level. */
bool cpu_choose(clm_cpu *level, error *err);

const char *cpu_name(clm_cpu level);

/* How many threads to use unless told; at least 1. It is OMP_NUM_THREADS if that is set. Else it is
 * the cores of cpu_mask, or fewer under a container's CPU quota or after cpu_share. */
size_t cpu_cores(void);

/* For a process that shares its machine with its like: how many of them there are, and how many
 * cores of its mask fall to it. They are taken to share the quota as well. */
void cpu_share(size_t processes, size_t cores);

/* The calling thread's affinity mask, as it was before a plugin or the program loaded OpenMP. Under
 * OMP_PROC_BIND or OMP_PLACES, GCC's library pins the thread that loads it to one core. */
void cpu_mask(cpu_set_t *mask);

/* Gives the calling thread that mask back, or all processes would crowd on the first core. */
void cpu_unpin(void);
