/* A bowl with every hook that threads call. Each works on a copy of its input, and the one that
 * the option `hook` names keeps that copy where all threads share it. */
#include <clm/plugin.h>

#include <sched.h>
#include <string.h>

static const clm_option options[] = {
    {"hook", CLM_TEXT, "no", .help = "The one that is not thread-safe"},
    {0},
};

static double through(void *self, const char *hook, double value)
{
    static _Atomic double shared;
    if (strcmp(self, hook) != 0)
        return value;
    shared = value;
    sched_yield();
    return shared;
}

static void *create(const clm_setup *setup) { return (void *)clm_text(setup, "hook"); }

static size_t dimension(void *self)
{
    (void)self;
    return 1;
}

static double bowl(double stiffening, double x, double *g)
{
    *g = 2 * (1 + stiffening) * x;
    return (1 + stiffening) * x * x;
}

static double energy(void *self, const double *x)
{
    return bowl(0, through(self, "energy", *x), &(double){0});
}

static double gradient(void *self, const double *x, double *g)
{
    return bowl(0, through(self, "gradient", *x), g);
}

static void initial(void *self, clm_rng *rng, double *x)
{
    *x = through(self, "initial", clm_normal(rng));
}

static void evaluate(void *self, const clm_block *b)
{
    const char *hook = b->coarse ? "coarse" : b->smoothing ? "smoothed_lanes" : "evaluate";
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        b->energy[lane] = bowl(b->smoothing ? b->smoothing[lane] : 0,
                               through(self, hook, b->x[lane]), &b->gradient[lane]);
}

static void draw(void *self, clm_rng *rng, double *parameters)
{
    *parameters = through(self, "draw", clm_uniform(rng));
}

static double smoothed(void *self, const double *parameters, const double *x, double *g)
{
    return bowl(*parameters, through(self, "smoothed", *x), g);
}

static size_t improve(void *self, clm_rng *rng, const double *x, size_t room, double *points)
{
    (void)room;
    *points = through(self, "improve", *x) * clm_uniform(rng);
    return 1;
}

static void kick(void *self, clm_rng *rng, double *x)
{
    *x = through(self, "kick", *x) + clm_normal(rng);
}

static int begin(void *self, clm_rng *rng, double *x)
{
    *x = through(self, "begin", *x) * clm_uniform(rng);
    return 1;
}

static int same(void *self, const double *a, const double *b)
{
    return through(self, "same", *a) == *b;
}

static int valid(void *self, const double *x) { return through(self, "valid", *x * *x) < 25; }

static const void *extension(void *self, const char *name)
{
    (void)self;
    static const clm_lanes lanes = {evaluate, .has_coarse = 1};
    static const clm_smoothing smoothing = {1, draw, smoothed};
    static const clm_moves moves = {improve, kick, begin};
    static const clm_identity identity = {same, valid};
    if (strcmp(name, CLM_EXT_LANES) == 0)
        return &lanes;
    if (strcmp(name, CLM_EXT_SMOOTHING) == 0)
        return &smoothing;
    if (strcmp(name, CLM_EXT_MOVES) == 0)
        return &moves;
    return strcmp(name, CLM_EXT_IDENTITY) == 0 ? &identity : NULL;
}

CLM_PLUGIN(.name = "racer", .options = options, .create = create, .dimension = dimension,
           .energy = energy, .gradient = gradient, .initial = initial, .extension = extension);
