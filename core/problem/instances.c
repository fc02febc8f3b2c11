/* Making a task's problem: the plugin's instances and extensions, the bounds, and the prior. */
#include "problem/task.h"

#include "base/cpu.h"
#include "base/path.h"

#include <locale.h>
#include <math.h>

static setup model_setup(task *t, const char *section, const library *owner, error *err)
{
    return (setup){.face.cpu = t->problem.cpu,
                   .config = &t->config,
                   .section = section,
                   .owner = path_name(owner->path),
                   .shared = &t->shared,
                   .err = err};
}

static bool check_dimension(task *t, size_t variant, size_t worker, error *err)
{
    problem *p = &t->problem;
    const size_t n = p->plugin->dimension(p->instances[variant][worker]);
    const ini_entry *entry = config_get(&t->config, "problem", "plugin")->entry;
    const char *name = path_name(t->plugin.path);
    if (variant == 0 && worker == 0)
        p->dimension = n;
    if (n != p->dimension && variant > 0)
        return ini_fail(config_stage_entry(&t->config, variant), err,
                        "[stage.%zu] changes the dimension from %zu to %zu", variant, p->dimension,
                        n);
    if (n != p->dimension)
        return ini_fail(entry, err, "two instances of %s have the dimensions %zu and %zu", name,
                        p->dimension, n);
    return (n >= 1 && n <= MAX_DIMENSION) ||
           ini_fail(entry, err, "%s has the dimension %zu, but the limits are 1 and %d", name, n,
                    MAX_DIMENSION);
}

static bool make_variant(task *t, size_t variant, error *err)
{
    problem *p = &t->problem;
    void **instances = p->instances[variant] = pool_take(&t->memory, p->workers, sizeof(void *));
    setup model = model_setup(t, "problem", &t->plugin, err);
    model.stage = variant;
    for (size_t worker = 0; worker < p->workers; worker++) {
        if (p->plugin->create) {
            setup *s = setup_create(&model, instances[0]);
            if (!setup_succeeded(s, instances[worker] = p->plugin->create(&s->face)))
                return false;
        }
        if (!check_dimension(t, variant, worker, err))
            return false;
    }
    if (p->plugin->extension)
        p->lanes[variant] = p->plugin->extension(instances[0], CLM_EXT_LANES);
    return true;
}

static bool make_bounds(task *t, error *err)
{
    problem *p = &t->problem;
    const value *lower = config_get(&t->config, "bounds", "lower");
    const value *upper = config_get(&t->config, "bounds", "upper");
    if (!value_fits(lower, p->dimension, err) || !value_fits(upper, p->dimension, err))
        return false;
    double *low = pool_take(&t->memory, 2 * p->dimension, sizeof *low), *high = low + p->dimension;
    p->lower = low;
    p->upper = high;
    for (size_t j = 0; j < p->dimension; j++) {
        low[j] = -INFINITY;
        high[j] = INFINITY;
    }
    const clm_bounds *own = problem_extension(p, CLM_EXT_BOUNDS);
    if (own && own->fill)
        own->fill(p->instances[0][0], low, high);

    for (size_t j = 0; j < p->dimension; j++) {
        if (!(low[j] <= high[j] && low[j] < INFINITY && high[j] > -INFINITY))
            return fail(err, "%s gives variable %zu the impossible bounds %g and %g",
                        t->plugin.path, j + 1, low[j], high[j]);
        const double from = value_at(lower, j, -INFINITY), to = value_at(upper, j, INFINITY);
        const ini_entry *blamed = from > to || from >= high[j] ? lower->entry : upper->entry;
        if (from > to)
            return ini_fail(blamed, err, "lower = %g is above upper = %g for variable %zu", from,
                            to, j + 1);
        if (from > high[j] || to < low[j] || from == INFINITY || to == -INFINITY)
            return ini_fail(
                blamed, err,
                "the bounds %g and %g leave variable %zu no value; the plugin allows %g "
                "to %g",
                from, to, j + 1, low[j], high[j]);
        low[j] = fmax(low[j], from);
        high[j] = fmin(high[j], to);
        p->bounded = p->bounded || isfinite(low[j]) || isfinite(high[j]);
    }
    return true;
}

static bool make_prior(task *t, error *err)
{
    problem *p = &t->problem;
    prior *source = &t->prior;
    if (!prior_configure(source, &t->config, p, err))
        return false;
    p->prior = source->kind == PRIOR_PLUGIN ? NULL : source;
    if (source->kind != PRIOR_LIBRARY)
        return true;
    source->hooks = t->prior_library.prior;
    source->instances = pool_take(&t->memory, p->workers, sizeof(void *));
    const setup model = model_setup(t, "prior", &t->prior_library, err);
    for (size_t worker = 0; source->hooks->create && worker < p->workers; worker++) {
        setup *s = setup_create(&model, source->instances[0]);
        source->instances[worker] = source->hooks->create(&s->face, p->dimension);
        if (!setup_succeeded(s, source->instances[worker]))
            return false;
    }
    return true;
}

static bool find_extensions(task *t, error *err)
{
    problem *p = &t->problem;
    p->smoothing = problem_extension(p, CLM_EXT_SMOOTHING);
    p->moves = problem_extension(p, CLM_EXT_MOVES);
    p->identity = problem_extension(p, CLM_EXT_IDENTITY);
    const clm_output *output = problem_extension(p, CLM_EXT_OUTPUT);
    const clm_input *input = problem_extension(p, CLM_EXT_INPUT);
    const struct {
        bool missing;
        const char *hook, *extension;
    } needs[] = {{p->lanes[0] && !p->lanes[0]->evaluate, "evaluate", CLM_EXT_LANES},
                 {p->smoothing && !p->smoothing->draw, "draw", CLM_EXT_SMOOTHING},
                 {p->smoothing && !p->smoothing->gradient, "gradient", CLM_EXT_SMOOTHING},
                 {output && !output->write, "write", CLM_EXT_OUTPUT},
                 {input && !input->read, "read", CLM_EXT_INPUT}};
    for (size_t i = 0; i < sizeof needs / sizeof *needs; i++)
        if (needs[i].missing)
            return fail(err, "%s lacks the \"%s\" hook of its extension %s", t->plugin.path,
                        needs[i].hook, needs[i].extension);
    return true;
}

bool task_instantiate(task *t, error *err)
{
    problem *p = &t->problem;
    p->plugin = t->plugin.plugin;
    const clm_prior *own_prior = t->prior_library.prior;
    const bool serial = (p->plugin->flags | (own_prior ? own_prior->flags : 0)) & CLM_SERIAL;
    p->workers = serial ? 1 : t->settings.threads;
    p->tolerance = t->settings.tolerance;
    if (!cpu_choose(&p->cpu, err) || !make_variant(t, 0, err))
        return false;
    for (size_t phase = 0; phase < t->settings.phase_count; phase++) {
        const size_t variant = t->settings.phases[phase].variant;
        if (variant > 0 && !make_variant(t, variant, err))
            return false;
    }
    const bool made = find_extensions(t, err) && make_bounds(t, err) && make_prior(t, err);
    /* A plugin may have taken the user's locale, whose decimal comma would spoil every file. */
    setlocale(LC_NUMERIC, "C");
    return made;
}
