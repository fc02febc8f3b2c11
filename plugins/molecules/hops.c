#include "hops.h"

#include "chance.h"
#include "droplet.h"
#include "likeness.h"
#include "rebuild.h"
#include "reshape.h"
#include "skeleton.h"

#include <string.h>

/* In spacings: a centre that has moved less has stayed. */
static const double STAYED = 0.25;
enum { TURN_TRIES = 12, MOST_NEIGHBOURS = 14 };

/* Kicks without gain for each molecule; the temperature, as a share of a dimer's binding; and the
 * effort for each molecule. */
static const double PATIENCE = 20, WARMTH = 0.11, EFFORT = 0.5;
/* The chances that a kick only changes the network, or only turns molecules. */
static const double NETWORK_CHANCE = 0.05, TURN_CHANCE = 0.05;
/* Otherwise it moves centres: it exchanges unlike molecules, regrows a part, or does one of these.
 */
static const double EXCHANGE_CHANCE = 0.2, REBUILD_CHANCE = 0.3, SKELETON_CHANCE = 0.95;
static const double STIR_CHANCE = 0.3, TRANSPLANT_CHANCE = 0.3, TWIST_CHANCE = 0.2, SHAKE = 0.25;
/* The chance that the network is then laid anew, and not just the moved molecules turned. */
static const double RELAY_CHANCE = 0.95;
/* The network's noise: for a kick of its own, and otherwise. */
static const double KICK_NOISE = 0.05, USUAL_NOISE = 0.01;

clm_walk droplet_walk(const assembly *a)
{
    return (clm_walk){PATIENCE * (double)a->count, WARMTH * a->binding,
                      fmax(1, EFFORT * (double)a->count)};
}

static void turn_at_random(const assembly *a, clm_rng *rng, size_t i, double *x)
{
    double q[4], squares = 0;
    for (size_t k = 0; k < 4; k++) {
        q[k] = clm_normal(rng);
        squares += q[k] * q[k];
    }
    for (size_t k = 0; k < 4; k++)
        q[k] /= sqrt(squares);
    set_turn(a, i, q, x);
}

/* Gives molecule i the best of a few random orientations, as its neighbours see it. */
static void turn_to_suit(const assembly *a, clm_rng *rng, size_t i, double *x)
{
    const molecule *m = &a->molecules[i];
    if (!m->turn)
        return;
    const double reach = 1.4 * a->spacing + m->lever / 2;
    const species *kinds[MOST_NEIGHBOURS];
    vector around[MOST_NEIGHBOURS][MAX_SITES], own[MAX_SITES];
    size_t count = 0;
    for (size_t j = 0; j < a->count && count < MOST_NEIGHBOURS; j++)
        if (j != i && norm(less(vector_at(x + 3 * i), vector_at(x + 3 * j))) < reach) {
            kinds[count] = a->molecules[j].species;
            place_sites(a, x, j, around[count++]);
        }
    double best[4], lowest = INFINITY;
    for (int try = 0; try < TURN_TRIES; try++) {
        turn_at_random(a, rng, i, x);
        place_sites(a, x, i, own);
        double energy = 0;
        for (size_t k = 0; k < count; k++)
            energy += molecule_pair(a, m->species, own, kinds[k], around[k], NULL);
        if (try == 0 || energy < lowest) {
            lowest = energy;
            memcpy(best, x + m->turn, sizeof best);
        }
    }
    memcpy(x + m->turn, best, sizeof best);
}

static bool stayed(const assembly *a, const double *one, const double *other)
{
    return norm(less(vector_at(one), vector_at(other))) < STAYED * a->spacing;
}

/* After a move that gives the centres in a new order: each molecule takes back its old place if
 * that is still there, and the others take the rest. */
static void match_centres(droplet *d, const double *before, double *x)
{
    const assembly *a = d->assembly;
    memcpy(d->centres, x, 3 * a->count * sizeof *x);
    memset(d->taken, 0, a->count);
    memset(d->placed, 0, a->count);
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = 0; i < a->count; i++)
            for (size_t k = 0; k < a->count && !d->placed[i]; k++)
                if (!d->taken[k] && (pass || stayed(a, before + 3 * i, d->centres + 3 * k))) {
                    d->taken[k] = d->placed[i] = true;
                    memcpy(x + 3 * i, d->centres + 3 * k, 3 * sizeof *x);
                }
}

static void turn_those_moved(droplet *d, clm_rng *rng, const double *before, double *x)
{
    const assembly *a = d->assembly;
    if (d->network && a->mixture.count == 1 && happens(rng, RELAY_CHANCE) &&
        network_search(d->network, rng, USUAL_NOISE, x))
        return;
    for (size_t i = 0; i < a->count; i++)
        if (!before || !stayed(a, before + 3 * i, x + 3 * i))
            turn_to_suit(a, rng, i, x);
}

/* Descents let the quaternions grow, which would make them ever softer. */
static void restore_levers(const assembly *a, double *x)
{
    for (size_t i = 0; i < a->count; i++) {
        const double *q = x + a->molecules[i].turn;
        const double length = hypot(q[0], norm(vector_at(q + 1)));
        if (isnormal(length))
            set_turn(a, i, (double[]){q[0] / length, q[1] / length, q[2] / length, q[3] / length},
                     x);
        else
            set_turn(a, i, (double[]){1, 0, 0, 0}, x);
    }
}

size_t droplet_improve(void *self, clm_rng *rng, const double *x, size_t room, double *points)
{
    droplet *d = self;
    if (room == 0)
        return 0;
    memcpy(points, x, d->assembly->dimension * sizeof *x);
    restore_levers(d->assembly, points);
    if (d->network)
        return network_search(d->network, rng, USUAL_NOISE, points);
    if (!improve_surface(&d->workshop, rng, x, 1, points))
        return 0;
    match_centres(d, x, points);
    turn_those_moved(d, rng, x, points);
    return 1;
}

/* A molecule and some of its neighbours. */
static void turn_some(const assembly *a, clm_rng *rng, double *x)
{
    const size_t first = below(rng, a->count);
    const double share = clm_uniform(rng);
    for (size_t i = 0; i < a->count; i++)
        if (i == first ||
            (norm(less(vector_at(x + 3 * i), vector_at(x + 3 * first))) < 1.4 * a->spacing &&
             happens(rng, share)))
            turn_at_random(a, rng, i, x);
}

static void exchange_two(const assembly *a, clm_rng *rng, double *x)
{
    const size_t i = below(rng, a->count);
    size_t j = below(rng, a->count);
    for (size_t step = 0; step < a->count && a->molecules[i].species == a->molecules[j].species;
         step++)
        j = (j + 1) % a->count;
    const vector first = vector_at(x + 3 * i);
    vector_put(vector_at(x + 3 * j), x + 3 * i);
    vector_put(first, x + 3 * j);
}

static void move_centres(droplet *d, clm_rng *rng, double *x)
{
    workshop *w = &d->workshop;
    if (d->assembly->mixture.count > 1 && happens(rng, EXCHANGE_CHANCE)) {
        exchange_two(d->assembly, rng, x);
        return;
    }
    if (!d->network && happens(rng, REBUILD_CHANCE) && rebuild_from_core(w, rng, true, x)) {
        match_centres(d, d->point, x);
        return;
    }
    if (d->network && happens(rng, SKELETON_CHANCE)) {
        regrow_skeleton(w, rng, x);
        return;
    }
    const double u = clm_uniform(rng);
    if (u < STIR_CHANCE)
        stir(w, rng, x);
    else if (u < STIR_CHANCE + TRANSPLANT_CHANCE)
        transplant(w, rng, x);
    else if (u < STIR_CHANCE + TRANSPLANT_CHANCE + TWIST_CHANCE)
        twist(w, rng, x);
    else
        shake(w, rng, SHAKE, x);
    ease(w, x);
}

void droplet_kick(void *self, clm_rng *rng, double *x)
{
    droplet *d = self;
    const assembly *a = d->assembly;
    restore_levers(a, x);
    if (d->network && happens(rng, NETWORK_CHANCE) &&
        network_search(d->network, rng, KICK_NOISE, x))
        return;
    if (happens(rng, TURN_CHANCE)) {
        turn_some(a, rng, x);
        return;
    }
    memcpy(d->point, x, a->dimension * sizeof *x);
    move_centres(d, rng, x);
    turn_those_moved(d, rng, d->point, x);
}

int droplet_begin(void *self, clm_rng *rng, double *x)
{
    droplet *d = self;
    if (droplet_valid(self, x))
        return 1;
    restore_levers(d->assembly, x);
    if (d->network || happens(rng, 0.5) || !build_from_seed(&d->workshop, rng, x))
        scatter(&d->workshop, rng, x);
    for (size_t k = 0; d->assembly->mixture.count > 1 && k < d->assembly->count; k++)
        exchange_two(d->assembly, rng, x);
    turn_those_moved(d, rng, NULL, x);
    return 1;
}
