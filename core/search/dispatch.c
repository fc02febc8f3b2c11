#include "search/dispatch.h"

#include "base/parallel.h"

#include <math.h>
#include <string.h>

/* To start a thread and end it takes about 0.2 ms. A run gets one more for each stretch of this
 * length that it has taken or is sure to take, so it loses little even if it ends at once. */
static const double SECONDS_FOR_A_THREAD = 3e-3;
/* Handing work to threads and waiting for them takes a few microseconds; work must dwarf that. */
static const double WORTH_THREADS = 8e-6;
/* A packet and its gradient move between the caches of two cores in this time for each variable. */
static const double JOURNEY_OF_A_ROW = 10e-9;
/* From this cost of a point on, pooling loses nothing, and balances better than whole teams. */
static const double DEAR_POINT = 50e-6;
/* From this cost of a packet on, a lock and a wake-up for each cost less than waiting in step. */
static const double DEAR_PACKET = 500e-6;
/* If other programs hold the cores, every meeting of the threads can cost a time slice. Once
 * threads have lost this much, or this share of a short run, they rest for many times as long. */
static const double TOLERABLE_LOSS = 2e-3, TOLERABLE_SHARE = 0.03, REST_PER_LOSS = 20;
/* Values in a batch from which its own arithmetic is worth sharing. */
enum { LARGE_BATCH = 4096 };
/* Three whole teams on two threads would leave one idle half of the time. So a turn of a few teams
 * is played in slices, if it is long enough to pay for moving a team to another core's cache. */
enum { SLICES = 4 };
static const double WORTH_SLICES = 200e-6;

/* A whole team's account while threads play it. */
typedef struct seat {
    atomic_size_t owed; /* slices that were handed out and are not yet played */
    size_t played;
    double work; /* seconds of computing */
} seat;

void dispatcher_init(dispatcher *d, store *s, const problem *p, evaluator *e, size_t threads,
                     team *teams, size_t most_teams, size_t most_points)
{
    threads = threads < p->workers ? threads : p->workers;
    *d = (dispatcher){.evaluator = e,
                      .flow = flow_create(s, e, p->outlet, most_teams, most_points),
                      .handover = handover_create(s, p, e, most_points),
                      .memo = memo_create(s, p, most_points),
                      .problem = p,
                      .threads = crew_create(s, threads),
                      .teams = teams,
                      .in_turn = store_scratch(s, most_teams, sizeof(team *)),
                      .playing = store_scratch(s, most_teams, sizeof(team *)),
                      .batches = store_scratch(s, most_teams, sizeof(batch *)),
                      .seats = store_scratch(s, most_teams, sizeof(seat)),
                      .began = clock_now(),
                      .seconds_per_point = {INFINITY, INFINITY}};
}

static bool has_choice(const dispatcher *d) { return d->threads || d->problem->outlet; }

static size_t points_in_packet(const dispatcher *d) { return d->problem->lanes[0] ? CLM_LANES : 1; }

static void note_cost(dispatcher *d, double seconds_per_point)
{
    d->seconds_per_point[1] = d->seconds_per_point[0];
    d->seconds_per_point[0] = seconds_per_point;
}

static double point_cost(const dispatcher *d)
{
    return fmin(d->seconds_per_point[0], d->seconds_per_point[1]);
}

/* Enters what has been done since `start`, for which one thread would have needed `work`. */
static void account_for_threads(dispatcher *d, double work, double start)
{
    const double now = clock_now();
    const double tolerable = fmin(TOLERABLE_LOSS, TOLERABLE_SHARE * (now - d->began));
    d->saved = fmin(d->saved + work - (now - start), 10 * TOLERABLE_LOSS);
    if (d->saved >= -tolerable)
        return;
    if (point_cost(d) < DEAR_POINT)
        d->alone_until = now - REST_PER_LOSS * d->saved;
    d->saved = 0;
}

static bool may_step(const dispatcher *d, const team *t)
{
    return team_playing(t) && t->turn.steps < d->horizon;
}

/* About how many steps a playing team has before it. */
static double steps_left(void *shared, size_t item)
{
    const dispatcher *d = shared;
    const team *t = d->playing[item];
    return fmin((double)(t->turn.length - t->turn.depth), (double)(d->horizon - t->turn.steps));
}

/* Whole teams. */

static void play_until(dispatcher *d, size_t item, size_t worker, double step)
{
    team *t = d->playing[item];
    bool timed = item == 0 && has_choice(d);
    for (; may_step(d, t) && (double)t->turn.steps < step; timed = false) {
        batch *b = team_ask(t, worker, NULL);
        const double start = timed ? clock_now() : 0;
        if (!b || !evaluate_alone(d->evaluator, worker, b, d->when))
            return;
        if (timed)
            note_cost(d, (clock_now() - start) / (double)batch_wanted(b));
        team_tell(t, worker, NULL);
    }
}

typedef struct sliced_turn {
    dispatcher *dispatcher;
    size_t playing, slices;
} sliced_turn;

/* Every team's first slice comes before any second one. If another thread is still playing the
 * team, that one plays this slice too, so a slow team never waits. */
static void play_slice(void *shared, size_t slice, size_t worker)
{
    const sliced_turn *turn = shared;
    dispatcher *d = turn->dispatcher;
    const size_t item = slice % turn->playing;
    seat *s = &d->seats[item];
    if (s->owed++ > 0)
        return;
    do {
        const double start = clock_of_thread();
        const team *t = d->playing[item];
        const size_t left = turn->slices - s->played++;
        play_until(d, item, worker,
                   left == 1 ? INFINITY
                             : (double)t->turn.steps + steps_left(d, item) / (double)left);
        s->work += clock_of_thread() - start;
    } while (--s->owed > 0);
}

static void play_whole(dispatcher *d, size_t playing, crew *threads)
{
    if (!threads || playing == 1) {
        for (size_t item = 0; item < playing; item++)
            play_until(d, item, 0, INFINITY);
        return;
    }
    const size_t workers = crew_start(threads, playing);
    const bool uneven = playing > workers && playing < SLICES * workers;
    sliced_turn turn = {d, playing, uneven && d->team_seconds > WORTH_SLICES ? SLICES : 1};
    memset(d->seats, 0, playing * sizeof *d->seats);
    const double start = clock_now();
    parallel_balanced(threads, playing * turn.slices, play_slice, &turn);
    double work = 0;
    for (size_t item = 0; item < playing; item++)
        work += d->seats[item].work;
    d->team_seconds = work / (double)playing;
    account_for_threads(d, work, start);
}

/* Pooled points. */

/* Keeps in `playing` the teams that ask for points before that step, with their batches, and
 * returns how many. */
static size_t ask_teams(dispatcher *d, size_t playing, uint64_t before_step)
{
    size_t count = 0;
    for (size_t i = 0; i < playing; i++) {
        team *t = d->playing[i];
        batch *b = t->turn.steps < before_step ? team_ask(t, 0, NULL) : NULL;
        if (b) {
            d->batches[count] = b;
            d->playing[count++] = t;
        }
    }
    if (d->memo)
        memo_begin_step(d->memo, d->batches, count);
    return count;
}

/* Whether the teams that have been asked can all be told. */
static bool finish_step(dispatcher *d, size_t count)
{
    if (!evaluator_finished(d->evaluator, d->batches, count))
        return false;
    if (d->memo)
        memo_end_step(d->memo, d->batches, count);
    return true;
}

static void tell(void *shared, size_t item, size_t worker)
{
    team_tell(((dispatcher *)shared)->playing[item], worker, NULL);
}

/* One step of the `count` teams that have been asked. */
static void play_pooled(dispatcher *d, size_t count, crew *threads, uint64_t allowance)
{
    size_t points = 0;
    for (size_t i = 0; i < count; i++)
        points += batch_wanted(d->batches[i]);

    const double start = clock_now();
    if (count == 0 ||
        !evaluate_pooled(d->evaluator, threads, d->batches, count, allowance, d->when))
        return;
    if (d->memo)
        memo_end_step(d->memo, d->batches, count);
    note_cost(d, evaluator_seconds_per_point(d->evaluator));
    if (threads)
        account_for_threads(d, point_cost(d) * (double)points, start);
    if (count == 1 && points * d->batches[0]->dimension >= LARGE_BATCH)
        team_tell(d->playing[0], 0, threads);
    else
        parallel_balanced(threads, count, tell, d);
}

/* Makes the step's first call, to learn what a point costs before any thread is started. */
static void time_one_call(dispatcher *d, size_t count, uint64_t allowance)
{
    const uint64_t calls = points_in_packet(d) < allowance ? points_in_packet(d) : allowance;
    const double start = clock_now();
    evaluate_pooled(d->evaluator, NULL, d->batches, count, calls, d->when);
    if (count > 0 && !halt_due(d->when))
        note_cost(d, (clock_now() - start) / (double)calls);
    if (finish_step(d, count))
        parallel_balanced(NULL, count, tell, d);
}

/* The flow. */

static bool flow_pays(const dispatcher *d)
{
    const double cost = point_cost(d) * (double)points_in_packet(d);
    if (d->problem->outlet)
        return cost >= d->problem->outlet->least_seconds;
    return crew_size(d->threads) > 1 && cost >= DEAR_PACKET;
}

static batch *tell_and_ask(void *shared, size_t item, size_t worker)
{
    const dispatcher *d = shared;
    team *t = d->playing[item];
    team_tell(t, worker, NULL);
    return may_step(d, t) ? team_ask(t, worker, NULL) : NULL;
}

/* Up to the horizon; or just the batches at hand, if the budget may end in them. A team with many
 * steps left goes first, or it would end the turn alone. */
static void play_flowing(dispatcher *d, size_t count, bool one_step, uint64_t allowance)
{
    size_t points = 0;
    for (size_t i = 0; i < count; i++)
        points += team_room(d->playing[i]);
    const flow_plan plan = {.batches = d->batches,
                            .count = count,
                            .allowance = allowance,
                            .most_packets = points / points_in_packet(d),
                            .next = one_step ? NULL : tell_and_ask,
                            .urgency = steps_left,
                            .shared = d,
                            .when = d->when};
    const double seconds = flow_run(d->flow, d->threads, &plan);
    if (!isnan(seconds))
        note_cost(d, seconds / (double)points_in_packet(d));
    if (one_step && finish_step(d, count))
        parallel_balanced(d->threads, count, tell, d);
}

/* Points that are handed over. */

/* A team goes on as soon as its own batch is finished, unless the budget may end in this step. */
static void play_handed_over(dispatcher *d, size_t count, bool one_step, uint64_t allowance)
{
    handover_evaluate(d->handover, d->batches, count, allowance);
    if (one_step && !finish_step(d, count))
        return;
    for (size_t item = 0; item < count; item++)
        if (evaluator_finished(d->evaluator, &d->batches[item], 1))
            tell(d, item, 0);
}

/* The choice. */

/* The state of the turn. */
typedef struct outlook {
    size_t playing;
    uint64_t calls;      /* made so far, by the turn's teams in all their turns */
    uint64_t behind;     /* the fewest steps that a playing team has made */
    double step_points;  /* in a usual step of all who play */
    double later_points; /* in the steps after the next, as usual */
    uint64_t step_calls; /* the most calls that a step can take */
    uint64_t most_calls; /* that the rest of the turn can take */
} outlook;

static outlook look(dispatcher *d, size_t in_turn)
{
    outlook o = {.behind = UINT64_MAX};
    for (size_t i = 0; i < in_turn; i++) {
        team *t = d->in_turn[i];
        o.calls += team_calls(t);
        if (team_playing(t)) {
            d->playing[o.playing++] = t;
            o.behind = t->turn.steps < o.behind ? t->turn.steps : o.behind;
            const uint64_t later = t->turn.length - t->turn.depth - 1;
            o.step_points += t->width;
            o.later_points += t->width * (double)later;
            o.step_calls += team_step_calls(t);
            o.most_calls += team_step_calls(t) * (later + 1);
        }
    }
    return o;
}

/* The last calls of a budget go to the teams step by step, and in their order within a step. That
 * is the same however the run was paused or spread. So teams may run ahead of each other only for
 * as many steps as all can afford. */
static uint64_t affordable_steps(const outlook *o, uint64_t allowance)
{
    return allowance >= o->most_calls ? UINT64_MAX - o->behind : allowance / o->step_calls;
}

/* Lets the crew grow as the run earns it. NULL while threads would not pay for a cheap energy. */
static crew *threads_now(const dispatcher *d, const outlook *o, uint64_t allowance)
{
    if (!d->threads)
        return NULL;
    const double now = clock_now(), cost = point_cost(d);
    const double points = o->step_points + o->later_points;
    const double sure_to_take = now - d->began + cost * fmin(o->later_points, (double)allowance);
    crew_allow(d->threads, 1 + (size_t)fmin(sure_to_take / SECONDS_FOR_A_THREAD, MAX_THREADS));
    const bool pay =
        crew_size(d->threads) > 1 && now >= d->alone_until && cost * points > WORTH_THREADS;
    return pay ? d->threads : NULL;
}

/* Pooling spreads a step's calls over more threads than there are teams, at the price of meeting
 * in every step, and of moving the points. */
static bool pooling_pays(const dispatcher *d, const outlook *o)
{
    const double threads = (double)crew_size(d->threads), cost = point_cost(d);
    const double packets = ceil(o->step_points / (double)points_in_packet(d));
    const double teams = d->memo ? 1 : fmin(threads, (double)o->playing),
                 spread = fmin(threads, packets);
    const double gain = cost * o->step_points * (1 / teams - 1 / spread);
    const double journeys = JOURNEY_OF_A_ROW * (double)d->problem->dimension * packets / spread;
    return gain > WORTH_THREADS / 2 + journeys ||
           (cost > DEAR_POINT && packets > (double)o->playing);
}

static void play(dispatcher *d, const outlook *o, uint64_t allowance)
{
    const uint64_t steps = affordable_steps(o, allowance), next_step = o->behind + 1;
    const bool one_step = steps == 0 || d->memo;
    d->horizon = one_step ? next_step : o->behind + steps;
    if (d->handover) {
        play_handed_over(d, ask_teams(d, o->playing, d->horizon), one_step, allowance);
        return;
    }
    if (has_choice(d) && isinf(point_cost(d))) {
        time_one_call(d, ask_teams(d, o->playing, next_step), allowance);
        return;
    }
    crew *threads = threads_now(d, o, allowance);
    if (flow_pays(d))
        play_flowing(d, ask_teams(d, o->playing, d->horizon), one_step, allowance);
    else if (threads && pooling_pays(d, o))
        play_pooled(d, ask_teams(d, o->playing, next_step), threads, allowance);
    else if (one_step)
        play_pooled(d, ask_teams(d, o->playing, next_step), NULL, allowance);
    else
        play_whole(d, o->playing, threads);
}

bool dispatch_turn(dispatcher *d, uint64_t allowance, const halt *when)
{
    d->when = when;
    size_t in_turn = 0;
    for (size_t i = 0; i < d->team_count; i++)
        if (team_playing(&d->teams[i]))
            d->in_turn[in_turn++] = &d->teams[i];
    outlook o = look(d, in_turn);
    for (const uint64_t before = o.calls; o.playing > 0; o = look(d, in_turn)) {
        const uint64_t left = allowance - (o.calls - before);
        if (left == 0 || halt_due(when))
            return false;
        play(d, &o, left);
    }
    return true;
}
