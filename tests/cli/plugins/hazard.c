/* Energies that trip optimizers up. It aborts if it is called with NaN or outside its bounds, and
 * says on standard error what calls it saw. With -DHAZARD_NO_GRADIENT it has no gradient hook. */
#include <clm/plugin.h>

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum shape { BOWL, RIPPLES, BARRIER, FLAT, SLOPE, NOWHERE };
enum { MOST_VARIABLES = 64, LOGGED_CALLS = 4096 };

static const clm_option options[] = {
    {"shape", CLM_CHOICE, "bowl", 0, 0, "The energy of each variable",
     "bowl|ripples|barrier|flat|slope|nan"},
    {"dimension", CLM_INTEGER, "1", 1, MOST_VARIABLES, "Variables", NULL},
    {"factor", CLM_REAL, "1", 0, 0, "Multiplies the energy", NULL},
    {"unit", CLM_REAL, "1", 0, 0, "Multiplies the first variable and its prior", NULL},
    {"low", CLM_REAL, NULL, 0, 0, "Abort below this", NULL},
    {"high", CLM_REAL, NULL, 0, 0, "Abort above this", NULL},
    {"wrong", CLM_INTEGER, "0", 0, MOST_VARIABLES, "Give this entry the wrong sign", NULL},
    {"lanes", CLM_BOOLEAN, "no", 0, 0, "Offer the lanes extension", NULL},
    {"company", CLM_BOOLEAN, "no", 0, 0, "Each call waits a while for one on another thread", NULL},
    {"slow", CLM_BOOLEAN, "no", 0, 0, "Each call takes half a millisecond", NULL},
    {0}};

typedef struct hazard {
    int shape, lanes, company, slow;
    size_t n, wrong;
    double factor, unit, low, high;
} hazard;

static atomic_long instances, calls, under_way;
static _Atomic double lowest = INFINITY;
/* '+' for each call that met another, and '-' for one that waited in vain. */
static char meetings[LOGGED_CALLS + 1];

static double real_or(const clm_setup *setup, const char *name, double fallback)
{
    return setup->option(setup, name)->count > 0 ? clm_real(setup, name) : fallback;
}

static void *create(const clm_setup *setup)
{
    hazard *h = malloc(sizeof *h);
    if (h)
        *h = (hazard){.shape = (int)clm_integer(setup, "shape"),
                      .lanes = (int)clm_integer(setup, "lanes"),
                      .company = (int)clm_integer(setup, "company"),
                      .slow = (int)clm_integer(setup, "slow"),
                      .n = (size_t)clm_integer(setup, "dimension"),
                      .wrong = (size_t)clm_integer(setup, "wrong"),
                      .factor = clm_real(setup, "factor"),
                      .unit = clm_real(setup, "unit"),
                      .low = real_or(setup, "low", -INFINITY),
                      .high = real_or(setup, "high", INFINITY)};
    instances++;
    return h;
}

static void destroy(void *self)
{
    free(self);
    if (--instances == 0)
        fprintf(stderr, "hazard: {\"calls\": %ld, \"lowest\": \"%.17g\", \"meetings\": \"%s\"}\n",
                calls, lowest, meetings);
}

static size_t dimension(void *self) { return ((hazard *)self)->n; }

static const struct timespec moment = {0, 500000};

static void wait_for_company(long call)
{
    int met = ++under_way > 1;
    for (int naps = 0; naps == 0 || (!met && naps < 100); naps++) {
        nanosleep(&moment, NULL);
        met = met || calls > call + 1;
    }
    under_way--;
    if (call < LOGGED_CALLS)
        meetings[call] = met ? '+' : '-';
}

/* The minima: 0 at 3 for the bowl, 1 at 3 for the ripples, and 1 at 1 for the barrier. */
static double term(int shape, double x, double *slope)
{
    const double offset = x - 3;
    switch (shape) {
    case BOWL:
        *slope = 2 * offset;
        return offset * offset;
    case RIPPLES:
        *slope = 2 * offset + 10 * sin(5 * offset);
        return offset * offset + 3 - 2 * cos(5 * offset);
    case BARRIER:
        *slope = 1 - 1 / x;
        return x - log(x);
    case FLAT:
        *slope = 0;
        return 7;
    case SLOPE:
        *slope = 1;
        return x;
    default:
        return *slope = NAN;
    }
}

static void check_point(const hazard *h, const double *x, size_t stride)
{
    for (size_t j = 0; j < h->n * stride; j += stride)
        if (!(isfinite(x[j]) && x[j] >= h->low && x[j] <= h->high))
            abort();
}

static double evaluate(const hazard *h, const double *x, double *g, size_t stride)
{
    const long call = calls++;
    if (h->company)
        wait_for_company(call);
    if (h->slow)
        nanosleep(&moment, NULL);
    check_point(h, x, stride);
    double sum = 0;
    for (size_t j = 0; j < h->n; j++) {
        const double unit = j == 0 ? h->unit : 1;
        double slope;
        sum += h->factor * term(h->shape, x[j * stride] / unit, &slope);
        if (g)
            g[j * stride] = (j + 1 == h->wrong ? -slope : slope) * h->factor / unit;
    }
    for (double seen = lowest; sum < seen && !atomic_compare_exchange_weak(&lowest, &seen, sum);)
        continue;
    return sum;
}

static double energy(void *self, const double *x) { return evaluate(self, x, NULL, 1); }

#ifdef HAZARD_NO_GRADIENT
#define GRADIENT NULL
#else
#define GRADIENT gradient
static double gradient(void *self, const double *x, double *g) { return evaluate(self, x, g, 1); }
#endif

static void initial(void *self, clm_rng *rng, double *x)
{
    const hazard *h = self;
    for (size_t j = 0; j < h->n; j++)
        x[j] = (10 * clm_uniform(rng) - 5) * (j == 0 ? h->unit : 1);
}

static void evaluate_lanes(void *self, const clm_block *block)
{
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        if (block->active >> lane & 1)
            block->energy[lane] =
                evaluate(self, block->x + lane, block->gradient + lane, CLM_LANES);
        else
            check_point(self, block->x + lane, CLM_LANES);
}

static const void *extension(void *self, const char *name)
{
    static const clm_lanes lanes = {evaluate_lanes, 0};
    return ((hazard *)self)->lanes && strcmp(name, CLM_EXT_LANES) == 0 ? &lanes : NULL;
}

CLM_PLUGIN(.name = "hazard", .dimension = dimension, .energy = energy, .gradient = GRADIENT,
           .initial = initial, .options = options, .create = create, .destroy = destroy,
           .extension = extension);
