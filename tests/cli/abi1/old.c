/* A plugin and a prior that use every table of ABI 1. The energy is the squared distance from a
 * column of a table, within bounds. Each extension leaves a sign that the host called it. */
#include <clm/plugin.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LANES, SMOOTHING, IMPROVE, KICK, BEGIN, IDENTITY, SIGNS };

typedef struct instance {
    size_t n;
    const double *centre;
    double ceiling, lift;
    int called[SIGNS];
} instance;

static const clm_option options[] = {
    {"data", CLM_FILE, .help = "Has the column \"centre\""},
    {"ceiling", CLM_REAL, "100", -100, 100, .help = "The upper bound"},
    {"lift", CLM_CHOICE, "none", .help = "Added to the energy", .choices = "none|one|two"},
    {0},
};

static void *create(const clm_setup *setup)
{
    const clm_table *data = clm_read_table(setup, "data");
    const double *centre = clm_column(data, "centre");
    if (!centre)
        return NULL;
    if (data->rows < 2 || !(clm_uniform(setup->random(setup, 1)) < 1))
        return setup->fail(setup, "data", "%zu row is too few", data->rows);
    instance *self = malloc(sizeof *self);
    if (self)
        *self = (instance){data->rows, centre, clm_real(setup, "ceiling"),
                           .lift = (double)clm_integer(setup, "lift")};
    return self;
}

static size_t dimension(void *self) { return ((instance *)self)->n; }

static double bowl(const instance *p, double stiffness, size_t stride, const double *x, double *g)
{
    double sum = p->lift;
    for (size_t i = 0; i < p->n; i++) {
        const double at = x[i * stride], offset = at - p->centre[i];
        sum += offset * offset + stiffness * at * at;
        if (g)
            g[i * stride] = 2 * offset + 2 * stiffness * at;
    }
    return sum;
}

static double energy(void *self, const double *x) { return bowl(self, 0, 1, x, NULL); }

static double gradient(void *self, const double *x, double *g) { return bowl(self, 0, 1, x, g); }

static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t i = 0; i < dimension(self); i++)
        x[i] = clm_normal(rng) + (double)(clm_bits(rng) & 1);
}

static void sign(void *self, int which) { ((instance *)self)->called[which] = 1; }

static void evaluate(void *self, const clm_block *block)
{
    sign(self, LANES);
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        block->energy[lane] = bowl(self, block->smoothing ? block->smoothing[lane] : 0, CLM_LANES,
                                   block->x + lane, block->gradient + lane);
}

static void fill(void *self, double *lower, double *upper)
{
    for (size_t i = 0; i < dimension(self); i++) {
        lower[i] = -100;
        upper[i] = ((instance *)self)->ceiling;
    }
}

static void draw_stiffness(void *self, clm_rng *rng, double *parameters)
{
    sign(self, SMOOTHING);
    parameters[0] = clm_uniform(rng);
}

static double stiffened(void *self, const double *parameters, const double *x, double *g)
{
    return bowl(self, parameters[0], 1, x, g);
}

static size_t improve(void *self, clm_rng *rng, const double *x, size_t room, double *points)
{
    (void)rng, (void)x, (void)room, (void)points;
    sign(self, IMPROVE);
    return 0;
}

static void kick(void *self, clm_rng *rng, double *x)
{
    sign(self, KICK);
    x[0] += clm_normal(rng);
}

static int begin(void *self, clm_rng *rng, double *x)
{
    (void)rng, (void)x;
    sign(self, BEGIN);
    return 0;
}

static int valid(void *self, const double *x)
{
    sign(self, IDENTITY);
    return isfinite(x[0]);
}

static void write_output(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    static const char *const names[SIGNS] = {"lanes", "smoothing", "improve",
                                             "kick",  "begin",     "identity"};
    for (int which = 0; which < SIGNS; which++)
        sink->figure(sink, names[which], ((instance *)self)->called[which]);
    FILE *file = sink->file(sink, "old.txt");
    if (file)
        fprintf(file, "old %.17g %.17g\n", outcome->x[0], outcome->minima[1]);
}

static void draw_pictures(void *self, const clm_outcome *outcome, clm_canvas *canvas)
{
    const clm_series series = {
        "x", CLM_MARK_POINTS, dimension(self), ((instance *)self)->centre, outcome->x, NULL};
    canvas->plot(canvas, &(clm_plot){.title = "Plot", .series_count = 1, .series = &series});
    canvas->scene(canvas, &(clm_scene){.title = "Scene",
                                       .ball_count = 1,
                                       .centres = (double[]){1, 2, 3},
                                       .radius = 0.5});
}

static int read_input(void *self, const char *path, const char *text, clm_points *points)
{
    (void)self, (void)path;
    if (strncmp(text, "old ", 4) != 0)
        return 0;
    char *rest = NULL;
    const double first = strtod(text + 4, &rest);
    points->add(points, (double[]){first, strtod(rest, NULL)});
    return 1;
}

static const void *extension(void *self, const char *name)
{
    static const clm_bounds bounds = {fill};
    static const clm_lanes lanes = {.evaluate = evaluate};
    static const clm_smoothing smoothing = {1, draw_stiffness, stiffened};
    static const clm_identity identity = {.valid = valid};
    static const clm_output output = {write_output};
    static const clm_moves moves = {improve, kick, begin};
    static const clm_picture picture = {draw_pictures};
    static const clm_input input = {read_input};
    static const struct {
        const char *name;
        const void *table;
    } offers[] = {{CLM_EXT_BOUNDS, &bounds},       {CLM_EXT_LANES, &lanes},
                  {CLM_EXT_SMOOTHING, &smoothing}, {CLM_EXT_IDENTITY, &identity},
                  {CLM_EXT_OUTPUT, &output},       {CLM_EXT_INPUT, &input},
                  {CLM_EXT_MOVES, &moves},         {CLM_EXT_PICTURE, &picture}};
    (void)self;
    for (size_t i = 0; i < sizeof offers / sizeof *offers; i++)
        if (strcmp(name, offers[i].name) == 0)
            return offers[i].table;
    return NULL;
}

CLM_PLUGIN(.name = "old", .description = "As built for ABI 1", .options = options, .create = create,
           .destroy = free, .dimension = dimension, .energy = energy, .gradient = gradient,
           .initial = initial, .extension = extension, .flags = CLM_SERIAL);

static void draw_sevens(void *self, clm_rng *rng, size_t n, double *x)
{
    (void)self, (void)rng;
    for (size_t i = 0; i < n; i++)
        x[i] = 7;
}

CLM_PRIOR(.name = "old", .draw = draw_sevens);
