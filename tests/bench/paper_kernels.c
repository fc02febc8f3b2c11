/* Times the Styblinski and MLP kernels against their plain loops. Prints a Markdown table. */
#include "base/cpu.h"
#include "base/random.h"
#include "network.h"
#include "product.h"

#include <clm/simd.h>
#include <math.h>
#include <stdalign.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_VALUES = 32000, REPEATS = 7, TERMS_PER_REPEAT = 200000, PLAIN = -1 };

static alignas(64) double values[MOST_VALUES], g[MOST_VALUES], work[MOST_VALUES];
static double theta[MOST_VALUES];

/* The cosine product in `size` variables, or, if it has hidden units, a network on `size` rows. */
typedef struct subject {
    size_t size;
    network net;
    bool coarse;
    tiles packed;
    void *scratch;
} subject;

/* Returns the number of points computed. */
static size_t call(const subject *s, int level)
{
    alignas(64) double energies[CLM_LANES];
    const clm_block block = {.x = values, .energy = energies, .gradient = g, .active = 0xff};
    if (s->net.hidden == 0 && level != PLAIN) {
        CLM_FOR_CPU(product_lanes, level)(s->size, theta, &block, work);
        return CLM_LANES;
    }
    if (s->net.hidden == 0)
        product_plain(s->size, theta, values, g);
    else if (level == PLAIN)
        network_misfit(s->net, theta, s->size, values, g);
    else if (s->coarse)
        CLM_FOR_CPU(misfit_coarse, level)(s->net, theta, &s->packed, g, s->scratch);
    else
        CLM_FOR_CPU(misfit_exact, level)(s->net, theta, &s->packed, g, s->scratch);
    return 1;
}

/* CPU time per point, the best of several repeats. */
static double microseconds(const subject *s, int level)
{
    const size_t wanted = TERMS_PER_REPEAT / (s->size * (s->net.hidden + 1));
    double best = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const clock_t start = clock();
        size_t points = 0;
        while (points <= wanted)
            points += call(s, level);
        best = fmin(best, 1e6 * (double)(clock() - start) / CLOCKS_PER_SEC / (double)points);
    }
    return best;
}

static void print_row(const char *name, subject s)
{
    if (s.net.hidden > 0 &&
        (!tiles_pack(s.net, s.size, values, &s.packed) || !(s.scratch = misfit_scratch(s.net))))
        exit(EXIT_FAILURE);
    const double plain = microseconds(&s, PLAIN);
    printf("| %s | %s | %.3g |", name, s.coarse ? "single" : "double", plain);
    for (int level = CLM_CPU_PORTABLE; level <= (int)cpu_detect(); level++) {
        const double time = microseconds(&s, level);
        printf(" %.3g (%.1fx) |", time, plain / time);
    }
    printf("\n");
    tiles_free(&s.packed);
    free(s.scratch);
}

int main(void)
{
    rng stream = rng_stream(1, RNG_CHECK, 0);
    for (size_t i = 0; i < MOST_VALUES; i++) {
        values[i] = rng_normal(&stream);
        theta[i] = 0.3 * rng_normal(&stream);
    }
    printf("Microseconds per point, energy and gradient, and the gain on the plain loop.\n\n"
           "| Problem | Precision | Plain loop | Portable | AVX2 | AVX-512 |\n"
           "|---|---|--:|--:|--:|--:|\n");
    print_row("Styblinski, 10 variables", (subject){.size = 10});
    print_row("Styblinski, 1,000 variables", (subject){.size = 1000});
    for (int coarse = 0; coarse < 2; coarse++) {
        print_row("MLP, 1 input, 10 units, 20 rows",
                  (subject){.size = 20, .net = {1, 10}, .coarse = coarse});
        print_row("MLP, 10 inputs, 10 units, 1,000 rows",
                  (subject){.size = 1000, .net = {10, 10}, .coarse = coarse});
    }
    return 0;
}
