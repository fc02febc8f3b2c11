/* Vectors of either precision, and functions of them.
 *
 * Before including this, define PACK_SINGLE for floats, and PACK_NARROW for at most 32 bytes.
 * Otherwise a `pack` is doubles, and fills one register.
 */
#pragma once

#include <clm/simd.h>
#include <math.h>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#if defined(PACK_NARROW) && CLM_VEC_WIDTH > 4
#define PACK_BYTES 32
#else
#define PACK_BYTES (8 * CLM_VEC_WIDTH)
#endif

#ifdef PACK_SINGLE
typedef float real;
typedef int32_t real_bits;
enum { MANTISSA_BITS = 23, EXPONENT_BIAS = 127, EXP_DEGREE = 6, LOG_TERMS = 5 };
#define REAL_SQRT sqrtf
#else
typedef double real;
typedef int64_t real_bits;
enum { MANTISSA_BITS = 52, EXPONENT_BIAS = 1023, EXP_DEGREE = 13, LOG_TERMS = 11 };
#define REAL_SQRT sqrt
#endif

typedef real pack __attribute__((vector_size(PACK_BYTES)));
typedef real_bits pack_mask __attribute__((vector_size(PACK_BYTES)));
enum { PACK_WIDTH = sizeof(pack) / sizeof(real) };

/* For functions whose `form` must be a constant, so that each form gets a loop of its own. */
#define SPECIALISED static inline __attribute__((always_inline))

static inline pack pack_splat(real value)
{
    const pack zero = {0};
    return value - zero;
}

static inline pack pack_select(pack_mask where, pack yes, pack no)
{
    return (pack)(((pack_mask)yes & where) | ((pack_mask)no & ~where));
}

static inline pack pack_sqrt(pack v)
{
    for (int k = 0; k < PACK_WIDTH; k++)
        v[k] = REAL_SQRT(v[k]);
    return v;
}

/* e^v for v below 80, as 2^n times a Taylor series. A library's vector exp would be a call, which
 * spills every accumulator of the pair loop. */
static inline pack pack_exp(pack v)
{
    static const double series[] = {1.0,
                                    1.0,
                                    1.0 / 2,
                                    1.0 / 6,
                                    1.0 / 24,
                                    1.0 / 120,
                                    1.0 / 720,
                                    1.0 / 5040,
                                    1.0 / 40320,
                                    1.0 / 362880,
                                    1.0 / 3628800,
                                    1.0 / 39916800,
                                    1.0 / 479001600,
                                    1.0 / 6227020800};
    /* Far below rounding beside a bond, yet high enough to keep slow subnormals out of the sums. */
    const pack lowest = pack_splat(-60);
    /* Adding this rounds to an integer, and leaves that in the low bits. */
    const real rounder = (real)(3LL << (MANTISSA_BITS - 1)) + EXPONENT_BIAS;
    const real ln2_high = (real)0.693359375, ln2_low = (real)-2.1219444005469058e-4;

    v = pack_select(v < lowest, lowest, v);
    const pack shifted = v * (real)M_LOG2E + rounder;
    const pack n = shifted - rounder;
    const pack rest = v - n * ln2_high - n * ln2_low;
    pack sum = pack_splat((real)series[EXP_DEGREE]);
#pragma GCC unroll 16
    for (int k = EXP_DEGREE - 1; k >= 0; k--)
        sum = sum * rest + (real)series[k];
    return sum * (pack)((pack_mask)shifted << MANTISSA_BITS);
}

/* Of a positive v = 2^n m, with m near 1, by the series of atanh((m - 1) / (m + 1)). */
static inline pack pack_log(pack v)
{
    const pack_mask n = ((pack_mask)v - (pack_mask)pack_splat((real)M_SQRT1_2)) >> MANTISSA_BITS;
    const pack m = (pack)((pack_mask)v - n * ((real_bits)1 << MANTISSA_BITS));
    const pack t = (m - 1) / (m + 1);
    pack sum = {0};
#pragma GCC unroll 16
    for (int k = LOG_TERMS - 1; k >= 0; k--)
        sum = sum * (t * t) + (real)(2.0 / (2 * k + 1));
    return sum * t + __builtin_convertvector(n, pack) * (real)M_LN2;
}

static inline pack pack_whole_power(pack base, unsigned exponent)
{
    pack power = exponent & 1 ? base : pack_splat(1);
    for (unsigned bits = exponent >> 1; bits; bits >>= 1) {
        base *= base;
        if (bits & 1)
            power *= base;
    }
    return power;
}

static inline pack pack_where(pack_mask where, pack v) { return (pack)((pack_mask)v & where); }

/* Compilers do not always find the single instructions for the next two, so they are named. */
#if PACK_BYTES == 64 && defined(__AVX512F__) && defined(PACK_SINGLE)
#define PACK_INTRINSIC(name) _mm512_##name##_ps
#elif PACK_BYTES == 32 && defined(__AVX2__) && defined(PACK_SINGLE)
#define PACK_INTRINSIC(name) _mm256_##name##_ps
#elif PACK_BYTES == 32 && defined(__AVX2__)
#define PACK_INTRINSIC(name) _mm256_##name##_pd
#elif PACK_BYTES == 16 && defined(__SSE2__) && defined(PACK_SINGLE)
#define PACK_INTRINSIC(name) _mm_##name##_ps
#endif

/* Both give b for a NaN. */
#ifdef PACK_INTRINSIC
static inline pack pack_min(pack a, pack b) { return PACK_INTRINSIC(min)(a, b); }
static inline pack pack_max(pack a, pack b) { return PACK_INTRINSIC(max)(a, b); }
#else
static inline pack pack_min(pack a, pack b) { return pack_select(a < b, a, b); }
static inline pack pack_max(pack a, pack b) { return pack_select(a > b, a, b); }
#endif

/* Bit k is set where element k holds. */
static inline uint32_t pack_bits_of(pack_mask holds)
{
#if defined(PACK_SINGLE) && PACK_BYTES == 64 && defined(__AVX512DQ__)
    return _mm512_movepi32_mask((__m512i)holds);
#elif defined(PACK_SINGLE) && PACK_BYTES == 32 && defined(__AVX2__)
    return (uint32_t)_mm256_movemask_ps((__m256)holds);
#elif defined(PACK_SINGLE) && PACK_BYTES == 16 && defined(__SSE2__)
    return (uint32_t)_mm_movemask_ps((__m128)holds);
#elif PACK_BYTES == 32 && defined(__AVX2__)
    return (uint32_t)_mm256_movemask_pd((__m256d)holds);
#else
    uint32_t bits = 0;
    for (int k = 0; k < PACK_WIDTH; k++)
        bits |= (uint32_t)holds[k] & 1U << k;
    return bits;
#endif
}

/* Three packs: positions, or their gradients. */
typedef struct triple {
    pack x, y, z;
} triple;
