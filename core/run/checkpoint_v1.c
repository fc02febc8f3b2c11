/* Every name, layout and constant here is that of release 0.1.0, and must never follow the search.
 */
#include "run/checkpoint_v1.h"

#include "search/inherit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LANES = 8, RING_MEMBERS = 16, LINEAGES = 30, ROWS_OF_A_RING = 256, LANE_COUNTS = 6 };
static const char *const STRATEGIES[] = {"survey", "multistart", "clm", "hopping"};
enum { STRATEGY_NAMES = sizeof STRATEGIES / sizeof *STRATEGIES };

typedef struct v1_tally {
    uint64_t count, found_by, recent[LINEAGES];
} v1_tally;
typedef struct v1_slot {
    uint64_t wanted, smoothed, coarse, calls, probe;
} v1_slot;
typedef struct v1_progress {
    uint64_t turns, in_turn, points, rounds, records, out_of_work, round_ended, runaway;
} v1_progress;
typedef struct v1_counts {
    uint64_t descents, invalid, rounds, stuck, runaways, wrong_gradient;
} v1_counts;
typedef struct v1_turn {
    uint64_t length, points, steps, over, out_of_work;
} v1_turn;
typedef struct v1_trace_row {
    double nfev, seconds, best, found_by, ring[6];
} v1_trace_row;
typedef struct v1_ring_row {
    double stage, interval, ring[6];
} v1_ring_row;

typedef struct conversion {
    const problem *problem;
    search *heir;
    const double *scale;
    double *x;
    const char *misfit; /* the first field that was missing or too small */
    legacy rest;
    uint64_t nfev, descents, invalid;
    bool has_members;
    double best;
} conversion;

/* Fields that follow one another, and whose names have their first `prefix` bytes in common. */
typedef struct scope {
    conversion *conversion;
    const saved_field *first, *end;
    const char *name;
    size_t prefix;
} scope;

static const saved_field *find(scope s, const char *name)
{
    for (const saved_field *f = s.first; f < s.end; f++)
        if (strncmp(f->name, s.name, s.prefix) == 0 && strcmp(f->name + s.prefix, name) == 0)
            return f;
    return NULL;
}

static size_t words_in(scope s, const char *name)
{
    const saved_field *f = find(s, name);
    return f ? f->count : 0;
}

/* Item `index` of a field whose items have that many bytes; or NULL, which is noted. */
static const void *item(scope s, const char *name, uint64_t index, size_t bytes)
{
    const saved_field *f = find(s, name);
    if (f && index < f->count * 8 / bytes)
        return (const char *)f->data + index * bytes;
    s.conversion->misfit = s.conversion->misfit ? s.conversion->misfit : name;
    return NULL;
}

static void copy_item(scope s, const char *name, uint64_t index, void *to, size_t bytes)
{
    const void *from = item(s, name, index, bytes);
    memset(to, 0, bytes);
    if (from)
        memcpy(to, from, bytes);
}
#define READ(s, name, index, variable) copy_item(s, name, index, &(variable), sizeof(variable))

static uint64_t word(scope s, const char *name, uint64_t index)
{
    uint64_t value;
    READ(s, name, index, value);
    return value;
}

static double real(scope s, const char *name, uint64_t index)
{
    double value;
    READ(s, name, index, value);
    return value;
}

/* Every loop over a count from the file ends with this. */
static bool sound(scope s) { return !s.conversion->misfit; }

/* These two return conversion->x. */
static double *point(scope s, const char *name, uint64_t index)
{
    const conversion *c = s.conversion;
    copy_item(s, name, index, c->x, c->problem->dimension * sizeof(double));
    return c->x;
}

static double *lane(scope s, const char *name, uint64_t index)
{
    const size_t n = s.conversion->problem->dimension;
    const double *block = item(s, name, index / LANES, n * LANES * sizeof(double));
    for (size_t j = 0; block && j < n; j++)
        s.conversion->x[j] = block[j * LANES + index % LANES];
    return s.conversion->x;
}

static const char *strategy_at(uint64_t id) { return STRATEGIES[id < STRATEGY_NAMES ? id : 0]; }

static legacy_tally finders(const v1_tally *t)
{
    return (legacy_tally){t->count, strategy_at(t->found_by), t->recent,
                          t->count < LINEAGES ? t->count : LINEAGES};
}

static void convert_minima(scope s)
{
    v1_tally lowest, tally;
    READ(s, "minima.0.lowest", 0, lowest);
    for (uint64_t rank = 0; rank < word(s, "minima.0.count", 0) && sound(s); rank++) {
        const uint64_t row = word(s, "minima.0.order", rank);
        double l[2];
        READ(s, "minima.0.levels", row, l);
        READ(s, "minima.0.tallies", row, tally);
        const legacy_tally here = finders(&tally), all = finders(&lowest);
        inherit_minimum(s.conversion->heir, (level){l[0], l[1]}, point(s, "minima.0.points", row),
                        &here, rank == 0 ? &all : NULL);
    }
}

static void offer(conversion *c, double energy, const double *x, const char *by)
{
    if (inherit_point(c->heir, energy, x, by))
        c->best = energy;
}

/* Moves x to where that call of its central differences was made. */
static void move_to_probe(const conversion *c, uint64_t call, double *x)
{
    const uint64_t j = (call - 1) / 2;
    if (call == 0 || j >= c->problem->dimension)
        return;
    const double at = x[j], lower = c->problem->lower[j], upper = c->problem->upper[j];
    const double step = fmin(fmax(5e-7 * c->scale[j], 1e-9 * fabs(at)), (upper - lower) / 4);
    if (call % 2 == 1)
        x[j] = at + step <= upper ? at + step : fmax(at - 2 * step, lower);
    else
        x[j] = at - step >= lower ? at - step : fmin(at + 2 * step, upper);
}

/* The calls of a batch that was being evaluated, any of which may have found the best point. */
static uint64_t convert_batch(scope batch, const char *by)
{
    conversion *c = batch.conversion;
    const problem *p = c->problem;
    const char *lowest = problem_has_gradient(p) ? "energies" : "probe_energies";
    uint64_t calls = 0;
    for (size_t i = 0; i < words_in(batch, "energies") && sound(batch); i++) {
        v1_slot slot;
        READ(batch, "slots", i, slot);
        if (!slot.wanted || !slot.calls)
            continue;
        calls += slot.calls;
        c->rest.nonfinite += !isfinite(real(batch, "energies", i));
        const double energy = real(batch, lowest, i);
        if (slot.smoothed || slot.coarse || word(batch, "variant", 0) || !isfinite(energy))
            continue;
        move_to_probe(c, slot.probe, lane(batch, "points", i));
        if (!p->identity || !p->identity->valid || p->identity->valid(p->instances[0][0], c->x))
            offer(c, energy, c->x, by);
    }
    return calls;
}

static uint64_t convert_batches(scope team, const char *by)
{
    uint64_t calls = 0;
    for (const saved_field *f = team.first; f < team.end; f++) {
        const char *last = strrchr(f->name, '.') + 1;
        scope batch = team;
        batch.name = f->name;
        batch.prefix = (size_t)(last - f->name);
        calls += strcmp(last, "slots") == 0 ? convert_batch(batch, by) : 0;
    }
    return calls;
}

static void add_member(conversion *c, const double *x)
{
    inherit_member(c->heir, x);
    c->has_members = true;
}

static void members_of_ring(scope t, size_t members)
{
    static const char *const frames[] = {"frame.0.points", "frame.1.points", "frame.2.points",
                                         "frame.3.points"};
    const bool active = word(t, "at", 0), has_ended = word(t, "at", 1);
    for (size_t i = 0; i < members && (active || has_ended); i++)
        add_member(t.conversion,
                   has_ended ? point(t, "ends", i) : lane(t, frames[word(t, "start", 0) % 4], i));
}

static void members_of_multistart(scope t, size_t members)
{
    for (size_t i = 0; i < members; i++)
        if (word(t, "has_end", i))
            add_member(t.conversion, point(t, "ends", i));
    const uint64_t on_their_way = t.conversion->has_members ? 0 : word(t, "started", 0);
    for (size_t i = 0; i < on_their_way && i < members && i < words_in(t, "descent.0.energies");
         i++) {
        const bool moved = word(t, "descent.0.lane_counts", i * LANE_COUNTS + 3);
        add_member(t.conversion, lane(t, moved ? "descent.0.x" : "descent.0.points", i));
    }
}

/* The members that a result showed were those of the first team that had any. */
static void convert_members(scope t)
{
    conversion *c = t.conversion;
    const size_t n = c->problem->dimension;
    if (find(t, "member_in"))
        members_of_ring(t, words_in(t, "ends") / n);
    if (find(t, "has_end"))
        members_of_multistart(t, words_in(t, "has_end"));
    for (size_t i = 0; i < words_in(t, "parents") / n && i < word(t, "population.0.count", 0); i++)
        add_member(c, point(t, "population.0.points", word(t, "population.0.order", i)));
    for (size_t i = 0; i < words_in(t, "home_points") / n && word(t, "counts", 0) > 0; i++)
        if (isfinite(real(t, "homes", 3 * i)))
            add_member(c, point(t, "home_points", i));
}

static ring_view view_of(const double v[6])
{
    return (ring_view){v[0], v[1], v[2], v[3], v[4], v[5]};
}

/* Of its two rounds, a result showed the one that had got further. */
static void convert_ring_log(scope t)
{
    v1_ring_row row;
    uint64_t count[2];
    double reach[2] = {-1, -1};
    READ(t, "ring_log.0.at", 0, count);
    for (size_t k = 0; k < 2; k++)
        if (count[k] > 0) {
            READ(t, "ring_log.0.rows", k * ROWS_OF_A_RING + count[k] - 1, row);
            reach[k] = row.interval;
        }
    const size_t shown = reach[1] > reach[0];
    for (size_t i = 0; i < count[shown] && sound(t); i++) {
        READ(t, "ring_log.0.rows", shown * ROWS_OF_A_RING + i, row);
        inherit_ring_row(t.conversion->heir,
                         (ring_row){row.stage, row.interval, view_of(row.ring)});
    }
}

static void convert_team(scope t, const char *by)
{
    conversion *c = t.conversion;
    v1_counts counts;
    v1_turn turn;
    READ(t, "found.counts", 0, counts);
    READ(t, "turn", 0, turn);
    c->descents += counts.descents;
    c->invalid += counts.invalid;
    c->rest.rounds += counts.rounds;
    c->rest.stuck += counts.stuck;
    c->rest.wrong_gradient += counts.wrong_gradient;
    c->rest.nonfinite += word(t, "nonfinite", 0);
    uint64_t calls = word(t, "calls", 0);
    if (turn.length > 0) {
        offer(c, real(t, "best.0.energy", 0), point(t, "best.0.x", 0), by);
        calls += convert_batches(t, by);
    }
    inherit_calls(c->heir, by, calls);
    c->nfev += calls;
    convert_minima(t);
    if (!c->has_members)
        convert_members(t);
    if (find(t, "ring_log.0.at"))
        convert_ring_log(t);
}

/* The strategy whose team has that field, as in "hopping.1.calls", or NULL. */
static const char *owner(const char *name, size_t *prefix)
{
    const size_t length = strcspn(name, ".");
    const char *dot = name[length] ? strchr(name + length + 1, '.') : NULL;
    *prefix = dot ? (size_t)(dot + 1 - name) : 0;
    for (size_t id = 0; id < STRATEGY_NAMES && dot; id++)
        if (strlen(STRATEGIES[id]) == length && strncmp(name, STRATEGIES[id], length) == 0)
            return STRATEGIES[id];
    return NULL;
}

static void convert_teams(scope all)
{
    for (scope team = all; team.first < all.end; team.first = team.end) {
        team.name = team.first->name;
        team.end = team.first + 1;
        const char *by = owner(team.name, &team.prefix);
        while (by && team.end < all.end && strncmp(team.end->name, team.name, team.prefix) == 0)
            team.end++;
        if (by)
            convert_team(team, by);
    }
}

static void convert_trace(scope all)
{
    for (uint64_t i = 0; i < word(all, "trace.0.count", 0) && sound(all); i++) {
        v1_trace_row row;
        READ(all, "trace.0.rows", i, row);
        const trace_row now = {row.nfev, row.seconds, row.best, .ring = view_of(row.ring)};
        inherit_trace_row(all.conversion->heir, now,
                          strategy_at((uint64_t)clamp(row.found_by, 0, STRATEGY_NAMES)));
    }
    all.conversion->rest.trace_spacing = real(all, "trace.0.spacing", 0);
}

/* Outside method = clm, a round was one local minimization for each member of the first team. */
static uint64_t rounds_of(scope all, const settings *s)
{
    const conversion *c = all.conversion;
    if (s->method == METHOD_CLM)
        return c->rest.rounds;
    const bool only_rings = !find(all, "hopping.0.calls") && !find(all, "multistart.0.calls");
    const size_t usual = only_rings ? RING_MEMBERS : LANES;
    const size_t members =
        s->members == 0 || (only_rings && s->members < usual) ? usual : s->members;
    return (c->descents - (s->method == METHOD_MULTISTART ? 0 : c->invalid)) / members;
}

static void convert(scope all, const settings *s)
{
    conversion *c = all.conversion;
    c->scale = item(all, "prior_scale", 0, c->problem->dimension * sizeof(double));
    if (!c->scale)
        return;
    const double between_turns = real(all, "best.0.energy", 0);
    offer(c, between_turns, point(all, "best.0.x", 0),
          strategy_at(word(all, "best.0.found_by", 0)));
    convert_minima(all);
    convert_teams(all);
    convert_trace(all);

    v1_progress progress;
    READ(all, "progress", 0, progress);
    const bool just_gained = between_turns - c->best > 1e-10 * fabs(c->best);
    c->rest.nfev_at_gain = just_gained ? c->nfev : word(all, "nfev_at_gain", 0);
    c->rest.seconds = real(all, "seconds", 0);
    c->rest.points = progress.points;
    c->rest.rounds = rounds_of(all, s);
    c->rest.begun = progress.turns > 0;
    c->rest.out_of_work = progress.out_of_work;
    c->rest.runaway = progress.runaway;
    inherit_end(c->heir, &c->rest);
}

bool checkpoint_v1_convert(const checkpoint *saved, const settings *s, const problem *p,
                           search *heir, error *err)
{
    conversion c = {p, heir, .x = calloc(p->dimension, sizeof(double)), .best = INFINITY};
    if (!c.x)
        return fail(err, "cannot be converted: out of memory");
    convert((scope){&c, saved->fields, saved->fields + saved->field_count, "", 0}, s);
    free(c.x);
    return !c.misfit ||
           fail(err, "does not fit this search: its field %s is missing or of another size",
                c.misfit);
}
