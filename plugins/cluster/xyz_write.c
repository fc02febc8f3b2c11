#include "xyz_write.h"

static void write_frame(FILE *file, const roster *r, const double *x, double energy)
{
    const bool labelled = roster_has_labels(r) && r->kinds > 1;
    (void)fprintf(file, "%zu\nProperties=species:S:1:pos:R:3%s%s energy=%#.17g pbc=\"F F F\"\n",
                  roster_size(r), r->fixed ? ":move_mask:L:1" : "", labelled ? ":kind:S:1" : "",
                  energy);
    for (size_t i = 0; i < roster_size(r); i++) {
        const double *at = roster_place(r, x, i);
        (void)fprintf(file, "%-2s %24.17g %24.17g %24.17g%s%s%s\n", roster_symbol(r, r->kind[i]),
                      at[0], at[1], at[2],
                      !r->fixed      ? ""
                      : i < r->fixed ? " F"
                                     : " T",
                      labelled ? " " : "", labelled ? r->names[r->kind[i]] : "");
    }
}

void xyz_write(const roster *r, atoms_at *locate, void *self, size_t dimension,
               const clm_outcome *outcome, clm_sink *sink)
{
    FILE *best = sink->file(sink, "best.xyz");
    if (best)
        write_frame(best, r, locate ? locate(self, outcome->x) : outcome->x, outcome->energy);
    FILE *minima = outcome->minimum_count ? sink->file(sink, "minima.xyz") : NULL;
    for (size_t m = 0; minima && m < outcome->minimum_count; m++) {
        const double *x = outcome->minima + m * dimension;
        write_frame(minima, r, locate ? locate(self, x) : x, outcome->minimum_energies[m]);
    }
}
