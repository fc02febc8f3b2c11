/* A prior that always draws start, start + 1, start + 2, ... */
#include <clm/plugin.h>

static const clm_option options[] = {{"start", CLM_REAL, "0", -10, 10, "The first value", NULL},
                                     {0}};

static void *create(const clm_setup *setup, size_t n)
{
    (void)n;
    return (void *)&setup->option(setup, "start")->number;
}

static void draw(void *self, clm_rng *rng, size_t n, double *x)
{
    (void)rng;
    for (size_t j = 0; j < n; j++)
        x[j] = *(const double *)self + (double)j;
}

CLM_PRIOR(.name = "step", .draw = draw, .options = options, .create = create, .flags = CLM_SERIAL);
