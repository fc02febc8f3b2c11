#include "moves.h"

#include "chance.h"
#include "cluster.h"
#include "identity.h"
#include "rebuild.h"
#include "reshape.h"

#include <string.h>

/* Rebuilding gains most. Twists, shakes and confined starts assume nothing about packing, and so
 * reach what growth does not. */
static const double REBUILD_CHANCE = 0.85, CONFINED_CHANCE = 0.05;
/* Before those, the chance that a kick only rearranges the surface. Growth serves a disordered
 * cluster less well. */
static const double REARRANGE_CHANCE = 0.2, DISORDERED_REARRANGE_CHANCE = 0.5;
/* In bonds: how far a shake moves each coordinate. */
static const double SHAKE = 0.37;
/* In a mixture: the chances that an improvement and a kick change only the ordering. */
static const double EXCHANGE_CHANCE = 0.5, REORDER_CHANCE = 0.3;

/* Where minima may be disordered, this share of the kicks is small: a stir, a transplant or a
 * gentle shake. Walks are then longer and warm, with the temperature in bond energies. */
static const double SMALL_CHANCE = 0.5, STIR_CHANCE = 0.4, TRANSPLANT_CHANCE = 0.4, GENTLE = 0.3;
static const double LEAST_PATIENCE = 150, WARMTH = 0.3;
/* The search is longer too. It grows with the atoms up to this effort, until calls become dear. */
static const double LEAST_EFFORT = 3, MOST_EFFORT = 10, ATOMS_PER_EFFORT = 3, DEAR_ATOMS = 100;
/* A Morse potential is that soft below this rho. */
static const double SOFT_RHO = 4.5;

/* Like atoms with a stiff pair potential pack in an orderly way, which growth finds at once. */
static bool may_be_disordered(const material *m)
{
    const potential *p = &m->potential;
    return p->family != FAMILY_PAIRS || m->roster.kinds > 1 || m->roster.fixed ||
           (p->law.form == PAIR_MORSE && p->law.rho < SOFT_RHO);
}

clm_walk cluster_walk(const material *m)
{
    if (!may_be_disordered(m))
        return (clm_walk){0};
    const double atoms = (double)m->roster.moving;
    const double effort = fmin(atoms / ATOMS_PER_EFFORT, MOST_EFFORT * fmin(1, DEAR_ATOMS / atoms));
    return (clm_walk){fmax(LEAST_PATIENCE, atoms), WARMTH * m->bond.energy,
                      fmax(LEAST_EFFORT, effort)};
}

size_t cluster_improve(void *self, clm_rng *rng, const double *x, size_t room, double *points)
{
    cluster *c = self;
    if (c->ordering && room > 0 && happens(rng, EXCHANGE_CHANCE)) {
        memcpy(points, x, 3 * c->atoms * sizeof *x);
        ordering_improve(c->ordering, rng, points);
        return 1;
    }
    const size_t count = improve_surface(&c->workshop, rng, x, room, points);
    for (size_t k = 0; c->ordering && k < count; k++)
        ordering_inherit(c->ordering, rng, x, points + 3 * c->atoms * k);
    return count;
}

static bool repack(cluster *c, clm_rng *rng, bool disordered, double *x)
{
    workshop *w = &c->workshop;
    memcpy(c->point, x, 3 * c->atoms * sizeof *x);
    if (!(happens(rng, disordered ? DISORDERED_REARRANGE_CHANCE : REARRANGE_CHANCE) &&
          rearrange(w, rng, x)) &&
        !(happens(rng, REBUILD_CHANCE) && rebuild_from_core(w, rng, disordered, x)))
        return false;
    if (c->ordering)
        ordering_inherit(c->ordering, rng, c->point, x);
    return true;
}

static void nudge(workshop *w, clm_rng *rng, double *x)
{
    const double u = clm_uniform(rng);
    if (u < STIR_CHANCE)
        stir(w, rng, x);
    else if (u < STIR_CHANCE + TRANSPLANT_CHANCE)
        transplant(w, rng, x);
    else
        shake(w, rng, GENTLE, x);
}

void cluster_kick(void *self, clm_rng *rng, double *x)
{
    cluster *c = self;
    workshop *w = &c->workshop;
    const bool disordered = may_be_disordered(c->material);
    if (c->ordering && happens(rng, REORDER_CHANCE)) {
        ordering_kick(c->ordering, rng, x);
        return;
    }
    if (disordered && happens(rng, SMALL_CHANCE))
        nudge(w, rng, x);
    else if (repack(c, rng, disordered, x))
        return;
    else if (happens(rng, 0.5))
        twist(w, rng, x);
    else
        shake(w, rng, SHAKE, x);
    if (disordered)
        ease(w, x);
}

int cluster_begin(void *self, clm_rng *rng, double *x)
{
    cluster *c = self;
    const material *m = c->material;
    if (cluster_valid(self, x))
        return 1;
    const bool grown = !happens(rng, CONFINED_CHANCE) && build_from_seed(&c->workshop, rng, x);
    /* Only a pair potential with nothing in its way unfolds well from the compressed prior. */
    if (!grown && (m->potential.family != FAMILY_PAIRS || m->roster.fixed))
        scatter(&c->workshop, rng, x);
    if (grown && c->ordering)
        ordering_inherit(c->ordering, rng, NULL, x);
    return grown;
}
