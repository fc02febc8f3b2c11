/* The functions of a Python file. The host takes this table when the plugin's name ends in .py. */
#include "lookup.h"
#include "worker.h"

#include <stdlib.h>
#include <string.h>

/* The text of server.py. */
extern const unsigned char server_text[];

/* What the server answers to "describe". */
enum { DIMENSION, HAS_GRADIENT, HAS_START, CONSTRAINTS, HAS_JACOBIAN, FACTS };
/* And to "limits", for each constraint. */
enum { LOWER, UPPER, LINEAR, KEEP_FEASIBLE, PER_CONSTRAINT };

static const clm_option options[] = {
    {"python", CLM_TEXT, "python3", .help = "The interpreter: a name on PATH, or a path"},
    {"dimension", CLM_INTEGER, NULL, 1, 1e6,
     .help = "The number of variables, if the file has no bounds or x0 to tell it"},
    TIMEOUT_OPTION,
    PATIENCE_OPTION,
    {"folder", CLM_FOLDER, .help = "Where Python runs; beside the INI file, or else here",
     .choices = "plugin"},
    {0},
};

static bool write_command(const worker *w, const char *file)
{
    const clm_setup *setup = w->setup;
    recipe *how = &w->common->recipe;
    const char *dimension = clm_text(setup, "dimension");
    char interpreter[PATH_MAX];
    if (!lookup_program(setup, "python", how->folder, clm_text(setup, "python"), interpreter))
        return false;
    const char *const command[] = {interpreter, "-c", (const char *)server_text, file,
                                   dimension ? dimension : "0"};
    for (size_t i = 0; i < sizeof command / sizeof *command; i++)
        if (!words_add(&how->command, command[i]))
            return setup->fail(setup, NULL, "out of memory");
    return true;
}

static bool inquire(worker *w, const char *question, double *values, size_t count)
{
    reply r;
    return worker_ask(w, question, values, count, &r) ||
           w->setup->fail(w->setup, NULL, "%s %s", "Python", r.cause);
}

static bool take_limits(worker *w, size_t count)
{
    demands *d = &w->common->demands;
    double(*facts)[PER_CONSTRAINT] = calloc(count, sizeof *facts);
    d->list = calloc(count, sizeof *d->list);
    if (!facts || !d->list)
        w->setup->fail(w->setup, NULL, "out of memory");
    const bool taken = facts && d->list && inquire(w, "limits\n", *facts, count * PER_CONSTRAINT);
    for (; taken && d->count < count; d->count++) {
        const double *f = facts[d->count];
        d->list[d->count] =
            (clm_constraint){NULL, f[LOWER], f[UPPER], f[LINEAR] != 0, f[KEEP_FEASIBLE] != 0};
    }
    free(facts);
    return taken;
}

static bool prepare(worker *w)
{
    common *c = w->common;
    const char *file = clm_text(w->setup, "plugin");
    c->journal.name = strrchr(file, '/') + 1;
    c->recipe.mode = MODE_SERVER;
    c->recipe.show_output = true;
    double facts[FACTS];
    if (!write_command(w, file) || !worker_start(w) || !inquire(w, "describe\n", facts, FACTS))
        return false;
    c->dimension = (size_t)facts[DIMENSION];
    c->optional.gradient = facts[HAS_GRADIENT] != 0 ? worker_gradient : NULL;
    c->has_jacobian = facts[HAS_JACOBIAN] != 0;
    c->bounds = calloc(3 * c->dimension, sizeof *c->bounds);
    c->integers = calloc(c->dimension, sizeof *c->integers);
    if (!c->bounds || !c->integers)
        return w->setup->fail(w->setup, NULL, "out of memory");
    c->start = facts[HAS_START] != 0 ? c->bounds + 2 * c->dimension : NULL;
    return inquire(w, "bounds\n", c->bounds, 2 * c->dimension) &&
           inquire(w, "integrality\n", c->integers, c->dimension) &&
           (facts[CONSTRAINTS] == 0 || take_limits(w, (size_t)facts[CONSTRAINTS])) &&
           (!c->start || inquire(w, "start\n", c->start, c->dimension));
}

static void *create(const clm_setup *setup) { return worker_create(setup, prepare); }

CLM_EXPORT const clm_plugin clm_python_entry = {.abi_version = CLM_ABI_VERSION,
                                                .name = "python",
                                                .description = "The functions of a Python file",
                                                .options = options,
                                                .create = create,
                                                .destroy = worker_destroy,
                                                .dimension = worker_dimension,
                                                .energy = worker_energy,
                                                .extension = worker_extension,
                                                .flags = CLM_RUNS_PROGRAMS};
