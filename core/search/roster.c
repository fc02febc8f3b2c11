#include "search/roster.h"

/* Teams that join later may take this much memory in all. Checkpoints grow with it. */
static const double JOINED_BYTES = 64 << 20;

size_t roster_members(const settings *s, const strategy *kind)
{
    return kind->needs || s->members == 0 || s->members < kind->least_members ? kind->members
                                                                              : s->members;
}

/* The main strategy is the last with an ensemble to show, or else the last. */
static void note_roles(search *r, team *first)
{
    const strategy *kind = first->strategy;
    r->first_of[first->id] = first;
    if (!kind->needs && (kind->ensemble || !r->main || !r->main->strategy->ensemble))
        r->main = first;
    r->averager = kind->serves_noise && !r->world.problem->constraint_count ? first : r->averager;
    r->ring = kind->view ? first : r->ring;
    r->starter = kind->fresh_starts ? first : r->starter;
}

static team *add_team(search *r, strategy_id id)
{
    size_t index = 0;
    team **link = &r->first_of[id];
    for (; *link; link = &(*link)->next)
        index++;
    team *t = &r->teams[r->team_count];
    const size_t before = store_kept_bytes(r->store);
    team_init(t, r->store, &r->world, &r->minima, id,
              roster_members(r->world.settings, catalogue[id]), index);
    if (store_failed(r->store))
        return NULL;
    t->bytes = store_kept_bytes(r->store) - before;
    t->evaluator = r->evaluator;
    r->dispatcher.team_count = ++r->team_count;
    if (index == 0)
        note_roles(r, t);
    return *link = t;
}

void roster_begin(search *r, const bool used[STRATEGY_COUNT])
{
    const world *w = &r->world;
    store *s = r->store;
    const size_t later = widens(w->settings) ? MOST_JOINED : 0;
    KEEP_WORDS(s, r, joined);
    r->teams = store_scratch(s, STRATEGY_COUNT * w->teams + later, sizeof *r->teams);
    size_t points = 0, widest = 0;
    for (strategy_id id = 0; id < STRATEGY_COUNT && !store_failed(s); id++)
        for (size_t k = 0; used[id] && k < (catalogue[id]->needs || later ? 1 : w->teams); k++) {
            const team *t = add_team(r, id);
            points += t ? team_room(t) : 0;
            widest = t && team_room(t) > widest ? team_room(t) : widest;
        }
    points += later * widest;
    r->evaluator = evaluator_create(s, w->problem, w->shape.scale, points);
    if (store_failed(s))
        return;
    for (size_t i = 0; i < r->team_count; i++)
        r->teams[i].evaluator = r->evaluator;
    dispatcher_init(&r->dispatcher, s, w->problem, r->evaluator, w->settings->threads, r->teams,
                    r->team_count + later, points);
    r->dispatcher.team_count = r->team_count;
}

/* The first few are free, however large: they keep two cores busy. */
static bool may_join(const search *r, strategy_id id, uint64_t joined)
{
    if (id >= STRATEGY_COUNT || !r->first_of[id] || catalogue[id]->needs)
        return false;
    double bytes = (double)r->first_of[id]->bytes;
    for (size_t i = r->team_count - joined; i < r->team_count; i++)
        bytes += (double)r->teams[i].bytes;
    return widens(r->world.settings) && joined < MOST_JOINED &&
           (!r->first_of[id]->next || bytes <= JOINED_BYTES);
}

team *roster_grow(search *r, strategy_id id)
{
    if (r->joined.out_of_memory || !may_join(r, id, r->joined.count))
        return NULL;
    const store_mark before = store_set_mark(r->store);
    team *t = add_team(r, id);
    if (t)
        r->joined.ids[r->joined.count++] = id;
    else
        store_go_back(r->store, before);
    r->joined.out_of_memory = !t;
    return t;
}

bool roster_regrow(search *r)
{
    for (uint64_t k = 0; k < r->joined.count; k++)
        if (k == MOST_JOINED || !may_join(r, r->joined.ids[k], k) || !add_team(r, r->joined.ids[k]))
            return false;
    return true;
}
