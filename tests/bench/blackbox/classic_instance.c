#include "classic_instance.h"

#include "classic_plane.h"
#include "classic_space.h"

#include <math.h>

/* Of the way from each side of the box to the optimum. */
#define DEEPEST_CUT 0.3
/* Of the box. */
#define LARGEST_SHIFT 0.25

const classic_function *classic_at(size_t index)
{
    const classic_function *const lists[] = {classic_plane, classic_space};
    for (size_t k = 0; k < 2; k++)
        for (const classic_function *function = lists[k]; function->name; function++)
            if (index-- == 0)
                return function;
    return NULL;
}

static interval cut(interval usual, double optimum, clm_rng *rng)
{
    for (;;) {
        const double lower = usual.lower + DEEPEST_CUT * clm_uniform(rng) * (optimum - usual.lower);
        const double upper = usual.upper - DEEPEST_CUT * clm_uniform(rng) * (usual.upper - optimum);
        if (fabs(optimum - (lower + upper) / 2) > CLASSIC_OFF_CENTRE * (upper - lower))
            return (interval){lower, upper};
    }
}

classic_instance classic_draw(const classic_function *function, clm_rng *rng)
{
    classic_instance instance = {.function = function};
    for (size_t i = 0; i < function->n; i++) {
        const interval *usual = function->box;
        const interval side =
            cut(usual[usual[i].lower < usual[i].upper ? i : 0], function->optimum[i], rng);
        const double shift = LARGEST_SHIFT * (2 * clm_uniform(rng) - 1) * (side.upper - side.lower);
        instance.shift[i] = shift;
        instance.box[i] = (interval){side.lower + shift, side.upper + shift};
    }
    return instance;
}

double classic_value(const classic_instance *instance, const double *x)
{
    const classic_function *function = instance->function;
    double z[CLASSIC_MAX_VARIABLES] = {0};
    for (size_t i = 0; i < function->n; i++)
        z[i] = x[i] - instance->shift[i];
    if (function->line)
        return function->line(z[0]);
    return function->plane ? function->plane(z[0], z[1]) : function->space(z);
}
