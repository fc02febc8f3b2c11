#include "base/cpu.h"

#include <stdlib.h>
#include <strings.h>

static const char *const names[] = {"portable", "avx2", "avx512"};

clm_cpu cpu_detect(void)
{
#if defined(__x86_64__)
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return CLM_CPU_PORTABLE;
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        return CLM_CPU_AVX512;
    return CLM_CPU_AVX2;
#else
    return CLM_CPU_PORTABLE;
#endif
}

bool cpu_choose(clm_cpu *level, error *err)
{
    *level = cpu_detect();
    const char *cap = getenv("CLM_CPU");
    if (!cap || !*cap)
        return true;
    for (clm_cpu named = CLM_CPU_PORTABLE; named <= CLM_CPU_AVX512; named++)
        if (strcasecmp(cap, names[named]) == 0) {
            *level = named < *level ? named : *level;
            return true;
        }
    return fail(err, "CLM_CPU is \"%s\"; it must be portable, avx2 or avx512", cap);
}

const char *cpu_name(clm_cpu level) { return names[level]; }
