/* The ring against the paper: its equations as GSL integrates them, the decay law, the choice of
 * gamma, and the shuffler. */
#include "toy_problem.h"

#include "clm/integrator.h"
#include "clm/interval.h"
#include "clm/shuffle.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

enum { N = 3, MOST_MEMBERS = 20 };

/* Tilted double wells, each variable tied to the next. */
static double wells(size_t n, const double *x, double *g)
{
    double energy = 0;
    memset(g, 0, n * sizeof *g);
    for (size_t j = 0; j < n; j++) {
        const double next = x[(j + 1) % n];
        energy += pow(x[j] * x[j] - 1, 2) + 0.3 * x[j] + 0.5 * sin(x[j]) * next;
        g[j] += 4 * x[j] * (x[j] * x[j] - 1) + 0.3 + 0.5 * cos(x[j]) * next;
        g[(j + 1) % n] += 0.5 * sin(x[j]);
    }
    return energy;
}

/* Falls towards x = 0, beyond which it is NaN. */
static double cliff(size_t n, const double *x, double *g)
{
    double energy = 0;
    for (size_t j = 0; j < n; j++) {
        energy += x[j] + 0 * sqrt(x[j]);
        g[j] = 1 + 0 * sqrt(x[j]);
    }
    return energy;
}

typedef struct rig {
    toy toy;
    ring ring;
    integrator integrator;
    size_t q;
    rng stream;
} rig;

static double *energies(rig *r) { return integrator_state_batch(&r->integrator)->energy; }

/* Members between `low` and `high`, with random multipliers and gammas, evaluated. */
static void rig_init(rig *r, toy_energy *energy, size_t q, double low, double high)
{
    *r = (rig){.q = q, .stream = rng_stream(q, RNG_CHECK, 0)};
    toy_init(&r->toy, energy, N, -INFINITY, INFINITY);
    ring_init(&r->ring, r->toy.store, &r->toy.problem, q);
    integrator_init(&r->integrator, r->toy.store, &r->toy.problem, &r->ring);
    r->ring.dynamics.metric = r->ring.dynamics.weight = r->toy.ones;
    r->ring.dynamics.eta = 0.7 * (double)q;
    r->integrator.rtol = r->integrator.atol = 1e-9;
    const frame state = integrator_state(&r->integrator);
    for (size_t i = 0; i < q; i++) {
        r->ring.gamma[i] = rng_log_uniform(&r->stream, 0.2, 2);
        for (size_t k = lane_offset(N, i), j = 0; j < N; j++, k += CLM_LANES) {
            state.x[k] = low + (high - low) * rng_uniform(&r->stream);
            state.lambda[k] = 0.3 * rng_normal(&r->stream);
        }
    }
    batch_want_first(integrator_state_batch(&r->integrator), q);
    toy_evaluate(&r->toy, integrator_state_batch(&r->integrator));
}

static integrator_status integrate(rig *r, double interval)
{
    integrator_status status = integrator_begin(&r->integrator, interval, NULL);
    for (; status == INTEGRATOR_ASKS; status = integrator_resume(&r->integrator, NULL))
        toy_evaluate(&r->toy, integrator_batch(&r->integrator));
    return status;
}

/* The state as GSL has it: every member's point, then every multiplier. */
typedef double flat_state[2 * MOST_MEMBERS * N];

static void flatten(const rig *r, flat_state y)
{
    const frame state = integrator_state(&r->integrator);
    for (size_t i = 0; i < r->q; i++) {
        lane_get(state.x, N, i, y + i * N);
        lane_get(state.lambda, N, i, y + (r->q + i) * N);
    }
}

/* Equation (3): x goes down the augmented Lagrangian of equation (2), and lambda goes up. Each term
 * of the Lagrangian is differentiated in turn, so this shares no formula with the kernels. */
static int lagrange_network(double time, const double *y, double *rate, void *parameters)
{
    (void)time;
    const rig *r = parameters;
    const size_t q = r->q;
    memset(rate, 0, 2 * q * N * sizeof *rate);
    for (size_t i = 0; i < q; i++) {
        double g[N];
        r->toy.energy(N, y + i * N, g);
        for (size_t j = 0; j < N; j++) {
            const size_t own = i * N + j, next = (i + 1) % q * N + j, multiplier = q * N + own;
            const double gap = y[own] - y[next], tension = r->ring.gamma[i] * gap + y[multiplier];
            rate[own] -= r->ring.dynamics.eta / (double)q * g[j] + tension;
            rate[next] += tension;
            rate[multiplier] = gap;
        }
    }
    return GSL_SUCCESS;
}

/* The largest difference from GSL's 8th-order Runge-Kutta, over intervals with changing gamma. */
static double distance_from_gsl(size_t q, double tolerance)
{
    rig r;
    rig_init(&r, wells, q, -2, 2);
    r.integrator.rtol = r.integrator.atol = tolerance;
    flat_state ours = {0}, theirs = {0};
    flatten(&r, theirs);
    const gsl_odeiv2_system system = {lagrange_network, NULL, 2 * q * N, &r};
    double largest = 0;
    for (int interval = 0; interval < 4; interval++) {
        r.ring.gamma[rng_below(&r.stream, q)] *= 3;
        gsl_odeiv2_driver *driver =
            gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 1e-3, 1e-13, 1e-13);
        assert_int_equal(gsl_odeiv2_driver_apply(driver, &(double){0}, 0.5, theirs), GSL_SUCCESS);
        gsl_odeiv2_driver_free(driver);
        assert_int_equal(integrate(&r, 0.5), INTEGRATOR_DONE);
        flatten(&r, ours);
        for (size_t k = 0; k < system.dimension; k++)
            largest = fmax(largest, isnan(ours[k]) ? INFINITY : fabs(ours[k] - theirs[k]));
    }
    store_destroy(r.toy.store);
    return largest;
}

TEST(rings_of_any_size_move_as_gsl_integrates_the_papers_equations)
{
    const size_t sizes[] = {2, 3, 7, 8, 9, 16, 20};
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++)
        assert_near(distance_from_gsl(sizes[k], 1e-9), 0, 1e-7);
}

TEST(the_error_follows_the_tolerance)
{
    for (int digits = 2; digits <= 8; digits++)
        assert_near(distance_from_gsl(11, pow(10, -digits)), 0, 30 * pow(10, -digits));
}

TEST(a_start_with_enormous_forces_is_got_through)
{
    rig r;
    rig_init(&r, wells, 5, 1e8, 2e8);
    r.integrator.rtol = r.integrator.atol = 1e-2;
    assert_int_equal(integrate(&r, 1), INTEGRATOR_DONE);
    for (size_t i = 0; i < r.q; i++)
        assert_true(energies(&r)[i] < 1e3);
    store_destroy(r.toy.store);
}

TEST(a_ring_that_runs_into_nan_ends_at_its_last_finite_state)
{
    rig r;
    rig_init(&r, cliff, 5, 0.5, 1);
    assert_int_equal(integrate(&r, 100), INTEGRATOR_STUCK);
    for (size_t i = 0; i < r.q; i++)
        assert_true(isfinite(energies(&r)[i]));
    store_destroy(r.toy.store);
}

static double mean_energy(rig *r)
{
    double sum = 0;
    for (size_t i = 0; i < r->q; i++)
        sum += energies(r)[i];
    return sum / (double)r->q;
}

static const phase_settings law = {.alpha = 20,
                                   .gamma_min = 0.01,
                                   .gamma_max = 0.1,
                                   .eta_min = 1e-9,
                                   .eta_max = 1e9,
                                   .interval = 1e-5,
                                   .intervals = 5000,
                                   .energy_floor = -10};

static void plan(rig *r, const phase_settings *phase)
{
    const frame state = integrator_state(&r->integrator);
    const ring_sums sums = ring_measure(&r->ring, &state, NULL);
    plan_interval(&r->ring, phase, &sums, energies(r), &(curvature){0}, true);
}

TEST(the_mean_energy_decays_at_the_rate_alpha_while_eta_is_inside_its_bounds)
{
    rig r;
    rig_init(&r, wells, 11, -4, 4);
    const double excess = mean_energy(&r) - law.energy_floor;
    for (uint64_t done = 1; done <= law.intervals; done++) {
        plan(&r, &law);
        assert_true(r.ring.dynamics.eta > law.eta_min && r.ring.dynamics.eta < law.eta_max);
        assert_int_equal(integrate(&r, law.interval), INTEGRATOR_DONE);
        assert_near((mean_energy(&r) - law.energy_floor) / excess,
                    exp(-law.alpha * law.interval * (double)done), 2e-4);
    }
    store_destroy(r.toy.store);
}

TEST(eta_is_cut_to_its_bounds_even_where_the_law_has_no_value)
{
    rig r;
    rig_init(&r, wells, 4, -4, 4);
    phase_settings phase = law;
    phase.eta_max = 1e-6;
    plan(&r, &phase);
    assert_near(r.ring.dynamics.eta, 1e-6, 0);
    phase.eta_min = 1e6;
    phase.eta_max = 1e7;
    plan(&r, &phase);
    assert_near(r.ring.dynamics.eta, 1e6, 0);
    memset(integrator_state(&r.integrator).g, 0, sizeof(double[N][CLM_LANES]));
    plan(&r, &phase);
    assert_true(r.ring.dynamics.eta >= 1e6 && r.ring.dynamics.eta <= 1e7);
    store_destroy(r.toy.store);
}

/* q d<U>/dt, from the equations above. */
static double fall_of_the_mean(rig *r)
{
    flat_state y = {0}, rate;
    flatten(r, y);
    lagrange_network(0, y, rate, r);
    double sum = 0;
    for (size_t i = 0; i < r->q; i++) {
        double g[N];
        wells(N, y + i * N, g);
        for (size_t j = 0; j < N; j++)
            sum += g[j] * rate[i * N + j];
    }
    return sum;
}

TEST(no_corner_of_the_box_lowers_the_mean_energy_faster_than_the_chosen_gamma)
{
    rig r;
    rig_init(&r, wells, 10, -1, 1);
    plan(&r, &law);
    const double chosen = fall_of_the_mean(&r);
    size_t as_good = 0;
    for (unsigned corner = 0; corner < 1U << r.q; corner++) {
        for (size_t i = 0; i < r.q; i++)
            r.ring.gamma[i] = corner >> i & 1 ? law.gamma_max : law.gamma_min;
        as_good += fall_of_the_mean(&r) <= chosen;
    }
    assert_int_equal(as_good, 1);
    store_destroy(r.toy.store);
}

/* Shuffles, checks that every member is still whole, and returns a bit for each changed place. */
static uint32_t shuffle(rig *r, double fraction, bool with_multipliers)
{
    flat_state before = {0}, after = {0};
    flatten(r, before);
    frame state = integrator_state(&r->integrator);
    state.lambda = with_multipliers ? state.lambda : NULL;
    shuffle_members(&r->ring, &state, energies(r), fraction, &r->stream);
    flatten(r, after);
    uint32_t changed = 0, seen = 0;
    for (size_t i = 0; i < r->q; i++) {
        size_t from = 0;
        while (from + 1 < r->q && before[from * N] != after[i * N])
            from++;
        double g[N], carried[N];
        lane_get(state.g, N, i, carried);
        assert_memory_equal(after + i * N, before + from * N, sizeof g);
        assert_near(energies(r)[i], wells(N, after + i * N, g), 0);
        assert_memory_equal(carried, g, sizeof g);
        assert_memory_equal(after + (r->q + i) * N,
                            before + (r->q + (with_multipliers ? from : i)) * N, sizeof g);
        changed |= (uint32_t)(from != i) << i;
        seen |= 1U << from;
    }
    assert_int_equal(seen, (1U << r->q) - 1);
    return changed;
}

TEST(a_shuffle_renumbers_the_given_share_of_whole_members)
{
    rig r;
    rig_init(&r, wells, 20, -2, 2);
    for (int with_multipliers = 0; with_multipliers < 2; with_multipliers++) {
        assert_int_equal(__builtin_popcount(shuffle(&r, 0, with_multipliers)), 0);
        assert_int_equal(__builtin_popcount(shuffle(&r, 0.01, with_multipliers)), 2);
        assert_int_equal(__builtin_popcount(shuffle(&r, 0.2, with_multipliers)), 4);
        assert_int_equal(__builtin_popcount(shuffle(&r, 1, with_multipliers)), 20);
    }
    store_destroy(r.toy.store);
}

TEST(every_place_is_as_likely_to_be_shuffled)
{
    enum { SHUFFLES = 2000 };
    rig r;
    rig_init(&r, wells, 20, -2, 2);
    double times[MOST_MEMBERS] = {0};
    for (int k = 0; k < SHUFFLES; k++)
        for (uint32_t changed = shuffle(&r, 0.2, true); changed; changed &= changed - 1)
            times[__builtin_ctz(changed)]++;
    for (size_t i = 0; i < r.q; i++)
        assert_near(times[i], 0.2 * SHUFFLES, 4.5 * sqrt(0.2 * 0.8 * SHUFFLES));
    store_destroy(r.toy.store);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rings_of_any_size_move_as_gsl_integrates_the_papers_equations),
        cmocka_unit_test(the_error_follows_the_tolerance),
        cmocka_unit_test(a_start_with_enormous_forces_is_got_through),
        cmocka_unit_test(a_ring_that_runs_into_nan_ends_at_its_last_finite_state),
        cmocka_unit_test(the_mean_energy_decays_at_the_rate_alpha_while_eta_is_inside_its_bounds),
        cmocka_unit_test(eta_is_cut_to_its_bounds_even_where_the_law_has_no_value),
        cmocka_unit_test(no_corner_of_the_box_lowers_the_mean_energy_faster_than_the_chosen_gamma),
        cmocka_unit_test(a_shuffle_renumbers_the_given_share_of_whole_members),
        cmocka_unit_test(every_place_is_as_likely_to_be_shuffled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
