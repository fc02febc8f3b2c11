/* Times the cluster kernels against scalar loops. Prints Markdown tables. */
#include "../unit/cluster_fixture.h"
#include "base/cpu.h"
#include "base/random.h"
#include "scalar_clusters.h"
#include "sites.h"

#include <clm/simd.h>
#include <stdalign.h>
#include <stdio.h>
#include <time.h>

enum { MOST_ATOMS = 8000, REPEATS = 7 };
static const double SECONDS_PER_REPEAT = 0.004;

static alignas(64) double x[3 * MOST_ATOMS * CLM_LANES], g[3 * MOST_ATOMS * CLM_LANES];

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* A cluster or molecules. Without `vector`, the scalar loop is meant. */
typedef struct subject {
    cluster *cluster;
    site_lists *sites;
    clm_cpu cpu;
    bool vector, coarse;
} subject;

static void call(const subject *s)
{
    alignas(64) double energy[CLM_LANES];
    const clm_block block = {x, energy, g, NULL, 0xff, s->coarse};
    if (s->sites && s->vector)
        (s->coarse ? CLM_FOR_CPU(sites_coarse, s->cpu) : CLM_FOR_CPU(sites_exact, s->cpu))(s->sites,
                                                                                           &block);
    else if (s->sites)
        scalar_molecules(s->sites->assembly, x, g);
    else if (s->vector)
        energy_of_block(&s->cluster->energy, &block);
    else
        scalar_cluster(s->cluster->material, x, g);
}

/* The best of several repeats, in nanoseconds for one point. */
static double time_of(const subject *s)
{
    const size_t lanes = s->vector ? CLM_LANES : 1;
    rng stream = rng_stream(1, RNG_CHECK, 0);
    rng_handle lent = rng_lend(&stream);
    const assembly *a = s->sites ? s->sites->assembly : NULL;
    for (size_t lane = 0; lane < lanes; lane++)
        fill_grid(a ? a->count : s->cluster->atoms, &lent.face, x + lane, lanes);
    /* As dense as a close packing, so that a cut-off takes in as many neighbours. */
    for (size_t at = 0; !a && at < 3 * s->cluster->atoms * lanes; at++)
        x[at] *= 0.89;
    for (size_t at = 0; a && at < a->dimension * lanes; at++)
        x[at] = at < 3 * a->count * lanes ? 3 * x[at] : rng_normal(&stream);
    double best = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start = cpu_seconds();
        size_t calls = 0;
        for (; cpu_seconds() - start < SECONDS_PER_REPEAT; calls += 4)
            for (int k = 0; k < 4; k++)
                call(s);
        best = fmin(best, (cpu_seconds() - start) / (double)(calls * lanes));
    }
    return 1e9 * best;
}

static void print_row(const char *name, const fixture *f, site_lists *sites)
{
    const size_t size = f ? f->atoms : sites->assembly->count, pairs = size * (size - 1) / 2;
    double scalar = 0;
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= cpu_detect(); cpu++) {
        subject s = {f ? make_fixture(f, cpu) : NULL, sites, .cpu = cpu};
        if (cpu == CLM_CPU_PORTABLE)
            printf("| %s | %zu | %.2f |", name, size, (scalar = time_of(&s)) / (double)pairs);
        s.vector = true;
        const double exact = time_of(&s);
        s.coarse = true;
        printf(" %.1fx, %.1fx |", scalar / exact, scalar / time_of(&s));
        if (f)
            cluster_destroy(s.cluster);
    }
    printf("\n");
}

static void print_water(arena *memory)
{
    static assembly a = {.mixture.count = 1};
    site_lists sites;
    species_built_in("tip4p", a.mixture.species);
    assembly_make(&a, memory, (double[]){20});
    site_lists_init(&sites, memory, &a);
    print_row("TIP4P", NULL, &sites);
}

int main(void)
{
    static const struct {
        const char *name;
        family family;
        size_t kinds, atoms;
    } rows[] = {{"Lennard-Jones", FAMILY_PAIRS, 1, 38},
                {"Lennard-Jones", FAMILY_PAIRS, 1, 150},
                {"Lennard-Jones, two kinds", FAMILY_PAIRS, 2, 98},
                {"Gupta", FAMILY_GUPTA, 1, 55},
                {"Gupta, two kinds", FAMILY_GUPTA, 2, 38},
                {"Sutton-Chen", FAMILY_SUTTON_CHEN, 1, 80},
                {"EAM", FAMILY_TABLES, 1, 55},
                {"EAM, two kinds", FAMILY_TABLES, 2, 55},
                {"EAM", FAMILY_TABLES, 1, 1000}};
    arena memory = {0};
    printf("Energy and gradient: the gain on a scalar loop, in double and in single precision.\n\n"
           "| Potential | Size | Scalar, ns a pair | Portable | AVX2 | AVX-512 |\n"
           "|---|--:|--:|--:|--:|--:|\n");
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++)
        print_row(rows[k].name,
                  &(fixture){sample_potential(rows[k].family, rows[k].kinds, &memory),
                             rows[k].atoms, .kinds = rows[k].kinds},
                  NULL);
    print_water(&memory);

    printf("\n| Atoms under an EAM table | ns for each atom, double | single |\n|--:|--:|--:|\n");
    for (size_t atoms = 125; atoms <= MOST_ATOMS; atoms *= 2) {
        cluster *c = make_fixture(
            &(fixture){sample_potential(FAMILY_TABLES, 1, &memory), .atoms = atoms}, cpu_detect());
        printf("| %zu | %.0f | %.0f |\n", atoms,
               time_of(&(subject){c, .vector = true}) / (double)atoms,
               time_of(&(subject){c, .vector = true, .coarse = true}) / (double)atoms);
        cluster_destroy(c);
    }
    arena_free(&memory);
    return 0;
}
