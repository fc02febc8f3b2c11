/* A cluster of a metal or an alloy, in eV and angstroms. */
#include "cluster.h"
#include "eam.h"
#include "gupta.h"
#include "sutton_chen.h"

enum { EAM_FILE = -1, GUPTA, SUTTON_CHEN };

static const clm_option options[] = {
    COMPOSITION_OPTION,
    {"potential", CLM_FILE, "gupta", .choices = "gupta|sutton-chen",
     .help = "The energy; a file is an EAM table, as LAMMPS reads them"},
    {"parameters", CLM_TEXT,
     .help = "Your own, for elements or pairs. Gupta: Ag-Cu A xi p q r0, ... Sutton-Chen: Ag "
             "epsilon a n m c, ..."},
    FIXED_OPTION,
    ATOMS_OPTION(NULL),
    {"exponents", CLM_REALS, NULL, 4, 30,
     "Sutton-Chen's n and m, for like atoms in reduced units; 12, 6 if only atoms is given", NULL},
    CONFINE_OPTION,
    {0}};

static bool define(const clm_setup *setup, arena *memory, material *m)
{
    const int64_t choice = clm_integer(setup, "potential");
    const bool exponents = clm_text(setup, "exponents"), own = clm_text(setup, "parameters");
    const bool reduced =
        choice == SUTTON_CHEN &&
        (exponents || (clm_text(setup, "atoms") && !clm_text(setup, "composition")));
    if (exponents && !reduced)
        return setup->fail(setup, "exponents", "exponents needs potential = sutton-chen");
    if (own && (reduced || choice == EAM_FILE))
        return setup->fail(setup, "parameters", "parameters has no use %s",
                           reduced ? "in reduced units; give a composition, and no exponents"
                                   : "with an EAM file");
    const lineup_rule rule = {true, .needs_names = !reduced, .mixes = !reduced, .heeds_mask = true};
    if (!lineup_read(setup, rule, memory, &m->roster))
        return false;
    if (choice == GUPTA)
        return gupta_define(setup, &m->roster, &m->potential);
    if (choice == SUTTON_CHEN)
        return (reduced ? sutton_chen_reduced : sutton_chen_define)(setup, &m->roster,
                                                                    &m->potential);
    char fault[EAM_FAULT_SIZE];
    const char *text = option_file(setup, "potential");
    return text && (eam_read(text, &m->roster, memory, &m->potential, fault) ||
                    setup->fail(setup, "potential", "%s%s", clm_text(setup, "potential"), fault));
}

static void *create(const clm_setup *setup) { return cluster_create(setup, define); }

CLM_PLUGIN(.name = "metal", .description = "A cluster of a metal or an alloy", .options = options,
           .create = create, CLUSTER_HOOKS);
