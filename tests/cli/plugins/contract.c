/* A plugin that breaks the contract in the one way that its option `fault` names. */
#include <clm/plugin.h>

#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct instance {
    const char *fault, *hook;
    size_t n, index;
    double offset, last_x0;
} instance;

static const clm_option options[] = {
    {"fault", CLM_TEXT, "none", .help = "What goes wrong"},
    {"hook", CLM_TEXT, "none", .help = "Where a crash, hang or exit happens"},
    {"dimension", CLM_INTEGER, "6", 1, 1e6, .help = "The number of variables"},
    {"index", CLM_INTEGER, "3", 0, 1e6, .help = "The entry that is wrong"},
    {0},
};

static bool has(const instance *self, const char *fault) { return strcmp(self->fault, fault) == 0; }

static void maybe_die(const instance *self, const char *hook)
{
    if (strcmp(self->hook, hook) != 0)
        return;
    if (has(self, "exit"))
        exit(0);
    while (has(self, "hang"))
        pause();
    abort();
}

static void *create(const clm_setup *setup)
{
    const instance made = {clm_text(setup, "fault"), clm_text(setup, "hook"),
                           (size_t)clm_integer(setup, "dimension"),
                           .index = (size_t)clm_integer(setup, "index")};
    maybe_die(&made, "create");
    instance *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = made;
    self->offset = has(self, "unlike_instances") && setup->first ? 1 : 0;
    return self;
}

static void destroy(void *self)
{
    maybe_die(self, "destroy");
    free(self);
}

static size_t dimension(void *self)
{
    maybe_die(self, "dimension");
    return ((instance *)self)->n;
}

static double plain(const instance *p, size_t stride, const double *x, double *g)
{
    double sum = p->offset;
    for (size_t i = 0; i < p->n * stride; i += stride) {
        sum += x[i] * x[i] + sin(3 * x[i]);
        if (g)
            g[i] = 2 * x[i] + 3 * cos(3 * x[i]);
    }
    return sum;
}

static double energy(void *self, const double *x)
{
    static _Atomic double global;
    instance *p = self;
    maybe_die(p, "energy");
    p->last_x0 = x[0];
    if (has(p, "always_nan"))
        return NAN;
    if (has(p, "drift"))
        p->offset += 1e-9;
    if (has(p, "changes_x"))
        ((double *)x)[p->index] += 1;
    if (has(p, "global")) {
        global = plain(p, 1, x, NULL);
        sched_yield();
        return global;
    }
    return plain(p, 1, x, NULL) + (has(p, "reads_past") ? x[p->n] : 0);
}

static double gradient(void *self, const double *x, double *g)
{
    const instance *p = self;
    maybe_die(p, "gradient");
    double *entry = g + p->index;
    const double before = *entry;
    const double sum = plain(p, 1, x, g);
    if (has(p, "sign"))
        *entry = -*entry;
    if (has(p, "slight"))
        *entry *= 1.001;
    if (has(p, "zero") || (has(p, "branch") && x[p->index] > 0))
        *entry = 0;
    if (has(p, "nan"))
        *entry = NAN;
    if (has(p, "unwritten"))
        *entry = before;
    if (has(p, "adds"))
        *entry += before;
    if (has(p, "stale"))
        *entry += p->last_x0 - x[0];
    if (has(p, "writes_past"))
        g[p->n] = 0;
    if (has(p, "writes_before"))
        g[-1] = 0;
    return has(p, "returns_zero") ? 0 : sum;
}

static void initial(void *self, clm_rng *rng, double *x)
{
    static _Atomic int counter;
    const instance *p = self;
    maybe_die(p, "initial");
    for (size_t i = 0; i < p->n - has(p, "short_start") + has(p, "long_start"); i++)
        x[i] = 2 * clm_normal(rng);
    if (has(p, "own_random"))
        x[p->index] = sin(counter++);
}

static void evaluate(void *self, const clm_block *block)
{
    const instance *p = self;
    maybe_die(p, "evaluate");
    for (size_t lane = 0; lane < CLM_LANES - (size_t)has(p, "lane_skipped"); lane++)
        block->energy[lane] = plain(p, CLM_LANES, block->x + lane, block->gradient + lane);
    if (has(p, "lane_energy"))
        block->energy[5] *= 1.0001;
    if (has(p, "lane_gradient"))
        block->gradient[p->index * CLM_LANES + 5] += 0.01;
    if (has(p, "lane_rounding"))
        block->energy[5] = nextafter(block->energy[5], 0);
}

static void kick(void *self, clm_rng *rng, double *x)
{
    maybe_die(self, "kick");
    x[has(self, "kicks_past") ? ((instance *)self)->n : 0] += clm_normal(rng);
}

static void fill_bounds(void *self, double *lower, double *upper)
{
    (void)lower, (void)upper;
    maybe_die(self, "fill");
}

static void write_output(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    (void)outcome, (void)sink;
    maybe_die(self, "write");
}

static void draw(void *self, const clm_outcome *outcome, clm_canvas *canvas)
{
    (void)outcome, (void)canvas;
    maybe_die(self, "draw");
}

static const void *extension(void *self, const char *name)
{
    static const clm_lanes lanes = {.evaluate = evaluate};
    static const clm_moves moves = {.kick = kick};
    static const clm_bounds bounds = {fill_bounds};
    static const clm_output output = {write_output};
    static const clm_picture picture = {draw};
    maybe_die(self, "extension");
    if (strcmp(name, CLM_EXT_PICTURE) == 0)
        return &picture;
    if (strcmp(name, CLM_EXT_LANES) == 0)
        return &lanes;
    if (strcmp(name, CLM_EXT_MOVES) == 0)
        return &moves;
    if (strcmp(name, CLM_EXT_BOUNDS) == 0)
        return &bounds;
    return strcmp(name, CLM_EXT_OUTPUT) == 0 ? &output : NULL;
}

CLM_PLUGIN(.name = "contract", .options = options, .create = create, .destroy = destroy,
           .dimension = dimension, .energy = energy, .gradient = gradient, .initial = initial,
           .extension = extension);
