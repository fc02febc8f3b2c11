#include "slots.h"

#include "chance.h"

/* In spacings: neighbours may share a bond up to the first, and it weakens from the second on. */
static const double REACH = 1.22, FULL_BOND = 1.05;
/* As a share of the way to a hydrogen: where its dipole lies. */
static const double DIPOLE_AT = 0.6;

/* The weights below are a least-squares fit to the relaxed energies of 2,500 networks of TIP4P, on
 * some hundred arrangements of the centres. It leaves a twelfth of a dimer's binding unexplained.
 * This much of the dipoles' energy is left once the molecules have relaxed. */
static const double SCREENING = 0.64;
/* The rest are shares of that binding. What a bond gains beyond its dipoles' energy, and the cost
 * of two hydrogens on one. */
static const double BOND_GAIN = 0.65, CLASH = 1;
/* By the radian that two slots are wider apart than the molecule's arms, and by its square. */
static const double WIDENING = 0.53, BENDING = 0.93;
/* The cost of two hydrogens without a bond: on one molecule, and on neighbours. */
static const double BOTH_FREE = 0.28, FREE_NEIGHBOURS = 0.06;
/* By the cosines with a bond: of a hydrogen of its acceptor, and of two that are not on it. */
static const double TILTING = 0.18, FACING = 0.093, LEANING = 0.029;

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

bool slots_init(slot_model *m, arena *memory, const assembly *a)
{
    *m = (slot_model){.assembly = a, .nodes = arena_take(memory, a->count, sizeof *m->nodes)};
    if (!m->nodes)
        return false;
    for (size_t kind = 0; kind < a->mixture.count; kind++)
        m->shapes[kind] = donor_of(&a->mixture.species[kind]);
    for (size_t i = 0; i < a->count; i++) {
        const donor *shape = &m->shapes[a->molecules[i].species - a->mixture.species];
        if (shape->is_one)
            m->nodes[m->node_count++] = (node){.molecule = i, .shape = shape};
    }
    const size_t room = SLOTS * m->node_count;
    m->slots = arena_take(memory, room, sizeof *m->slots);
    m->coupling = arena_take(memory, room * room, sizeof *m->coupling);
    m->field = arena_take(memory, room, sizeof *m->field);
    return m->node_count > 1;
}

static void add_slot(slot_model *m, node *own, vector direction, size_t neighbour, double length)
{
    const double arm = DIPOLE_AT * norm(own->shape->arms[0]);
    m->slots[own->first + own->count++] = (slot){direction,
                                                 sum(own->centre, scaled(arm, direction)),
                                                 scaled(own->shape->dipole, direction),
                                                 length,
                                                 (uint16_t)(own - m->nodes),
                                                 (uint16_t)neighbour,
                                                 NO_SLOT};
}

static vector any_direction(clm_rng *rng)
{
    const vec3 d = direction(rng);
    return (vector){d.x, d.y, d.z};
}

/* Until there are four. Each lies about 109 degrees from those before it. */
static void add_free_slots(slot_model *m, node *own, clm_rng *rng)
{
    const slot *s = m->slots + own->first;
    if (own->count == 0)
        add_slot(m, own, any_direction(rng), NO_SLOT, 0);
    if (own->count == 1)
        add_slot(m, own,
                 sum(scaled(-1.0 / 3, s->direction),
                     scaled(sqrt(8.0 / 9), across(s->direction, any_direction(rng)))),
                 NO_SLOT, 0);
    const vector away = heading(scaled(-1, sum(s[0].direction, s[1].direction)));
    const vector normal = across(away, outer(s[0].direction, s[1].direction));
    if (own->count == 2)
        for (int side = -1; side <= 1; side += 2)
            add_slot(m, own, sum(scaled(sqrt(1.0 / 3), away), scaled(side * sqrt(2.0 / 3), normal)),
                     NO_SLOT, 0);
    if (own->count == 3) {
        const vector third = s[2].direction;
        const vector up = heading(outer(less(s[0].direction, third), less(s[1].direction, third)));
        add_slot(m, own, scaled(inner(up, third) > 0 ? -1 : 1, up), NO_SLOT, 0);
    }
}

static void lay_slots(slot_model *m, clm_rng *rng, const double *x)
{
    const double reach = REACH * m->assembly->spacing;
    for (node *own = m->nodes; own < m->nodes + m->node_count; own++)
        own->centre = vector_at(x + 3 * own->molecule);
    m->slot_count = 0;
    for (node *own = m->nodes; own < m->nodes + m->node_count; own++) {
        own->first = m->slot_count;
        own->count = 0;
        for (size_t other = 0; other < m->node_count && own->count < SLOTS; other++) {
            const vector offset = less(m->nodes[other].centre, own->centre);
            if (inner(offset, offset) < reach * reach && &m->nodes[other] != own)
                add_slot(m, own, heading(offset), other, norm(offset));
        }
        add_free_slots(m, own, rng);
        m->slot_count += own->count;
    }
    for (slot *s = m->slots; s < m->slots + m->slot_count; s++) {
        const node *other = s->neighbour != NO_SLOT ? &m->nodes[s->neighbour] : NULL;
        for (size_t k = 0; other && k < other->count; k++)
            if (m->slots[other->first + k].neighbour == s->node)
                s->partner = (uint16_t)(other->first + k);
    }
}

/* Of two slots of one molecule. */
static double within_molecule(const slot_model *m, const slot *s, const slot *t)
{
    const double cosine = fmax(-1, fmin(1, inner(s->direction, t->direction)));
    const double bend = acos(cosine) - m->nodes[s->node].shape->angle;
    return bend * (BENDING * bend - WIDENING) + (is_free(s) && is_free(t) ? BOTH_FREE : 0);
}

/* What two neighbours add to their dipoles' energy. `way` leads from the first to the second. */
static double between_neighbours(const slot *s, const slot *t, vector way)
{
    const double own = inner(s->direction, way), other = -inner(t->direction, way);
    const bool gives = s->neighbour == t->node, takes = t->neighbour == s->node;
    if (gives && takes)
        return CLASH;
    if (gives || takes) {
        const double tilt = (gives ? other : own) + 1.0 / 3;
        return -TILTING * tilt * tilt * tilt;
    }
    return FACING * own * other - LEANING * (own + other) +
           (is_free(s) && is_free(t) ? FREE_NEIGHBOURS : 0);
}

static double between_dipoles(const slot *s, const slot *t)
{
    const vector d = less(s->place, t->place);
    const double r2 = inner(d, d), inverse = 1 / (r2 > 1 ? r2 : 1);
    return SCREENING * COULOMB * inverse * sqrt(inverse) *
           (inner(s->dipole, t->dipole) - 3 * inverse * inner(s->dipole, d) * inner(t->dipole, d));
}

/* The charges of the molecules that are not like water. */
static void feel_others(slot_model *m, const double *x)
{
    const assembly *a = m->assembly;
    for (size_t i = 0; i < a->count; i++) {
        const species *other = a->molecules[i].species;
        if (m->shapes[other - a->mixture.species].is_one)
            continue;
        vector places[MAX_SITES];
        place_sites(a, x, i, places);
        for (size_t k = 0; k < other->site_count; k++)
            for (size_t s = 0; s < m->slot_count; s++) {
                const vector d = less(places[k], m->slots[s].place);
                const double r2 = fmax(inner(d, d), 1);
                m->field[s] += (float)(SCREENING * COULOMB * other->sites[k].charge *
                                       inner(m->slots[s].dipole, d) / (r2 * sqrt(r2)));
            }
    }
}

/* Of slot s with those before it. */
static void couple(slot_model *m, size_t s)
{
    const double binding = m->assembly->binding;
    const slot *own = &m->slots[s];
    const node *home = &m->nodes[own->node];
    float *row = m->coupling + s * m->slot_count;
    for (size_t t = 0; t < home->first; t++)
        row[t] = (float)between_dipoles(own, &m->slots[t]);
    for (size_t t = home->first; t < s; t++)
        row[t] = (float)(binding * within_molecule(m, own, &m->slots[t]));
    for (size_t k = home->first; k < home->first + home->count; k++) {
        const slot *link = &m->slots[k];
        if (link->neighbour > own->node)
            continue;
        const node *other = &m->nodes[link->neighbour];
        for (size_t t = other->first; t < other->first + other->count; t++)
            row[t] += (float)(binding * between_neighbours(own, &m->slots[t], link->direction));
    }
    row[s] = 0;
    for (size_t t = 0; t < s; t++)
        m->coupling[t * m->slot_count + s] = row[t];
}

void slots_find(slot_model *m, clm_rng *rng, double noise, const double *x)
{
    const assembly *a = m->assembly;
    lay_slots(m, rng, x);
    for (size_t s = 0; s < m->slot_count; s++) {
        const slot *own = &m->slots[s];
        const double weakness = (own->length / a->spacing - FULL_BOND) / (REACH - FULL_BOND);
        const double bond = is_free(own) ? 0 : 1 - fmax(weakness, 0);
        m->field[s] = (float)(a->binding * (noise * clm_normal(rng) - BOND_GAIN * bond));
        couple(m, s);
    }
    feel_others(m, x);
}
