#include "base/cpu.h"

#include "base/quota.h"

#include <dlfcn.h>
#include <link.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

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

static int find_openmp(struct dl_phdr_info *library, size_t size, void *path)
{
    (void)size;
    if (!strstr(library->dlpi_name, "/libgomp"))
        return 0;
    *(const char **)path = library->dlpi_name;
    return 1;
}

/* OpenMP's places are cut from the mask that it found. It has none unless it binds threads. */
static void add_places(void *openmp, cpu_set_t *mask)
{
    int (*places)(void) = dlsym(openmp, "omp_get_num_places");
    int (*size_of)(int) = dlsym(openmp, "omp_get_place_num_procs");
    void (*cores_of)(int, int *) = dlsym(openmp, "omp_get_place_proc_ids");
    for (int place = 0; places && size_of && cores_of && place < places(); place++) {
        int cores[CPU_SETSIZE];
        const int count = size_of(place);
        if (count > CPU_SETSIZE)
            continue;
        cores_of(place, cores);
        for (int i = 0; i < count; i++)
            CPU_SET(cores[i], mask);
    }
}

void cpu_mask(cpu_set_t *mask)
{
    if (sched_getaffinity(0, sizeof *mask, mask) != 0) {
        CPU_ZERO(mask);
        for (long core = sysconf(_SC_NPROCESSORS_ONLN); core-- > 0;)
            CPU_SET(core, mask);
    }
    const char *path = NULL;
    dl_iterate_phdr(find_openmp, (void *)&path);
    void *openmp = path ? dlopen(path, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    if (openmp) {
        add_places(openmp, mask);
        dlclose(openmp);
    }
}

void cpu_unpin(void)
{
    cpu_set_t now, mask;
    cpu_mask(&mask);
    if (sched_getaffinity(0, sizeof now, &now) == 0 && !CPU_EQUAL(&now, &mask))
        sched_setaffinity(0, sizeof mask, &mask);
}

static struct {
    double processes, cores;
} share = {1, INFINITY};

void cpu_share(size_t processes, size_t cores)
{
    share.processes = (double)processes;
    share.cores = (double)cores;
}

size_t cpu_cores(void)
{
    /* It may be a list, of which the first is for the outermost threads. */
    const char *text = getenv("OMP_NUM_THREADS");
    const long asked = text ? strtol(text, NULL, 10) : 0;
    if (asked > 0)
        return (size_t)asked;
    cpu_set_t mask;
    cpu_mask(&mask);
    double cores = fmin(CPU_COUNT(&mask), share.cores);
    if (cores > 1)
        cores = fmin(cores, round(quota_of_cores("/proc/self") / share.processes));
    return (size_t)fmax(cores, 1);
}
