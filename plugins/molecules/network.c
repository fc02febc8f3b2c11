#include "network.h"

#include "chance.h"

#include <string.h>

enum { SLOTS = 5, NO_SLOT = UINT16_MAX, LONGEST_CHAIN = 16 };

/* In spacings: neighbours may share a bond up to the first, and it weakens from the second on. */
static const double REACH = 1.22, FULL_BOND = 1.05;
/* As a share of the way to a hydrogen: where its dipole lies. */
static const double DIPOLE_AT = 0.6;
/* As shares of a dimer's binding: what a bond gains beyond its dipoles' energy; the cost of slots
 * whose angle is a radian off the molecule's; and the range of the temperature. */
static const double BOND_GAIN = 0.3, BENDING = 1, COOLEST = 0.03, COOLING = 0.15;
static const double CHAINS_PER_MOLECULE = 40;

/* The shape of a species that is like water. */
typedef struct donor {
    bool is_one;
    vector arms[2];
    double angle, dipole; /* the dipole of each arm */
} donor;

typedef struct slot {
    vector direction, place, dipole;
    double length; /* of its bond */
    uint16_t node, neighbour;
    uint16_t partner; /* the slot at the other end, or NO_SLOT */
} slot;

typedef struct node {
    size_t molecule;
    const donor *shape;
    vector centre;
    size_t first, count; /* of its slots */
} node;

struct network {
    const assembly *assembly;
    donor shapes[MAX_SPECIES];
    size_t node_count, slot_count;
    node *nodes;
    slot *slots;
    /* `coupling` has a row for each slot. `field` is what it would cost to fill a slot. */
    float *coupling, *field;
    bool *filled, *at_first, *best;
};

static donor donor_of(const species *s)
{
    donor d = {0};
    vector dipole = {0};
    size_t hydrogens = 0, others = 0;
    for (const site *at = s->sites; at < s->sites + s->site_count; at++) {
        const bool hydrogen = at->element == element_named("H") && at->charge > 0;
        if (hydrogen && hydrogens < 2)
            d.arms[hydrogens] = at->place;
        hydrogens += hydrogen;
        others += at->element && !hydrogen;
        dipole = sum(dipole, scaled(at->charge, at->place));
    }
    d.angle = acos(inner(heading(d.arms[0]), heading(d.arms[1])));
    d.is_one = hydrogens == 2 && others == 1 && d.angle > 1 && d.angle < 2.5;
    d.dipole = norm(dipole) / (2 * cos(d.angle / 2));
    return d;
}

network *network_create(arena *memory, const assembly *a)
{
    network *n = arena_take(memory, 1, sizeof *n);
    node *nodes = arena_take(memory, a->count, sizeof *nodes);
    if (!n || !nodes)
        return NULL;
    *n = (network){.assembly = a, .nodes = nodes};
    for (size_t kind = 0; kind < a->mixture.count; kind++)
        n->shapes[kind] = donor_of(&a->mixture.species[kind]);
    for (size_t i = 0; i < a->count; i++) {
        const donor *shape = &n->shapes[a->molecules[i].species - a->mixture.species];
        if (shape->is_one)
            nodes[n->node_count++] = (node){.molecule = i, .shape = shape};
    }
    const size_t room = SLOTS * n->node_count;
    n->slots = arena_take(memory, room, sizeof *n->slots);
    n->coupling = arena_take(memory, room * room, sizeof *n->coupling);
    n->field = arena_take(memory, room, sizeof *n->field);
    n->filled = arena_take(memory, room, sizeof(bool));
    n->at_first = arena_take(memory, room, sizeof(bool));
    n->best = arena_take(memory, room, sizeof(bool));
    return n->node_count > 1 ? n : NULL;
}

static void add_slot(network *n, node *own, vector direction, size_t neighbour, double length)
{
    const double arm = DIPOLE_AT * norm(own->shape->arms[0]);
    n->slots[own->first + own->count++] = (slot){direction,
                                                 sum(own->centre, scaled(arm, direction)),
                                                 scaled(own->shape->dipole, direction),
                                                 length,
                                                 (uint16_t)(own - n->nodes),
                                                 (uint16_t)neighbour,
                                                 NO_SLOT};
}

static vector any_direction(clm_rng *rng)
{
    const vec3 d = direction(rng);
    return (vector){d.x, d.y, d.z};
}

/* Until there are four. Each lies about 109 degrees from those before it. */
static void add_free_slots(network *n, node *own, clm_rng *rng)
{
    const slot *s = n->slots + own->first;
    if (own->count == 0)
        add_slot(n, own, any_direction(rng), NO_SLOT, 0);
    if (own->count == 1)
        add_slot(n, own,
                 sum(scaled(-1.0 / 3, s->direction),
                     scaled(sqrt(8.0 / 9), across(s->direction, any_direction(rng)))),
                 NO_SLOT, 0);
    const vector away = heading(scaled(-1, sum(s[0].direction, s[1].direction)));
    const vector normal = across(away, outer(s[0].direction, s[1].direction));
    if (own->count == 2)
        for (int side = -1; side <= 1; side += 2)
            add_slot(n, own, sum(scaled(sqrt(1.0 / 3), away), scaled(side * sqrt(2.0 / 3), normal)),
                     NO_SLOT, 0);
    if (own->count == 3) {
        const vector third = s[2].direction;
        const vector up = heading(outer(less(s[0].direction, third), less(s[1].direction, third)));
        add_slot(n, own, scaled(inner(up, third) > 0 ? -1 : 1, up), NO_SLOT, 0);
    }
}

static void find_slots(network *n, clm_rng *rng, const double *x)
{
    const double reach = REACH * n->assembly->spacing;
    for (node *own = n->nodes; own < n->nodes + n->node_count; own++)
        own->centre = vector_at(x + 3 * own->molecule);
    n->slot_count = 0;
    for (node *own = n->nodes; own < n->nodes + n->node_count; own++) {
        own->first = n->slot_count;
        own->count = 0;
        for (size_t other = 0; other < n->node_count && own->count < SLOTS; other++) {
            const vector offset = less(n->nodes[other].centre, own->centre);
            if (inner(offset, offset) < reach * reach && &n->nodes[other] != own)
                add_slot(n, own, heading(offset), other, norm(offset));
        }
        add_free_slots(n, own, rng);
        n->slot_count += own->count;
    }
    for (slot *s = n->slots; s < n->slots + n->slot_count; s++) {
        const node *other = s->neighbour != NO_SLOT ? &n->nodes[s->neighbour] : NULL;
        for (size_t k = 0; other && k < other->count; k++)
            if (n->slots[other->first + k].neighbour == s->node)
                s->partner = (uint16_t)(other->first + k);
    }
}

static double coupling_of(const network *n, const slot *s, const slot *t)
{
    if (s->node == t->node) {
        const double cosine = fmax(-1, fmin(1, inner(s->direction, t->direction)));
        const double bend = acos(cosine) - n->nodes[s->node].shape->angle;
        return BENDING * n->assembly->binding * bend * bend;
    }
    const vector d = less(s->place, t->place);
    const double inverse = 1 / fmax(inner(d, d), 1);
    return COULOMB * inverse * sqrt(inverse) *
           (inner(s->dipole, t->dipole) - 3 * inverse * inner(s->dipole, d) * inner(t->dipole, d));
}

/* The charges of the molecules that are not like water. */
static void feel_others(network *n, const double *x)
{
    const assembly *a = n->assembly;
    for (size_t i = 0; i < a->count; i++) {
        const species *other = a->molecules[i].species;
        if (n->shapes[other - a->mixture.species].is_one)
            continue;
        vector places[MAX_SITES];
        place_sites(a, x, i, places);
        for (size_t k = 0; k < other->site_count; k++)
            for (size_t s = 0; s < n->slot_count; s++) {
                const vector d = less(places[k], n->slots[s].place);
                const double r2 = fmax(inner(d, d), 1);
                n->field[s] += (float)(COULOMB * other->sites[k].charge *
                                       inner(n->slots[s].dipole, d) / (r2 * sqrt(r2)));
            }
    }
}

static void find_energies(network *n, clm_rng *rng, double noise, const double *x)
{
    const assembly *a = n->assembly;
    const size_t count = n->slot_count;
    for (size_t s = 0; s < count; s++) {
        const slot *own = &n->slots[s];
        const double weakness = (own->length / a->spacing - FULL_BOND) / (REACH - FULL_BOND);
        const double bond = own->neighbour == NO_SLOT ? 0 : 1 - fmax(weakness, 0);
        n->field[s] = (float)(a->binding * (noise * clm_normal(rng) - BOND_GAIN * bond));
        n->coupling[s * count + s] = 0;
        for (size_t t = 0; t < s; t++)
            n->coupling[s * count + t] = n->coupling[t * count + s] =
                (float)coupling_of(n, own, &n->slots[t]);
    }
    feel_others(n, x);
}

/* Returns the change in energy. */
static float toggle(network *n, size_t s)
{
    const float sign = (n->filled[s] = !n->filled[s]) ? 1 : -1;
    const float *restrict row = n->coupling + s * n->slot_count;
    float *restrict field = n->field;
    for (size_t t = 0, count = n->slot_count; t < count; t++)
        field[t] += sign * row[t];
    return sign * field[s];
}

/* Each hydrogen takes the empty slot that it points at most nearly. */
static void fill_slots(network *n, const double *x)
{
    memset(n->filled, 0, n->slot_count);
    for (const node *own = n->nodes; own < n->nodes + n->node_count; own++)
        for (size_t arm = 0; arm < 2; arm++) {
            const vector along =
                rotated(x + n->assembly->molecules[own->molecule].turn, own->shape->arms[arm]);
            size_t best = NO_SLOT;
            for (size_t s = own->first; s < own->first + own->count; s++)
                if (!n->filled[s] &&
                    (best == NO_SLOT ||
                     inner(along, n->slots[s].direction) > inner(along, n->slots[best].direction)))
                    best = s;
            toggle(n, best);
        }
    memcpy(n->at_first, n->filled, n->slot_count);
}

static uint32_t quick_draw(uint64_t *bits, size_t count)
{
    *bits = *bits * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*bits >> 32) * count >> 32);
}

static size_t draw_slot(const network *n, uint64_t *bits, const node *own, bool filled)
{
    for (;;) {
        const size_t s = own->first + quick_draw(bits, own->count);
        if (n->filled[s] == filled)
            return s;
    }
}

/* Lists a chain of moves as pairs of slots, and returns its length; 0 if it found no end. The chain
 * is laid out in `filled` alone, which is put back. */
static size_t draw_chain(network *n, uint64_t *bits, size_t chain[2 * LONGEST_CHAIN])
{
    size_t from = draw_slot(n, bits, &n->nodes[quick_draw(bits, n->node_count)], true), length = 0;
    bool ended = false;
    while (!ended && length < 2 * (size_t)LONGEST_CHAIN) {
        const size_t to = draw_slot(n, bits, &n->nodes[n->slots[from].node], false);
        n->filled[chain[length++] = from] = false;
        n->filled[chain[length++] = to] = true;
        from = n->slots[to].partner;
        ended = from == NO_SLOT || !n->filled[from];
    }
    /* A bond that is left empty costs more than any gain, unless the chain has made another. */
    const size_t left = n->slots[chain[0]].partner;
    const bool breaks = left != NO_SLOT && !n->filled[left] && !n->filled[chain[0]] &&
                        from == NO_SLOT && length > 2;
    for (size_t k = length; k-- > 0;)
        n->filled[chain[k]] = !n->filled[chain[k]];
    return ended && !breaks ? length : 0;
}

static float chain_cost(const network *n, const size_t *chain, size_t length)
{
    float cost = 0;
    for (size_t k = 0; k < length; k++) {
        const float *row = n->coupling + chain[k] * n->slot_count;
        float field = n->field[chain[k]];
        for (size_t l = 0; l < k; l += 2)
            field += (l + 1 < k ? row[chain[l + 1]] : 0) - row[chain[l]];
        cost += k % 2 ? field : -field;
    }
    return cost;
}

/* Whether some bond runs another way than at first. */
static bool is_new(const network *n)
{
    for (size_t s = 0; s < n->slot_count; s++)
        if (n->filled[s] != n->at_first[s] && n->slots[s].neighbour != NO_SLOT)
            return true;
    return false;
}

static bool anneal(network *n, clm_rng *rng)
{
    const size_t steps = (size_t)CHAINS_PER_MOLECULE * n->node_count;
    uint64_t bits = clm_bits(rng);
    float energy = 0, lowest = INFINITY;
    for (size_t step = 0; step < steps; step++) {
        size_t chain[2 * LONGEST_CHAIN];
        const size_t length = draw_chain(n, &bits, chain);
        if (length == 0)
            continue;
        const float temperature =
            (float)(n->assembly->binding *
                    (COOLEST + COOLING * (double)(steps - step) / (double)steps));
        const float cost = chain_cost(n, chain, length);
        if (cost > 0 &&
            (cost > 10 * temperature || cost > -temperature * logf((float)clm_uniform(rng))))
            continue;
        for (size_t k = 0; k < length; k++)
            energy += toggle(n, chain[k]);
        if (energy < lowest - 1e-3F && is_new(n)) {
            lowest = energy;
            memcpy(n->best, n->filled, n->slot_count);
        }
    }
    return isfinite(lowest);
}

/* A lone bond gets its hydrogen exactly. Two share the error. */
static void turn_to_slots(const network *n, const node *own, double *x)
{
    const slot *taken[2] = {n->slots, n->slots};
    for (size_t s = own->first, count = 0; s < own->first + own->count; s++)
        if (n->best[s])
            taken[count++] = &n->slots[s];
    const vector *arms = own->shape->arms, one = taken[0]->direction, other = taken[1]->direction;
    double q[4];
    if (taken[0]->neighbour != NO_SLOT && taken[1]->neighbour == NO_SLOT)
        rotation_between(arms, (vector[]){one, other}, q);
    else
        rotation_between((vector[]){sum(arms[0], arms[1]), arms[0]},
                         (vector[]){sum(one, other), one}, q);
    set_turn(n->assembly, own->molecule, q, x);
}

bool network_search(network *n, clm_rng *rng, double noise, double *x)
{
    find_slots(n, rng, x);
    find_energies(n, rng, noise, x);
    fill_slots(n, x);
    if (!anneal(n, rng))
        return false;
    for (const node *own = n->nodes; own < n->nodes + n->node_count; own++)
        turn_to_slots(n, own, x);
    return true;
}
