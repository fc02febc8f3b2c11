#include "ordering.h"

#include "chance.h"

#include <string.h>

/* In bonds: a new place this near to an old one is the same. */
static const float SAME_PLACE = 0.25F;
/* The range of the weight that the model gives to the tensions: relaxing undoes a part of them. */
static const double LEAST_WEIGHT = 0.3, MOST_WEIGHT = 1;
/* The ranges of the noise, for an improvement and for a kick, and the chances of one more exchange.
 */
static const double LEAST_NOISE = 0.05, MOST_NOISE = 0.4, AGAIN_CHANCE = 0.6;
static const double LEAST_KICK_NOISE = 0.1, MOST_KICK_NOISE = 1, KICK_AGAIN_CHANCE = 0.3;
/* The chance that a kick orders all anew; its first noise; and its most weight and pressure. */
static const double ANEW_CHANCE = 0.3, ANEW_WEIGHT = 0.5, ANEW_PRESSURE = 2;
static const float ANEW_NOISE = 0.5F;
/* The same for new places. If there are more than a few, the old ones may be opened too. */
static const double GROWN_PRESSURE = 4, OPEN_ALL_CHANCE = 0.5;
static const float GROWN_NOISE = 0.3F;
/* Bonds shorter than this share of their length are then pushed apart, in so many sweeps. */
static const double TIGHTEST = 0.94, ROOM_SWEEPS = 4;
enum { FEW_PLACES = 4 };
enum { NO_KIND = MAX_KINDS };

typedef struct contact {
    uint32_t other;
    uint32_t stretch; /* the index of its samples */
    float tension;    /* the energy gained for each unit that its natural length grows */
} contact;

typedef struct site {
    contact contacts[MAX_BONDS];
    uint32_t count;
    uint8_t kind;
    bool open; /* its kind may change */
    float density, embedded, pull;
    float cost[MAX_KINDS]; /* of a change to each kind */
} site;

struct ordering {
    const material *material;
    workshop *workshop;
    size_t kinds, first, end; /* the moving atoms are from `first` to `end` */
    site *sites;
    double *places;
    uint8_t *spare;
};

ordering *ordering_create(arena *memory, const material *m, workshop *w)
{
    const roster *r = &m->roster;
    ordering *o = arena_take(memory, 1, sizeof *o);
    if (o)
        *o = (ordering){m,
                        w,
                        r->kinds,
                        r->fixed,
                        roster_size(r),
                        arena_take(memory, roster_size(r), sizeof *o->sites),
                        arena_take(memory, 3 * r->moving, sizeof *o->places),
                        arena_take(memory, r->moving, 1)};
    return o;
}

static const sampled_bond *sample(const ordering *o, size_t a, size_t b, const contact *c)
{
    return &o->material->samples[a * o->kinds + b][c->stretch];
}

static float embed(const ordering *o, size_t kind, float density, float *pull)
{
    double slope = 0;
    const potential *p = &o->material->potential;
    const double value = p->family == FAMILY_PAIRS ? 0 : potential_embed(p, kind, density, &slope);
    *pull = (float)slope;
    return (float)value;
}

static void weigh(const ordering *o, site *s)
{
    s->density = 0;
    for (const contact *c = s->contacts; c < s->contacts + s->count; c++)
        s->density += sample(o, s->kind, o->sites[c->other].kind, c)->density;
    s->embedded = embed(o, s->kind, s->density, &s->pull);
}

/* A neighbour's embedding energy changes to first order. */
static void price(const ordering *o, site *s)
{
    const material *m = o->material;
    for (size_t kind = 0; kind < o->kinds && s->open; kind++) {
        float cost = 0, density = 0, unused;
        for (const contact *c = s->contacts; c < s->contacts + s->count && kind != s->kind; c++) {
            const site *other = &o->sites[c->other];
            const sampled_bond *now = sample(o, other->kind, s->kind, c);
            const sampled_bond *then = sample(o, other->kind, kind, c);
            const double growth = m->lengths[kind][other->kind] - m->lengths[s->kind][other->kind];
            cost += then->phi - now->phi + other->pull * (then->density - now->density) -
                    c->tension * (float)growth;
            density += sample(o, kind, other->kind, c)->density;
        }
        s->cost[kind] = kind == s->kind ? 0 : cost + embed(o, kind, density, &unused) - s->embedded;
    }
}

static uint32_t stretch_index(float stretch)
{
    const float at = (stretch - LEAST_STRETCH) / (MOST_STRETCH - LEAST_STRETCH) * STRETCHES;
    return at > 0 ? (uint32_t)fminf(at, STRETCHES - 1) : 0;
}

/* In a minimum each bond is stretched from its own length. Places that a move has made know no
 * kinds, and their bonds count as at rest. */
static void find_contacts(ordering *o, const double *x, bool relaxed)
{
    const material *m = o->material;
    workshop *w = o->workshop;
    surface *surface = &w->surface;
    workshop_place(w, x, relaxed ? m->longest : w->unit);
    cloud earlier = surface->atoms;
    for (earlier.count = 0; earlier.count < o->end; earlier.count++) {
        site *s = &o->sites[earlier.count];
        const vec3 place = cloud_at(&earlier, earlier.count);
        s->count = 0;
        for (size_t k = surface->scans->near(&earlier, place, MOST_STRETCH, surface->found);
             k-- > 0;) {
            site *other = &o->sites[surface->found[k]];
            const float r = sqrtf(squared_distance(place, cloud_at(&earlier, surface->found[k])));
            const float stretch =
                relaxed ? r * (float)(w->unit / m->lengths[s->kind][other->kind]) : 1;
            if (stretch > MOST_STRETCH || s->count == MAX_BONDS || other->count == MAX_BONDS)
                continue;
            s->contacts[s->count++] = (contact){surface->found[k], stretch_index(stretch), 0};
            other->contacts[other->count++] =
                (contact){(uint32_t)earlier.count, stretch_index(stretch), 0};
        }
    }
    for (site *s = o->sites; s < o->sites + o->end; s++)
        weigh(o, s);
}

/* The tensions of a minimum add up to nothing; what the model leaves out is shared evenly. They
 * count with that weight, and a `pressure` on all bonds sends the large atoms outwards. */
static void find_tensions(ordering *o, float weight, float pressure)
{
    const material *m = o->material;
    float sum = 0, count = 0;
    for (site *s = o->sites; s < o->sites + o->end; s++)
        for (contact *c = s->contacts; c < s->contacts + s->count; c++) {
            const site *other = &o->sites[c->other];
            const sampled_bond *here = sample(o, s->kind, other->kind, c);
            c->tension = here->phi_slope + s->pull * here->density_slope +
                         other->pull * sample(o, other->kind, s->kind, c)->density_slope;
            sum += c->tension;
            count++;
        }
    for (site *s = o->sites; s < o->sites + o->end; s++) {
        for (contact *c = s->contacts; c < s->contacts + s->count; c++)
            c->tension = (weight * (c->tension - sum / count) - pressure * (float)m->bond.energy) /
                         (float)m->lengths[s->kind][o->sites[c->other].kind];
        price(o, s);
    }
}

static float change(ordering *o, site *s, size_t kind)
{
    const float cost = s->cost[kind];
    s->kind = (uint8_t)kind;
    weigh(o, s);
    for (const contact *c = s->contacts; c < s->contacts + s->count; c++)
        weigh(o, &o->sites[c->other]);
    price(o, s);
    for (const contact *c = s->contacts; c < s->contacts + s->count; c++)
        price(o, &o->sites[c->other]);
    return cost;
}

/* The standard deviation of the costs of that change. */
static float spread(const ordering *o, size_t from, size_t to)
{
    float count = 0, mean = 0, squares = 0;
    for (const site *s = o->sites + o->first; s < o->sites + o->end; s++)
        if (s->open && s->kind == from) {
            const float offset = s->cost[to] - mean;
            mean += offset / ++count;
            squares += offset * (s->cost[to] - mean);
        }
    return sqrtf(squares / fmaxf(count, 1)) + 1e-3F * (float)o->material->bond.energy;
}

/* A Boltzmann draw at that temperature, by Gumbel's trick. */
static site *cheapest(ordering *o, clm_rng *rng, size_t from, size_t to, float temperature,
                      const site *except)
{
    site *best = NULL;
    float lowest = INFINITY;
    uint64_t bits = clm_bits(rng);
    for (site *s = o->sites + o->first; s < o->sites + o->end; s++) {
        if (!s->open || s->kind != from || s == except || s->cost[to] > lowest + 8 * temperature)
            continue;
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        const float uniform = ((float)(bits >> 41) + 0.5F) * 0x1p-23F;
        const float cost = s->cost[to] + temperature * logf(-logf(uniform));
        if (!best || cost < lowest) {
            best = s;
            lowest = cost;
        }
    }
    return best;
}

/* Of two open sites with different kinds, drawn at random. False if there are none. */
static bool draw_kinds(const ordering *o, clm_rng *rng, size_t kinds[2])
{
    const size_t count = o->end - o->first;
    for (size_t k = 0; k < 2; k++) {
        kinds[k] = NO_KIND;
        for (size_t step = 0, at = below(rng, count); step < count && kinds[k] == NO_KIND; step++) {
            const site *s = &o->sites[o->first + (at + step) % count];
            if (s->open && (k == 0 || s->kind != kinds[0]))
                kinds[k] = s->kind;
        }
    }
    return kinds[1] != NO_KIND;
}

/* `noise` is the temperature, as a share of the spread of the costs. Unless it is `forced`, an
 * exchange that costs more than the noise allows is undone. Returns whether one was made. */
static bool exchange(ordering *o, clm_rng *rng, float noise, bool forced)
{
    size_t kinds[2];
    if (!draw_kinds(o, rng, kinds))
        return false;
    const size_t a = kinds[0], b = kinds[1];
    const float temperature = noise * (spread(o, a, b) + spread(o, b, a)) / 2;
    site *one = cheapest(o, rng, a, b, temperature, NULL);
    const float cost = change(o, one, b);
    site *other = cheapest(o, rng, b, a, temperature, one);
    const bool made = forced || cost + other->cost[a] < -temperature * log(clm_uniform(rng));
    change(o, made ? other : one, a);
    return made;
}

/* Cools from that noise to none. */
static void anneal(ordering *o, clm_rng *rng, float noise, size_t steps)
{
    for (size_t step = 0; step < steps; step++)
        exchange(o, rng, noise * (float)(steps - step) / (float)steps, false);
}

static void load_minimum(ordering *o, const double *x)
{
    for (size_t i = 0; i < o->end; i++) {
        o->sites[i].kind = o->material->roster.kind[i];
        o->sites[i].open = i >= o->first;
    }
    find_contacts(o, x, true);
}

/* An atom that is too large for its new place would throw the descent far. */
static void make_room(const ordering *o, double *x)
{
    const roster *r = &o->material->roster;
    for (int sweep = 0; sweep < ROOM_SWEEPS; sweep++)
        for (size_t i = o->first; i < o->end; i++) {
            const site *s = &o->sites[i];
            for (const contact *c = s->contacts; c < s->contacts + s->count && c->other < i; c++) {
                const double least =
                    TIGHTEST * o->material->lengths[s->kind][o->sites[c->other].kind];
                double *a = x + 3 * (i - o->first);
                const double *b = roster_place(r, x, c->other);
                const double d[3] = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
                const double r2 = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
                if (!(r2 < least * least && r2 > 0))
                    continue;
                const double share = (least / sqrt(r2) - 1) / 2;
                for (size_t axis = 0; axis < 3; axis++) {
                    a[axis] += share * d[axis];
                    if (c->other >= o->first)
                        x[3 * (c->other - o->first) + axis] -= share * d[axis];
                }
            }
        }
}

static void sort_places(const ordering *o, double *x)
{
    make_room(o, x);
    const uint8_t *wanted = o->material->roster.kind + o->first;
    const site *sites = o->sites + o->first;
    size_t next[MAX_KINDS] = {0};
    memcpy(o->places, x, 3 * (o->end - o->first) * sizeof *x);
    for (size_t i = 0; i < o->end - o->first; i++) {
        size_t *at = &next[wanted[i]];
        while (sites[*at].kind != wanted[i])
            ++*at;
        memcpy(x + 3 * i, o->places + 3 * (*at)++, 3 * sizeof *x);
    }
}

void ordering_improve(ordering *o, clm_rng *rng, double *x)
{
    load_minimum(o, x);
    find_tensions(o, (float)between(rng, LEAST_WEIGHT, MOST_WEIGHT), 0);
    const float noise = (float)log_between(rng, LEAST_NOISE, MOST_NOISE);
    exchange(o, rng, noise, true);
    while (happens(rng, AGAIN_CHANCE) && exchange(o, rng, noise / 4, false))
        continue;
    sort_places(o, x);
}

void ordering_kick(ordering *o, clm_rng *rng, double *x)
{
    load_minimum(o, x);
    if (happens(rng, ANEW_CHANCE)) {
        find_tensions(o, (float)between(rng, 0, ANEW_WEIGHT),
                      (float)between(rng, 0, ANEW_PRESSURE));
        anneal(o, rng, ANEW_NOISE, o->end - o->first);
    } else {
        find_tensions(o, (float)between(rng, LEAST_WEIGHT, MOST_WEIGHT), 0);
        const float noise = (float)log_between(rng, LEAST_KICK_NOISE, MOST_KICK_NOISE);
        do
            exchange(o, rng, noise, true);
        while (happens(rng, KICK_AGAIN_CHANCE));
    }
    sort_places(o, x);
}

/* Gives each place the kind of the atom that was there, and opens the others. Returns how many
 * atoms are left over; their kinds are in `spare`. */
static size_t recognise(ordering *o, const double *before, const double *x)
{
    const uint8_t *kind = o->material->roster.kind;
    workshop *w = o->workshop;
    workshop_place(w, x, w->unit);
    for (size_t i = 0; i < o->end; i++) {
        o->sites[i].kind = kind[i];
        o->sites[i].open = i >= o->first;
    }
    size_t left = 0;
    for (size_t i = o->first; i < o->end; i++) {
        const bool near =
            before &&
            atoms_near(&w->surface, workshop_view(w, before + 3 * (i - o->first)), SAME_PLACE);
        site *s = near ? &o->sites[w->surface.found[0]] : NULL;
        if (s && s->open) {
            s->kind = kind[i];
            s->open = false;
        } else {
            o->spare[left++] = kind[i];
        }
    }
    return left;
}

void ordering_inherit(ordering *o, clm_rng *rng, const double *before, double *x)
{
    const size_t open = recognise(o, before, x);
    size_t left = open;
    for (site *s = o->sites + o->first; s < o->sites + o->end; s++)
        if (s->open) {
            uint8_t *drawn = &o->spare[below(rng, left)];
            s->kind = *drawn;
            *drawn = o->spare[--left];
        }
    find_contacts(o, x, false);
    if (open > 1) {
        if (open > FEW_PLACES && happens(rng, OPEN_ALL_CHANCE))
            for (site *s = o->sites + o->first; s < o->sites + o->end; s++)
                s->open = true;
        find_tensions(o, 0, (float)between(rng, 0, GROWN_PRESSURE));
        anneal(o, rng, GROWN_NOISE, open);
    }
    sort_places(o, x);
}
