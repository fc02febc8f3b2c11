#include "gupta.h"

#include "parameters.h"

static const char LEGEND[] = "A xi p q r0";

/* Cleri and Rosato, Phys. Rev. B 48, 22 (1993), with the sets for V and Na, as GMIN lists them.
 * Where that has two sets for an element, this is the first. The Cu-Au term has copper's r0, as in
 * the Cambridge Cluster Database. Except for Cu, Pt and Au, r0 is the nearest-neighbour distance in
 * ASE's reference crystal; for one element it scales the lengths and leaves the energies alone. */
static const parameter_set BUILT_IN[] = {{"Ag", {0.1028, 1.178, 10.928, 3.139, 2.892}},
                                         {"Al", {0.1221, 1.316, 8.612, 2.516, 2.864}},
                                         {"Au", {0.2061, 1.790, 10.229, 4.036, 2.884}},
                                         {"Cd", {0.1420, 0.8117, 10.612, 5.206, 2.98}},
                                         {"Co", {0.0950, 1.4880, 11.604, 2.286, 2.51}},
                                         {"Cu", {0.0855, 1.224, 10.960, 2.278, 2.556}},
                                         {"Ir", {0.1156, 2.289, 16.980, 2.691, 2.715}},
                                         {"Mg", {0.0290, 0.4992, 12.820, 2.257, 3.21}},
                                         {"Na", {0.015955, 0.29113, 10.13, 1.3, 3.663}},
                                         {"Ni", {0.0376, 1.070, 16.999, 1.189, 2.489}},
                                         {"Pb", {0.0980, 0.914, 9.576, 3.648, 3.500}},
                                         {"Pd", {0.1746, 1.718, 10.867, 3.742, 2.751}},
                                         {"Pt", {0.2975, 2.695, 10.612, 4.004, 2.775}},
                                         {"Rh", {0.0629, 1.660, 18.450, 1.867, 2.687}},
                                         {"Ti", {0.1519, 1.8112, 8.620, 2.390, 2.95}},
                                         {"V", {0.6124, 2.441, 5.206, 1.22, 2.615}},
                                         {"Zn", {0.1477, 0.8900, 9.689, 4.602, 2.66}},
                                         {"Zr", {0.1934, 2.2792, 8.250, 2.249, 3.23}},
                                         {"Cu-Au", {0.1539, 1.5605, 11.05, 3.0475, 2.556}},
                                         {0}};

bool gupta_define(const clm_setup *setup, const roster *r, potential *p)
{
    parameter_table table;
    if (!parameters_gather(setup, r, BUILT_IN, LEGEND, &table))
        return false;
    p->family = FAMILY_GUPTA;
    for (size_t b = 0; b < r->kinds; b++)
        for (size_t a = b + 1; a-- > 0;) {
            if (!table.known[a][b])
                return parameters_missing(setup, r, a, b, "Gupta", LEGEND);
            const double *n = table.numbers[a][b];
            if (!(n[2] > n[3] && n[2] <= 50))
                return setup->fail(setup, "parameters",
                                   "for %s-%s, p is %g and q is %g, but p must be above q and at "
                                   "most 50; the order is %s",
                                   r->names[a], r->names[b], n[2], n[3], LEGEND);
            p->pairs[a][b] = p->pairs[b][a] = (pair_parameters){.length = n[4],
                                                                .energy = 2 * n[0],
                                                                .p = n[2],
                                                                .density = n[1] * n[1],
                                                                .q = 2 * n[3]};
            p->embedding[a] = 1;
        }
    return true;
}
