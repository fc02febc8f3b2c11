#include "strategy/fitting.h"

bool take_fit(const context *c, marquardt *m, size_t lane, descent_end *end)
{
    if (!marquardt_take(m, lane, end, c->x))
        return false;
    const clm_identity *identity = c->world->problem->identity;
    if (end->outcome != DESCENT_INVALID && identity && identity->valid &&
        !identity->valid(context_self(c), c->x))
        *end = (descent_end){.outcome = DESCENT_INVALID, .energy = INFINITY};
    return true;
}

void enter_fit(const context *c, marquardt *m, size_t lane, uint64_t lineage,
               const descent_end *end)
{
    if (end->outcome != DESCENT_CONVERGED || end->energy - end->accuracy > c->world->threshold)
        return;
    marquardt_widths(m, lane, c->width);
    const bool evidence = end->fell || end->ground == GROUND_BOWL;
    c->minima->enter(c, &(landmark){{end->energy, end->accuracy},
                                    c->x,
                                    evidence ? lineage : NO_LINEAGE,
                                    c->width,
                                    end->ground});
}
