#include "xyz.h"

#include "cluster.h"

/* Argon is the customary stand-in for an atom in reduced units, and every viewer knows it. */
static void write_frame(FILE *file, size_t atoms, const double *x, double energy)
{
    (void)fprintf(file, "%zu\nProperties=species:S:1:pos:R:3 energy=%#.17g pbc=\"F F F\"\n", atoms,
                  energy);
    for (size_t i = 0; i < atoms; i++)
        (void)fprintf(file, "Ar %24.17g %24.17g %24.17g\n", x[3 * i], x[3 * i + 1], x[3 * i + 2]);
}

void xyz_write(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    const size_t atoms = ((const cluster *)self)->atoms;
    FILE *best = sink->file(sink, "best.xyz");
    if (best)
        write_frame(best, atoms, outcome->x, outcome->energy);
    FILE *minima = outcome->minimum_count ? sink->file(sink, "minima.xyz") : NULL;
    for (size_t m = 0; minima && m < outcome->minimum_count; m++)
        write_frame(minima, atoms, outcome->minima + m * 3 * atoms, outcome->minimum_energies[m]);
}
