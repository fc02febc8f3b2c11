/* Binding entries to keys. interpret.c turns the values into the settings of a search. */
#include "config/config.h"

#include "base/path.h"
#include "config/nearest.h"

#include <string.h>

static const char stage_prefix[] = "stage.";

static bool is(const char *a, const char *b) { return strcasecmp(a, b) == 0; }

static value *find(const config *c, const char *section, const char *name)
{
    for (value *v = c->values; v; v = v->next)
        if (is(v->name, name) && is(v->section, section))
            return v;
    return NULL;
}

const value *config_get(const config *c, const char *section, const char *name)
{
    return find(c, section, name);
}

const value *config_get_staged(const config *c, size_t stage, const char *section, const char *name)
{
    char stage_name[32];
    snprintf(stage_name, sizeof stage_name, "%s%zu", stage_prefix, stage);
    const value *general = find(c, section, name);
    for (const value *v = c->values; v && general; v = v->next)
        if (v->key == general->key && is(v->section, stage_name))
            return v;
    return general;
}

/* After the section's last key, so that a section is written in one piece. NULL if out of memory.
 */
static value *add(config *c, const char *section, const char *name, const key *k)
{
    value **place = &c->values;
    for (bool inside = false; *place; place = &(*place)->next) {
        if (inside && !is((*place)->section, section))
            break;
        inside = is((*place)->section, section);
    }
    value *v = pool_take(c->entries.memory, 1, sizeof *v);
    if (!v)
        return NULL;
    *v = (value){*place, section, name, .key = k};
    return *place = v;
}

/* 1 to MAX_STAGES, or 0 if the section is no stage. */
static size_t stage_of(const char *section)
{
    const size_t prefix = strlen(stage_prefix);
    if (strncmp(section, stage_prefix, prefix) != 0 || strlen(section) != prefix + 1)
        return 0;
    const int number = section[prefix] - '0';
    return number >= 1 && number <= MAX_STAGES ? (size_t)number : 0;
}

const ini_entry *config_stage_entry(const config *c, size_t stage)
{
    const ini_entry *entry = c->entries.first;
    while (entry && stage_of(entry->section) != stage)
        entry = entry->next;
    return entry;
}

static bool check_section(const config *c, const ini_entry *entry, error *err)
{
    nearest search = nearest_to(entry->section);
    for (const key *k = all_keys; k->name; k++) {
        if (is(k->section, entry->section))
            return true;
        nearest_offer(&search, k->section);
    }
    if (strncmp(entry->section, stage_prefix, strlen(stage_prefix)) == 0)
        return ini_fail(entry, err, "unknown section [%s]; stages are numbered from 1 to %d",
                        entry->section, MAX_STAGES);
    nearest_offer(&search, "stage.1");
    const char *hint = nearest_hint(&search, c->entries.memory);
    return ini_fail(entry, err, "unknown section [%s]%s", entry->section,
                    *hint ? hint : "; `clmhost describe` lists the sections");
}

static bool check_sections(config *c, error *err)
{
    for (const ini_entry *entry = c->entries.first; entry; entry = entry->next) {
        const size_t stage = stage_of(entry->section);
        if (stage == 0 && !check_section(c, entry, err))
            return false;
        c->stage_count = stage > c->stage_count ? stage : c->stage_count;
    }
    for (size_t stage = 1; stage < c->stage_count; stage++)
        if (!config_stage_entry(c, stage))
            return ini_fail(config_stage_entry(c, c->stage_count), err,
                            "there is a [stage.%zu] but no [stage.%zu]", c->stage_count, stage);
    if (c->stage_count == 0 || is(find(c, "search", "method")->as.text, "clm"))
        return true;
    const ini_entry *method = find(c, "search", "method")->entry;
    const ini_entry *first = config_stage_entry(c, 1);
    if (!method || method->layer <= first->layer)
        return ini_fail(first, err, "[stage.1] needs \"method = clm\" in [search]");
    config_note(c, "the stages are skipped, since only method = clm has them");
    c->stage_count = 0;
    return true;
}

static bool bind_early(config *c, const char *section, const char *name, error *err)
{
    value *v = find(c, section, name);
    v->entry = ini_find(&c->entries, section, name);
    return value_parse(v, c->entries.memory, err);
}

static bool no_plugin(const config *c, error *err)
{
    for (const ini_entry *entry = c->entries.first; entry; entry = entry->next) {
        nearest search = nearest_to(entry->key ? entry->key : "");
        nearest_offer(&search, "plugin");
        if (search.best && is(entry->section, "problem"))
            return ini_fail(entry, err, "unknown key \"%s\" in [problem]%s", entry->key,
                            nearest_hint(&search, c->entries.memory));
    }
    if (c->missing_plugin_cause)
        return fail(err, "%s", c->missing_plugin_cause);
    return fail(err, "no plugin is named; give --plugin, or \"plugin\" in [problem]");
}

bool config_begin(config *c, error *err)
{
    for (const key *k = all_keys; k->name; k++)
        if (!k->kinds)
            add(c, k->section, k->name, k);
    if (!pool_sufficed(c->entries.memory, err) || !bind_early(c, "search", "method", err) ||
        !check_sections(c, err) || !bind_early(c, "problem", "plugin", err) ||
        !bind_early(c, "prior", "kind", err))
        return false;
    const char *kind = find(c, "prior", "kind")->as.text;
    for (const key *k = all_keys; k->name; k++)
        if (choice_index(k->kinds, kind, strlen(kind)) >= 0)
            add(c, k->section, k->name, k);
    return pool_sufficed(c->entries.memory, err) &&
           (find(c, "problem", "plugin")->entry || no_plugin(c, err));
}

static const char *option_fault(const config *c, const char *section, const clm_option *option)
{
    if (!*option->name || strpbrk(option->name, "=:;#[] \t\n"))
        return "has a name that an INI file cannot hold";
    if (find(c, section, option->name))
        return "has a name that is already taken";
    if (option->type < CLM_INTEGER || option->type > CLM_FOLDER)
        return "has no valid type";
    if (option->type == CLM_CHOICE && !option->choices)
        return "has no choices";
    return option->min <= option->max ? NULL : "has its min above its max";
}

static bool gives_key_in(const config *c, const char *section)
{
    const ini_entry *entry = c->entries.first;
    while (entry && !(entry->key && is(entry->section, section)))
        entry = entry->next;
    return entry != NULL;
}

/* An option named "section.key" is the plugin's own default for a key of the search. */
static bool change_default(config *c, const clm_option *option, error *err)
{
    pool *memory = c->entries.memory;
    const char *dot = strchr(option->name, '.');
    const char *section = pool_print(memory, "%.*s", (int)(dot - option->name), option->name);
    value *v = find(c, section, dot + 1);
    /* The keys that settings are filled from; the method has been acted on already. */
    if (!v || v->key->size == 0 || is(v->name, "method"))
        return fail(err, "its option \"%s\" is no key whose default a plugin may change",
                    option->name);
    key *k = pool_take(memory, 1, sizeof *k);
    if (!k)
        return pool_sufficed(memory, err);
    *k = *v->key;
    k->fallback = option->fallback;
    if (!value_parse(&(value){.section = v->section, .name = v->name, .key = k}, memory, err))
        return fail(err, "a default is wrong: %s", err->message);
    /* The user's rule for stopping replaces the plugin's, as it does the host's. */
    if (!is(section, "stop") || !gives_key_in(c, "stop"))
        v->key = k;
    return true;
}

bool config_declare(config *c, const char *section, const clm_option *options, error *err)
{
    for (const clm_option *option = options; option && option->name; option++) {
        if (strchr(option->name, '.')) {
            if (!change_default(c, option, err))
                return false;
            continue;
        }
        const char *fault = option_fault(c, section, option);
        if (fault)
            return fail(err, "its option \"%s\" %s", option->name, fault);
        key *k = pool_take(c->entries.memory, 1, sizeof *k);
        value *v = k ? add(c, section, option->name, k) : NULL;
        if (!v)
            return pool_sufficed(c->entries.memory, err);
        *k = key_from_option(section, option);
        /* A default file need exist only if it is used. */
        if (k->type != KEY_FILE && k->type != KEY_FOLDER && !value_parse(v, c->entries.memory, err))
            return fail(err, "a default is wrong: %s", err->message);
    }
    return true;
}

/* Whether a stage may override this value. */
static bool stageable(const value *v)
{
    return is(v->section, "clm") || (is(v->section, "problem") && v->key->type != KEY_LIBRARY);
}

static bool unknown_key(const config *c, const ini_entry *entry, error *err)
{
    const bool staged = stage_of(entry->section) > 0;
    const char *dot = staged ? strchr(entry->key, '.') : NULL;
    nearest search = nearest_to(dot ? dot + 1 : entry->key);
    const char *known = "", *elsewhere = NULL;
    for (const value *v = c->values; v; v = v->next) {
        if (is(v->section, entry->section) || (staged && stageable(v))) {
            nearest_offer(&search, v->key->name);
            known = pool_print(c->entries.memory, "%s%s %s", known, *known ? "," : "", v->name);
        } else if (is(v->name, entry->key) && !elsewhere) {
            elsewhere = v->section;
        }
    }
    for (const key *k = all_keys; k->name && is(entry->section, "prior"); k++)
        if (k->kinds)
            nearest_offer(&search, k->name);
    const char *hint = nearest_hint(&search, c->entries.memory);
    if (elsewhere)
        hint = pool_print(c->entries.memory, "; it belongs in [%s]", elsewhere);
    else if (!*hint && is(entry->section, "prior"))
        hint = pool_print(
            c->entries.memory,
            "; with \"kind = %s\" the keys there are%s. `clmhost describe` lists those "
            "of the other kinds, such as \"mean\" for gaussian and \"file\" for your own "
            "starting points",
            find(c, "prior", "kind")->as.text, known);
    else if (!*hint)
        hint = pool_print(c->entries.memory, "; the keys there are%s", known);
    return ini_fail(entry, err, "unknown key \"%s\" in [%s]%s", entry->key, entry->section, hint);
}

static bool bind_staged(config *c, const ini_entry *entry, error *err)
{
    value *bound = is(entry->key, "polish") ? find(c, entry->section, "polish") : NULL;
    const value *general = NULL;
    for (const value *v = c->values; v && !bound; v = v->next) {
        if (!stageable(v))
            continue;
        if (!is(v->name, entry->key) &&
            !is(pool_print(c->entries.memory, "%s.%s", v->section, v->name), entry->key))
            continue;
        if (general)
            return ini_fail(entry, err, "\"%s\" is ambiguous; write \"clm.%s\" or \"problem.%s\"",
                            v->name, v->name, v->name);
        general = v;
    }
    if (general) {
        const char *name = pool_print(c->entries.memory, "%s.%s", general->section, general->name);
        bound = find(c, entry->section, name);
        bound = bound ? bound : add(c, entry->section, name, general->key);
    }
    if (!bound)
        return pool_sufficed(c->entries.memory, err) && unknown_key(c, entry, err);
    if (bound->entry && bound->entry->layer == entry->layer)
        return ini_fail(entry, err, "duplicate key \"%s\" in [%s], first given at %s", entry->key,
                        entry->section, bound->entry->origin);
    bound->entry = entry;
    return true;
}

/* A key of [prior] that the kind in force does not take. */
static bool bind_stray_prior_key(config *c, const ini_entry *entry, error *err)
{
    const value *kind = find(c, "prior", "kind");
    const ini_entry *first_kind = c->entries.first;
    while (first_kind &&
           !(first_kind->key && is(first_kind->key, "kind") && is(first_kind->section, "prior")))
        first_kind = first_kind->next;
    /* Overriding the kind retires the keys of the kind that it replaces. */
    const ini_entry *last_kind = ini_find(&c->entries, "prior", "kind");
    if (first_kind != last_kind && entry->layer < last_kind->layer)
        return true;
    for (const key *k = all_keys; k->name; k++)
        if (k->kinds && is(k->name, entry->key))
            return ini_fail(entry, err,
                            "\"%s\" does not go with \"kind = %s\"; it needs \"kind = %.*s\"",
                            k->name, kind->as.text, (int)strcspn(k->kinds, "|"), k->kinds);
    return unknown_key(c, entry, err);
}

static bool bind(config *c, const ini_entry *entry, error *err)
{
    const size_t stage = stage_of(entry->section);
    if (stage > 0)
        return stage > c->stage_count || bind_staged(c, entry, err);
    value *v = find(c, entry->section, entry->key);
    if (v)
        v->entry = entry;
    else if (is(entry->section, "prior"))
        return bind_stray_prior_key(c, entry, err);
    return v || unknown_key(c, entry, err);
}

/* A stage then follows [clm] or [problem] again. */
static void drop_unset_overrides(config *c)
{
    for (value **link = &c->values, *v; (v = *link);)
        if (stage_of(v->section) && !is(v->name, "polish") && value_says_none(v))
            *link = v->next;
        else
            link = &v->next;
}

/* --threads suits one machine on one day, so what is written back is the value that it overrode. */
static void forget_threads_option(config *c)
{
    value *v = find(c, "search", "threads");
    if (!v->entry || strcmp(v->entry->origin, "--threads") != 0)
        return;
    value overridden = {.key = v->key};
    for (const ini_entry *entry = c->entries.first; entry; entry = entry->next)
        if (entry != v->entry && entry->key && is(entry->key, v->name) &&
            is(entry->section, v->section))
            overridden.entry = entry;
    error ignored;
    v->as.text = value_parse(&overridden, c->entries.memory, &ignored) ? overridden.as.text : NULL;
}

/* A folder that was left out is where paths start for the key that it belongs to. */
static void fill_in_folder(const config *c, value *v)
{
    const value *owner = v->key->choices ? find(c, v->key->section, v->key->choices) : NULL;
    const char *folder = owner && owner->entry ? owner->entry->folder : NULL;
    v->as = (clm_value){path_absolute(c->entries.memory, folder, "."), .count = 1};
}

bool config_finish(config *c, error *err)
{
    static const key stage_polish = {"stage", "polish", KEY_BOOLEAN, .fallback = "false"};
    pool *memory = c->entries.memory;
    for (size_t stage = 1; stage <= c->stage_count; stage++)
        add(c, pool_print(memory, "%s%zu", stage_prefix, stage), "polish", &stage_polish);
    for (const ini_entry *entry = c->entries.first; entry; entry = entry->next)
        if (entry->key && !bind(c, entry, err))
            return false;
    drop_unset_overrides(c);
    for (value *v = c->values; v; v = v->next)
        if (v->key->type != KEY_LIBRARY && !value_parse(v, memory, err))
            return false;
    for (value *v = c->values; v; v = v->next)
        if (v->key->type == KEY_FOLDER && !v->as.text)
            fill_in_folder(c, v);
    forget_threads_option(c);
    return pool_sufficed(memory, err);
}

void config_record(config *c, const char *section, const char *name, const char *text)
{
    find(c, section, name)->as.text = pool_print(c->entries.memory, "%s", text);
}

void config_note(config *c, const char *sentence)
{
    for (size_t i = 0; i < c->note_count; i++)
        if (strcmp(c->notes[i], sentence) == 0)
            return;
    if (c->note_count < MAX_NOTES)
        c->notes[c->note_count++] = sentence;
}

void config_write(const config *c, FILE *out)
{
    const char *section = NULL;
    for (const value *v = c->values; v; v = v->next) {
        if (!v->as.text)
            continue;
        if (!section || !is(section, v->section))
            fprintf(out, "%s[%s]\n", section ? "\n" : "", v->section);
        section = v->section;
        ini_write(out, v->name, v->as.text);
    }
}
