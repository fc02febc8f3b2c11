/* Circles in the unit square, with the largest sum of radii. SPDX-License-Identifier: MIT
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags clm-plugin) circles.c -o circles.so -lm
 *     clmhost --plugin circles.so --set problem.circles=26 --set stop.max_seconds=30
 *
 * It shows constraints with a Jacobian. Each circle has the variables x, y and r. Each constraint
 * is a gap that must not be negative: first four for each circle, to the walls, and then one for
 * each pair.
 */
#include <clm/plugin.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { X, Y, R, PER_CIRCLE };
enum { WALLS = 4 };

static const clm_option options[] = {
    {"circles", CLM_INTEGER, "10", 1, 200, .help = "The number of circles"},
    {0},
};

static void *create(const clm_setup *setup)
{
    size_t *self = malloc(sizeof *self);
    if (!self)
        return setup->fail(setup, NULL, "out of memory");
    *self = (size_t)clm_integer(setup, "circles");
    return self;
}

static size_t circles(void *self) { return *(size_t *)self; }

static size_t dimension(void *self) { return PER_CIRCLE * circles(self); }

/* The negative of what is maximized. */
static double energy(void *self, const double *x)
{
    double sum = 0;
    for (size_t i = 0; i < circles(self); i++)
        sum -= x[PER_CIRCLE * i + R];
    return sum;
}

static double gradient(void *self, const double *x, double *g)
{
    for (size_t j = 0; j < dimension(self); j++)
        g[j] = j % PER_CIRCLE == R ? -1 : 0;
    return energy(self, x);
}

static size_t count(void *self)
{
    return WALLS * circles(self) + circles(self) * (circles(self) - 1) / 2;
}

static void describe(void *self, size_t i, clm_constraint *constraint)
{
    constraint->lower = 0;
    constraint->upper = INFINITY;
    constraint->linear = i < WALLS * circles(self);
}

/* `rows` arrives filled with zeros. Here it may also be NULL. */
static void jacobian(void *self, const double *x, double *gaps, double *rows)
{
    const size_t n = dimension(self);
    size_t k = 0;
    for (size_t a = 0; a < n; a += PER_CIRCLE)
        for (size_t wall = 0; wall < WALLS; wall++, k++) {
            const size_t across = a + wall / 2;
            gaps[k] = (wall % 2 ? 1 - x[across] : x[across]) - x[a + R];
            if (rows) {
                rows[k * n + across] = wall % 2 ? -1 : 1;
                rows[k * n + a + R] = -1;
            }
        }
    for (size_t a = 0; a < n; a += PER_CIRCLE)
        for (size_t b = 0; b < a; b += PER_CIRCLE, k++) {
            const double dx = x[a + X] - x[b + X], dy = x[a + Y] - x[b + Y];
            const double distance = sqrt(dx * dx + dy * dy);
            gaps[k] = distance - x[a + R] - x[b + R];
            if (rows) {
                double *row = rows + k * n;
                row[a + X] = distance > 0 ? dx / distance : 1;
                row[a + Y] = distance > 0 ? dy / distance : 0;
                row[b + X] = -row[a + X];
                row[b + Y] = -row[a + Y];
                row[a + R] = row[b + R] = -1;
            }
        }
}

static void values(void *self, const double *x, double *gaps) { jacobian(self, x, gaps, NULL); }

static void fill_bounds(void *self, double *lower, double *upper)
{
    for (size_t j = 0; j < dimension(self); j++) {
        lower[j] = 0;
        upper[j] = j % PER_CIRCLE == R ? 0.5 : 1;
    }
}

/* Anywhere, and at most as large as on a square grid. A start need not be feasible. */
static void initial(void *self, clm_rng *rng, double *x)
{
    for (size_t j = 0; j < dimension(self); j++)
        x[j] = clm_uniform(rng) * (j % PER_CIRCLE == R ? 0.5 / sqrt((double)circles(self)) : 1);
}

static const void *extension(void *self, const char *name)
{
    static const clm_constraints constraints = {count, describe, values, jacobian};
    static const clm_bounds bounds = {fill_bounds};
    static const clm_sense sense = {.maximize = 1};
    if (strcmp(name, CLM_EXT_CONSTRAINTS) == 0)
        return &constraints;
    if (strcmp(name, CLM_EXT_BOUNDS) == 0)
        return &bounds;
    return strcmp(name, CLM_EXT_SENSE) == 0 ? &sense : NULL;
}

CLM_PLUGIN(.name = "circles", .description = "Circles in a square, with the largest sum of radii",
           .options = options, .create = create, .destroy = free, .dimension = dimension,
           .energy = energy, .gradient = gradient, .initial = initial, .extension = extension);
