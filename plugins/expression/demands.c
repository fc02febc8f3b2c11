#include "demands.h"

#include "derivative.h"

#include <stdlib.h>
#include <string.h>

/* Makes room for one more row of derivatives. */
static bool make_room(demands *d, node **roots, size_t variables)
{
    const size_t slopes = d->slope_count + variables;
    node *more_roots = realloc(*roots, (d->count + slopes) * sizeof **roots);
    *roots = more_roots ? more_roots : *roots;
    size_t *places = realloc(d->places, slopes * sizeof *places);
    d->places = places ? places : d->places;
    return more_roots && places && d->slope_count <= MAX_NODES;
}

void demands_compile(demands *d, scope *s)
{
    const size_t n = s->variable_count;
    node *roots = NULL;
    for (size_t i = 0; i < d->count && !scope_failed(s); i++) {
        if (!make_room(d, &roots, n)) {
            s->graph.full = true;
            break;
        }
        relation *r = &d->relations[i];
        node *slopes = roots + d->count, *row = slopes + d->slope_count;
        roots[i] = r->value;
        differentiate(s, r->value, row);
        r->linear = !graph_at(&s->graph, r->value).has_call;
        for (size_t j = 0; j < n; j++) {
            r->linear = r->linear && graph_is_constant(&s->graph, row[j]);
            if (graph_equals(&s->graph, row[j], 0))
                continue;
            slopes[d->slope_count] = row[j];
            d->places[d->slope_count++] = i * n + j;
        }
    }
    if (roots && !scope_failed(s) &&
        !program_compile(&d->program, &s->graph, roots, d->count + d->slope_count, d->count))
        s->graph.full = true;
    free(roots);
}

void demands_free(demands *d)
{
    free(d->relations);
    free(d->places);
    program_free(&d->program);
}

const char *demand_name(const demands *d, size_t i, char room[DEMAND_NAME_SIZE])
{
    const token typed = d->relations[i].typed;
    if (typed.length >= DEMAND_NAME_SIZE || (i > 0 && d->relations[i - 1].typed.at == typed.at) ||
        (i + 1 < d->count && d->relations[i + 1].typed.at == typed.at))
        return NULL;
    size_t length = 0;
    for (const char *at = typed.at; at < typed.at + typed.length; at++)
        if (!strchr(" \t\r\n", *at))
            room[length++] = *at;
        else if (length > 0 && room[length - 1] != ' ')
            room[length++] = ' ';
    room[length > 0 && room[length - 1] == ' ' ? length - 1 : length] = '\0';
    return room;
}
