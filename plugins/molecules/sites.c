#include "sites.h"

/* A place and a gradient, in the widest vectors of the kernel. */
enum { SCRATCH_PER_SITE = 6 * 32 };

static site_list list_sites(arena *memory, const assembly *a, size_t room, bool charged)
{
    const site_list l = {arena_take(memory, a->count + 1, sizeof *l.first),
                         arena_take(memory, room, sizeof *l.places),
                         arena_take(memory, room, sizeof *l.strength),
                         arena_take(memory, room, sizeof *l.size)};
    for (size_t i = 0, count = 0; i < a->count && !memory->failed; l.first[++i] = count) {
        const species *s = a->molecules[i].species;
        for (const site *at = s->sites; at < s->sites + s->site_count; at++)
            if (charged ? at->charge != 0 : at->epsilon > 0) {
                l.places[count] = at->place;
                l.strength[count] = charged ? sqrt(COULOMB) * at->charge : sqrt(at->epsilon);
                l.size[count++] = a->mixture.geometric ? sqrt(at->sigma) : at->sigma / 2;
            }
    }
    return l;
}

void site_lists_init(site_lists *l, arena *memory, const assembly *a)
{
    size_t room = 0;
    for (size_t i = 0; i < a->count; i++)
        room += a->molecules[i].species->site_count;
    *l = (site_lists){a, list_sites(memory, a, room, true), list_sites(memory, a, room, false),
                      arena_take(memory, 2 * room, SCRATCH_PER_SITE)};
}
