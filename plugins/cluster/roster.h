/* Which atoms a cluster has. The fixed ones come first; a point holds only those that move. */
#pragma once

#include "arena.h"

#include <stdint.h>

/* One energy of a pair potential takes a tenth of a second at this size. */
#define MAX_ATOMS 10000
enum { MAX_KINDS = 8, NAME_SIZE = 8 };

typedef struct roster {
    size_t kinds;
    char names[MAX_KINDS][NAME_SIZE]; /* a lone kind may have none */
    uint8_t stand_in[MAX_KINDS];      /* which noble gas, if the names are no elements */
    size_t fixed, moving;
    uint8_t *kind;  /* of each atom; room for MAX_ATOMS */
    double *places; /* of the fixed atoms */
} roster;

static inline size_t roster_size(const roster *r) { return r->fixed + r->moving; }

/* Of any atom, when the moving ones are at x. */
static inline const double *roster_place(const roster *r, const double *x, size_t atom)
{
    return atom < r->fixed ? r->places + 3 * atom : x + 3 * (atom - r->fixed);
}

/* Which of `count` places that one is, to within the rounding of a file; or `count`. */
size_t fixed_atom_at(const double *places, size_t count, const double place[3]);

/* The kind with that name or symbol, in any letter case, or `kinds`. */
size_t roster_find(const roster *r, const char *name);

/* The same, but adds a kind that is new. MAX_KINDS if there is no room. */
size_t roster_enrol(roster *r, const char *name);

/* What stands for a kind in a file: its name, if all names are elements, and else a noble gas,
 * which every viewer knows. */
const char *roster_symbol(const roster *r, size_t kind);

/* Whether the symbols only stand in for names such as A and B. */
bool roster_has_labels(const roster *r);

/* Adds the moving atoms of a formula such as Cu19Au19. Returns what is wrong with it, or NULL. */
const char *roster_add_formula(roster *r, const char *formula);

/* Renumbers the kinds: those of the fixed atoms first, as they appear, and the others as before. */
void roster_put_fixed_first(roster *r);

/* Of the moving atoms. */
enum { FORMULA_SIZE = MAX_KINDS * (NAME_SIZE + 6) };
void roster_formula(const roster *r, char formula[FORMULA_SIZE]);

/* Whether the moving atoms are of several kinds. */
bool roster_is_mixed(const roster *r);
