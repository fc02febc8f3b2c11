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
    RNG_CHECK
} rng_purpose;

/* The next output of SplitMix64, whose whole state is the counter. */
uint64_t rng_splitmix(uint64_t *counter);

rng rng_stream(uint64_t seed, rng_purpose purpose, uint64_t index);
uint64_t rng_bits(rng *stream);
/* On (0, 1). */
double rng_uniform(rng *stream);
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
