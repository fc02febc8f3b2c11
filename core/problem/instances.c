#include "problem/instances.h"

#include "base/cpu.h"
#include "base/path.h"
#include "problem/bounds.h"
#include "problem/constraints.h"
#include "problem/integers.h"
#include "problem/residuals.h"

#include <stdlib.h>

static setup model_setup(const blueprint *from, const problem *p, const char *section,
                         const library *owner, error *err)
{
    return (setup){.face.cpu = p->cpu,
                   .config = from->config,
                   .section = section,
                   .owner = path_name(owner->path),
                   .shared = from->shared,
                   .err = err};
}

static bool check_dimension(const blueprint *from, problem *p, size_t variant, size_t worker,
                            error *err)
{
    const size_t n = p->plugin->dimension(p->instances[variant][worker]);
    const ini_entry *entry = config_get(from->config, "problem", "plugin")->entry;
    const char *name = path_name(from->plugin->path);
    if (variant == 0 && worker == 0)
        p->dimension = n;
    if (n != p->dimension && variant > 0)
        return ini_fail(config_stage_entry(from->config, variant), err,
                        "[stage.%zu] changes the dimension from %zu to %zu", variant, p->dimension,
                        n);
    if (n != p->dimension)
        return ini_fail(entry, err, "two instances of %s have the dimensions %zu and %zu", name,
                        p->dimension, n);
    return (n >= 1 && n <= MAX_DIMENSION) ||
           ini_fail(entry, err, "%s has the dimension %zu, but the limits are 1 and %d", name, n,
                    MAX_DIMENSION);
}

static bool make_variant(const blueprint *from, problem *p, size_t variant, error *err)
{
    void **instances = p->instances[variant] =
        pool_take(from->config->entries.memory, p->workers, sizeof(void *));
    if (!instances)
        return pool_sufficed(from->config->entries.memory, err);
    setup model = model_setup(from, p, "problem", from->plugin, err);
    model.stage = variant;
    for (size_t worker = 0; worker < p->workers; worker++) {
        if (p->plugin->create) {
            setup *s = setup_create(&model, instances[0]);
            if (!s || !setup_succeeded(s, instances[worker] = p->plugin->create(&s->face)))
                return false;
        } else {
            instances[worker] = from->shared->data;
        }
        if (!check_dimension(from, p, variant, worker, err))
            return false;
    }
    if (p->plugin->extension)
        p->lanes[variant] = p->plugin->extension(instances[0], CLM_EXT_LANES);
    return true;
}

static bool make_prior(const blueprint *from, problem *p, prior *source,
                       const double *written_bounds, error *err)
{
    if (!prior_configure(source, from->config, p, written_bounds, err))
        return false;
    p->prior = source->kind == PRIOR_PLUGIN ? NULL : source;
    source->hooks = from->prior_library->prior;
    if (!source->hooks)
        return true;
    source->instances = pool_take(from->config->entries.memory, p->workers, sizeof(void *));
    if (!source->instances)
        return pool_sufficed(from->config->entries.memory, err);
    const setup model = model_setup(from, p, "prior", from->prior_library, err);
    for (size_t worker = 0; source->hooks->create && worker < p->workers; worker++) {
        setup *s = setup_create(&model, source->instances[0]);
        if (!s || !setup_succeeded(s, source->instances[worker] =
                                          source->hooks->create(&s->face, p->dimension)))
            return false;
    }
    return true;
}

static bool replace_gradient(const blueprint *from, problem *p, const clm_gradient *optional,
                             error *err)
{
    if (!optional)
        return true;
    clm_plugin *whole = pool_take(from->config->entries.memory, 1, sizeof *whole);
    if (!whole)
        return pool_sufficed(from->config->entries.memory, err);
    *whole = *p->plugin;
    whole->gradient = optional->gradient;
    p->plugin = whole;
    return true;
}

static bool find_extensions(const blueprint *from, problem *p, error *err)
{
    p->smoothing = problem_extension(p, CLM_EXT_SMOOTHING);
    p->moves = problem_extension(p, CLM_EXT_MOVES);
    p->walk = problem_extension(p, CLM_EXT_WALK);
    p->identity = problem_extension(p, CLM_EXT_IDENTITY);
    p->summary = problem_extension(p, CLM_EXT_SUMMARY);
    p->names = problem_extension(p, CLM_EXT_NAMES);
    const clm_sense *sense = problem_extension(p, CLM_EXT_SENSE);
    p->maximize = sense && sense->maximize;
    const clm_start_point *start = problem_extension(p, CLM_EXT_START);
    p->trouble = problem_extension(p, CLM_EXT_TROUBLE);
    const clm_output *output = problem_extension(p, CLM_EXT_OUTPUT);
    const clm_input *input = problem_extension(p, CLM_EXT_INPUT);
    const clm_integers *integers = problem_extension(p, CLM_EXT_INTEGERS);
    const struct {
        bool missing;
        const char *hook, *extension;
    } needs[] = {{p->lanes[0] && !p->lanes[0]->evaluate, "evaluate", CLM_EXT_LANES},
                 {p->smoothing && !p->smoothing->draw, "draw", CLM_EXT_SMOOTHING},
                 {p->smoothing && !p->smoothing->gradient, "gradient", CLM_EXT_SMOOTHING},
                 {p->names && !p->names->name, "name", CLM_EXT_NAMES},
                 {start && !start->fill, "fill", CLM_EXT_START},
                 {integers && !integers->is_integer, "is_integer", CLM_EXT_INTEGERS},
                 {output && !output->write, "write", CLM_EXT_OUTPUT},
                 {input && !input->read, "read", CLM_EXT_INPUT}};
    for (size_t i = 0; i < sizeof needs / sizeof *needs; i++)
        if (needs[i].missing)
            return fail(err, "%s lacks the \"%s\" hook of its extension %s", from->plugin->path,
                        needs[i].hook, needs[i].extension);
    return true;
}

/* Puts aside what a problem with constraints cannot use. */
static bool take_constraints(const blueprint *from, problem *p, error *err)
{
    if (!constraints_read(p, from->config, from->plugin->path, err))
        return false;
    if (p->constraint_count == 0)
        return true;
    for (size_t variant = 1; variant <= MAX_STAGES; variant++)
        if (p->instances[variant])
            return ini_fail(config_stage_entry(from->config, variant), err,
                            "[stage.%zu] cannot change a problem that has constraints", variant);
    p->lanes[0] = NULL;
    p->smoothing = NULL;
    if (!p->plugin->gradient == !p->constraint_hooks->jacobian)
        return true;
    config_note(from->config,
                p->plugin->gradient
                    ? "the gradient is not used, since the constraints have no Jacobian"
                    : "the constraints' Jacobian is not used, since the energy has no gradient");
    return replace_gradient(from, p, &(clm_gradient){NULL}, err);
}

bool instances_create(const blueprint *from, problem *p, prior *source,
                      const double **written_bounds, error *err)
{
    p->plugin = from->plugin->plugin;
    const clm_prior *own_prior = from->prior_library->prior;
    const bool serial = (p->plugin->flags | (own_prior ? own_prior->flags : 0)) & CLM_SERIAL;
    p->workers = serial ? 1 : from->settings->threads;
    p->decimal_mark = table_options_of(from->config).decimal_mark;
    p->tolerance = from->settings->tolerance;
    p->constraint_tolerance = from->settings->constraint_tolerance;
    if (!cpu_choose(&p->cpu, err) || !make_variant(from, p, 0, err))
        return false;
    for (size_t phase = 0; phase < from->settings->phase_count; phase++) {
        const size_t variant = from->settings->phases[phase].variant;
        if (variant > 0 && !make_variant(from, p, variant, err))
            return false;
    }
    return replace_gradient(from, p, problem_extension(p, CLM_EXT_GRADIENT), err) &&
           find_extensions(from, p, err) && take_constraints(from, p, err) &&
           integers_read(p, from->config, err) &&
           residuals_find(p, from->plugin->path, from->config->entries.memory, err) &&
           (*written_bounds = bounds_make(p, from->config, from->plugin->path, err)) &&
           prior_read_start(p, from->config, err) &&
           make_prior(from, p, source, *written_bounds, err);
}

/* The first instance goes last, since the others may point into it. */
static void destroy_instances(void **instances, size_t count, void (*destroy)(void *))
{
    while (instances && destroy && count-- > 0)
        if (instances[count])
            destroy(instances[count]);
}

void instances_destroy(const problem *p, const prior *source)
{
    if (source->hooks)
        destroy_instances(source->instances, p->workers, source->hooks->destroy);
    for (size_t variant = MAX_STAGES + 1; p->plugin && p->plugin->create && variant-- > 0;)
        destroy_instances(p->instances[variant], p->workers, p->plugin->destroy);
    free(source->rows.x);
}
