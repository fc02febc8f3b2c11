/* Functions whose minimum is 0, in other units: the energy is offset + factor f((x - centre) /
 * unit). Each f has its minimum at the origin and features of about the size 1. The plugin's own
 * prior is the guess of someone who knows nothing: about 1 in every variable. */
#include <clm/plugin.h>

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_VARIABLES = 32 };

/* Complex, so that a tiny imaginary step gives the exact gradient (Squire and Trapp, 1998). */
typedef double complex number;
typedef number function(size_t n, const number *z);

static number square(number a) { return a * a; }

static number squares(size_t n, const number *z)
{
    number sum = 0;
    for (size_t j = 0; j < n; j++)
        sum += square(z[j]);
    return sum;
}

static number tilted(size_t n, const number *z)
{
    number sum = 0, partial = 0;
    for (size_t j = 0; j < n; j++)
        sum += square(partial += z[j]);
    return sum;
}

static number quartic(size_t n, const number *z) { return square(tilted(n, z)); }

static number rosenbrock(size_t n, const number *z)
{
    number sum = square(z[n - 1]);
    for (size_t j = 0; j + 1 < n; j++)
        sum += 100 * square(z[j + 1] - z[j] * (z[j] + 2)) + square(z[j]);
    return sum;
}

static number cone(size_t n, const number *z) { return csqrt(1 + tilted(n, z)) - 1; }

static number cliff(size_t n, const number *z)
{
    number sum = 0;
    for (size_t j = 0; j < n; j++)
        sum += cexp(z[j]) - z[j] - 1;
    return sum;
}

static number well(size_t n, const number *z) { return 1 - cexp(-squares(n, z) / 2); }

static number rastrigin(size_t n, const number *z)
{
    number sum = squares(n, z);
    for (size_t j = 0; j < n; j++)
        sum += 10 - 10 * ccos(2 * M_PI * z[j]);
    return sum;
}

/* Each variable has a higher well near 2.8. */
static number double_wells(size_t n, const number *z)
{
    number sum = 0;
    for (size_t j = 0; j < n; j++)
        sum += square(z[j]) * (square(z[j] - 3) + 0.5);
    return sum;
}

/* A fit of a exp(-k t) + c to exact data, with all three at 1 + z. */
static number decay(size_t n, const number *z)
{
    number sum = 0;
    for (int t = 0; t < 12; t++)
        sum += square((1 + z[0]) * cexp(-(1 + z[1 % n]) * t / 3) + z[2 % n] - exp(-t / 3.0));
    return sum;
}

static number magnitude(number a) { return creal(a) < 0 ? -a : a; }

static number kink(size_t n, const number *z)
{
    number sum = 0;
    for (size_t j = 0; j < n; j++)
        sum += magnitude(z[j]) + square(z[j] + z[(j + 1) % n]);
    return sum;
}

#define FUNCTIONS "bowl|tilted|quartic|rosenbrock|cone|cliff|well|rastrigin|double_wells|decay|kink"
static function *const functions[] = {squares, tilted,    quartic,      rosenbrock, cone, cliff,
                                      well,    rastrigin, double_wells, decay,      kink};

typedef struct disguise {
    function *f;
    const clm_value *unit, *centre;
    double factor, offset;
} disguise;

static const clm_option options[] = {
    {"function", CLM_CHOICE, "bowl", .help = "f", .choices = FUNCTIONS},
    {"unit", CLM_REALS, "1", .help = "of each variable"},
    {"centre", CLM_REALS, "0", .help = "of each variable"},
    {"factor", CLM_REAL, "1", .help = "of the energy"},
    {"offset", CLM_REAL, "0", .help = "of the energy"},
    {0}};

static void *create(const clm_setup *setup)
{
    const disguise d = {functions[clm_integer(setup, "function")], setup->option(setup, "unit"),
                        setup->option(setup, "centre"), clm_real(setup, "factor"),
                        clm_real(setup, "offset")};
    if (d.unit->count != d.centre->count || d.unit->count > MOST_VARIABLES)
        return setup->fail(setup, "unit", "give as many units as centres, up to %d",
                           MOST_VARIABLES);
    disguise *self = malloc(sizeof *self);
    if (self)
        *self = d;
    return self;
}

static size_t dimension(void *self) { return ((const disguise *)self)->unit->count; }

static void unmask(const disguise *d, const double *x, number *z)
{
    for (size_t j = 0; j < d->unit->count; j++)
        z[j] = (x[j] - d->centre->numbers[j]) / d->unit->numbers[j];
}

static double energy(void *self, const double *x)
{
    const disguise *d = self;
    number z[MOST_VARIABLES];
    unmask(d, x, z);
    return d->offset + d->factor * creal(d->f(d->unit->count, z));
}

#ifdef DISGUISE_NO_GRADIENT
#define GRADIENT NULL
#else
#define GRADIENT gradient
static double gradient(void *self, const double *x, double *g)
{
    const double step = 1e-100;
    const disguise *d = self;
    number z[MOST_VARIABLES];
    unmask(d, x, z);
    for (size_t j = 0; j < d->unit->count; j++) {
        z[j] += step * I;
        g[j] = d->factor * (cimag(d->f(d->unit->count, z)) / step) / d->unit->numbers[j];
        z[j] = creal(z[j]);
    }
    return energy(self, x);
}
#endif

static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t j = 0; j < dimension(self); j++)
        x[j] = 1 + clm_normal(rng);
}

CLM_PLUGIN(.name = "disguise", .options = options, .create = create, .destroy = free,
           .dimension = dimension, .energy = energy, .gradient = GRADIENT, .initial = initial);
