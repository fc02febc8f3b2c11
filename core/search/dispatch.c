#include "search/dispatch.h"

#include "base/parallel.h"

#include <math.h>

/* Waking threads and waiting for them takes a few microseconds; work must dwarf that. */
static const double WORTH_THREADS = 8e-6;
/* From this cost of a point on, pooling loses nothing, and balances better than whole teams. */
static const double DEAR_POINT = 50e-6;
/* From this cost of a packet on, a lock and a wake-up for each cost less than waiting in step. */
static const double DEAR_PACKET = 500e-6;
/* If other programs hold the cores, every meeting of the threads can cost a time slice. Once
 * threads have lost this much, they rest for many times as long. */
static const double TOLERABLE_LOSS = 2e-3, REST_PER_LOSS = 20;
/* Values in a batch from which its own arithmetic is worth sharing. */
enum { LARGE_BATCH = 4096 };

void dispatcher_init(dispatcher *d, store *s, const problem *p, evaluator *e, size_t threads,
                     team *teams, size_t team_count)
{
    size_t points = 0;
    for (size_t i = 0; i < team_count; i++)
        points += blocks_for(teams[i].members) * CLM_LANES;
    *d = (dispatcher){.evaluator = e,
                      .flow = flow_create(s, e, p->outlet, team_count, points),
                      .problem = p,
                      .threads = crew_create(s, threads),
                      .teams = teams,
                      .team_count = team_count,
                      .playing = store_scratch(s, team_count, sizeof(team *)),
                      .batches = store_scratch(s, team_count, sizeof(batch *)),
                      .work = store_scratch(s, team_count, sizeof(double)),
                      .seconds_per_point = {INFINITY, INFINITY}};
}

static void note_cost(dispatcher *d, double seconds_per_point)
{
    d->seconds_per_point[1] = d->seconds_per_point[0];
    d->seconds_per_point[0] = seconds_per_point;
}

static double point_cost(const dispatcher *d)
{
    return fmin(d->seconds_per_point[0], d->seconds_per_point[1]);
}

static void play_alone(void *shared, size_t item, size_t worker)
{
    dispatcher *d = shared;
    team *t = d->playing[item];
    const bool has_choice = d->threads || d->problem->outlet;
    for (bool timed = item == 0 && has_choice; team_playing(t); timed = false) {
        batch *b = team_ask(t, worker, NULL);
        const double start = timed ? clock_now() : 0;
        if (!b || !evaluate_alone(d->evaluator, worker, b, d->when))
            return;
        if (timed)
            note_cost(d, (clock_now() - start) / (double)batch_wanted(b));
        team_tell(t, worker, NULL);
    }
}

static void tell(void *shared, size_t item, size_t worker)
{
    team_tell(((dispatcher *)shared)->playing[item], worker, NULL);
}

/* Enters what has been done since `start`, for which one thread would have needed `work`. */
static void account_for_threads(dispatcher *d, double work, double start)
{
    const double now = clock_now();
    d->saved = fmin(d->saved + work - (now - start), 10 * TOLERABLE_LOSS);
    if (d->saved >= -TOLERABLE_LOSS)
        return;
    if (point_cost(d) < DEAR_POINT)
        d->alone_until = now - REST_PER_LOSS * d->saved;
    d->saved = 0;
}

static void play_timed(void *shared, size_t item, size_t worker)
{
    const double start = clock_of_thread();
    play_alone(shared, item, worker);
    ((dispatcher *)shared)->work[item] = clock_of_thread() - start;
}

static void play_whole(dispatcher *d, size_t playing, bool worth_threads)
{
    const double start = clock_now();
    if (!worth_threads || !d->threads || playing == 1 || start < d->alone_until) {
        parallel_balanced(NULL, playing, play_alone, d);
        return;
    }
    parallel_balanced(d->threads, playing, play_timed, d);
    double work = 0;
    for (size_t i = 0; i < playing; i++)
        work += d->work[i];
    account_for_threads(d, work, start);
}

/* Keeps in `playing` the teams that ask for points, with their batches, and returns how many. In
 * step, only those that are furthest behind are asked. That order is the same however the run was
 * paused, so it decides who gets the last calls of a budget. */
static size_t ask_teams(dispatcher *d, size_t playing, bool in_step)
{
    uint64_t behind = UINT64_MAX;
    for (size_t i = 0; i < playing && in_step; i++)
        behind = d->playing[i]->turn.steps < behind ? d->playing[i]->turn.steps : behind;
    size_t count = 0;
    for (size_t i = 0; i < playing; i++) {
        team *t = d->playing[i];
        batch *b = t->turn.steps <= behind ? team_ask(t, 0, NULL) : NULL;
        if (b) {
            d->batches[count] = b;
            d->playing[count++] = t;
        }
    }
    return count;
}

static void play_pooled(dispatcher *d, size_t playing, crew *threads, uint64_t allowance)
{
    const size_t count = ask_teams(d, playing, true);
    size_t points = 0;
    for (size_t i = 0; i < count; i++)
        points += batch_wanted(d->batches[i]);

    const double start = clock_now();
    if (count == 0 ||
        !evaluate_pooled(d->evaluator, threads, d->batches, count, allowance, d->when))
        return;
    note_cost(d, evaluator_seconds_per_point(d->evaluator));
    account_for_threads(d, point_cost(d) * (double)points, start);
    if (count == 1 && points * d->batches[0]->dimension >= LARGE_BATCH)
        team_tell(d->playing[0], 0, threads);
    else
        parallel_balanced(threads, count, tell, d);
}

static double points_in_packet(const dispatcher *d) { return d->problem->lanes[0] ? CLM_LANES : 1; }

static bool flow_pays(const dispatcher *d)
{
    const double cost = point_cost(d) * points_in_packet(d);
    if (d->problem->outlet)
        return cost >= d->problem->outlet->least_seconds;
    return d->threads && cost >= DEAR_PACKET && isfinite(cost);
}

static batch *tell_and_ask(void *shared, size_t item, size_t worker)
{
    team *t = ((dispatcher *)shared)->playing[item];
    team_tell(t, worker, NULL);
    return team_playing(t) ? team_ask(t, worker, NULL) : NULL;
}

/* The rest of the turn, or one step of it if the budget may end. */
static void play_flowing(dispatcher *d, size_t playing, bool in_step, uint64_t allowance)
{
    const flow_plan plan = {.batches = d->batches,
                            .count = ask_teams(d, playing, in_step),
                            .allowance = allowance,
                            .next = in_step ? NULL : tell_and_ask,
                            .shared = d,
                            .when = d->when};
    const double seconds = flow_run(d->flow, d->threads, &plan);
    if (!isnan(seconds))
        note_cost(d, seconds / points_in_packet(d));
    if (in_step && evaluator_finished(d->evaluator, d->batches, plan.count))
        parallel_balanced(d->threads, plan.count, tell, d);
}

/* The state of the turn. */
typedef struct outlook {
    size_t playing;
    uint64_t calls;       /* made so far, by all teams in all turns */
    uint64_t step_points; /* in one step of all who play */
    uint64_t most_points; /* that the rest of the turn can take */
} outlook;

static outlook look(dispatcher *d)
{
    outlook o = {0};
    for (size_t i = 0; i < d->team_count; i++) {
        team *t = &d->teams[i];
        o.calls += team_calls(t);
        if (team_playing(t)) {
            d->playing[o.playing++] = t;
            o.step_points += t->members;
            o.most_points += t->turn.length - t->turn.points + t->members + CLM_LANES;
        }
    }
    return o;
}

bool dispatch_turn(dispatcher *d, uint64_t allowance, const halt *when)
{
    d->when = when;
    outlook o = look(d);
    for (const uint64_t before = o.calls; o.playing > 0; o = look(d)) {
        const uint64_t left = allowance - (o.calls - before);
        if (left == 0 || halt_due(when))
            return false;

        const double cost = point_cost(d);
        const bool pooling_pays = d->threads && cost * (double)o.step_points > WORTH_THREADS &&
                                  (o.playing < crew_size(d->threads) || cost > DEAR_POINT) &&
                                  clock_now() >= d->alone_until;
        const bool budget_may_end = left / evaluator_calls_per_point(d->evaluator) < o.most_points;
        if (flow_pays(d))
            play_flowing(d, o.playing, budget_may_end, left);
        else if (pooling_pays || budget_may_end)
            play_pooled(d, o.playing, pooling_pays ? d->threads : NULL, left);
        else
            play_whole(d, o.playing, cost * (double)o.most_points > WORTH_THREADS);
    }
    return true;
}
