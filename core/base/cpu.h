/* The choice of vector instructions. */
#pragma once

#include "base/error.h"

#include <clm/plugin.h>

/* The widest level that this processor runs. */
clm_cpu cpu_detect(void);

/* The same, capped by the environment variable CLM_CPU. Fails if that names no level. */
bool cpu_choose(clm_cpu *level, error *err);

const char *cpu_name(clm_cpu level);
