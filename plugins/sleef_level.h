/* SLEEF's functions on a clm_vec, for the CPU level being compiled. They are its deterministic
 * ones, in which a lane's result does not depend on the other lanes. */
#pragma once

#include <clm/simd.h>

#if CLM_VEC_WIDTH == 8 && defined(__AVX512F__)
#define SLEEF_AT_LEVEL(name) Sleef_finz_##name##d8_u35avx512f
#elif CLM_VEC_WIDTH == 4 && defined(__AVX2__)
#define SLEEF_AT_LEVEL(name) Sleef_finz_##name##d4_u35avx2
#elif CLM_VEC_WIDTH == 2 && defined(__x86_64__)
#define SLEEF_AT_LEVEL(name) Sleef_cinz_##name##d2_u35sse2
#elif CLM_VEC_WIDTH == 2 && defined(__aarch64__)
#define SLEEF_AT_LEVEL(name) Sleef_finz_##name##d2_u35advsimd
#endif

#ifdef SLEEF_AT_LEVEL
#include <sleef.h>

static inline clm_vec vec_tanh(clm_vec v) { return SLEEF_AT_LEVEL(tanh)(v); }

static inline void vec_sincos(clm_vec v, clm_vec *sine, clm_vec *cosine)
{
    const __auto_type both = SLEEF_AT_LEVEL(sincos)(v);
    *sine = both.x;
    *cosine = both.y;
}
#else
#include <math.h>

static inline clm_vec vec_tanh(clm_vec v)
{
    for (int lane = 0; lane < CLM_VEC_WIDTH; lane++)
        v[lane] = tanh(v[lane]);
    return v;
}

static inline void vec_sincos(clm_vec v, clm_vec *sine, clm_vec *cosine)
{
    *sine = *cosine = v;
    for (int lane = 0; lane < CLM_VEC_WIDTH; lane++) {
        (*sine)[lane] = sin(v[lane]);
        (*cosine)[lane] = cos(v[lane]);
    }
}
#endif
