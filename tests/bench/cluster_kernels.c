/* Times the cluster kernels against the scalar loop. Prints a Markdown table. */
#include "../unit/cluster_fixture.h"
#include "base/cpu.h"
#include "base/random.h"
#include "scalar_lj.h"

#include <math.h>
#include <stdalign.h>
#include <stdio.h>
#include <time.h>

enum { MOST_ATOMS = 1000, REPEATS = 9, PAIRS_PER_REPEAT = 3000000 };

static alignas(64) double x[3 * MOST_ATOMS * CLM_LANES], g[3 * MOST_ATOMS * CLM_LANES];

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Shaken cubic grids, in a block of that many lanes. */
static void fill(size_t atoms, size_t lanes)
{
    rng stream = rng_stream(1, RNG_CHECK, 0);
    const size_t side = (size_t)ceil(cbrt((double)atoms));
    for (size_t i = 0; i < atoms; i++) {
        const size_t cell[3] = {i % side, i / side % side, i / side / side};
        for (size_t at = 0; at < 3 * lanes; at++) {
            const size_t axis = at / lanes;
            x[3 * i * lanes + at] = 1.1 * (double)cell[axis] + 0.1 * rng_uniform(&stream);
        }
    }
}

/* The best of several repeats, in nanoseconds per pair. Without a cluster, the scalar loop's. */
static double time_per_pair(cluster *c, size_t atoms, bool coarse)
{
    const clm_lanes *lanes = c ? cluster_extension(c, CLM_EXT_LANES) : NULL;
    const size_t points = c ? CLM_LANES : 1;
    const size_t pairs = points * atoms * (atoms - 1) / 2, calls = PAIRS_PER_REPEAT / pairs + 1;
    alignas(64) double energy[CLM_LANES];
    double best = INFINITY;
    fill(atoms, points);
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start = cpu_seconds();
        for (size_t call = 0; call < calls; call++)
            if (lanes)
                lanes->evaluate(c, &(clm_block){x, energy, g, NULL, 0xff, coarse});
            else
                scalar_lj(atoms, x, g);
        best = fmin(best, cpu_seconds() - start);
    }
    return 1e9 * best / (double)(calls * pairs);
}

static void print_row(const char *name, potential pair, size_t atoms, bool coarse)
{
    const double scalar = time_per_pair(NULL, atoms, false);
    printf("| %s | %zu | %s | %.2f |", name, atoms, coarse ? "single" : "double", scalar);
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= CLM_CPU_AVX512; cpu++) {
        if (cpu > cpu_detect()) {
            printf(" |");
            continue;
        }
        cluster *c = make_cluster(pair, atoms, 0, cpu);
        const double time = time_per_pair(c, atoms, coarse);
        printf(" %.2f (%.1fx) |", time, scalar / time);
        cluster_destroy(c);
    }
    printf("\n");
}

int main(void)
{
    static const size_t sizes[] = {38, 150, MOST_ATOMS};
    printf("Nanoseconds per pair, energy and gradient, and the gain on the scalar LJ loop.\n\n"
           "| Potential | Atoms | Precision | Scalar LJ | Portable | AVX2 | AVX-512 |\n"
           "|---|--:|---|--:|--:|--:|--:|\n");
    for (int coarse = 0; coarse < 2; coarse++) {
        for (size_t size = 0; size < sizeof sizes / sizeof *sizes; size++)
            print_row("Lennard-Jones", (potential){.form = PAIR_LENNARD_JONES}, sizes[size],
                      coarse);
        print_row("shifted, mu 0.1, nu 3", (potential){.form = PAIR_SHIFTED, .mu = 0.1, .nu = 3},
                  150, coarse);
        print_row("Morse", (potential){.form = PAIR_MORSE, .rho = 6}, 150, coarse);
    }
    return 0;
}
