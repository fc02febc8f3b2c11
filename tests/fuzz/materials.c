#include "materials.h"

#include "assembly.h"
#include "eam.h"
#include "energy.h"

#include <stdlib.h>
#include <string.h>

static const char *check_fault(const char *fault)
{
    return *fault == ':' && !strchr(fault, '\n') ? NULL : "a refusal is one line, with its number";
}

static const char *check_tables(material *m, arena *memory)
{
    static const double x[] = {0, 0, 0, 2.5, 0, 0, 1, 2, 0.5};
    double g[9], pull[3];
    const double expected = potential_total(&m->potential, 3, m->roster.kind, x, g, pull);
    if (!isfinite(expected))
        return "tables that are read give a finite energy";
    if (!material_measure(m, memory))
        return NULL;
    energy e;
    energy_init(&e, memory, m, 0, NULL, CLM_CPU_PORTABLE);
    return isfinite(energy_of_point(&e, x, g)) ? NULL : "so does the kernel";
}

const char *check_eam(const char *bytes, size_t size)
{
    static const char *const formulas[] = {"Cu3", "Cu2Ni"};
    static material m;
    char *text = strndup(bytes, size), fault[EAM_FAULT_SIZE];
    const char *broken = text ? NULL : "the test has memory";
    for (size_t k = 0; k < 2 && !broken; k++) {
        arena memory = {0};
        uint8_t kind[3];
        m = (material){.roster.kind = kind};
        roster_add_formula(&m.roster, formulas[k]);
        broken = eam_read(text, &m.roster, &memory, &m.potential, fault) ? check_tables(&m, &memory)
                                                                         : check_fault(fault);
        m.roster.kind = NULL;
        arena_free(&memory);
    }
    free(text);
    return broken;
}

const char *check_molecules(const char *bytes, size_t size)
{
    static assembly a;
    char *text = strndup(bytes, size), fault[SPECIES_FAULT_SIZE];
    if (!text)
        return "the test has memory";
    a = (assembly){0};
    const bool read = mixture_read(text, &a.mixture, fault);
    free(text);
    if (!read)
        return check_fault(fault);
    double counts[MAX_SPECIES] = {0};
    counts[size % a.mixture.count] = 2;
    arena memory = {0};
    const bool sound =
        assembly_make(&a, &memory, counts) || (a.spacing > 0 && isfinite(a.spacing + a.binding));
    arena_free(&memory);
    return sound ? NULL : "molecules that are read have a size";
}
