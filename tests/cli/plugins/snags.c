/* Small problems of the kinds that users report against optimizers. With SNAGS_GRADIENT it has a
 * gradient, which only the first three support. */
#include <clm/plugin.h>
#include <math.h>
#include <stdatomic.h>
#include <stdbool.h>

static double square(double a) { return a * a; }

static double reciprocal(const double *x) { return x[0] + 1 / x[0]; }

static double banana(const double *x)
{
    return 100 * square(x[1] - square(x[0])) + square(1 - x[0]);
}

static double raised_banana(const double *x) { return 1e9 + banana(x); }

/* Growth by a quarter each year, fitted against the calendar year. Its minimum is 0. */
static double calendar(const double *x)
{
    double sum = 0;
    for (int year = 1990; year < 1996; year++)
        sum += square(exp(x[0] * year + x[1]) - 80 * pow(1.25, year - 1990));
    return sum;
}

/* Of 200 normal values with the mean 3e12 and the deviation 4e14. */
static double likelihood(const double *x)
{
    return 200 * log(x[1]) + 100 * (square(x[0] - 3e12) + square(4e14)) / square(x[1]);
}

static double stairs(const double *x)
{
    double sum = 0;
    for (int j = 0; j < 6; j++)
        sum += square(round(x[j]) - 1000 * j - 777);
    return sum;
}

static double corner(const double *x) { return fabs(x[0] - 2) + 3 * fabs(x[1] + x[0]); }

/* Two wells, at -1 and 1, whose depths differ by 0.08%. */
static double near_twins(const double *x)
{
    return 1000 + 100 * square(square(x[0]) - 1) + 0.2 * x[0] * (3 - square(x[0]));
}

/* Whole-numbered times cannot tell the frequency 0.7 from 0.7 + 2 pi k. */
static double aliased(const double *x)
{
    double sum = 0;
    for (int t = 1; t <= 12; t++)
        sum += square(sin(x[0] * t) - sin(0.7 * t) - 0.01 * cos(t * t));
    return sum;
}

/* Logistic growth by Euler's method, against its own course from (2, 0.8, 50). */
static double growth(const double *x)
{
    double model = x[0], truth = 2, sum = 0;
    for (int step = 0; step < 100; step++) {
        model += 0.1 * x[1] * model * (1 - model / x[2]);
        truth += 0.1 * 0.8 * truth * (1 - truth / 50);
        sum += square(model - truth);
    }
    return sum;
}

static double wavy(const double *x) { return sin(x[0]) + sin(10 * x[0] / 3); }

/* Minus the least distance between ten points in the plane. */
static double packing(const double *x)
{
    double least = INFINITY;
    for (int i = 0; i < 20; i += 2)
        for (int k = 0; k < i; k += 2)
            least = fmin(least, square(x[i] - x[k]) + square(x[i + 1] - x[k + 1]));
    return -sqrt(least);
}

/* The noise is between 0 and 0.01. */
static double noisy(const double *x)
{
    static _Atomic uint32_t calls;
    const uint32_t mixed = ++calls * 2654435761U;
    return square(x[0] - 2) + square(x[1] + 1) + 0.01 * ((mixed ^ mixed >> 15) % 1000) / 1000;
}

/* As a buffer that two threads share would, it gives too little whenever calls overlap. */
static double shared(const double *x)
{
    static atomic_int inside, entered;
    const int before = ++entered;
    bool alone = ++inside == 1;
    for (int spin = 0; spin < 20000 && alone; spin++)
        alone = entered == before;
    inside--;
    return square(x[0] - 2) + square(x[1] + 1) + (alone ? 5 : 4);
}

static const struct snag {
    double (*energy)(const double *x);
    size_t dimension;
} snags[] = {{reciprocal, 1}, {banana, 2},   {raised_banana, 2}, {calendar, 2}, {likelihood, 2},
             {stairs, 6},     {corner, 2},   {near_twins, 1},    {aliased, 1},  {growth, 3},
             {wavy, 1},       {packing, 20}, {noisy, 2},         {shared, 2}};

static const clm_option options[] = {
    {"snag", CLM_CHOICE, "reciprocal", .help = "the problem",
     .choices = "reciprocal|banana|raised_banana|calendar|likelihood|stairs|corner|near_twins|"
                "aliased|growth|wavy|packing|noisy|shared"},
    {0}};

static void *create(const clm_setup *setup) { return (void *)&snags[clm_integer(setup, "snag")]; }

static size_t dimension(void *self) { return ((const struct snag *)self)->dimension; }

static double energy(void *self, const double *x) { return ((const struct snag *)self)->energy(x); }

#ifdef SNAGS_GRADIENT
#define GRADIENT gradient
static double gradient(void *self, const double *x, double *g)
{
    g[0] = 1 - 1 / square(x[0]);
    if (dimension(self) == 2) {
        g[1] = 200 * (x[1] - square(x[0]));
        g[0] = 2 * (x[0] - 1) - 2 * x[0] * g[1];
    }
    return energy(self, x);
}
#else
#define GRADIENT NULL
#endif

static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t j = 0; j < dimension(self); j++)
        x[j] = 1 + clm_normal(rng);
}

CLM_PLUGIN(.name = "snags", .options = options, .create = create, .dimension = dimension,
           .energy = energy, .gradient = GRADIENT, .initial = initial);
