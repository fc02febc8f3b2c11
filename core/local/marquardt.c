#include "local/marquardt.h"

#include "local/linear_model.h"
#include "problem/residuals.h"

#include <string.h>

/* As shares of the energy: a gain that is not worth a step; how well a minimum is then known, since
 * large residuals make the last steps slow; and how far rounding may blur one that is to count. */
static const double NO_GAIN = 1e-13, ACCURACY = 1e-10, MOST_BLUR = 1e-4;
/* Residuals that vanish are all rounding. That is fine if it is this share of the first energy. */
static const double VANISHED = 1e-12;
/* A point from which no step succeeds is a minimum if no variable alone promises this share. It is
 * a sure one if all together promise less than the second. */
static const double STATIONARY = 1e-9, SURE = 1e-6;
/* Solving for the linear variables costs a call, so it must promise this share of a step's gain. */
static const double WORTH_SOLVING = 0.1;
static const double LEAST_DAMPING = 1e-24;
/* A variable's scale is the largest recent norm of its column, lest it run off where that fades. */
static const double SCALE_MEMORY = 0.7;
/* Difference steps, as shares of a variable: about the square and the cube root of the precision.
 */
static const double FORWARD_STEP = 2e-8, CENTRAL_STEP = 4e-6;
/* Bounds the widths where columns are dependent. */
static const double WIDTH_RIDGE = 1e-6;

enum { MOST_STEPS = 400, MOST_FINISHING_STEPS = 4000, STEPS_IN_REVIEW = 10, MOST_ARRIVALS = 4 };

/* What the point under evaluation is. */
enum {
    IDLE,
    GLANCE,
    ARRIVAL, /* taken whatever its energy */
    TRIAL,
    SOLVED_TRIAL,
    LAST_DIGITS,
    ENDED
};

typedef struct lane {
    uint64_t phase, steps, arrivals;
    uint64_t sampled, finish, fine, tidied;
    uint64_t outcome, ground;
    double energy, first_energy, reviewed_energy, accuracy;
    double damping, growth; /* the growth is 2 unless the last trial failed */
    double promised, bar, haste;
} lane;

struct marquardt {
    const problem *problem;
    const shape *shape;
    size_t count;
    bool any_linear;
    batch trials;
    lane *lanes;
    double *points, *factors, *scales;
    linear_model model;
    double *trial, *next;
    void *self; /* during a step */
};

marquardt *marquardt_create(store *s, const problem *p, const shape *sh, size_t lanes)
{
    const size_t n = p->dimension;
    marquardt *m = store_scratch(s, 1, sizeof *m);
    if (!m)
        return NULL;
    *m = (marquardt){.problem = p, .shape = sh, .count = lanes};
    store_enter(s, "marquardt", 0);
    batch_init(&m->trials, s, p, lanes, NULL);
    residuals_extend(&m->trials, s, lanes);
    m->lanes = STORE_WORD_STRUCTS(s, "lanes", lanes, lane);
    m->points = store_reals(s, "reached", lanes * n);
    m->factors = store_reals(s, "reached_factors", lanes * factor_size(n));
    m->scales = store_reals(s, "scales", lanes * n);
    store_leave(s);
    linear_model_init(&m->model, s, p);
    m->trial = store_scratch(s, n, sizeof(double));
    m->next = store_scratch(s, n, sizeof(double));
    for (size_t j = 0; j < n; j++)
        m->any_linear = m->any_linear || p->parameters[j].linear;
    return store_failed(s) ? NULL : m;
}

batch *marquardt_batch(marquardt *m) { return &m->trials; }
bool marquardt_idle(const marquardt *m, size_t index) { return m->lanes[index].phase == IDLE; }

static double *point_of(const marquardt *m, size_t index)
{
    return m->points + index * m->problem->dimension;
}

const double *marquardt_factor(const marquardt *m, size_t index)
{
    return m->factors + index * factor_size(m->problem->dimension);
}

/* A variable's value tells its size, unless it is far from the distance over which the residuals
 * change: it may be near 0 by chance, or be a position far from the origin. */
static void plan_differences(marquardt *m, size_t index, const double *x)
{
    const lane *l = &m->lanes[index];
    const double *scales = m->scales + index * m->problem->dimension;
    double *steps = batch_factor(&m->trials, index);
    for (size_t j = 0; j < m->problem->dimension; j++) {
        const double reach = scales[j] > 0 ? sqrt(l->energy) / scales[j] : 0;
        const double size = fmax(fabs(x[j]), fmin(reach, m->shape->prior_scale[j]));
        const double step =
            (l->fine ? CENTRAL_STEP : FORWARD_STEP) * (size > 0 ? size : m->shape->prior_scale[j]);
        steps[j] = reach > 0 ? clamp(1e-2 * reach, 1e-3 * step, step) : step;
    }
}

static void ask(marquardt *m, size_t index, uint64_t phase, const double *x)
{
    lane *l = &m->lanes[index];
    const bool exact = residuals_have(m->problem, CLM_HAS_JACOBIAN);
    l->phase = phase;
    lane_put(m->trials.x, m->problem->dimension, index, x);
    m->trials.slots[index] =
        (slot){.wanted = 1,
               .coarse = l->sampled,
               .residuals = phase == GLANCE && !m->any_linear ? RESIDUALS_ENERGY
                            : l->fine                         ? RESIDUALS_FINE_FACTOR
                                                              : RESIDUALS_FACTOR};
    if (!exact)
        plan_differences(m, index, x);
}

void marquardt_start(marquardt *m, size_t index, const marquardt_job *job)
{
    const size_t n = m->problem->dimension;
    m->lanes[index] = (lane){.sampled = job->sampled,
                             .finish = job->finish,
                             .fine = residuals_have(m->problem, CLM_HAS_JACOBIAN),
                             .energy = INFINITY,
                             .reviewed_energy = INFINITY,
                             .damping = job->damping,
                             .growth = 2,
                             .bar = job->bar,
                             .haste = job->haste};
    memcpy(point_of(m, index), job->x, n * sizeof(double));
    memset(m->scales + index * n, 0, n * sizeof(double));
    ask(m, index, job->glance ? GLANCE : ARRIVAL, job->x);
}

void marquardt_set_bar(marquardt *m, size_t index, double bar) { m->lanes[index].bar = bar; }

static void end(lane *l, descent_outcome outcome)
{
    l->phase = ENDED;
    l->outcome = isfinite(l->energy) ? outcome : DESCENT_INVALID;
}

/* These put a point into m->next, and return what it promises. */

static double solve_linear(marquardt *m)
{
    if (!m->any_linear)
        return 0;
    for (size_t j = 0; j < m->problem->dimension; j++)
        m->model.damping[j] = m->problem->parameters[j].linear ? 0 : INFINITY;
    return linear_model_solve(&m->model, m->next);
}

static double solve_damped(marquardt *m, size_t index, double damping)
{
    const size_t n = m->problem->dimension;
    for (size_t j = 0; j < n; j++)
        m->model.damping[j] =
            m->problem->parameters[j].linear ? 0 : sqrt(damping) * m->scales[index * n + j];
    return linear_model_solve(&m->model, m->next);
}

static void model_lane(marquardt *m, size_t index)
{
    linear_model_set(&m->model, marquardt_factor(m, index), point_of(m, index));
}

/* The model must be the trial's. */
static void accept(marquardt *m, size_t index)
{
    const size_t n = m->problem->dimension;
    m->lanes[index].energy = m->trials.energy[index];
    memcpy(point_of(m, index), m->trial, n * sizeof(double));
    memcpy(m->factors + index * factor_size(n), batch_factor(&m->trials, index),
           factor_size(n) * sizeof(double));
    for (size_t j = 0; j < n; j++)
        m->scales[index * n + j] = fmax(m->model.norms[j], SCALE_MEMORY * m->scales[index * n + j]);
}

static bool tidy_moves(marquardt *m, size_t index)
{
    const problem *p = m->problem;
    if (!p->residuals->tidy || m->lanes[index].tidied++)
        return false;
    memcpy(m->next, point_of(m, index), p->dimension * sizeof(double));
    p->residuals->tidy(m->self, m->next);
    for (size_t j = 0; j < p->dimension; j++)
        if (!(isfinite(m->next[j]) && m->next[j] >= p->lower[j] && m->next[j] <= p->upper[j]))
            return false;
    return memcmp(m->next, point_of(m, index), p->dimension * sizeof(double)) != 0;
}

static void arrive_anew(marquardt *m, size_t index, const double *x)
{
    const size_t n = m->problem->dimension;
    lane *l = &m->lanes[index];
    for (size_t j = 0; j < n; j++)
        m->scales[index * n + j] *= x[j] == point_of(m, index)[j];
    l->growth = 2;
    l->damping = fmin(l->damping, 1e-3);
    ask(m, index, ARRIVAL, x);
}

static bool has_idle_variable(const marquardt *m, size_t index)
{
    const lane *l = &m->lanes[index];
    for (size_t j = 0; j < m->problem->dimension; j++) {
        const double size = fmax(fabs(point_of(m, index)[j]), m->shape->prior_scale[j]);
        if (m->shape->prior_scale[j] > 0 && m->model.norms[j] * size <= NO_GAIN * sqrt(l->energy))
            return true;
    }
    return false;
}

/* No damped step is worth a call any more. `promise` is that of an undamped one. */
static void come_to_rest(marquardt *m, size_t index, double promise, double least_gain)
{
    lane *l = &m->lanes[index];
    const double rounding = linear_model_rounding(&m->model, l->energy);
    const bool stalled = promise > 10 * least_gain;
    if ((stalled || l->finish) && !l->fine) {
        l->fine = 1;
        arrive_anew(m, index, point_of(m, index));
        return;
    }
    l->accuracy = fmax(ACCURACY * l->energy, 30 * least_gain);
    l->ground = has_idle_variable(m, index)             ? GROUND_FLAT
                : stalled && promise > SURE * l->energy ? GROUND_KINK
                                                        : GROUND_BOWL;
    const bool blurred =
        rounding > MOST_BLUR * l->energy && rounding > VANISHED * l->first_energy && l->steps > 2;
    if (blurred ||
        (stalled && linear_model_single_gain(&m->model) > STATIONARY * l->energy + l->accuracy))
        end(l, DESCENT_GAVE_UP);
    else if (tidy_moves(m, index))
        arrive_anew(m, index, m->next);
    else if (l->finish && !stalled && (l->promised = solve_damped(m, index, 0)) > 0)
        ask(m, index, LAST_DIGITS, m->next);
    else
        end(l, DESCENT_CONVERGED);
}

static bool is_hopeless(lane *l)
{
    if (l->steps >= (l->finish ? MOST_FINISHING_STEPS : MOST_STEPS))
        return true;
    if (l->steps % STEPS_IN_REVIEW != 0)
        return false;
    const double gained = l->reviewed_energy - l->energy;
    l->reviewed_energy = l->energy;
    return l->haste > 0 && gained < l->haste * (l->energy - l->bar);
}

static void propose(marquardt *m, size_t index)
{
    lane *l = &m->lanes[index];
    model_lane(m, index);
    const double least_gain = fmax(NO_GAIN, m->problem->tolerance) * l->energy +
                              linear_model_rounding(&m->model, l->energy);
    if (is_hopeless(l)) {
        end(l, DESCENT_GAVE_UP);
        return;
    }
    l->steps++;
    while ((l->promised = solve_damped(m, index, l->damping)) <= least_gain) {
        /* In a narrow valley, the damping alone may be what holds it back. */
        const double promise = solve_damped(m, index, 0);
        if (promise <= 10 * least_gain || l->growth > 2 || l->damping <= LEAST_DAMPING) {
            come_to_rest(m, index, promise, least_gain);
            return;
        }
        l->damping /= 30;
    }
    ask(m, index, TRIAL, m->next);
}

static void judge_arrival(marquardt *m, size_t index, double energy)
{
    lane *l = &m->lanes[index];
    if (!isfinite(energy)) {
        end(l, DESCENT_GAVE_UP);
        return;
    }
    l->first_energy = l->arrivals++ == 0 ? energy : l->first_energy;
    accept(m, index);
    if (l->arrivals < MOST_ARRIVALS && solve_linear(m) > WORTH_SOLVING * energy) {
        memset(m->scales + index * m->problem->dimension, 0,
               m->problem->dimension * sizeof(double));
        ask(m, index, ARRIVAL, m->next);
    } else {
        propose(m, index);
    }
}

static void judge_trial(marquardt *m, size_t index, double energy)
{
    lane *l = &m->lanes[index];
    const double more = l->phase == TRIAL && isfinite(energy) ? solve_linear(m) : 0;
    const double in_all = l->energy - energy + more;
    if (in_all > 0 && more > WORTH_SOLVING * in_all) {
        ask(m, index, SOLVED_TRIAL, m->next);
        return;
    }
    if (energy < l->energy) {
        const double miss = 2 * (l->energy - energy) / l->promised - 1;
        l->damping = fmax(l->damping * fmax(0.2, 1 - miss * miss * miss), LEAST_DAMPING);
        l->growth = 2;
        accept(m, index);
    } else {
        l->damping *= l->growth;
        l->growth *= 2;
    }
    propose(m, index);
}

/* Gauss-Newton steps, for as long as each leaves less to gain than the one before. */
static void judge_last_digits(marquardt *m, size_t index, double energy)
{
    lane *l = &m->lanes[index];
    const double promise =
        energy <= l->energy + l->accuracy / 10 ? solve_damped(m, index, 0) : INFINITY;
    const bool closer = promise < l->promised;
    if (closer)
        accept(m, index);
    if (closer && promise < 0.9 * l->promised && promise > NO_GAIN * NO_GAIN * energy)
        ask(m, index, LAST_DIGITS, m->next);
    else
        end(l, DESCENT_CONVERGED);
    l->promised = promise;
}

static void step_lane(marquardt *m, size_t index)
{
    lane *l = &m->lanes[index];
    double energy = m->trials.energy[index];
    lane_get(m->trials.x, m->problem->dimension, index, m->trial);
    const bool factored = m->trials.slots[index].residuals != RESIDUALS_ENERGY;
    if (!isfinite(energy) ||
        (factored && !linear_model_set(&m->model, batch_factor(&m->trials, index), m->trial)))
        energy = INFINITY;
    if (l->phase == GLANCE) {
        l->energy = isfinite(energy) ? energy - solve_linear(m) : energy;
        end(l, DESCENT_GAVE_UP);
    } else if (l->phase == ARRIVAL) {
        judge_arrival(m, index, energy);
    } else if (l->phase == LAST_DIGITS) {
        judge_last_digits(m, index, energy);
    } else {
        judge_trial(m, index, energy);
    }
}

void marquardt_step(marquardt *m, void *self)
{
    m->self = self;
    for (size_t index = 0; index < m->count; index++)
        if (m->lanes[index].phase != IDLE && m->lanes[index].phase != ENDED)
            step_lane(m, index);
}

bool marquardt_take(marquardt *m, size_t index, descent_end *ended, double *x)
{
    lane *l = &m->lanes[index];
    if (l->phase != ENDED)
        return false;
    l->phase = IDLE;
    memcpy(x, point_of(m, index), m->problem->dimension * sizeof *x);
    *ended = (descent_end){.outcome = (descent_outcome)l->outcome,
                           .energy = l->energy,
                           .accuracy = l->accuracy,
                           .ground = (ground)l->ground,
                           .fell = l->energy < l->first_energy - l->accuracy,
                           .steps = l->steps};
    return true;
}

void marquardt_widths(marquardt *m, size_t index, double *widths)
{
    const size_t n = m->problem->dimension;
    model_lane(m, index);
    const double *inverse = linear_model_inverse(&m->model, WIDTH_RIDGE);
    for (size_t j = 0; j < n; j++)
        widths[j] = fmin(sqrt(m->lanes[index].accuracy * inverse[j * n + j]), 1e100);
}
