#include "parameters.h"

#include "lineup.h"
#include "xyz_line.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static size_t kind_named(const roster *r, span name)
{
    size_t kind = 0;
    while (kind < r->kinds && !same_word(name, (span){r->names[kind], strlen(r->names[kind])}))
        kind++;
    return kind;
}

/* False if the set is for other elements than the cluster's. */
static bool enter(const roster *r, span name, const double *numbers, parameter_table *table)
{
    const char *dash = memchr(name.start, '-', name.length);
    const span first = {name.start, dash ? (size_t)(dash - name.start) : name.length};
    const size_t a = kind_named(r, first);
    const size_t b = dash ? kind_named(r, (span){dash + 1, name.length - first.length - 1}) : a;
    if (a == r->kinds || b == r->kinds)
        return false;
    table->known[a][b] = table->known[b][a] = true;
    memcpy(table->numbers[a][b], numbers, sizeof table->numbers[a][b]);
    memcpy(table->numbers[b][a], numbers, sizeof table->numbers[b][a]);
    return true;
}

static span next_word(const char **at)
{
    static const char gaps[] = " \t\n,:;=";
    *at += strspn(*at, gaps);
    const span word = {*at, strcspn(*at, gaps)};
    *at += word.length;
    return word;
}

bool parameters_gather(const clm_setup *setup, const roster *r, const parameter_set *built_in,
                       const char *legend, parameter_table *table)
{
    *table = (parameter_table){0};
    for (const parameter_set *set = built_in; set->name; set++)
        enter(r, (span){set->name, strlen(set->name)}, set->numbers, table);
    const char *at = clm_text(setup, "parameters");
    for (span name; at && (name = next_word(&at)).length > 0;) {
        double numbers[SET_SIZE];
        bool sound = isalpha((unsigned char)*name.start);
        for (size_t k = 0; k < SET_SIZE && sound; k++)
            sound = to_number(next_word(&at), &numbers[k]) && numbers[k] > 0 && numbers[k] < 1e6;
        if (!sound)
            return setup->fail(setup, "parameters",
                               "parameters is wrong near \"%.30s\": each element or pair, such as "
                               "Cu or Cu-Au, needs five positive numbers, with decimal points: %s",
                               name.start, legend);
        if (!enter(r, name, numbers, table))
            option_warning(
                setup, "the parameters of %.*s are not used, since the cluster has no such atoms",
                (int)name.length, name.start);
    }
    return true;
}

bool parameters_missing(const clm_setup *setup, const roster *r, size_t a, size_t b,
                        const char *potential_name, const char *legend)
{
    char name[2 * NAME_SIZE];
    (void)snprintf(name, sizeof name, "%s%s%s", r->names[a], a == b ? "" : "-",
                   a == b ? "" : r->names[b]);
    return setup->fail(setup, "composition",
                       "no %s parameters are built in for %s; give them as \"parameters = %s %s\", "
                       "or name an EAM file as the potential",
                       potential_name, name, name, legend);
}
