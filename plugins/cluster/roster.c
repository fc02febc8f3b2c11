#include "roster.h"

#include "elements.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define TEXT_OF_(number) #number
#define TEXT_OF(number) TEXT_OF_(number)

size_t fixed_atom_at(const double *places, size_t count, const double place[3])
{
    const double rounding = 2e-3;
    size_t atom = 0;
    while (atom < count && !(fabs(places[3 * atom] - place[0]) < rounding &&
                             fabs(places[3 * atom + 1] - place[1]) < rounding &&
                             fabs(places[3 * atom + 2] - place[2]) < rounding))
        atom++;
    return atom;
}

bool roster_has_labels(const roster *r)
{
    for (size_t kind = 0; kind < r->kinds; kind++)
        if (!element_named(r->names[kind]))
            return true;
    return false;
}

const char *roster_symbol(const roster *r, size_t kind)
{
    static const char *const stand_ins[MAX_KINDS] = {"Ar", "Kr", "Xe", "Ne", "He", "Rn", "F", "Cl"};
    return roster_has_labels(r) ? stand_ins[r->stand_in[kind]] : r->names[kind];
}

static size_t find_name(const roster *r, const char *name)
{
    size_t kind = 0;
    while (kind < r->kinds && strcasecmp(r->names[kind], name) != 0)
        kind++;
    return kind;
}

size_t roster_find(const roster *r, const char *name)
{
    size_t kind = find_name(r, name);
    for (size_t other = 0; kind == r->kinds && other < r->kinds; other++)
        if (strcasecmp(roster_symbol(r, other), name) == 0)
            kind = other;
    return kind;
}

size_t roster_enrol(roster *r, const char *name)
{
    const size_t kind = find_name(r, name);
    if (kind < r->kinds || kind == MAX_KINDS)
        return kind;
    const element *known = element_named(name);
    (void)snprintf(r->names[kind], NAME_SIZE, "%s", known ? known->symbol : name);
    r->stand_in[kind] = (uint8_t)kind;
    return r->kinds++;
}

/* CuAu is two names, but cu and CU are one: where a formula's letters have one case, all that stand
 * together are a name, if an element has it. */
static size_t name_length(const char *at, bool one_case)
{
    size_t run = 0, word = 1;
    while (isalpha((unsigned char)at[run]))
        run++;
    if (run == 2 && one_case && element_named((char[]){at[0], at[1], '\0'}))
        return run;
    while (word < run && islower((unsigned char)at[word]))
        word++;
    return run ? word : 0;
}

const char *roster_add_formula(roster *r, const char *formula)
{
    static const char gaps[] = " \t,_";
    const bool one_case = !strpbrk(formula, "abcdefghijklmnopqrstuvwxyz");
    for (const char *at = formula; *(at += strspn(at, gaps));) {
        const size_t length = name_length(at, one_case);
        if (length == 0 || length >= NAME_SIZE)
            return "it must be names, each with its number of atoms, as in Cu19Au19";
        char name[NAME_SIZE] = {0}, *end = NULL;
        memcpy(name, at, length);
        at += length + strspn(at + length, " _");
        const unsigned long count = isdigit((unsigned char)*at) ? strtoul(at, &end, 10) : 1;
        at = end ? end : at;
        const size_t kind = roster_enrol(r, name);
        if (kind == MAX_KINDS)
            return "it has more than 8 kinds of atom";
        if (count > MAX_ATOMS - roster_size(r))
            return "it has more than " TEXT_OF(MAX_ATOMS) " atoms";
        memset(r->kind + roster_size(r), (int)kind, count);
        r->moving += count;
    }
    return r->moving ? NULL : "it has no atoms";
}

void roster_put_fixed_first(roster *r)
{
    const roster before = *r;
    uint8_t renumbered[MAX_KINDS], next = 0;
    memset(renumbered, MAX_KINDS, sizeof renumbered);
    for (size_t i = 0; i < r->fixed + r->kinds; i++) {
        const size_t kind = i < r->fixed ? r->kind[i] : i - r->fixed;
        if (renumbered[kind] < MAX_KINDS)
            continue;
        memcpy(r->names[next], before.names[kind], NAME_SIZE);
        r->stand_in[next] = before.stand_in[kind];
        renumbered[kind] = next++;
    }
    for (size_t i = 0; i < roster_size(r); i++)
        r->kind[i] = renumbered[r->kind[i]];
}

void roster_formula(const roster *r, char formula[FORMULA_SIZE])
{
    int length = 0;
    *formula = '\0';
    for (size_t kind = 0; kind < r->kinds; kind++) {
        size_t count = 0;
        for (size_t i = r->fixed; i < roster_size(r); i++)
            count += r->kind[i] == kind;
        if (count > 0)
            length += snprintf(formula + length, FORMULA_SIZE - (size_t)length, "%s%zu",
                               r->names[kind], count);
    }
}

bool roster_is_mixed(const roster *r)
{
    for (size_t i = r->fixed; i < roster_size(r); i++)
        if (r->kind[i] != r->kind[r->fixed])
            return true;
    return false;
}
