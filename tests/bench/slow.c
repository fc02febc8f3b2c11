/* Rastrigin's function at a set price for each call, paid by computing or by sleeping. */
#include <clm/plugin.h>

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const clm_option options[] = {
    {"dimension", CLM_INTEGER, "100", 1, 1e6, "Variables", NULL},
    {"seconds", CLM_REAL, "0.001", 0, 100, "The mean time of a call", NULL},
    {"spread", CLM_REAL, "0", 0, 1, "Calls vary evenly by up to this share of the mean", NULL},
    {"sleep", CLM_BOOLEAN, "no", 0, 0, "Sleep, and leave the core to others", NULL},
    {0}};

typedef struct slow {
    size_t n;
    double seconds, spread;
    int sleeps;
    double cpu_at_start;
} slow;

/* The time that all threads of this process have spent on the price. */
static atomic_ullong paid_nanoseconds;

static double read_clock(clockid_t which)
{
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void *create(const clm_setup *setup)
{
    slow *s = malloc(sizeof *s);
    if (s)
        *s = (slow){(size_t)clm_integer(setup, "dimension"), clm_real(setup, "seconds"),
                    clm_real(setup, "spread"), (int)clm_integer(setup, "sleep"), NAN};
    return s;
}

static size_t dimension(void *self) { return ((slow *)self)->n; }

/* Computing goes by the thread's own clock, so time that the host takes from it is not hidden. */
static void pay(const slow *s, double seconds)
{
    if (s->sleeps) {
        nanosleep(&(struct timespec){(time_t)seconds, (long)(1e9 * fmod(seconds, 1))}, NULL);
        return;
    }
    const double end = read_clock(CLOCK_THREAD_CPUTIME_ID) + seconds;
    while (read_clock(CLOCK_THREAD_CPUTIME_ID) < end)
        for (volatile int i = 0; i < 1000; i++)
            continue;
}

static double gradient(void *self, const double *x, double *g)
{
    slow *s = self;
    if (isnan(s->cpu_at_start))
        s->cpu_at_start = read_clock(CLOCK_PROCESS_CPUTIME_ID);
    double sum = 0;
    for (size_t j = 0; j < s->n; j++) {
        sum += x[j] * x[j] + 10 * (1 - cos(2 * M_PI * x[j]));
        if (g)
            g[j] = 2 * x[j] + 20 * M_PI * sin(2 * M_PI * x[j]);
    }
    const double start = read_clock(CLOCK_MONOTONIC);
    /* The energy's late digits serve as a random number. */
    pay(s, s->seconds * (1 + s->spread * (2 * fmod(1e9 * sum / (1 + sum), 1) - 1)));
    paid_nanoseconds += (unsigned long long)(1e9 * (read_clock(CLOCK_MONOTONIC) - start));
    return sum;
}

static double energy(void *self, const double *x) { return gradient(self, x, NULL); }

static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t j = 0; j < dimension(self); j++)
        x[j] = 10 * clm_uniform(rng) - 4;
}

static void write_output(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    (void)outcome;
    sink->figure(sink, "paid_seconds", 1e-9 * (double)paid_nanoseconds);
    sink->figure(sink, "cpu_seconds",
                 read_clock(CLOCK_PROCESS_CPUTIME_ID) - ((slow *)self)->cpu_at_start);
}

static const void *extension(void *self, const char *name)
{
    (void)self;
    static const clm_output output = {write_output};
    return strcmp(name, CLM_EXT_OUTPUT) == 0 ? &output : NULL;
}

CLM_PLUGIN(.name = "slow", .dimension = dimension, .energy = energy, .gradient = gradient,
           .initial = initial, .options = options, .create = create, .destroy = free,
           .extension = extension);
