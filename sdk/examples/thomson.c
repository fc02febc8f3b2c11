/* The Thomson problem: equal charges on the unit sphere. SPDX-License-Identifier: MIT
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags clm-plugin) thomson.c -o thomson.so -lm
 *     clmhost --plugin thomson.so --set problem.charges=32
 *
 * It shows how to meet a constraint by a change of variables. Each charge is a free vector r, and
 * sits at r / |r|. A term (|r| - 1)^2, which is 0 at every minimum, fixes the length that is left.
 */
#include <clm/plugin.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct sphere {
    size_t charges;
    double unit[][3]; /* scratch */
} sphere;

static const clm_option options[] = {
    {"charges", CLM_INTEGER, "12", 2, 10000, .help = "The number of charges"},
    {0},
};

static void *create(const clm_setup *setup)
{
    const size_t charges = (size_t)clm_integer(setup, "charges");
    sphere *self = malloc(sizeof *self + charges * sizeof *self->unit);
    if (!self)
        return setup->fail(setup, NULL, "out of memory");
    self->charges = charges;
    return self;
}

static size_t dimension(void *self) { return 3 * ((sphere *)self)->charges; }

static double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Fills s->unit, and returns the term that fixes the lengths. */
static double project(sphere *s, const double *x)
{
    double sum = 0;
    for (size_t i = 0; i < s->charges; i++) {
        const double length = sqrt(dot(x + 3 * i, x + 3 * i));
        for (size_t k = 0; k < 3; k++)
            s->unit[i][k] = x[3 * i + k] / length;
        sum += (length - 1) * (length - 1);
    }
    return sum;
}

/* The sum of 1 / distance. Unless g is NULL, adds its gradient by the unit vectors to g. */
static double repulsion(const sphere *s, double *g)
{
    double sum = 0;
    for (size_t i = 1; i < s->charges; i++) {
        const double *a = s->unit[i];
        for (size_t j = 0; j < i; j++) {
            const double *b = s->unit[j];
            const double apart[3] = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
            const double inverse = 1 / sqrt(dot(apart, apart));
            sum += inverse;
            for (size_t k = 0; g && k < 3; k++) {
                const double push = inverse * inverse * inverse * apart[k];
                g[3 * i + k] -= push;
                g[3 * j + k] += push;
            }
        }
    }
    return sum;
}

static double energy(void *self, const double *x)
{
    const double lengths = project(self, x);
    return lengths + repulsion(self, NULL);
}

static double gradient(void *self, const double *x, double *g)
{
    sphere *s = self;
    memset(g, 0, 3 * s->charges * sizeof *g);
    const double lengths = project(s, x);
    const double sum = lengths + repulsion(s, g);

    /* The chain rule: only the part along the sphere acts on r. */
    for (size_t i = 0; i < s->charges; i++) {
        const double *unit = s->unit[i];
        const double length = dot(x + 3 * i, unit);
        const double outward = dot(g + 3 * i, unit);
        for (size_t k = 0; k < 3; k++)
            g[3 * i + k] = (g[3 * i + k] - outward * unit[k]) / length + 2 * (length - 1) * unit[k];
    }
    return sum;
}

/* Uniform on the sphere. */
static void initial(void *self, clm_rng *rng, double *x)
{
    sphere *s = self;
    for (size_t i = 0; i < 3 * s->charges; i++)
        x[i] = clm_normal(rng);
    project(s, x);
    memcpy(x, s->unit, s->charges * sizeof *s->unit);
}

/* The sum of all distances, which no rotation, reflection or renumbering changes. */
static double fingerprint(sphere *s, const double *x)
{
    project(s, x);
    double sum = 0;
    for (size_t i = 1; i < s->charges; i++)
        for (size_t j = 0; j < i; j++)
            sum += sqrt(2 - 2 * dot(s->unit[i], s->unit[j]));
    return sum;
}

/* Keeps turned copies of one arrangement out of the table of minima. */
static int same(void *self, const double *a, const double *b)
{
    const double first = fingerprint(self, a);
    return fabs(fingerprint(self, b) - first) < 1e-6 * first;
}

static const void *extension(void *self, const char *name)
{
    static const clm_identity identity = {.same = same};
    return strcmp(name, CLM_EXT_IDENTITY) == 0 ? &identity : NULL;
}

CLM_PLUGIN(.name = "thomson", .description = "Equal charges on the unit sphere", .options = options,
           .create = create, .destroy = free, .dimension = dimension, .energy = energy,
           .gradient = gradient, .initial = initial, .extension = extension);
