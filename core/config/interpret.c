#include "config/interpret.h"

#include "base/cpu.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

/* A drawn seed is short enough to retype, and exact in any JSON reader. */
static const uint64_t DRAWN_SEEDS = UINT64_C(1) << 32;

static void assign(void *owner, const value *v)
{
    void *member = (char *)owner + v->key->offset;
    if (v->key->type == KEY_REAL)
        *(double *)member = v->as.text ? v->as.number : NAN;
    else if (v->key->type == KEY_BOOLEAN)
        *(bool *)member = v->as.number != 0;
    else if (v->key->size == sizeof(uint64_t))
        memcpy(member, &v->whole, sizeof v->whole);
    else
        *(unsigned *)member = (unsigned)v->whole;
}

static bool check_order(const config *c, size_t stage, const char *low_name, const char *high_name,
                        error *err)
{
    const value *low = config_get_staged(c, stage, "clm", low_name);
    const value *high = config_get_staged(c, stage, "clm", high_name);
    if (!low->entry || !high->entry || low->as.number <= high->as.number)
        return true;
    const bool blame_high = high->entry->layer > low->entry->layer;
    return ini_fail(blame_high ? high->entry : low->entry, err, "%s = %s is above %s = %s (%s)",
                    low_name, low->as.text, high_name, high->as.text,
                    (blame_high ? low : high)->entry->origin);
}

/* Stage 0 is the phase on the true energy. */
static bool fill_phase(const config *c, size_t stage, phase_settings *phase, error *err)
{
    char section[32] = "search";
    if (stage > 0)
        snprintf(section, sizeof section, "stage.%zu", stage);
    for (const value *v = c->values; v; v = v->next) {
        if (strcmp(v->section, "clm") == 0)
            assign(phase, config_get_staged(c, stage, "clm", v->name));
        if (strcmp(v->section, section) == 0 && strcmp(v->key->section, "problem") == 0)
            phase->variant = stage;
    }
    phase->polish = config_get(c, section, "polish")->as.number != 0;
    return check_order(c, stage, "gamma_min", "gamma_max", err) &&
           check_order(c, stage, "eta_min", "eta_max", err);
}

static uint64_t draw_seed(void)
{
    uint64_t bits = 0;
    if (getrandom(&bits, sizeof bits, GRND_NONBLOCK) != sizeof bits)
        bits = (uint64_t)time(NULL) ^ (uint64_t)getpid() << 16;
    return bits % DRAWN_SEEDS;
}

void config_set_seed(config *c, settings *s, uint64_t seed)
{
    s->seed = seed;
    config_record(c, "search", "seed", pool_print(c->entries.memory, "%" PRIu64, seed));
}

static void note_stop_rule(config *c, const stop_settings *stop)
{
    const bool aimed = !isnan(stop->target);
    const bool limited = stop->rounds || stop->max_evaluations || !isnan(stop->max_seconds);
    if ((aimed || limited) && stop->patience != 1)
        config_note(c, "patience has no effect while [stop] has a limit or a target");
    if (!aimed && strcmp(config_get(c, "prior", "kind")->as.text, "file") == 0)
        config_note(c, "the starts only surround the given points, so however many agree, there "
                       "may be a lower minimum elsewhere");
}

bool config_settings(config *c, settings *s, error *err)
{
    *s = (settings){.phase_count = c->stage_count + 1};
    for (const value *v = c->values; v; v = v->next)
        if (v->key->size > 0 && strcmp(v->key->section, "clm") != 0)
            assign(s, v);
    phase_settings *last = &s->phases[c->stage_count];
    if (!fill_phase(c, 0, last, err))
        return false;
    for (size_t stage = 1; stage <= c->stage_count; stage++)
        if (!fill_phase(c, stage, &s->phases[stage - 1], err))
            return false;

    if (s->method == METHOD_CLM && s->members == 1)
        return ini_fail(config_get(c, "search", "members")->entry, err,
                        "\"members\" must be at least 2 for method = clm, which couples them");
    if (s->method == METHOD_CLM && (s->without & WITHOUT_CLM))
        return ini_fail(config_get(c, "search", "without")->entry, err,
                        "\"without = clm\" leaves nothing of method = clm");
    if (s->method != METHOD_CLM && !last->polish) {
        config_note(c, "polish = false has no effect: only method = clm can do without L-BFGS");
        last->polish = true;
    }
    note_stop_rule(c, &s->stop);
    if (!config_get(c, "search", "seed")->entry)
        config_set_seed(c, s, draw_seed());
    if (s->threads == 0)
        s->threads = (size_t)fmin((double)cpu_cores(), MAX_THREADS);
    return true;
}
