/* The vector kernels of the ring and of L-BFGS against their plain loops: at every CPU level that
 * this machine runs, and at AVX-512's width on any machine. */
#include "unit.h"

#include "base/cpu.h"
#include "clm/dynamics.h"
#include "local/descent_kernel.h"
#include "problem/batch.h"

#include <clm/simd.h>

extern const dynamics_kernels dynamics_kernels_wide;
extern const descent_kernels descent_kernels_wide;

/* Form 0 is the wide one, and the CPU levels follow. */
#define KERNELS(name, form) ((form) == 0 ? &name##_wide : CLM_FOR_CPU(name, (form)-1))
#define FOR_FORMS for (int form = 0; form <= 1 + (int)cpu_detect(); form++)

/* Hands out random arrays. Two with one seed hand out equal ones. */
typedef struct source {
    store *store;
    rng stream;
} source;

static source source_for(uint64_t seed)
{
    return (source){store_create(), rng_stream(seed, RNG_CHECK, 0)};
}

static double *between(source *s, size_t count, double low, double high)
{
    double *values = store_scratch(s->store, count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = low + (high - low) * rng_uniform(&s->stream);
    return values;
}

static void assert_close(const double *actual, const double *expected, size_t count, size_t stride)
{
    for (size_t i = 0; i < count * stride; i += stride)
        assert_near(actual[i], expected[i], 1e-11 * (1 + fabs(expected[i])));
}

typedef struct ring_case {
    source source;
    dynamics d;
    size_t blocks;
    frame frames[3], to;
} ring_case;

static ring_case ring_case_for(size_t members, size_t n, bool bounded)
{
    ring_case c = {source_for(members * 100 + n), .blocks = blocks_for(members)};
    source *s = &c.source;
    c.d = (dynamics){.dimension = n, .members = members, .eta = 1.7};
    c.d.gamma = between(s, c.blocks * CLM_LANES, 0.1, 1);
    c.d.metric = between(s, n, 0.5, 2);
    c.d.weight = between(s, n, 0.5, 2);
    c.d.lower = bounded ? between(s, n, -1.2, -1) : NULL;
    c.d.upper = bounded ? between(s, n, 1, 1.2) : NULL;
    for (size_t k = 0; k < 4; k++) {
        frame *f = k < 3 ? &c.frames[k] : &c.to;
        f->x = between(s, c.blocks * CLM_LANES * n, -1, 1);
        f->lambda = between(s, c.blocks * CLM_LANES * n, -1, 1);
        f->g = between(s, c.blocks * CLM_LANES * n, -1, 1);
        /* Nobody evaluates the lanes past the last member. */
        for (size_t i = members; i < c.blocks * CLM_LANES; i++)
            f->g[lane_offset(n, i)] = NAN;
    }
    return c;
}

static void compare_combine(const dynamics_kernels *kernels, ring_case *ours, ring_case *plain,
                            size_t terms)
{
    const frame *f = ours->frames;
    const combination c = {terms, {f, f + 1, f + 2}, {0.7, 0.2, 0.1}, f + 2, 0.4};
    for (size_t block = 0; block < ours->blocks; block++) {
        assert_true(kernels->combine(&ours->d, block, &c, &ours->to) == 0);
        assert_true(dynamics_kernels_plain.combine(&plain->d, block, &c, &plain->to) == 0);
    }
    const size_t n = ours->d.dimension;
    for (size_t i = 0; i < ours->blocks * CLM_LANES; i++) {
        const size_t at = lane_offset(n, i);
        const bool member = i < ours->d.members;
        assert_close(ours->to.x + at, (member ? plain->to.x : c.at->x) + at, n, CLM_LANES);
        assert_close(ours->to.lambda + at, plain->to.lambda + at, member ? n : 0, CLM_LANES);
    }
}

static void compare_measures(const dynamics_kernels *kernels, const ring_case *c, size_t block)
{
    const dynamics_kernels *plain = &dynamics_kernels_plain;
    const frame *f = c->frames;
    const double bend = plain->bend(&c->d, block, f, f + 1, 0.3, 1e-2, 1e-3);
    assert_near(kernels->bend(&c->d, block, f, f + 1, 0.3, 1e-2, 1e-3), bend, 1e-11 * bend);

    link_products ours, expected;
    kernels->products(&c->d, block, f, &ours);
    plain->products(&c->d, block, f, &expected);
    const size_t members = block + 1 < c->blocks ? CLM_LANES : c->d.members - block * CLM_LANES;
    assert_close(ours.slope, expected.slope, members, 1);
    assert_close(ours.pull, expected.pull, members, 1);
    assert_close(ours.distance, expected.distance, members, 1);
    assert_close(ours.gradient, expected.gradient, members, 1);
}

static void fly_beyond_box(const dynamics_kernels *kernels, ring_case *c)
{
    const double *lower = between(&c->source, c->d.dimension, -0.6, -0.2);
    const double *upper = between(&c->source, c->d.dimension, 0.2, 0.6);
    for (size_t block = 0; block < c->blocks; block++) {
        kernels->confine(&c->d, block, c->frames->x, lower, upper, c->to.x);
        kernels->extend(&c->d, block, c->frames, c->to.x, 2.5);
    }
}

static void compare_flights(const dynamics_kernels *kernels, ring_case *ours, ring_case *plain)
{
    fly_beyond_box(kernels, ours);
    fly_beyond_box(&dynamics_kernels_plain, plain);
    const size_t n = ours->d.dimension;
    assert_close(ours->to.x, plain->to.x, ours->blocks * CLM_LANES * n, 1);
    for (size_t i = 0; i < ours->d.members; i++)
        assert_close(ours->frames->g + lane_offset(n, i), plain->frames->g + lane_offset(n, i), n,
                     CLM_LANES);
}

static void compare_rings(const dynamics_kernels *kernels, size_t members, size_t n, bool bounded)
{
    ring_case ours = ring_case_for(members, n, bounded), plain = ring_case_for(members, n, bounded);
    compare_combine(kernels, &ours, &plain, 1);
    compare_combine(kernels, &ours, &plain, 3);
    for (size_t block = 0; block < ours.blocks; block++)
        compare_measures(kernels, &ours, block);
    compare_flights(kernels, &ours, &plain);
    store_destroy(ours.source.store);
    store_destroy(plain.source.store);
}

TEST(the_ring_kernels_agree_with_their_plain_loops)
{
    FOR_FORMS
    {
        for (size_t members = 1; members <= 3 * CLM_LANES + 1; members++)
            for (size_t n = 1; n <= 7; n += 3) {
                compare_rings(KERNELS(dynamics_kernels, form), members, n, false);
                compare_rings(KERNELS(dynamics_kernels, form), members, n, true);
            }
    }
}

static void check_infinite_gradient(const dynamics_kernels *kernels, size_t member, bool bounded)
{
    const ring_case c = ring_case_for(13, 3, bounded);
    const frame *f = c.frames;
    f->g[lane_offset(3, member) + CLM_LANES] = member % 2 ? NAN : INFINITY;
    const combination step = {1, {f}, {1}, f, 0.1};
    assert_true(isnan(kernels->combine(&c.d, member / CLM_LANES, &step, &c.to)));
    assert_true(kernels->bend(&c.d, member / CLM_LANES, f + 1, f, 0.1, 0.1, 0.1) == INFINITY);
    store_destroy(c.source.store);
}

TEST(a_gradient_that_is_not_finite_is_noticed_in_any_lane_and_behind_bounds)
{
    for (size_t member = 0; member < 13; member++)
        for (int bounded = 0; bounded < 2; bounded++) {
            check_infinite_gradient(&dynamics_kernels_plain, member, bounded);
            FOR_FORMS { check_infinite_gradient(KERNELS(dynamics_kernels, form), member, bounded); }
        }
}

typedef struct descent_case {
    source source;
    descent_block b;
    step_products step;
    direction_products direction;
} descent_case;

/* With bounds, a third of the variables start on one, and half of those stay there. */
static void put_on_bounds(source *s, descent_block *b)
{
    b->lower = between(s, b->dimension, -1.2, -1);
    b->upper = between(s, b->dimension, 1, 1.2);
    for (size_t i = 0; i < b->dimension * CLM_LANES; i++) {
        const size_t lot = rng_below(&s->stream, 12);
        if (lot < 4)
            b->x[i] = (lot % 2 ? b->lower : b->upper)[i / CLM_LANES];
        if (lot < 2)
            b->trial_x[i] = b->x[i];
    }
}

/* One whole step from a random state, in which some pairs and some lanes are unused. */
static descent_case descend(const descent_kernels *kernels, uint64_t seed)
{
    descent_case c = {.source = source_for(seed)};
    source *s = &c.source;
    descent_block *b = &c.b;
    b->dimension = 1 + rng_below(&s->stream, 17);
    b->lanes = CLM_LANES;
    b->pairs = 1 + rng_below(&s->stream, MAX_PAIRS);
    const size_t values = b->dimension * CLM_LANES, newest = rng_below(&s->stream, b->pairs);
    double **points[] = {&b->x, &b->g, &b->trial_x, &b->trial_g, &b->direction};
    for (size_t k = 0; k < sizeof points / sizeof *points; k++)
        *points[k] = between(s, values, -1, 1);
    b->s = between(s, b->pairs * values, -1, 1);
    b->y = between(s, b->pairs * values, -1, 1);
    b->rho = between(s, b->pairs * CLM_LANES, 0.1, 0.3);
    const size_t unused_pair = rng_below(&s->stream, 2 * b->pairs);
    for (size_t i = 0; i < b->pairs * CLM_LANES; i++)
        b->rho[i] *= i / CLM_LANES != unused_pair && rng_below(&s->stream, 4) > 0;
    b->metric = between(s, b->dimension * CLM_LANES, 0.5, 2);
    b->weight = between(s, b->dimension, 0.5, 2);
    if (seed % 2)
        put_on_bounds(s, b);

    double accept[CLM_LANES], *length = between(s, CLM_LANES, 0.1, 2);
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        accept[lane] = (double)rng_below(&s->stream, 2);
        length[lane] *= rng_below(&s->stream, 4) > 0;
    }
    kernels->measure(b, newest, &c.step);
    kernels->direct(b, newest, accept, between(s, CLM_LANES, 0.1, 1), &c.direction);
    kernels->move(b, length);
    for (size_t lane = 0; lane < CLM_LANES; lane++)
        accept[lane] *= c.step.ss[lane] > 0 ? c.step.yy[lane] : 0;
    kernels->learn(&(descent_block){.dimension = b->dimension,
                                    .pairs = b->pairs,
                                    .lanes = b->lanes,
                                    .direction = between(s, values, 0, 1),
                                    .s = b->s,
                                    .y = b->y,
                                    .metric = b->metric},
                   newest, accept);
    return c;
}

static void compare_descents(const descent_kernels *kernels, uint64_t seed)
{
    const descent_case ours = descend(kernels, seed), plain = descend(&descent_kernels_plain, seed);
    const size_t values = ours.b.dimension * CLM_LANES;
    assert_close(ours.step.sy, plain.step.sy, CLM_LANES, 1);
    assert_close(ours.step.yy, plain.step.yy, CLM_LANES, 1);
    assert_close(ours.step.gs, plain.step.gs, CLM_LANES, 1);
    assert_close(ours.step.ss, plain.step.ss, CLM_LANES, 1);
    assert_close(ours.b.s, plain.b.s, ours.b.pairs * values, 1);
    assert_close(ours.b.y, plain.b.y, ours.b.pairs * values, 1);
    assert_close(ours.b.x, plain.b.x, values, 1);
    assert_close(ours.b.g, plain.b.g, values, 1);
    assert_close(ours.b.direction, plain.b.direction, values, 1);
    assert_close(ours.direction.gd, plain.direction.gd, CLM_LANES, 1);
    assert_close(ours.direction.dd, plain.direction.dd, CLM_LANES, 1);
    assert_close(ours.b.metric, plain.b.metric, values, 1);
    assert_close(ours.b.trial_x, plain.b.trial_x, values, 1);
    store_destroy(ours.source.store);
    store_destroy(plain.source.store);
}

TEST(the_descent_kernels_agree_with_their_plain_loops)
{
    FOR_FORMS
    {
        for (uint64_t seed = 0; seed < 400; seed++)
            compare_descents(KERNELS(descent_kernels, form), seed);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ring_kernels_agree_with_their_plain_loops),
        cmocka_unit_test(a_gradient_that_is_not_finite_is_noticed_in_any_lane_and_behind_bounds),
        cmocka_unit_test(the_descent_kernels_agree_with_their_plain_loops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
