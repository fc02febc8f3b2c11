#include "assembly.h"

#include <string.h>

/* The lever, as a multiple of the root mean square distance of the sites from the centre. */
static const double LEVER = 2.5;
/* A pair is sized up in so many orientations, at so many distances. */
enum { ORIENTATIONS = 150, DISTANCES = 40 };

static const double UNTURNED[4] = {1, 0, 0, 0};

static void place_species(const species *s, vector centre, const double q[4], vector *places)
{
    for (size_t k = 0; k < s->site_count; k++)
        places[k] = sum(centre, rotated(q, s->sites[k].place));
}

void place_sites(const assembly *a, const double *x, size_t i, vector *places)
{
    const molecule *m = &a->molecules[i];
    place_species(m->species, vector_at(x + 3 * i), m->turn ? x + m->turn : UNTURNED, places);
}

void place_atoms(const assembly *a, const double *x, double *places)
{
    for (size_t i = 0; i < a->count; i++) {
        const species *s = a->molecules[i].species;
        vector at[MAX_SITES];
        place_sites(a, x, i, at);
        for (size_t k = 0; k < s->site_count; k++)
            if (s->sites[k].element) {
                vector_put(at[k], places);
                places += 3;
            }
    }
}

void set_turn(const assembly *a, size_t i, const double q[4], double *x)
{
    for (size_t k = 0; k < 4 && a->molecules[i].turn; k++)
        x[a->molecules[i].turn + k] = a->molecules[i].lever * q[k];
}

/* `slope` gets (dE/dr) / r. */
static inline double site_pair(const site *s, const site *t, bool geometric, double r2,
                               double *slope)
{
    double energy = *slope = 0;
    if (s->charge * t->charge != 0) {
        const double least = NEAREST_CHARGES * NEAREST_CHARGES;
        energy = COULOMB * s->charge * t->charge / sqrt(r2 < least ? least : r2);
        *slope = r2 < least ? 0 : -energy / r2;
    }
    if (s->epsilon * t->epsilon > 0) {
        const double mean = (s->sigma + t->sigma) / 2, depth = sqrt(s->epsilon * t->epsilon);
        const double square = (geometric ? s->sigma * t->sigma : mean * mean) / r2;
        const double power = square * square * square;
        energy += 4 * depth * power * (power - 1);
        *slope -= 48 * depth * power * (power - 0.5) / r2;
    }
    return energy;
}

double molecule_pair(const assembly *a, const species *one, const vector *at_one,
                     const species *other, const vector *at_other, vector *forces)
{
    double energy = 0, slope;
    for (size_t k = 0; k < one->site_count; k++)
        for (size_t l = 0; l < other->site_count; l++) {
            const vector d = less(at_one[k], at_other[l]);
            energy += site_pair(&one->sites[k], &other->sites[l], a->mixture.geometric, inner(d, d),
                                &slope);
            if (forces)
                forces[k] = sum(forces[k], scaled(slope, d));
        }
    return energy;
}

double assembly_energy(const assembly *a, const double *x, double *g)
{
    double energy = 0;
    for (size_t i = 0; i < a->count; i++) {
        const molecule *m = &a->molecules[i];
        vector own[MAX_SITES], others[MAX_SITES], forces[MAX_SITES] = {{0}}, total = {0},
                                                  torque = {0};
        place_sites(a, x, i, own);
        for (size_t j = 0; j < a->count; j++)
            if (j != i) {
                place_sites(a, x, j, others);
                energy +=
                    molecule_pair(a, m->species, own, a->molecules[j].species, others, forces) / 2;
            }
        for (size_t k = 0; k < m->species->site_count; k++) {
            total = sum(total, forces[k]);
            torque = sum(torque, outer(less(own[k], vector_at(x + 3 * i)), forces[k]));
        }
        vector_put(total, g + 3 * i);
        if (!m->turn)
            continue;
        /* The gradient by q is the product 2 (0, torque) q / |q|^2. */
        const double w = x[m->turn];
        const vector axis = vector_at(x + m->turn + 1);
        torque = scaled(2 / (w * w + inner(axis, axis)), torque);
        g[m->turn] = -inner(torque, axis);
        vector_put(sum(scaled(w, torque), outer(torque, axis)), g + m->turn + 1);
    }
    return energy;
}

static double radius_of(const species *s, bool largest)
{
    double squares = 0, most = 0;
    for (size_t k = 0; k < s->site_count; k++) {
        squares += inner(s->sites[k].place, s->sites[k].place);
        most = fmax(most, norm(s->sites[k].place));
    }
    return largest ? most : sqrt(squares / (double)s->site_count);
}

/* Rotations with no pattern among them, and no need of a random stream. */
static void some_rotation(size_t index, double q[4])
{
    for (size_t k = 0; k < 4; k++)
        q[k] = sin((double)((4 * index + k + 1) * (4 * index + k + 1)));
}

static bool charges_meet(const species *one, const vector *at_one, const species *other,
                         const vector *at_other)
{
    for (size_t k = 0; k < one->site_count; k++)
        for (size_t l = 0; l < other->site_count; l++)
            if (one->sites[k].charge * other->sites[l].charge != 0 &&
                norm(less(at_one[k], at_other[l])) < 2 * NEAREST_CHARGES)
                return true;
    return false;
}

/* Brings two molecules together until their energy rises, in many orientations. Returns the lowest
 * energy, and sets its distance. */
static double best_contact(assembly *a, const species *one, const species *other, double *distance)
{
    const double outer_limit =
        radius_of(one, true) + radius_of(other, true) + 1.3 * a->widest_sigma;
    double lowest = 0;
    *distance = outer_limit / 1.3;
    for (size_t try = 0; try < ORIENTATIONS; try++) {
        double q[4], before = INFINITY;
        vector at_one[MAX_SITES], at_other[MAX_SITES];
        some_rotation(2 * try, q);
        place_species(one, (vector){0}, q, at_one);
        some_rotation(2 * try + 1, q);
        for (size_t step = 0; step < DISTANCES; step++) {
            const double r = outer_limit * pow(0.96, (double)step);
            place_species(other, (vector){r, 0, 0}, q, at_other);
            const double energy = molecule_pair(a, one, at_one, other, at_other, NULL);
            if (energy > before)
                break;
            before = energy;
            a->collapses |= energy < lowest && charges_meet(one, at_one, other, at_other);
            *distance = energy < lowest ? r : *distance;
            lowest = fmin(lowest, energy);
        }
    }
    return lowest;
}

static void size_up(assembly *a, const double *counts)
{
    const species *kinds = a->mixture.species;
    double weight = 0;
    for (size_t i = 0; i < a->mixture.count; i++)
        for (size_t j = 0; j <= i; j++) {
            const double pairs = i == j ? counts[i] * (counts[i] - 1) / 2 : counts[i] * counts[j];
            double distance;
            if (pairs == 0)
                continue;
            const double gain = -best_contact(a, &kinds[i], &kinds[j], &distance);
            const double share = pairs * (gain > 0 ? 1 : 1e-9);
            weight += share;
            a->spacing += share / weight * (distance - a->spacing);
            a->binding += share / weight * (gain - a->binding);
        }
}

static const char *add_molecule(assembly *a, const species *s)
{
    const double lever = LEVER * radius_of(s, false);
    a->molecules[a->count++] = (molecule){s, lever > 0 ? a->dimension : 0, lever};
    a->dimension += lever > 0 ? 4 : 0;
    for (const site *at = s->sites; at < s->sites + s->site_count; at++) {
        a->widest_sigma = fmax(a->widest_sigma, at->epsilon > 0 ? at->sigma : 0);
        if (!at->element)
            continue;
        const size_t kind = roster_enrol(&a->roster, at->element->symbol);
        if (kind == MAX_KINDS || a->roster.moving == MAX_ATOMS)
            return "the limits are 8 elements and 10000 atoms";
        a->roster.kind[a->roster.moving++] = (uint8_t)kind;
    }
    return NULL;
}

const char *assembly_make(assembly *a, arena *memory, const double *counts)
{
    double total = 0;
    for (size_t kind = 0; kind < a->mixture.count; kind++) {
        if (counts[kind] != floor(counts[kind]))
            return "count must be whole numbers";
        total += counts[kind];
    }
    if (total < 2 || total > MAX_MOLECULES)
        return "a cluster has from 2 to 500 molecules";
    if (!(a->roster.kind = arena_take(memory, MAX_ATOMS, 1)))
        return "out of memory";
    a->dimension = 3 * (size_t)total;
    for (size_t kind = 0; kind < a->mixture.count; kind++)
        for (size_t k = 0; k < (size_t)counts[kind]; k++) {
            const char *fault = add_molecule(a, &a->mixture.species[kind]);
            if (fault)
                return fault;
        }
    size_up(a, counts);
    return a->binding > 0 ? NULL : "no two of these molecules attract each other";
}
