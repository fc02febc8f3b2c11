/* Not getopt_long, which takes abbreviations: each would have to keep working for ever. */
#include "cli/command.h"

#include "config/nearest.h"

#include <string.h>

enum { LISTS = 2 };

int command_refuse(const error *err)
{
    fprintf(stderr, "clmhost: %s\n", err->message);
    return EXIT_BAD_INPUT;
}

static const argument *find_option(const argument *const lists[LISTS], const char *word, error *err)
{
    pool memory = {0};
    nearest search = nearest_to(pool_print(&memory, "%.*s", (int)strcspn(word, "="), word));
    const argument *found = NULL;
    for (size_t i = 0; i < LISTS; i++)
        for (const argument *a = lists[i]; a && a->name; a++) {
            found = strcmp(a->name, search.typed) == 0 ? a : found;
            nearest_offer(&search, a->name);
        }
    if (!found)
        fail(err, "unknown option %s%s", search.typed,
             search.best ? nearest_hint(&search, &memory) : "; see --help");
    pool_free(&memory);
    return found;
}

static const argument *next_operand(const argument *known)
{
    while (known->name && (known->name[0] == '-' || (*known->text && !known->count)))
        known++;
    return known->name ? known : NULL;
}

static void take_text(const argument *a, const char *text)
{
    a->text[a->count ? (*a->count)++ : 0] = text;
}

/* Leaves `*given` on the last word that it used. */
static bool take_option(char ***given, const argument *option, error *err)
{
    const char *attached = strchr(**given, '=');
    if (option->flag) {
        *option->flag = true;
        return !attached || fail(err, "%s takes no value", option->name);
    }
    const char *text = attached ? attached + 1 : *++*given;
    if (!text || !*text || (!attached && strncmp(text, "--", 2) == 0))
        return fail(err, "%s needs a value", option->name);
    take_text(option, text);
    return true;
}

bool arguments_parse(char **given, const argument *known, task_request *request, error *err)
{
    task_request unused = {0}, *r = request ? request : &unused;
    const char *override = NULL;
    const argument of_task[] = {{"--plugin", .text = &r->plugin},   {"--conf", .text = &r->conf},
                                {"--set", .text = &override},       {"--seed", .text = &r->seed},
                                {"--threads", .text = &r->threads}, {0}};
    const argument *const lists[LISTS] = {known, request ? of_task : NULL};
    for (bool options = true; *given; given++) {
        if (options && strcmp(*given, "--") == 0) {
            options = false;
        } else if (options && (*given)[0] == '-') {
            const argument *option = find_option(lists, *given, err);
            /* A later --seed may replace an earlier one, but a second file would hide the first. */
            if (option == &of_task[1] && r->conf)
                return fail(err, "--conf is given twice; override single keys with --set");
            if (!option || !take_option(&given, option, err))
                return false;
        } else if (next_operand(known)) {
            take_text(next_operand(known), *given);
        } else {
            return fail(err, "unexpected argument \"%s\"; see --help", *given);
        }
        if (override && r->override_count == MAX_OVERRIDES)
            return fail(err, "more than the limit of %d --set options", MAX_OVERRIDES);
        if (override)
            r->overrides[r->override_count++] = override;
        override = NULL;
    }
    const argument *left = next_operand(known);
    return !left || left->count || fail(err, "%s is missing; see --help", left->name);
}
