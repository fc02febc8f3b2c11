/* A prior that serves any problem. SPDX-License-Identifier: MIT
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags clm-plugin) cauchy.c -o cauchy.so -lm
 *     clmhost --plugin styblinski.so --set prior.kind=cauchy.so --set prior.width=3
 *
 * The Cauchy distribution: half the draws lie within `width` of `centre`, and a few very far out.
 */
#include <clm/plugin.h>

#include <math.h>
#include <stdlib.h>

#define PI 3.141592653589793

typedef struct cauchy {
    const clm_value *centre; /* the host keeps it until `destroy` */
    double width;
} cauchy;

static const clm_option options[] = {
    {"centre", CLM_REALS, "0", .help = "The median: one number, or one for each variable"},
    {"width", CLM_REAL, "1", 0, 1e100, .help = "Half the distance between the quartiles"},
    {0},
};

static void *create(const clm_setup *setup, size_t n)
{
    const clm_value *centre = setup->option(setup, "centre");
    if (centre->count != 1 && centre->count != n)
        return setup->fail(setup, "centre", "give 1 value or %zu, not %zu", n, centre->count);
    cauchy *self = malloc(sizeof *self);
    if (!self)
        return setup->fail(setup, NULL, "out of memory");
    *self = (cauchy){centre, clm_real(setup, "width")};
    return self;
}

static void draw(void *self, clm_rng *rng, size_t n, double *x)
{
    const cauchy *prior = self;
    for (size_t i = 0; i < n; i++)
        x[i] = prior->centre->numbers[i % prior->centre->count] +
               prior->width * tan(PI * (clm_uniform(rng) - 0.5));
}

CLM_PRIOR(.name = "cauchy", .description = "The Cauchy distribution", .options = options,
          .create = create, .destroy = free, .draw = draw);
