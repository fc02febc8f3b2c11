/* graph_evaluate across lanes, compiled for each CPU level. */
#include "../sleef_level.h"
#include "program.h"

#include <math.h>

#define INLINE static inline __attribute__((always_inline))

INLINE clm_vec truth(clm_mask holds) { return (clm_vec)(holds & (clm_mask)clm_splat(1)); }

INLINE clm_vec chain(clm_vec a, clm_vec b)
{
    return (clm_vec)((clm_mask)(a * b) & (clm_mask)(a != 0) & (clm_mask)(b != 0));
}

/* Compilers fuse only when they optimize, and native.c always does. */
INLINE clm_vec multiply_add(clm_vec a, clm_vec b, clm_vec c)
{
#if defined(__FMA__) && CLM_VEC_WIDTH == 4
    return _mm256_fmadd_pd(a, b, c);
#else
    return a * b + c;
#endif
}

INLINE clm_vec root(clm_vec v)
{
    for (int lane = 0; lane < CLM_VEC_WIDTH; lane++)
        v[lane] = sqrt(v[lane]);
    return v;
}

/* As fmin and fmax do, prefers a number to NaN. */
INLINE clm_vec unless_nan(clm_vec wanted, clm_vec other)
{
    return clm_select((clm_mask)(clm_abs(wanted) >= 0), wanted, other);
}

#define A clm_load(a + l)
#define B clm_load(b + l)
#define C clm_load(c + l)
#define CASE(code, value)                                                                          \
    case code:                                                                                     \
        for (size_t l = 0; l < lanes; l += CLM_VEC_WIDTH)                                          \
            clm_store(to + l, value);                                                              \
        break

static void sine_and_cosine(const double *angles, double *sines, double *cosines, size_t lanes)
{
    for (size_t l = 0; l < lanes; l += CLM_VEC_WIDTH) {
        clm_vec sine, cosine;
        vec_sincos(clm_load(angles + l), &sine, &cosine);
        clm_store(sines + l, sine);
        clm_store(cosines + l, cosine);
    }
}

/* Kept apart from the arithmetic, which then needs few registers of the processor. */
__attribute__((noinline)) void CLM_AT_LEVEL(run_function)(uint32_t code, double *to,
                                                          const double *a, double *b, size_t lanes)
{
    switch (code) {
        CASE(OP_MIN, unless_nan(clm_min(A, B), A));
        CASE(OP_MAX, unless_nan(clm_max(A, B), A));
        CASE(OP_POW, vec_pow(A, B));
        CASE(OP_EXP, vec_exp(A));
        CASE(OP_LOG, vec_log(A));
        CASE(OP_SIN, vec_sin(A));
        CASE(OP_COS, vec_cos(A));
        CASE(OP_TAN, vec_tan(A));
        CASE(OP_TANH, vec_tanh(A));
        CASE(OP_ATAN, vec_atan(A));
    case CODE_SINE_AND_COSINE:
        sine_and_cosine(a, to, b, lanes);
        break;
    default:
        for (size_t l = 0; l < lanes; l++)
            to[l] = operation_apply(code, a[l], b[l], 0);
    }
}

/* False for the instructions that fetch and put, which depend on what the lanes are. */
INLINE bool calculate(const instruction *i, double *frame, size_t width, size_t lanes)
{
    if (i->code == CODE_PUT_VALUE || i->code == CODE_PUT_SLOPE || i->code < OP_ADD)
        return false;
    double *to = frame + i->to * width, *b = frame + i->b * width;
    const double *a = frame + i->a * width, *c = frame + i->c * width;
    switch (i->code) {
        CASE(OP_ADD, A + B);
        CASE(OP_SUBTRACT, A - B);
        CASE(OP_MULTIPLY, A * B);
        CASE(OP_DIVIDE, A / B);
        CASE(OP_NEGATE, -A);
        CASE(OP_CHAIN, chain(A, B));
        CASE(OP_LESS, truth((clm_mask)(A < B)));
        CASE(OP_AT_MOST, truth((clm_mask)(A <= B)));
        CASE(OP_EQUAL, truth((clm_mask)(A == B)));
        CASE(OP_SELECT, clm_select((clm_mask)(A != 0), B, C));
        CASE(OP_ABS, clm_abs(A));
        CASE(OP_SQRT, root(A));
        CASE(CODE_MULTIPLY_ADD, multiply_add(A, B, C));
        CASE(CODE_MULTIPLY_SUBTRACT, multiply_add(A, B, -C));
        CASE(CODE_SUBTRACT_PRODUCT, multiply_add(-A, B, C));
    default:
        CLM_AT_LEVEL(run_function)(i->code, to, a, b, lanes);
    }
    return true;
}

INLINE void copy_block(double *to, const double *from)
{
    for (size_t l = 0; l < CLM_LANES; l += CLM_VEC_WIDTH)
        clm_store(to + l, clm_load(from + l));
}

void CLM_AT_LEVEL(run_points)(const program *p, double *frame, const double *x, double *values,
                              double *slopes)
{
    for (const instruction *i = p->code, *end = i + p->length; i < end; i++) {
        if (calculate(i, frame, CLM_LANES, CLM_LANES))
            continue;
        const size_t to = (size_t)i->to * CLM_LANES, from = (size_t)i->a * CLM_LANES;
        if (i->code == OP_VARIABLE)
            copy_block(frame + to, x + from);
        else
            copy_block((i->code == CODE_PUT_VALUE ? values : slopes) + to, frame + from);
    }
}

static void fill(double *to, size_t from, size_t lanes, double value)
{
    for (size_t l = from; l < lanes; l++)
        to[l] = value;
}

static void run_strip(const program *p, double *frame, const row_job *job, size_t done, size_t rows)
{
    const size_t lanes = (rows + CLM_VEC_WIDTH - 1) / CLM_VEC_WIDTH * CLM_VEC_WIDTH;
    for (const instruction *i = p->code, *end = i + p->length; i < end; i++) {
        if (calculate(i, frame, STRIP_ROWS, lanes))
            continue;
        double *out = i->code == CODE_PUT_VALUE ? job->values : job->slopes;
        if (i->code == OP_VARIABLE) {
            fill(frame + (size_t)i->to * STRIP_ROWS, 0, lanes, job->x[i->a]);
        } else if (i->code == OP_COLUMN) {
            double *to = frame + (size_t)i->to * STRIP_ROWS;
            memcpy(to, job->columns[i->a] + job->first + done, rows * sizeof *to);
            fill(to, rows, lanes, to[0]);
        } else if (out) {
            memcpy(out + i->to * job->count + done, frame + (size_t)i->a * STRIP_ROWS,
                   rows * sizeof *out);
        }
    }
}

void CLM_AT_LEVEL(run_rows)(const program *p, double *frame, const row_job *job)
{
    for (size_t done = 0; done < job->count; done += STRIP_ROWS)
        run_strip(p, frame, job, done,
                  job->count - done < STRIP_ROWS ? job->count - done : STRIP_ROWS);
}
