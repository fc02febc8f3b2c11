/* SLEEF's functions on a clm_vec, for the CPU level being compiled. They are its deterministic
 * ones, in which a lane's result does not depend on the other lanes. */
#pragma once

#include <clm/simd.h>

#if CLM_VEC_WIDTH == 8 && defined(__AVX512F__)
#define SLEEF_AT_LEVEL(name, ulps) Sleef_finz_##name##d8_##ulps##avx512f
#elif CLM_VEC_WIDTH == 4 && defined(__AVX2__)
#define SLEEF_AT_LEVEL(name, ulps) Sleef_finz_##name##d4_##ulps##avx2
#elif CLM_VEC_WIDTH == 2 && defined(__x86_64__)
#define SLEEF_AT_LEVEL(name, ulps) Sleef_cinz_##name##d2_##ulps##sse2
#elif CLM_VEC_WIDTH == 2 && defined(__aarch64__)
#define SLEEF_AT_LEVEL(name, ulps) Sleef_finz_##name##d2_##ulps##advsimd
#endif

#ifdef SLEEF_AT_LEVEL
#include <sleef.h>

#define VEC_FUNCTION(name, ulps)                                                                   \
    static inline clm_vec vec_##name(clm_vec v) { return SLEEF_AT_LEVEL(name, ulps)(v); }

static inline clm_vec vec_pow(clm_vec a, clm_vec b) { return SLEEF_AT_LEVEL(pow, u10)(a, b); }

static inline void vec_sincos(clm_vec v, clm_vec *sine, clm_vec *cosine)
{
    const __auto_type both = SLEEF_AT_LEVEL(sincos, u35)(v);
    *sine = both.x;
    *cosine = both.y;
}
#else
#include <math.h>

#define VEC_FUNCTION(name, ulps)                                                                   \
    static inline clm_vec vec_##name(clm_vec v)                                                    \
    {                                                                                              \
        for (int lane = 0; lane < CLM_VEC_WIDTH; lane++)                                           \
            v[lane] = name(v[lane]);                                                               \
        return v;                                                                                  \
    }

static inline clm_vec vec_pow(clm_vec a, clm_vec b)
{
    for (int lane = 0; lane < CLM_VEC_WIDTH; lane++)
        a[lane] = pow(a[lane], b[lane]);
    return a;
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

VEC_FUNCTION(exp, u10)
VEC_FUNCTION(log, u35)
VEC_FUNCTION(sin, u35)
VEC_FUNCTION(cos, u35)
VEC_FUNCTION(tan, u35)
VEC_FUNCTION(tanh, u35)
VEC_FUNCTION(atan, u35)
