#include "decay.h"

#include <lbfgs.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FOLDS = 5,
    /* In a short table, which rows share a fold decides much. So it is split anew until about this
     * many have been tested. */
    FEWEST_TEST_ROWS = 120,
    MOST_SPLITS = 6,
    MOST_FOLDS = MOST_SPLITS * FOLDS,
    /* The best mu is the noise variance over the weights' variance, whatever the number of rows,
     * so a sample of a long table will do. */
    MOST_ROWS = 2000,
    ENOUGH_TEST_ROWS = 300, /* tell neighbouring candidates apart; further folds are skipped */
    ITERATIONS = 100,       /* of L-BFGS to a fit: enough for overfitting to show */
    STALL_STEPS = 8,
};

/* From a nearly linear model to nearly no decay. The error changes little within a step. */
static const double candidates[] = {30, 10, 3, 1, 0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-5};
/* Weaker decays are not tried once the error is this many times the best: overfitting has begun. */
static const double clearly_worse = 1.25;
/* A fit ends early once STALL_STEPS steps gain less than this share of its energy. */
static const double stalled_gain = 1e-3;

typedef struct validation {
    network net;
    misfit_kernel *kernel;
    size_t folds;
    tiles train[MOST_FOLDS], test[MOST_FOLDS];
    double *starts; /* one to a fold, the same for every candidate */
    double *theta, *g;
    void *scratch;
    /* The fit under way. */
    size_t fold;
    double mu;
} validation;

double decay_add(network net, double mu, const double *theta, double *g)
{
    double squares = 0;
    for (size_t i = 0; mu > 0 && i < network_weights(net); i++) {
        squares += theta[i] * theta[i];
        g[i] += mu * theta[i];
    }
    return mu / 2 * squares;
}

void decay_draw_start(network net, clm_rng *rng, double *theta)
{
    for (size_t i = 0; i < network_weights(net); i++)
        theta[i] = clm_normal(rng) / sqrt((double)(i < net.hidden ? net.hidden : net.inputs + 1));
}

/* `count` of the rows, in random order (reservoir sampling). */
static double *sample_rows(size_t rows, size_t width, const double *table, size_t count,
                           clm_rng *rng)
{
    double *sample = calloc(count * width, sizeof *sample);
    for (size_t row = 0; sample && row < rows; row++) {
        const size_t place = clm_bits(rng) % (row + 1);
        if (row < count)
            memmove(sample + row * width, sample + place * width, width * sizeof *sample);
        if (place < count)
            memcpy(sample + place * width, table + row * width, width * sizeof *sample);
    }
    return sample;
}

static bool make_folds(validation *v, size_t rows, const double *table, clm_rng *rng)
{
    const size_t count = rows < MOST_ROWS ? rows : MOST_ROWS, width = v->net.inputs + 1;
    double *sample = sample_rows(rows, width, table, count, rng);
    /* Twice in a row, so that the rows outside any fold lie together. */
    double *ring = sample ? reallocarray(sample, 2 * count * width, sizeof *ring) : NULL;
    if (!ring) {
        free(sample);
        return false;
    }
    memcpy(ring + count * width, ring, count * width * sizeof *ring);
    bool packed = true;
    for (size_t first = 0; packed && first < count && first < ENOUGH_TEST_ROWS; v->folds++) {
        const size_t left = FOLDS - v->folds % FOLDS, held = (count - first + left - 1) / left;
        packed =
            tiles_pack(v->net, held, ring + first * width, &v->test[v->folds]) &&
            tiles_pack(v->net, count - held, ring + (first + held) * width, &v->train[v->folds]);
        decay_draw_start(v->net, rng, v->starts + v->folds * network_weights(v->net));
        first += held;
    }
    free(ring);
    return packed;
}

static double fold_energy(void *self, const double *theta, double *g, int n, double step)
{
    const validation *v = self;
    (void)n;
    (void)step;
    const double misfit = v->kernel(v->net, theta, &v->train[v->fold], g, v->scratch);
    return misfit + decay_add(v->net, v->mu, theta, g);
}

static double held_out_misfit(validation *v, double mu)
{
    const size_t n = network_weights(v->net);
    lbfgs_parameter_t settings;
    lbfgs_parameter_init(&settings);
    settings.max_iterations = ITERATIONS;
    settings.linesearch = LBFGS_LINESEARCH_BACKTRACKING;
    settings.max_linesearch = STALL_STEPS;
    settings.past = STALL_STEPS;
    settings.delta = stalled_gain;
    double misfit = 0;
    v->mu = mu;
    for (v->fold = 0; v->fold < v->folds; v->fold++) {
        memcpy(v->theta, v->starts + v->fold * n, n * sizeof *v->theta);
        /* However it ends, it leaves its best point. */
        lbfgs((int)n, v->theta, NULL, fold_energy, NULL, v, &settings);
        misfit += v->kernel(v->net, v->theta, &v->test[v->fold], v->g, v->scratch);
    }
    return misfit;
}

/* A weaker decay must get the error below this share of the best, since the search will fit more
 * closely than these short runs do. The margin is about the error's own uncertainty. */
static double clearly_better(const validation *v)
{
    size_t tested = 0;
    for (size_t fold = 0; fold < v->folds; fold++)
        tested += v->test[fold].rows;
    return 1 - 1 / sqrt((double)tested);
}

static double best_candidate(validation *v)
{
    double best = candidates[0], least = INFINITY;
    for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++) {
        const double misfit = held_out_misfit(v, candidates[i]);
        if (misfit > clearly_worse * least)
            break;
        if (misfit < clearly_better(v) * least) {
            least = misfit;
            best = candidates[i];
        }
    }
    return best;
}

double decay_nearest(double mu)
{
    double nearest = candidates[0];
    for (size_t i = 1; i < sizeof candidates / sizeof *candidates; i++)
        if (fabs(candidates[i] - mu) < fabs(nearest - mu))
            nearest = candidates[i];
    return nearest;
}

double decay_choose(network net, size_t rows, const double *table, misfit_kernel *kernel,
                    clm_rng *rng)
{
    if (rows < 2)
        return candidates[0];
    const size_t n = network_weights(net);
    validation v = {.net = net,
                    .kernel = kernel,
                    .starts = calloc(MOST_FOLDS * n, sizeof(double)),
                    .theta = lbfgs_malloc((int)n),
                    .g = calloc(n, sizeof(double)),
                    .scratch = misfit_scratch(net)};
    bool ready = v.starts && v.theta && v.g && v.scratch && make_folds(&v, rows, table, rng);
    for (size_t splits = 2;
         rows >= FOLDS && splits <= MOST_SPLITS && splits * rows <= FEWEST_TEST_ROWS; splits++)
        ready = ready && make_folds(&v, rows, table, rng);
    const double mu = ready ? best_candidate(&v) : NAN;
    for (size_t fold = 0; fold < MOST_FOLDS; fold++) {
        tiles_free(&v.train[fold]);
        tiles_free(&v.test[fold]);
    }
    free(v.starts);
    lbfgs_free(v.theta);
    free(v.g);
    free(v.scratch);
    return mu;
}
