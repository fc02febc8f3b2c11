/* Optional help for writing a lanes kernel once and compiling it for each CPU level, with GCC or
 * Clang. SPDX-License-Identifier: MIT
 *
 * A clm_vec is as wide as the registers that the compiler was told of, so a kernel covers a block
 * with `for (lane = 0; lane < CLM_LANES; lane += CLM_VEC_WIDTH)`.
 */
#ifndef CLM_SIMD_H
#define CLM_SIMD_H

#include <clm/plugin.h>
#include <string.h>
#ifdef __AVX2__
#include <immintrin.h>
#endif

/* -DCLM_VEC_WIDTH=8 lets a test run the widest form of a kernel on any processor. */
#ifndef CLM_VEC_WIDTH
#if defined(__AVX512F__)
#define CLM_VEC_WIDTH 8
#elif defined(__AVX2__)
#define CLM_VEC_WIDTH 4
#else
#define CLM_VEC_WIDTH 2
#endif
#endif

/* Compiled with -DCLM_LEVEL=avx2, CLM_AT_LEVEL(kernel) is kernel_avx2. */
#ifndef CLM_LEVEL
#define CLM_LEVEL portable
#endif
#define CLM_JOIN_(name, level) name##_##level
#define CLM_JOIN(name, level) CLM_JOIN_(name, level)
#define CLM_AT_LEVEL(name) CLM_JOIN(name, CLM_LEVEL)

/* The address of name_portable, name_avx2 or name_avx512, as `cpu` allows. */
#if defined(__x86_64__)
#define CLM_FOR_CPU(name, cpu)                                                                     \
    ((cpu) >= CLM_CPU_AVX512 ? &name##_avx512                                                      \
     : (cpu) == CLM_CPU_AVX2 ? &name##_avx2                                                        \
                             : &name##_portable)
#else
#define CLM_FOR_CPU(name, cpu) ((void)(cpu), &name##_portable)
#endif

typedef double clm_vec __attribute__((vector_size(8 * CLM_VEC_WIDTH)));
/* What comparing two vectors gives: all ones in a lane where it holds. */
typedef int64_t clm_mask __attribute__((vector_size(8 * CLM_VEC_WIDTH)));

static inline clm_vec clm_load(const double *from)
{
    clm_vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

static inline void clm_store(double *to, clm_vec v) { memcpy(to, &v, sizeof v); }

static inline clm_vec clm_splat(double value)
{
    const clm_vec zero = {0};
    return value - zero;
}

/* Compilers do not find the single instructions for the next three, so they are named. */
#if CLM_VEC_WIDTH == 8 && defined(__AVX512F__)
#define CLM_INTRINSIC_(name) _mm512_##name
#elif CLM_VEC_WIDTH == 4 && defined(__AVX2__)
#define CLM_INTRINSIC_(name) _mm256_##name
#endif

static inline clm_vec clm_select(clm_mask where, clm_vec yes, clm_vec no)
{
#if CLM_VEC_WIDTH == 8 && defined(__AVX512F__)
    return (clm_vec)_mm512_ternarylogic_epi64((__m512i)where, (__m512i)yes, (__m512i)no, 0xca);
#else
    return (clm_vec)(((clm_mask)yes & where) | ((clm_mask)no & ~where));
#endif
}

/* Both give b where either is NaN. */
#ifdef CLM_INTRINSIC_
static inline clm_vec clm_min(clm_vec a, clm_vec b) { return CLM_INTRINSIC_(min_pd)(a, b); }
static inline clm_vec clm_max(clm_vec a, clm_vec b) { return CLM_INTRINSIC_(max_pd)(a, b); }
#else
static inline clm_vec clm_min(clm_vec a, clm_vec b) { return clm_select((clm_mask)(a < b), a, b); }
static inline clm_vec clm_max(clm_vec a, clm_vec b) { return clm_select((clm_mask)(a > b), a, b); }
#endif

static inline clm_vec clm_abs(clm_vec v) { return (clm_vec)((clm_mask)v & INT64_MAX); }

#endif
