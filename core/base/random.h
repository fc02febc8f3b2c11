/* Random streams: xoshiro256++ (Blackman and Vigna, 2021), seeded through SplitMix64. */
#pragma once

#include <clm/plugin.h>

/* Plain data, so a checkpoint can hold it. */
typedef struct rng {
    uint64_t state[4];
} rng;

/* What a stream is for. With an index, it names one of a seed's independent streams. */
typedef enum rng_purpose {
    RNG_PLUGIN,
    RNG_SURVEY,
    RNG_START,
    RNG_SHUFFLE,
    RNG_ROUNDS,
    RNG_HOPPING,
    RNG_CHECK,
    RNG_LEAST_SQUARES,
    RNG_EVOLUTION,
    RNG_AXES
} rng_purpose;

/* The next output of SplitMix64, whose whole state is the counter. */
uint64_t rng_splitmix(uint64_t *counter);

rng rng_stream(uint64_t seed, rng_purpose purpose, uint64_t index);

static inline uint64_t rng_rotate(uint64_t word, int bits)
{
    return word << bits | word >> (64 - bits);
}

/* Inline, so that a loop of draws keeps the state in registers. */
static inline uint64_t rng_bits(rng *stream)
{
    uint64_t *s = stream->state;
    const uint64_t output = rng_rotate(s[0] + s[3], 23) + s[0];
    const uint64_t shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rng_rotate(s[3], 45);
    return output;
}

/* On (0, 1). */
static inline double rng_uniform(rng *stream)
{
    return ((double)(int64_t)(rng_bits(stream) >> 12) + 0.5) * 0x1p-52;
}

double rng_log_uniform(rng *stream, double low, double high);
double rng_normal(rng *stream);
/* One of 0 .. count - 1. */
size_t rng_below(rng *stream, size_t count);

/* A stream as a plugin sees it: pass &handle.face. */
typedef struct rng_handle {
    clm_rng face;
    rng *stream;
} rng_handle;

rng_handle rng_lend(rng *stream);
