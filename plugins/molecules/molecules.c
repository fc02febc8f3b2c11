/* A cluster of rigid molecules with Lennard-Jones sites and charges, in kJ/mol and angstroms. */
#include "droplet.h"
#include "hops.h"
#include "likeness.h"
#include "lineup.h"
#include "portrait.h"
#include "poses.h"
#include "xyz_write.h"

#include <clm/simd.h>
#include <stdlib.h>

/* In spacings. It sets the length of a descent's first step; the moves make the starts. */
static const double PRIOR_SIGMA = 0.1;
/* In kJ/mol. Sites that nearly coincide overflow a float: such lanes are done in double. */
static const double HIGHEST_IN_FLOAT = 1e25;

static const clm_option options[] = {
    {"molecule", CLM_FILE, "tip4p", .choices = BUILT_IN_SPECIES,
     .help = "A model of water, or a file that defines one kind of molecule or several"},
    {"count", CLM_REALS, "6", 0, MAX_MOLECULES, "How many there are, of each kind in the file",
     NULL},
    {0}};

static bool make_assembly(droplet *d, const clm_setup *setup)
{
    assembly *a = arena_take(&d->memory, 1, sizeof *a);
    if (!(d->assembly = a))
        return setup->fail(setup, NULL, "out of memory");
    const char *name = clm_text(setup, "molecule");
    if (clm_integer(setup, "molecule") >= 0) {
        a->mixture.count = species_built_in(name, a->mixture.species);
    } else {
        char fault[SPECIES_FAULT_SIZE];
        const char *text = option_file(setup, "molecule");
        if (!text || !mixture_read(text, &a->mixture, fault))
            return text && setup->fail(setup, "molecule", "%s%s", name, fault);
    }
    const clm_value *counts = setup->option(setup, "count");
    if (counts->count != a->mixture.count)
        return setup->fail(setup, "count",
                           "count needs one number for each kind of molecule: %zu, not %zu",
                           a->mixture.count, counts->count);
    const char *fault = assembly_make(a, &d->memory, counts->numbers);
    if (!fault && a->collapses)
        option_warning(
            setup, "the charges of two molecules can fall into each other, and such points are not "
                   "valid; check that sigma is in angstroms and epsilon in kJ/mol, or give them to "
                   "more sites");
    return !fault || setup->fail(setup, "count", "%s", fault);
}

static void equip(droplet *d, clm_cpu cpu)
{
    const assembly *a = d->assembly;
    arena *memory = &d->memory;
    site_lists_init(&d->lists, memory, a);
    d->exact = CLM_FOR_CPU(sites_exact, cpu);
    d->coarse = CLM_FOR_CPU(sites_coarse, cpu);
    d->block_x = arena_take(memory, a->dimension * CLM_LANES, sizeof(double));
    d->block_gradient = arena_take(memory, a->dimension * CLM_LANES, sizeof(double));
    const workshop_plan plan = {.atoms = a->count,
                                .spacing = a->spacing,
                                .mismatch = 0.1,
                                .law = {.form = PAIR_LENNARD_JONES}};
    workshop_init(&d->workshop, memory, &plan, cpu);
    surface_init(&d->contacts, memory, d->workshop.surface.scans, MAX_SITES * a->count, 0);
    d->network = network_create(memory, a);
    d->walk = droplet_walk(a);
    d->point = arena_take(memory, a->dimension, sizeof(double));
    d->centres = arena_take(memory, 3 * a->count, sizeof(double));
    d->taken = arena_take(memory, a->count, sizeof(bool));
    d->placed = arena_take(memory, a->count, sizeof(bool));
    for (size_t k = 0; k < 2; k++)
        d->atoms[k] = arena_take(memory, 3 * a->roster.moving, sizeof(double));
    d->signatures = arena_take(memory, 4 * a->roster.moving, sizeof(double));
    d->frame = xyz_frame_make(memory, a->roster.moving);
}

static void destroy(void *self)
{
    arena_free(&((droplet *)self)->memory);
    free(self);
}

static void *create(const clm_setup *setup)
{
    droplet *d = calloc(1, sizeof *d);
    if (!d)
        return setup->fail(setup, NULL, "out of memory");
    d->assembly = setup->first ? ((const droplet *)setup->first)->assembly : NULL;
    if (d->assembly || make_assembly(d, setup)) {
        equip(d, setup->cpu);
        if (!d->memory.failed)
            return d;
        setup->fail(setup, "count", "out of memory");
    }
    destroy(d);
    return NULL;
}

static size_t dimension(void *self) { return ((const droplet *)self)->assembly->dimension; }

static void initial(void *self, clm_rng *rng, double *x)
{
    const assembly *a = ((const droplet *)self)->assembly;
    for (size_t j = 0; j < a->dimension; j++)
        x[j] = PRIOR_SIGMA * a->spacing * clm_normal(rng);
}

static void evaluate(void *self, const clm_block *block)
{
    droplet *d = self;
    (block->coarse ? d->coarse : d->exact)(&d->lists, block);
    for (size_t lane = 0; block->coarse && lane < CLM_LANES; lane++) {
        if (!(block->active >> lane & 1) || block->energy[lane] < HIGHEST_IN_FLOAT)
            continue;
        double values[CLM_LANES];
        d->exact(&d->lists,
                 &(clm_block){block->x, values, d->block_gradient, .active = 1U << lane});
        block->energy[lane] = values[lane];
        for (size_t at = lane; at < dimension(d) * CLM_LANES; at += CLM_LANES)
            block->gradient[at] = d->block_gradient[at];
    }
}

static double gradient(void *self, const double *x, double *g)
{
    droplet *d = self;
    for (size_t at = 0; at < dimension(d) * CLM_LANES; at++)
        d->block_x[at] = x[at / CLM_LANES];
    double values[CLM_LANES];
    d->exact(&d->lists, &(clm_block){d->block_x, values, d->block_gradient, .active = 1});
    for (size_t j = 0; g && j < dimension(d); j++)
        g[j] = d->block_gradient[j * CLM_LANES];
    return values[0];
}

static double energy(void *self, const double *x) { return gradient(self, x, NULL); }

static const double *locate(void *self, const double *x)
{
    const droplet *d = self;
    place_atoms(d->assembly, x, d->atoms[0]);
    return d->atoms[0];
}

static void write_files(void *self, const clm_outcome *outcome, clm_sink *sink)
{
    xyz_write(&((const droplet *)self)->assembly->roster, locate, self, dimension(self), outcome,
              sink);
}

static const void *extension(void *self, const char *name)
{
    static const clm_lanes lanes = {.evaluate = evaluate, .has_coarse = 1};
    static const clm_moves moves = {droplet_improve, droplet_kick, droplet_begin};
    static const clm_identity identity = {droplet_same, droplet_valid};
    static const clm_output output = {write_files};
    static const clm_input input = {droplet_read};
    static const clm_picture picture = {droplet_draw};
    const struct {
        const char *name;
        const void *table;
    } extensions[] = {{CLM_EXT_LANES, &lanes},
                      {CLM_EXT_MOVES, &moves},
                      {CLM_EXT_WALK, &((const droplet *)self)->walk},
                      {CLM_EXT_IDENTITY, &identity},
                      {CLM_EXT_OUTPUT, &output},
                      {CLM_EXT_INPUT, &input},
                      {CLM_EXT_PICTURE_2, &picture}};
    for (size_t k = 0; k < sizeof extensions / sizeof *extensions; k++)
        if (strcmp(name, extensions[k].name) == 0)
            return extensions[k].table;
    return NULL;
}

CLM_PLUGIN(.name = "molecules", .description = "A cluster of rigid molecules, such as water",
           .options = options, .create = create, .destroy = destroy, .dimension = dimension,
           .energy = energy, .gradient = gradient, .initial = initial, .extension = extension);
