/* Fits a typed model to a table; see docs/fitting.md. */
#include "aliases.h"
#include "picture.h"
#include "results.h"
#include "symmetry.h"

#include <math.h>
#include <stdlib.h>

/* Rows at a time, for the energy and its gradient. */
enum { PIECE = 256 };
/* A row that has no value at so many starts is taken to have none at all. */
enum { TRIAL_STARTS = 300 };
/* Two minima make one curve if their residuals agree to this share. */
static const double SAME_CURVE = 1e-3;

/* The first instance owns it. */
typedef struct shared {
    model model;
    structure structure;
    symmetries symmetries;
    aliases aliases;
    double start[CLM_MAX_PARAMETERS];
    clm_residuals residuals;
} shared;

typedef struct fit {
    stated stated;
    shared *shared;
    const model *model;
    bool owner;
    guesser *guesser;
    probe probe;
    double *frame;
    double *piece; /* residuals, their weights and their derivatives */
    double *nodes; /* for the aliases */
} fit;

static const clm_option options[] = {
    {"data", CLM_FILE, .help = "The table"},
    {"model", CLM_TEXT,
     .help = "As in y ~ a*exp(-t/tau) + c; names that are no column are parameters"},
    {"variables", CLM_TEXT, .help = "Ranges and starts, if any, as in tau in [0.1, 100], a = 500"},
    {"sigma", CLM_TEXT, .help = "Each row's error: a column, or a formula such as sqrt(counts)"},
    {"absolute_sigma", CLM_BOOLEAN, "false",
     .help = "Take sigma as it is for the standard errors, and not scaled to the scatter"},
    {"loss", CLM_CHOICE, "linear", .help = "Any but linear gives outliers less weight",
     .choices = LOSS_CHOICES},
    {"loss_scale", CLM_REAL, NULL, 1e-150, 1e150,
     .help = "The residual, over sigma, at which the loss sets in; by default twice the noise"},
    STATEMENT_OPTIONS,
    {0},
};

static size_t count_rows(void *self) { return ((fit *)self)->model->data.rows; }

static void evaluate(void *self, const double *x, const clm_rows *rows)
{
    const fit *f = self;
    f->model->run(&f->model->residuals, f->frame,
                  &(row_job){x, f->model->data.columns, rows->first, rows->count, rows->residuals,
                             rows->jacobian});
}

static double apply_loss(void *self, size_t count, const double *residuals, double *weights)
{
    return loss_sum(((fit *)self)->model->loss, count, residuals, weights);
}

static void describe(void *self, clm_parameter *parameters)
{
    const fit *f = self;
    for (size_t j = 0; j < f->model->dimension; j++) {
        parameters[j] = f->shared->structure.parameters[j];
        parameters[j].basins = f->shared->aliases.is_frequency[j] ? f->model->axis_distinct : 0;
    }
}

static void tidy(void *self, double *x)
{
    fit *f = self;
    symmetries_tidy(&f->shared->symmetries, &f->probe, x);
}

/* Four sums at once, which need not wait for each other. */
static double dot(const double *a, const double *b, size_t count)
{
    double sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t k = 0; k < 4; k++)
            sums[k] += a[i + k] * b[i + k];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return sums[0] + sums[1] + sums[2] + sums[3];
}

/* `g` may be NULL. */
static double gradient(void *self, const double *x, double *g)
{
    const fit *f = self;
    const size_t n = g ? f->model->dimension : 0, rows = count_rows(self);
    double *r = f->piece, *weights = r + PIECE, *jacobian = weights + PIECE, sum = 0;
    for (size_t j = 0; j < n; j++)
        g[j] = 0;
    for (size_t first = 0; first < rows && isfinite(sum); first += PIECE) {
        const size_t count = rows - first < PIECE ? rows - first : PIECE;
        evaluate(self, x, &(clm_rows){first, count, r, g ? jacobian : NULL});
        sum += apply_loss(self, count, r, weights);
        for (size_t i = 0; i < count; i++)
            r[i] *= 2 * weights[i];
        for (size_t j = 0; j < n; j++)
            g[j] += dot(r, jacobian + j * count, count);
    }
    return sum;
}

static double energy(void *self, const double *x) { return gradient(self, x, NULL); }

static void initial(void *self, clm_rng *rng, double *x)
{
    guess_draw(((fit *)self)->guesser, rng, x);
}

static void fill_start(void *self, double *x)
{
    const fit *f = self;
    memcpy(x, f->shared->start, f->model->dimension * sizeof *x);
}

static int same(void *self, const double *a, const double *b)
{
    probe *p = &((fit *)self)->probe;
    probe_read(p, 0, a);
    probe_read(p, 1, b);
    return probe_agrees(p, SAME_CURVE) || memcmp(a, b, p->model->dimension * sizeof *a) == 0;
}

static int valid(void *self, const double *x)
{
    const fit *f = self;
    return aliases_absent(&f->shared->aliases, x, f->nodes);
}

static void write_output(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    results_write(((fit *)self)->model, outcome->x, sink);
}

static void write_headline(void *self, const clm_outcome *outcome, char *text, size_t size)
{
    results_headline(((fit *)self)->model, outcome->x, text, size);
}

static void draw(void *self, const clm_outcome *outcome, clm_canvas *canvas)
{
    picture_draw(((fit *)self)->model, outcome->x, canvas);
}

static bool make_room(fit *f, const clm_setup *setup)
{
    const model *m = f->model;
    f->guesser = guesser_create(m);
    f->frame = program_frame(&m->residuals, STRIP_ROWS);
    f->piece = malloc((m->dimension + 2) * PIECE * sizeof *f->piece);
    f->nodes = malloc(2 * m->node_count * sizeof *f->nodes);
    return stated_init(&f->stated, &f->shared->model.statement, setup->cpu) &&
           probe_init(&f->probe, m, setup->random(setup, 1)) && f->guesser && f->frame &&
           f->piece && f->nodes;
}

/* One row such as x = 0 under log(x) leaves the whole fit without an energy, and the search cannot
 * tell which. */
static void warn_of_row_without_value(fit *f, const clm_setup *setup)
{
    const clm_warnings *host = setup->service(setup, CLM_SERVICE_WARNINGS);
    const data *d = &f->model->data;
    bool *has_value = calloc(d->rows, sizeof *has_value);
    clm_rng *rng = setup->random(setup, 3);
    size_t left = has_value ? d->rows : 0, earliest = SIZE_MAX;
    for (int trial = 0; trial < TRIAL_STARTS && left > 0; trial++) {
        double x[CLM_MAX_PARAMETERS];
        guess_draw(f->guesser, rng, x);
        for (size_t first = 0; first < d->rows; first += PIECE) {
            const size_t count = d->rows - first < PIECE ? d->rows - first : PIECE;
            if (!memchr(has_value + first, false, count * sizeof *has_value))
                continue;
            evaluate(f, x, &(clm_rows){first, count, f->piece, NULL});
            for (size_t i = 0; i < count; i++)
                if (!has_value[first + i] && isfinite(f->piece[i])) {
                    has_value[first + i] = true;
                    left--;
                }
        }
    }
    for (size_t i = 0; left > 0 && i < d->rows; i++)
        if (!has_value[i] && d->origins[i] < earliest)
            earliest = d->origins[i];
    if (host && left > 0)
        host->warn(setup,
                   "in row %zu of the data, the model has no finite value at any of %d starts, as "
                   "with log(0) or 0/0; %zu row%s like that",
                   d->cells->line(d->table, earliest), TRIAL_STARTS, left,
                   left == 1 ? " is" : "s are");
    free(has_value);
}

static bool study_model(fit *f, const clm_setup *setup)
{
    shared *s = f->shared;
    const model *m = f->model;
    warn_of_row_without_value(f, setup);
    clm_rng *rng = setup->random(setup, 2);
    const uint32_t flags = CLM_HAS_JACOBIAN | CLM_IN_PIECES |
                           (m->data.shuffled ? CLM_SHUFFLED : 0) |
                           (clm_integer(setup, "absolute_sigma") ? CLM_KNOWN_ERRORS : 0);
    /* A constraint need not share the curve's symmetries. */
    s->residuals = (clm_residuals){count_rows, evaluate,
                                   flags,      m->loss.kind == LOSS_LINEAR ? NULL : apply_loss,
                                   describe,   m->statement.demands.count ? NULL : tidy};
    guess_start(f->guesser, rng, s->start);
    return structure_find(&s->structure, m) &&
           symmetries_find(&s->symmetries, m, &s->structure, f->guesser, &f->probe, rng) &&
           aliases_find(&s->aliases, m, s->start, f->nodes);
}

static void destroy(void *self)
{
    fit *f = self;
    if (f->owner && f->shared) {
        aliases_free(&f->shared->aliases);
        symmetries_free(&f->shared->symmetries);
        model_free(&f->shared->model);
        free(f->shared);
    }
    stated_free(&f->stated);
    guesser_destroy(f->guesser);
    probe_free(&f->probe);
    free(f->frame);
    free(f->piece);
    free(f->nodes);
    free(f);
}

static void *create(const clm_setup *setup)
{
    const fit *first = setup->first;
    fit *f = calloc(1, sizeof *f);
    if (!f)
        return setup->fail(setup, NULL, "out of memory");
    f->owner = !first;
    f->shared = first ? first->shared : calloc(1, sizeof *f->shared);
    if (f->shared) {
        f->model = &f->shared->model;
        if ((first || model_read(&f->shared->model, setup)) && make_room(f, setup) &&
            (first || study_model(f, setup)))
            return f;
    }
    destroy(f);
    return setup->fail(setup, NULL, "out of memory");
}

static const void *extension(void *self, const char *name)
{
    static const clm_start_point start = {fill_start};
    static const clm_identity identity = {same, valid};
    static const clm_output output = {write_output};
    static const clm_summary summary = {.headline = write_headline};
    static const clm_picture picture = {draw};
    const fit *f = self;
    const struct {
        const char *name;
        const void *table;
    } offered[] = {
        {CLM_EXT_RESIDUALS, &f->shared->residuals},
        {CLM_EXT_START, statement_has_start(&f->model->statement) ? &start : NULL},
        {CLM_EXT_IDENTITY, &identity},
        {CLM_EXT_OUTPUT, &output},
        {CLM_EXT_SUMMARY, &summary},
        {CLM_EXT_PICTURE, &picture},
    };
    for (size_t i = 0; i < sizeof offered / sizeof *offered; i++)
        if (strcmp(offered[i].name, name) == 0)
            return offered[i].table;
    return stated_extension(self, name);
}

CLM_PLUGIN(.name = "fit", .description = "A typed model, fitted to a table", .options = options,
           .create = create, .destroy = destroy, .dimension = stated_dimension, .energy = energy,
           .gradient = gradient, .initial = initial, .extension = extension);
