#include "network.h"

#include "slots.h"

#include <string.h>

enum { LONGEST_PATH = 32 /* slots */ };

/* The last temperature, and how much higher the first is, as shares of a dimer's binding. */
static const double COOLEST = 0.025, COOLING = 0.06;
static const double CHAINS_PER_MOLECULE = 12;

typedef struct hand {
    uint16_t order[SLOTS]; /* a molecule's slots, with the two that are filled in front */
    uint16_t on_path;      /* one more than its place on the path that is being drawn, or 0 */
} hand;

struct network {
    slot_model model;
    hand *hands;
    bool *filled, *at_first, *best;
};

network *network_create(arena *memory, const assembly *a)
{
    network *n = arena_take(memory, 1, sizeof *n);
    if (!n || !slots_init(&n->model, memory, a))
        return NULL;
    const size_t room = SLOTS * n->model.node_count;
    n->hands = arena_take(memory, n->model.node_count, sizeof *n->hands);
    n->filled = arena_take(memory, room, sizeof(bool));
    n->at_first = arena_take(memory, room, sizeof(bool));
    n->best = arena_take(memory, room, sizeof(bool));
    return n;
}

/* Returns the change in energy. */
static float toggle(network *n, size_t s)
{
    const float sign = (n->filled[s] = !n->filled[s]) ? 1 : -1;
    const float *restrict row = n->model.coupling + s * n->model.slot_count;
    float *restrict field = n->model.field;
    for (size_t t = 0, count = n->model.slot_count; t < count; t++)
        field[t] += sign * row[t];
    return sign * field[s];
}

/* Each hydrogen takes the empty slot that it points at most nearly. */
static void fill_slots(network *n, const double *x)
{
    memset(n->filled, 0, n->model.slot_count);
    for (const node *own = n->model.nodes; own < n->model.nodes + n->model.node_count; own++)
        for (size_t arm = 0; arm < 2; arm++) {
            const vector along = rotated(x + n->model.assembly->molecules[own->molecule].turn,
                                         own->shape->arms[arm]);
            size_t best = NO_SLOT;
            for (size_t s = own->first; s < own->first + own->count; s++)
                if (!n->filled[s] &&
                    (best == NO_SLOT || inner(along, n->model.slots[s].direction) >
                                            inner(along, n->model.slots[best].direction)))
                    best = s;
            toggle(n, best);
        }
    for (size_t i = 0; i < n->model.node_count; i++) {
        const node *own = &n->model.nodes[i];
        for (size_t s = own->first, front = 0, back = 2; s < own->first + own->count; s++)
            n->hands[i].order[n->filled[s] ? front++ : back++] = (uint16_t)s;
    }
    memcpy(n->at_first, n->filled, n->model.slot_count);
}

static uint32_t quick_draw(uint64_t *bits, size_t count)
{
    *bits = *bits * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((*bits >> 32) * count >> 32);
}

static hand *hand_at(const network *n, size_t s) { return &n->hands[n->model.slots[s].node]; }

static bool faces_hydrogen(const network *n, size_t s)
{
    const size_t partner = n->model.slots[s].partner;
    return partner != NO_SLOT && n->filled[partner];
}

/* Its hydrogen can leave, and break no bond. */
static bool is_spare(const network *n, size_t s)
{
    return n->model.slots[s].partner == NO_SLOT || faces_hydrogen(n, s);
}

/* Moves, as pairs of slots: from and to. Those before `begin` are not made. */
typedef struct chain {
    size_t slots[LONGEST_PATH];
    size_t begin, end;
} chain;

/* Each hydrogen moves onto a bond, and so drives off the one that is there, until one finds an
 * empty place or the path meets itself. True in that case, and the chain is then the ring. */
static bool draw_path(network *n, uint64_t *bits, chain *c)
{
    const slot_model *m = &n->model;
    size_t from = n->hands[quick_draw(bits, m->node_count)].order[quick_draw(bits, 2)];
    for (c->end = 0; !hand_at(n, from)->on_path; from = m->slots[c->slots[c->end - 1]].partner) {
        hand *own = hand_at(n, from);
        const size_t to = own->order[2 + quick_draw(bits, m->nodes[own - n->hands].count - 2)];
        own->on_path = (uint16_t)(c->end + 1);
        c->slots[c->end++] = from;
        c->slots[c->end++] = to;
        if (!faces_hydrogen(n, to) || c->end == LONGEST_PATH)
            return false;
    }
    c->begin = hand_at(n, from)->on_path - 1U;
    c->slots[c->begin] = from;
    return true;
}

/* An open chain begins at the path's first spare hydrogen. Without one it breaks a bond, so only
 * its last move is made, unless that makes another. */
static void draw_chain(network *n, uint64_t *bits, chain *c)
{
    bool begun = draw_path(n, bits, c);
    for (size_t k = 0; k < c->end; k += 2) {
        hand *own = hand_at(n, c->slots[k]);
        own->on_path = 0;
        for (size_t arm = 0; arm < 2 && !begun; arm++)
            if ((begun = is_spare(n, own->order[arm])))
                c->slots[c->begin = k] = own->order[arm];
    }
    if (!begun)
        c->begin = n->model.slots[c->slots[c->end - 1]].partner == NO_SLOT ? c->end - 2 : 0;
}

/* Returns the change in energy. */
static float move_hydrogen(network *n, size_t from, size_t to)
{
    uint16_t *order = hand_at(n, from)->order, *empty = order + 2;
    while (*empty != to)
        empty++;
    *empty = (uint16_t)from;
    order[order[0] != from] = (uint16_t)to;
    const float leaving = toggle(n, from);
    return leaving + toggle(n, to);
}

static float chain_cost(const network *n, const size_t *slots, size_t length)
{
    float cost = 0;
    for (size_t k = 0; k < length; k++) {
        const float *row = n->model.coupling + slots[k] * n->model.slot_count;
        float field = n->model.field[slots[k]];
        for (size_t l = 0; l < k; l += 2)
            field += (l + 1 < k ? row[slots[l + 1]] : 0) - row[slots[l]];
        cost += k % 2 ? field : -field;
    }
    return cost;
}

/* Whether some bond runs another way than at first. */
static bool is_new(const network *n)
{
    for (size_t s = 0; s < n->model.slot_count; s++)
        if (n->filled[s] != n->at_first[s] && !is_free(&n->model.slots[s]))
            return true;
    return false;
}

static bool anneal(network *n, clm_rng *rng)
{
    const size_t steps = (size_t)CHAINS_PER_MOLECULE * n->model.node_count;
    uint64_t bits = clm_bits(rng);
    float energy = 0, lowest = INFINITY;
    for (size_t step = 0; step < steps; step++) {
        chain c;
        draw_chain(n, &bits, &c);
        const float temperature =
            (float)(n->model.assembly->binding *
                    (COOLEST + COOLING * (double)(steps - step) / (double)steps));
        const float cost = chain_cost(n, c.slots + c.begin, c.end - c.begin);
        if (cost > 0 &&
            (cost > 10 * temperature || cost > -temperature * logf((float)clm_uniform(rng))))
            continue;
        for (size_t k = c.begin; k < c.end; k += 2)
            energy += move_hydrogen(n, c.slots[k], c.slots[k + 1]);
        if (energy < lowest - 1e-3F && is_new(n)) {
            lowest = energy;
            memcpy(n->best, n->filled, n->model.slot_count);
        }
    }
    return isfinite(lowest);
}

/* A lone bond gets its hydrogen exactly. Two share the error. */
static void turn_to_slots(const network *n, const node *own, double *x)
{
    const slot *taken[2] = {n->model.slots, n->model.slots};
    for (size_t s = own->first, count = 0; s < own->first + own->count; s++)
        if (n->best[s])
            taken[count++] = &n->model.slots[s];
    const vector *arms = own->shape->arms, one = taken[0]->direction, other = taken[1]->direction;
    double q[4];
    if (!is_free(taken[0]) && is_free(taken[1]))
        rotation_between(arms, (vector[]){one, other}, q);
    else
        rotation_between((vector[]){sum(arms[0], arms[1]), arms[0]},
                         (vector[]){sum(one, other), one}, q);
    set_turn(n->model.assembly, own->molecule, q, x);
}

bool network_search(network *n, clm_rng *rng, double noise, double *x)
{
    slots_find(&n->model, rng, noise, x);
    fill_slots(n, x);
    if (!anneal(n, rng))
        return false;
    for (const node *own = n->model.nodes; own < n->model.nodes + n->model.node_count; own++)
        turn_to_slots(n, own, x);
    return true;
}
