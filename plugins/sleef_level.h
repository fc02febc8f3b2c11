/* SLEEF's functions on a clm_vec, for the CPU level being compiled. They are its deterministic
 * ones, in which a lane's result does not depend on the other lanes. */
#pragma once

#include <clm/simd.h>

#if defined(__AVX512F__)
#define SLEEF_AT_LEVEL(name) Sleef_finz_##name##d8_u35avx512f
#elif defined(__AVX2__)
#define SLEEF_AT_LEVEL(name) Sleef_finz_##name##d4_u35avx2
#elif defined(__x86_64__)
#define SLEEF_AT_LEVEL(name) Sleef_cinz_##name##d2_u35sse2
#elif defined(__aarch64__)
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

static inline clm_vec vec_tanh(clm_vec v) { return (clm_vec){tanh(v[0]), tanh(v[1])}; }

static inline void vec_sincos(clm_vec v, clm_vec *sine, clm_vec *cosine)
{
    *sine = (clm_vec){sin(v[0]), sin(v[1])};
    *cosine = (clm_vec){cos(v[0]), cos(v[1])};
}
#endif
