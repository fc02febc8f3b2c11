/* Trains the paper's network on a table, or on its noisy sine. docs/mlp.md is the manual. */
#include "decay.h"
#include "network.h"
#include "picture.h"
#include "results.h"
#include "saved.h"
#include "training.h"

#include <clm/simd.h>
#include <math.h>
#include <stdalign.h>
#include <stdlib.h>

/* A kernel's working memory takes 128 bytes to a weight. */
enum { MAX_WEIGHTS = 1000000 };
/* As a share of their variation: far below what a fit to noisy data can tell apart. */
static const double SAME_PREDICTIONS = 0.01;
/* Lies beyond every data_seed, so that the folds get a stream of their own. */
#define FOLD_STREAM (UINT64_C(1) << 63)

/* Read-only, and so shared by all instances. */
typedef struct task {
    double *saved; /* the weights of the option `model`; the search then gets one idle variable */
    dataset data;
    network net;
    tiles train;
    double decay;
    bool chose_decay;
    clm_cpu cpu;
    misfit_kernel *exact, *coarse;
    clm_lanes lanes;
    clm_summary summary;
} task;

typedef struct mlp {
    task *task;
    bool owns_task;
    void *scratch;
    double *theta, *g; /* one point */
    errors last;       /* as last written */
} mlp;

static const clm_option options[] = {
    {"data", CLM_FILE, NULL, 0, 0, "the table to learn from; without it, a noisy sine", NULL},
    {"target", CLM_TEXT, NULL, 0, 0,
     "the column to predict, by name or by number from 1; the last if unset", NULL},
    {"inputs", CLM_TEXT, NULL, 0, 0,
     "the columns to predict it from, with commas between; all the others if unset", NULL},
    {"ignore", CLM_TEXT, NULL, 0, 0, "columns that are no inputs, such as names and remarks", NULL},
    {"categories", CLM_TEXT, NULL, 0, 0,
     "inputs to take as categories; a column of text that repeats is one anyway", NULL},
    {"hidden", CLM_INTEGER, "10", 1, MAX_HIDDEN, "hidden units", NULL},
    {"scale", CLM_BOOLEAN, "yes", 0, 0,
     "scale each column to mean 0 and standard deviation 1 over the training rows", NULL},
    {"decay", CLM_REAL, NULL, 0, 1e300,
     "weight decay, mu in J + mu/2 |theta|^2; 0 for none; chosen by cross-validation if unset",
     NULL},
    {"holdout", CLM_REAL, NULL, 0, 0.99,
     "the share of the rows kept back to test on, unless there is a test file; if unset, a fifth, "
     "or more of a very long table",
     NULL},
    {"test", CLM_FILE, NULL, 0, 0, "a table to test on", NULL},
    {"predict", CLM_FILE, NULL, 0, 0,
     "a table of inputs to predict for; needs --out, where it gives predictions.csv", NULL},
    {"model", CLM_FILE, NULL, 0, 0,
     "the weights.csv of an earlier run, to predict or test with instead of training", NULL},
    {"samples", CLM_INTEGER, "20", 2, 1e7, "points of the noisy sine", NULL},
    {"noise", CLM_REAL, "0.4", 0, 1e6, "the standard deviation of the sine's noise", NULL},
    {"data_seed", CLM_INTEGER, "1", 0, 9e15,
     "the seed of the held-out rows, the folds and the noise", NULL},
    {"search.tolerance", CLM_REAL, "1e-4", .help = "a closer fit predicts no better"},
    {"stop.rounds", CLM_INTEGER, "2", .help = "a lower minimum seldom predicts better"},
    {0},
};

static double evaluate_point(const mlp *m, misfit_kernel *kernel, const double *theta, double *g)
{
    const task *t = m->task;
    const double misfit = kernel(t->net, theta, &t->train, g, m->scratch);
    return misfit + decay_add(t->net, t->decay, theta, g);
}

static double gradient(void *self, const double *x, double *g)
{
    const mlp *m = self;
    if (!m->task->saved)
        return evaluate_point(m, m->task->exact, x, g);
    g[0] = 0;
    return 0;
}

static double energy(void *self, const double *x) { return gradient(self, x, ((mlp *)self)->g); }

static size_t dimension(void *self)
{
    const task *t = ((mlp *)self)->task;
    return t->saved ? 1 : network_weights(t->net);
}

/* The kernels fill their vectors with rows, so points go one by one and an idle lane is free. */
static void evaluate(void *self, const clm_block *block)
{
    const mlp *m = self;
    const size_t n = dimension(self);
    misfit_kernel *kernel = block->coarse ? m->task->coarse : m->task->exact;
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        const bool active = block->active >> lane & 1;
        for (size_t i = 0; active && i < n; i++)
            m->theta[i] = block->x[i * CLM_LANES + lane];
        block->energy[lane] = active ? evaluate_point(m, kernel, m->theta, m->g) : 0;
        for (size_t i = 0; i < n; i++)
            block->gradient[i * CLM_LANES + lane] = active ? m->g[i] : 0;
    }
}

static void initial(void *self, clm_rng *rng, double *x)
{
    const task *t = ((mlp *)self)->task;
    if (t->saved)
        x[0] = clm_normal(rng);
    else
        decay_draw_start(t->net, rng, x);
}

static double choose_decay(const clm_setup *setup, const task *t, const double *scaled)
{
    if (clm_text(setup, "decay"))
        return clm_real(setup, "decay");
    /* A portable kernel, so that the choice, and with it the energy, is one on every CPU level. */
    misfit_kernel *kernel = t->lanes.has_coarse ? misfit_coarse_portable : misfit_exact_portable;
    clm_rng *rng = setup->random(setup, (uint64_t)clm_integer(setup, "data_seed") + FOLD_STREAM);
    return decay_choose(t->net, t->data.train.count, scaled, kernel, rng);
}

static bool prepare_training(const clm_setup *setup, task *t)
{
    const rows *train = &t->data.train;
    const size_t width = t->net.inputs + 1;
    double *scaled = calloc(train->count * width, sizeof *scaled);
    if (!scaled)
        return false;
    for (size_t row = 0; row < train->count; row++)
        dataset_scale_row(&t->data, train->values + row * width, scaled + row * width);
    t->chose_decay = !clm_text(setup, "decay");
    t->decay = choose_decay(setup, t, scaled);
    const bool packed = tiles_pack(t->net, train->count, scaled, &t->train);
    free(scaled);
    return packed && !isnan(t->decay);
}

static void headline(void *self, const clm_outcome *outcome, char *text, size_t size)
{
    const mlp *m = self;
    (void)outcome;
    results_headline(&m->task->data, m->last, text, size);
}

static bool task_load(const clm_setup *setup, task *t)
{
    t->cpu = setup->cpu;
    t->summary = (clm_summary){headline, clm_text(setup, "predict") ? PREDICTIONS_FILE : NULL,
                               .ignores_search = clm_text(setup, "model") != NULL};
    if (clm_text(setup, "model"))
        return (t->saved = saved_load(setup, &t->data, &t->net)) != NULL;
    if (!training_load(setup, &t->data))
        return false;
    t->net = (network){t->data.inputs, (size_t)clm_integer(setup, "hidden")};
    if (network_weights(t->net) > MAX_WEIGHTS)
        return setup->fail(setup, "hidden",
                           "%zu hidden units on %zu inputs make %zu weights; the limit is %d",
                           t->net.hidden, t->net.inputs, network_weights(t->net), MAX_WEIGHTS);
    t->exact = CLM_FOR_CPU(misfit_exact, setup->cpu);
    t->coarse = CLM_FOR_CPU(misfit_coarse, setup->cpu);
    /* Unscaled columns may hold more digits or range than a float does. */
    t->lanes = (clm_lanes){.evaluate = evaluate, .has_coarse = clm_integer(setup, "scale") != 0};
    return prepare_training(setup, t) || setup->fail(setup, NULL, "not enough memory for the data");
}

static void destroy(void *self)
{
    mlp *m = self;
    if (m->owns_task && m->task) {
        free(m->task->saved);
        dataset_free(&m->task->data);
        tiles_free(&m->task->train);
        free(m->task);
    }
    free(m->scratch);
    free(m->theta);
    free(m->g);
    free(m);
}

static bool prepare(const clm_setup *setup, mlp *m)
{
    m->owns_task = !setup->first;
    m->task = m->owns_task ? calloc(1, sizeof(task)) : ((const mlp *)setup->first)->task;
    if (m->task && m->owns_task && !task_load(setup, m->task))
        return false;
    return (m->task && (m->task->saved || (m->scratch = misfit_scratch(m->task->net))) &&
            (m->theta = calloc(dimension(m), sizeof(double))) &&
            (m->g = calloc(dimension(m), sizeof(double)))) ||
           setup->fail(setup, NULL, "not enough memory");
}

static void *create(const clm_setup *setup)
{
    mlp *m = calloc(1, sizeof *m);
    if (!m)
        return setup->fail(setup, NULL, "not enough memory");
    if (prepare(setup, m))
        return m;
    destroy(m);
    return NULL;
}

static void write_results(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    mlp *m = self;
    const task *t = m->task;
    m->last = results_write(&t->data, t->net, t->cpu,
                            t->saved ? &(clm_outcome){.x = t->saved} : outcome, sink);
    if (!t->saved) {
        sink->figure(sink, "decay", t->decay);
        sink->figure(sink, "train_rows", (double)t->data.train.count);
    }
    if (!t->saved || t->data.test.count > 0)
        sink->figure(sink, "test_rows", (double)t->data.test.count);
}

/* Units can trade places and signs, so networks are told apart by what they predict. The first
 * rows are enough, as the host has found the energies nearly equal. */
static int same(void *self, const double *a, const double *b)
{
    const task *t = ((mlp *)self)->task;
    const tiles first = {t->train.rows < TILE_ROWS ? t->train.rows : TILE_ROWS, t->train.exact,
                         NULL};
    alignas(64) double of_a[TILE_ROWS], of_b[TILE_ROWS];
    CLM_FOR_CPU(predict_rows, t->cpu)(t->net, a, &first, of_a);
    CLM_FOR_CPU(predict_rows, t->cpu)(t->net, b, &first, of_b);
    double apart = 0, variation = 0;
    for (size_t row = 0; row < first.rows; row++) {
        apart += pow(of_a[row] - of_b[row], 2);
        variation += pow(of_a[row] - of_a[0], 2);
    }
    return apart <= SAME_PREDICTIONS * SAME_PREDICTIONS * variation;
}

/* A run keeps the decay with which it began, though this release might choose another. */
static void recall(void *self, const double *x, double saved_energy)
{
    const mlp *m = self;
    task *t = m->task;
    const double excess = saved_energy - energy(self, x), size = decay_add(t->net, 1, x, m->g);
    if (size > 0)
        t->decay = decay_nearest(t->decay + excess / size);
}

static void draw(void *self, const clm_outcome *outcome, clm_canvas *canvas)
{
    const task *t = ((mlp *)self)->task;
    picture_draw(&t->data, t->net, t->cpu, t->saved ? &(clm_outcome){.x = t->saved} : outcome,
                 canvas);
}

static const void *extension(void *self, const char *name)
{
    static const clm_identity identity = {.same = same};
    static const clm_resume resume = {.recall = recall};
    static const clm_picture picture = {.draw = draw};
    static const clm_output output = {.write = write_results};
    const task *t = ((mlp *)self)->task;
    if (strcmp(name, CLM_EXT_OUTPUT) == 0)
        return &output;
    if (strcmp(name, CLM_EXT_SUMMARY) == 0)
        return &t->summary;
    if (strcmp(name, CLM_EXT_PICTURE) == 0)
        return !t->saved || t->data.test.count > 0 ? &picture : NULL;
    if (t->saved)
        return NULL;
    if (strcmp(name, CLM_EXT_RESUME) == 0)
        return t->chose_decay ? &resume : NULL;
    if (strcmp(name, CLM_EXT_IDENTITY) == 0)
        return &identity;
    return strcmp(name, CLM_EXT_LANES) == 0 ? &t->lanes : NULL;
}

CLM_PLUGIN(.name = "mlp",
           .description = "a neural network with one hidden layer, fitted to a table",
           .dimension = dimension, .energy = energy, .gradient = gradient, .initial = initial,
           .options = options, .create = create, .destroy = destroy, .extension = extension);
