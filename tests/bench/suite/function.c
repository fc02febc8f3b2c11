#include "function.h"

#include <clm/simd.h>
#include <math.h>
#include <stdlib.h>

void landscape_waves(const landscape *l, const double *z, double radians)
{
    l->kernels->waves(l->n, z, radians / (2 * M_PI), l->sine, l->cosine);
}

const test_function *function_named(const char *name)
{
    const test_function *const lists[] = {funnel_functions, valley_functions, deceptive_functions};
    for (size_t k = 0; k < 3; k++)
        for (const test_function *function = lists[k]; function->name; function++)
            if (strcmp(function->name, name) == 0)
                return function;
    return NULL;
}

instance *instance_create(const test_function *function, size_t n, bool rotate, clm_rng *rng,
                          clm_cpu cpu)
{
    instance *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->function = function;
    landscape *l = &self->landscape;
    *l = (landscape){.kernels = CLM_FOR_CPU(suite_kernels, cpu),
                     .n = n,
                     .sine = calloc(n, sizeof(double)),
                     .cosine = calloc(n, sizeof(double)),
                     .spare = calloc(n, sizeof(double))};
    const double reach = function->reach * function->half_width;
    if (l->sine && l->cosine && l->spare &&
        frame_create(&self->frame, n, function->anchor, reach, rotate, rng, l->kernels) &&
        (!function->prepare || function->prepare(l, &self->frame, rng)))
        return self;
    instance_destroy(self);
    return NULL;
}

void instance_destroy(instance *self)
{
    frame_destroy(&self->frame);
    free(self->landscape.sine);
    free(self->landscape.cosine);
    free(self->landscape.spare);
    free(self->landscape.data);
    free(self);
}

double instance_value(instance *self, const double *x, double *g)
{
    if (g)
        memset(g, 0, self->landscape.n * sizeof *g);
    const double value = self->function->value(&self->landscape, frame_enter(&self->frame, x), g);
    if (g)
        frame_leave(&self->frame, g);
    return value;
}
