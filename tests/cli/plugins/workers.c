/* A slow bowl that reports on the threads which call it, and can take much of their stacks. */
#include <clm/plugin.h>

#include <dirent.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

static const clm_option options[] = {
    {"milliseconds", CLM_INTEGER, "1", 0, 1000, "The time of a call", NULL},
    {"stack_megabytes", CLM_INTEGER, "0", 0, 1e6, "Of local variables in a call", NULL},
    {"spare_first_thread", CLM_BOOLEAN, "no", 0, 0, "It takes no such stack", NULL},
    {0}};

static long milliseconds, stack_megabytes, spare_first_thread;
static atomic_int instances, threads_called, fewest_cores = CPU_SETSIZE;

static void *create(const clm_setup *setup)
{
    milliseconds = clm_integer(setup, "milliseconds");
    stack_megabytes = clm_integer(setup, "stack_megabytes");
    spare_first_thread = clm_integer(setup, "spare_first_thread");
    instances++;
    return &instances;
}

static size_t dimension(void *self)
{
    (void)self;
    return 2;
}

static void note_thread(void)
{
    static _Thread_local bool known;
    threads_called += !known;
    known = true;
    cpu_set_t mask;
    if (sched_getaffinity(0, sizeof mask, &mask) == 0 && CPU_COUNT(&mask) < fewest_cores)
        fewest_cores = CPU_COUNT(&mask);
}

/* Frames are smaller than a page, so none can step over the guard. */
static int take_stack(const volatile char *outer, const char *top, long bytes)
{
    volatile char frame[2048];
    frame[0] = *outer;
    const long taken = top - (const char *)__builtin_frame_address(0);
    return taken >= bytes ? 0 : take_stack(frame, top, bytes) + frame[0];
}

static double gradient(void *self, const double *x, double *g)
{
    (void)self;
    note_thread();
    if (!spare_first_thread || gettid() != getpid())
        take_stack("", __builtin_frame_address(0), stack_megabytes << 20);
    usleep((useconds_t)(1000 * milliseconds));
    if (g) {
        g[0] = 2 * x[0];
        g[1] = 4 * x[1] * x[1] * x[1];
    }
    return x[0] * x[0] + x[1] * x[1] * x[1] * x[1];
}

static double energy(void *self, const double *x) { return gradient(self, x, NULL); }

static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t j = 0; j < dimension(self); j++)
        x[j] = clm_normal(rng);
}

static int threads_alive(void)
{
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    if (!tasks)
        return 0;
    for (const struct dirent *task; (task = readdir(tasks));)
        count += task->d_name[0] != '.';
    closedir(tasks);
    return count;
}

static void write_output(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    (void)self;
    (void)outcome;
    sink->figure(sink, "instances", instances);
    sink->figure(sink, "threads_alive", threads_alive());
    sink->figure(sink, "threads_called", threads_called);
    sink->figure(sink, "fewest_cores", fewest_cores);
}

static const void *extension(void *self, const char *name)
{
    (void)self;
    static const clm_output output = {write_output};
    return strcmp(name, CLM_EXT_OUTPUT) == 0 ? &output : NULL;
}

CLM_PLUGIN(.name = "workers", .dimension = dimension, .energy = energy, .gradient = gradient,
           .initial = initial, .options = options, .create = create, .extension = extension);
