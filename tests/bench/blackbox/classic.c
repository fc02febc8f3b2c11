/* classic.so: small test functions of the literature, with no gradient. */
#include "classic_instance.h"

#include <stdlib.h>
#include <string.h>

static const clm_option options[] = {
    {"function", CLM_TEXT, "branin", .help = "The function, as classic_list names it"},
    {"instance", CLM_INTEGER, "1", 0, 1e9, .help = "The seed of the box's cut and shift"},
    {0},
};

static void *create(const clm_setup *setup)
{
    const char *name = clm_text(setup, "function");
    size_t index = 0;
    while (classic_at(index) && strcmp(classic_at(index)->name, name) != 0)
        index++;
    if (!classic_at(index))
        return setup->fail(setup, "function", "there is no function \"%s\"", name);
    classic_instance *self = malloc(sizeof *self);
    if (!self)
        return setup->fail(setup, NULL, "out of memory");
    const uint64_t seed = (uint64_t)clm_integer(setup, "instance") + ((uint64_t)index << 32);
    *self = classic_draw(classic_at(index), setup->random(setup, seed));
    return self;
}

static size_t dimension(void *self) { return ((classic_instance *)self)->function->n; }

static double energy(void *self, const double *x) { return classic_value(self, x); }

static void initial(void *self, clm_rng *rng, double *x)
{
    const interval *box = ((classic_instance *)self)->box;
    for (size_t i = 0; i < dimension(self); i++)
        x[i] = box[i].lower + clm_uniform(rng) * (box[i].upper - box[i].lower);
}

static void fill_bounds(void *self, double *lower, double *upper)
{
    const interval *box = ((classic_instance *)self)->box;
    for (size_t i = 0; i < dimension(self); i++) {
        lower[i] = box[i].lower;
        upper[i] = box[i].upper;
    }
}

static const void *extension(void *self, const char *name)
{
    static const clm_bounds bounds = {fill_bounds};
    (void)self;
    return strcmp(name, CLM_EXT_BOUNDS) == 0 ? &bounds : NULL;
}

CLM_PLUGIN(.name = "classic", .description = "Classic test functions, with no gradient",
           .options = options, .create = create, .destroy = free, .dimension = dimension,
           .energy = energy, .initial = initial, .extension = extension);
