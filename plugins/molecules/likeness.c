#include "likeness.h"

#include "droplet.h"
#include "signature.h"

/* In the widest sigma: a molecule with no site this near to another's has left. */
static const float EVAPORATED = 1.7F;
/* In their sigma. Even ions of opposite charge keep farther apart. */
static const double OVERLAPPING = 0.55;

int droplet_same(void *self, const double *a, const double *b)
{
    const droplet *d = self;
    place_atoms(d->assembly, a, d->atoms[0]);
    place_atoms(d->assembly, b, d->atoms[1]);
    /* Molecules turn softly, and so are converged less well than atoms. */
    const double looseness = 5;
    return same_atoms(&d->assembly->roster, looseness * d->assembly->spacing, d->atoms[0],
                      d->atoms[1], d->signatures);
}

/* Puts the sites on the surface, and says whether all keep clear of other molecules' sites. */
static bool lay_sites(droplet *d, const double *x, bool charges)
{
    const assembly *a = d->assembly;
    const site_list *l = charges ? &d->lists.charged : &d->lists.repelling;
    surface *s = &d->contacts;
    s->atoms.count = 0;
    for (size_t i = 0; i < a->count; i++) {
        const cloud earlier = s->atoms;
        const vector centre = less(vector_at(x + 3 * i), vector_at(x));
        for (size_t k = l->first[i]; k < l->first[i + 1]; k++) {
            const vector at =
                sum(centre, a->molecules[i].turn ? rotated(x + a->molecules[i].turn, l->places[k])
                                                 : l->places[k]);
            const vec3 place = {(float)at.x, (float)at.y, (float)at.z};
            const double reach = charges ? 2 * NEAREST_CHARGES : OVERLAPPING * a->widest_sigma;
            for (size_t near = s->scans->near(&earlier, place, (float)reach, s->found);
                 near-- > 0;) {
                const size_t other = s->found[near];
                const double sigma = a->mixture.geometric ? l->size[k] * l->size[other]
                                                          : l->size[k] + l->size[other];
                if (charges ||
                    sqrtf(squared_distance(place, cloud_at(&earlier, other))) < OVERLAPPING * sigma)
                    return false;
            }
            cloud_add(&s->atoms, place);
        }
    }
    return true;
}

int droplet_valid(void *self, const double *x)
{
    droplet *d = self;
    return lay_sites(d, x, true) && lay_sites(d, x, false) &&
           surface_connected(&d->contacts, EVAPORATED * (float)d->assembly->widest_sigma);
}
