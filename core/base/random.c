#include "base/random.h"

#include <math.h>

uint64_t rng_splitmix(uint64_t *counter)
{
    uint64_t z = *counter += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

rng rng_stream(uint64_t seed, rng_purpose purpose, uint64_t index)
{
    uint64_t key = rng_splitmix(&seed) ^ (uint64_t)purpose;
    key = rng_splitmix(&key) ^ index;
    key = rng_splitmix(&key);
    rng stream;
    for (int i = 0; i < 4; i++)
        stream.state[i] = rng_splitmix(&key);
    return stream;
}

double rng_log_uniform(rng *stream, double low, double high)
{
    return low * exp(rng_uniform(stream) * log(high / low));
}

/* Leva's ratio of uniforms (1992): two ellipses decide nearly every draw without a logarithm. */
double rng_normal(rng *stream)
{
    for (;;) {
        const double u = rng_uniform(stream);
        const double v = 1.7156 * (rng_uniform(stream) - 0.5);
        const double a = u - 0.449871;
        const double b = fabs(v) + 0.386595;
        const double ellipse = a * a + b * (0.196 * b - 0.25472 * a);
        if (ellipse < 0.27597 || (ellipse <= 0.27846 && v * v <= -4 * u * u * log(u)))
            return v / u;
    }
}

size_t rng_below(rng *stream, size_t count)
{
    return (size_t)(rng_uniform(stream) * (double)count);
}

static uint64_t lent_bits(clm_rng *face) { return rng_bits(((rng_handle *)face)->stream); }
static double lent_uniform(clm_rng *face) { return rng_uniform(((rng_handle *)face)->stream); }
static double lent_normal(clm_rng *face) { return rng_normal(((rng_handle *)face)->stream); }

rng_handle rng_lend(rng *stream)
{
    return (rng_handle){{lent_bits, lent_uniform, lent_normal}, stream};
}
