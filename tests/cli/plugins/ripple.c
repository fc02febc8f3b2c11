/* A rippled bowl, sum of (x - c)^2 + depth (1 - cos 2 pi (x - c)), whose minimum is `floor` at
 * x = c. Its other options make it slow, noisy or fatal. */
#include <clm/plugin.h>

#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Stands for a change to the plugin's code between two builds. */
#ifndef RIPPLE_EXTRA
#define RIPPLE_EXTRA 0
#endif

static const clm_option options[] = {
    {"dimension", CLM_INTEGER, "4", 1, 1e12, "Variables", NULL},
    {"centre", CLM_REALS, "1.25", 0, 0, "Where the minimum is", NULL},
    {"depth", CLM_REAL, "10", 0, 100, "Of the ripples", NULL},
    {"floor", CLM_REAL, "-3", 0, 0, "The minimum", NULL},
    {"alpha", CLM_REAL, NULL, 0, 0, "Unused; [clm] has a key of this name", NULL},
    {"box", CLM_REAL, NULL, 0, 0, "The plugin's own bounds, from -box to box", NULL},
    {"data", CLM_FILE, NULL, 0, 0, "Unused", NULL},
    {"label", CLM_TEXT, NULL, 0, 0, "Written to label.txt", NULL},
    {"chatter", CLM_BOOLEAN, "no", 0, 0, "Print on standard output", NULL},
    {"speed", CLM_CHOICE, "Fast", 0, 0, "Unused", "Fast|exact"},
    {0}};

/* Mishaps come from the environment, since a resumed run may not change an option. */
typedef struct ripple {
    size_t n;
    const clm_value *centre, *box;
    double depth, floor;
    const char *label, *mishap;
    long delay, mishap_at;
} ripple;

static atomic_long calls;

static long from_environment(const char *name)
{
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

static void *create(const clm_setup *setup)
{
    const size_t n = (size_t)clm_integer(setup, "dimension");
    const clm_value *centre = setup->option(setup, "centre");
    if (centre->count != 1 && centre->count != n)
        return setup->fail(setup, "centre", "the centre needs 1 or %zu numbers", n);
    if (clm_integer(setup, "chatter"))
        puts("ripple speaking");
    ripple *r = malloc(sizeof *r);
    if (r)
        *r = (ripple){n,
                      centre,
                      setup->option(setup, "box"),
                      clm_real(setup, "depth"),
                      clm_real(setup, "floor") + RIPPLE_EXTRA,
                      clm_text(setup, "label"),
                      getenv("RIPPLE_MISHAP"),
                      from_environment("RIPPLE_MICROSECONDS"),
                      from_environment("RIPPLE_MISHAP_AT")};
    return r;
}

static size_t dimension(void *self) { return ((ripple *)self)->n; }

static int recurse(const volatile char *outer, long depth)
{
    volatile char frame[1024];
    frame[0] = *outer;
    return depth == 0 ? 0 : recurse(frame, depth - 1) + frame[0];
}

static void suffer(const char *mishap)
{
    if (strcmp(mishap, "abort") == 0)
        abort();
    else if (strcmp(mishap, "exit") == 0)
        exit(0);
    else if (strcmp(mishap, "overflow") == 0)
        recurse(mishap, 1L << 40);
    else if (strcmp(mishap, "hang") != 0)
        raise((int)strtol(mishap, NULL, 10));
    else
        for (fputs("hanging\n", stderr);;)
            nanosleep(&(struct timespec){1, 0}, NULL);
}

static double gradient(void *self, const double *x, double *g)
{
    const ripple *r = self;
    if (r->mishap && ++calls == r->mishap_at)
        suffer(r->mishap);
    if (r->delay > 0)
        nanosleep(&(struct timespec){r->delay / 1000000, r->delay % 1000000 * 1000}, NULL);
    double sum = r->floor;
    for (size_t j = 0; j < r->n; j++) {
        const double offset = x[j] - r->centre->numbers[r->centre->count > 1 ? j : 0];
        sum += offset * offset + r->depth * (1 - cos(2 * M_PI * offset));
        if (g)
            g[j] = 2 * offset + 2 * M_PI * r->depth * sin(2 * M_PI * offset);
    }
    return sum;
}

static double energy(void *self, const double *x) { return gradient(self, x, NULL); }

static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t j = 0; j < dimension(self); j++)
        x[j] = 3 * clm_normal(rng);
}

static void fill_bounds(void *self, double *lower, double *upper)
{
    const ripple *r = self;
    for (size_t j = 0; r->box->count > 0 && j < r->n; j++)
        lower[j] = -(upper[j] = r->box->number);
}

static void write_output(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    const ripple *r = self;
    sink->figure(sink, "excess", outcome->energy - r->floor);
    sink->figure(sink, "caf\xe9 \"quoted\"", NAN);
    FILE *file = r->label ? sink->file(sink, "label.txt") : NULL;
    if (file)
        fputs(r->label, file);
}

static const void *extension(void *self, const char *name)
{
    (void)self;
    static const clm_bounds bounds = {fill_bounds};
    static const clm_output output = {write_output};
    if (strcmp(name, CLM_EXT_BOUNDS) == 0)
        return &bounds;
    return strcmp(name, CLM_EXT_OUTPUT) == 0 ? &output : NULL;
}

CLM_PLUGIN(.name = "ripple", .description = "A rippled bowl", .dimension = dimension,
           .energy = energy, .gradient = gradient, .initial = initial, .options = options,
           .create = create, .destroy = free, .extension = extension);
