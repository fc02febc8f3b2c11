/* x^2, with pictures in which every text is the option `words`, and some that must be left out. */
#include <clm/plugin.h>

#include <math.h>

static const clm_option options[] = {{"words", CLM_TEXT, "plain", 0, 0, "Every text", NULL}, {0}};

static void *create(const clm_setup *setup) { return (void *)clm_text(setup, "words"); }

static size_t dimension(void *self)
{
    (void)self;
    return 1;
}

static double energy(void *self, const double *x)
{
    (void)self;
    return x[0] * x[0];
}

static void initial(void *self, clm_rng *rng, double *x)
{
    (void)self;
    x[0] = clm_normal(rng);
}

static void draw(void *self, const clm_outcome *outcome, clm_canvas *canvas)
{
    const char *words = self;
    const double x[] = {0, 1, 2, 3, 4, 5}, y[] = {outcome->energy, 1, NAN, 9, INFINITY, 25};
    const clm_series series[] = {{words, CLM_MARK_BAND, 6, x, y, x},
                                 {NULL, CLM_MARK_THREAD, 6, x, x, NULL},
                                 {"caf\xe9", CLM_MARK_LINE, 6, x, y, NULL},
                                 {words, CLM_MARK_POINTS, 6, x, y, NULL}};
    canvas->plot(canvas, &(clm_plot){words, words, words, words, 4, series});
    canvas->scene(canvas, &(clm_scene){words, words, 2, x, 1, x, words, 1, (size_t[]){0, 1}});
    canvas->scene(canvas, &(clm_scene){.ball_count = 2, .centres = y, .radius = 1});

    const clm_series endless = {"", CLM_MARK_LINE, SIZE_MAX, x, y, NULL};
    const clm_series topless = {"", CLM_MARK_BAND, 6, x, y, NULL};
    canvas->plot(canvas, &(clm_plot){.series_count = 1, .series = &endless});
    canvas->plot(canvas, &(clm_plot){.series_count = 1, .series = &topless});
    canvas->scene(canvas, &(clm_scene){"", "", 2, x, 1, NULL, "", 1, (size_t[]){0, 2}});
}

static void write_output(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    sink->figure(sink, self, outcome->energy);
}

static const void *extension(void *self, const char *name)
{
    (void)self;
    static const clm_picture picture = {draw};
    static const clm_output output = {write_output};
    if (strcmp(name, CLM_EXT_PICTURE) == 0)
        return &picture;
    return strcmp(name, CLM_EXT_OUTPUT) == 0 ? &output : NULL;
}

CLM_PLUGIN(.name = "<i>painter</i>", .dimension = dimension, .energy = energy, .initial = initial,
           .options = options, .create = create, .extension = extension);
