#include "species.h"

#include "xyz_line.h"

#include <ctype.h>
#include <stdarg.h>
#include <strings.h>

enum { FILE_FORMAT = 1, SITE_NUMBERS = 6 };

/* In angstroms. No bond is this short, and no molecule this small: its charges would meet
 * another's. */
static const double SHORTEST_BOND = 0.5, SMALLEST_SIGMA = 1;

typedef struct water {
    const char *name;
    double bond, degrees;
    double charge, offset; /* of a hydrogen; from the oxygen to the negative charge */
    double a, c;           /* a / r^12 - c / r^6 between oxygens */
} water;

/* Jorgensen and others, J. Chem. Phys. 79, 926 (1983); Berendsen, Grigera and Straatsma, J. Phys.
 * Chem. 91, 6269 (1987). */
static const water WATERS[] = {{"tip4p", 0.9572, 104.52, 0.52, 0.15, 2510400, 2552.24},
                               {"tip3p", 0.9572, 104.52, 0.417, 0, 2435088, 2489.48},
                               {"spce", 1, 109.47, 0.4238, 0, 2634129, 2617.346}};

bool species_built_in(const char *name, species *s)
{
    for (const water *w = WATERS; w < WATERS + sizeof WATERS / sizeof *WATERS; w++) {
        if (strcasecmp(w->name, name) != 0)
            continue;
        const double half = w->degrees * M_PI / 360, y = w->bond * sin(half),
                     z = w->bond * cos(half);
        const element *oxygen = element_named("O"), *hydrogen = element_named("H");
        *s = (species){w->offset > 0 ? 4 : 3,
                       {{{0, 0, 0},
                         oxygen,
                         w->offset > 0 ? 0 : -2 * w->charge,
                         pow(w->a / w->c, 1.0 / 6),
                         w->c * w->c / (4 * w->a)},
                        {{0, y, z}, hydrogen, .charge = w->charge},
                        {{0, -y, z}, hydrogen, .charge = w->charge},
                        {{0, 0, w->offset}, .charge = -2 * w->charge}}};
        return true;
    }
    return false;
}

typedef struct parser {
    reader in;
    mixture *mixture;
    bool closed;       /* the last molecule is built in, and takes no sites */
    size_t begun;      /* its line */
    const char *typed; /* the symbol of one of its sites, if that may be a force field's type */
    size_t typed_line;
    char *fault;
} parser;

__attribute__((format(printf, 3, 4))) static bool refuse(const parser *p, size_t line,
                                                         const char *format, ...)
{
    const int length = snprintf(p->fault, SPECIES_FAULT_SIZE, ":%zu: ", line);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(p->fault + length, SPECIES_FAULT_SIZE - (size_t)length, format, arguments);
    va_end(arguments);
    return false;
}

static bool is_word(span field, const char *word)
{
    return same_word(field, (span){word, strlen(word)});
}

static void copy_word(span field, char *word, size_t size)
{
    (void)snprintf(word, size, "%.*s", (int)(field.length < size ? field.length : size),
                   field.start);
}

/* Of a molecule with several atoms. */
static bool is_plausible(const parser *p, const species *s)
{
    if (p->typed)
        return refuse(p, p->typed_line,
                      "this site's name may be the element %s or a force field's type of %.1s; "
                      "write just %s or %.1s",
                      p->typed, p->typed, p->typed, p->typed);
    double sigma = 0, bond = INFINITY;
    bool charged = false;
    for (const site *at = s->sites; at < s->sites + s->site_count; at++) {
        sigma = fmax(sigma, at->epsilon > 0 ? at->sigma : 0);
        charged |= at->charge != 0;
        for (const site *other = s->sites; other < at && at->element; other++)
            bond = fmin(bond, other->element ? norm(less(at->place, other->place)) : INFINITY);
    }
    if (bond < SHORTEST_BOND)
        return refuse(
            p, p->begun,
            "two atoms of the molecule are %.3g apart; lengths must be in angstroms, and a "
            "site that is no atom is named M",
            bond);
    return !charged || sigma >= SMALLEST_SIGMA ||
           refuse(
               p, p->begun,
               "the molecule's largest sigma is %g, too small to keep charges apart; sigma is in "
               "angstroms, and comes before epsilon",
               sigma);
}

/* Checks the last molecule, and moves its centre to the origin. */
static bool finish_molecule(const parser *p)
{
    if (p->mixture->count == 0)
        return true;
    species *s = &p->mixture->species[p->mixture->count - 1];
    vector centre = {0};
    double repelling = 0, atoms = 0;
    for (const site *at = s->sites; at < s->sites + s->site_count; at++) {
        atoms += at->element != NULL;
        if (at->epsilon > 0)
            centre = sum(centre, scaled(1 / ++repelling, less(at->place, centre)));
    }
    if (s->site_count == 0)
        return refuse(p, p->begun, "the molecule has no sites, and is none of " BUILT_IN_SPECIES);
    if (repelling == 0 || atoms == 0)
        return refuse(p, p->begun,
                      "a molecule needs an atom, and a site with sigma and epsilon above 0");
    for (site *at = s->sites; at < s->sites + s->site_count; at++)
        at->place = less(at->place, centre);
    return atoms == 1 || is_plausible(p, s);
}

static bool begin_molecule(parser *p, span name)
{
    if (!finish_molecule(p))
        return false;
    if (p->mixture->count == MAX_SPECIES)
        return refuse(p, p->in.line_number, "the limit is %d kinds of molecule", MAX_SPECIES);
    char word[16];
    copy_word(name, word, sizeof word);
    p->begun = p->in.line_number;
    p->typed = NULL;
    p->closed = species_built_in(word, &p->mixture->species[p->mixture->count++]);
    return true;
}

static bool name_site(parser *p, site *s)
{
    span letters = p->in.fields[0];
    while (letters.length > 1 && isdigit((unsigned char)letters.start[letters.length - 1]))
        letters.length--;
    char name[16];
    copy_word(letters, name, sizeof name);
    s->element = element_named(name);
    /* Such as HO, CA, NE and OS. */
    if (s->element && strchr("HCNO", *s->element->symbol) && name[1] &&
        strcmp(name, s->element->symbol) != 0 && !is_word(letters, "Cl"))
        p->typed = s->element->symbol, p->typed_line = p->in.line_number;
    return s->element || is_word(letters, "M") || is_word(letters, "X") || is_word(letters, "LP") ||
           refuse(p, p->in.line_number,
                  "\"%s\" is no element; a site that is no atom is named M, X or LP", name);
}

static bool add_site(parser *p)
{
    const reader *r = &p->in;
    double n[SITE_NUMBERS] = {0};
    const size_t count = r->field_count - 1;
    if ((count != SITE_NUMBERS && count != SITE_NUMBERS - 2) || numbers_from(r, 1) != count)
        return refuse(
            p, r->line_number,
            "a site is a name, x, y, z and its charge, and then sigma and epsilon or nothing");
    for (size_t k = 0; k < count; k++)
        if (!to_number(r->fields[1 + k], &n[k]) || fabs(n[k]) > 1e4)
            return refuse(p, r->line_number, "%g is past the limit of 10000", n[k]);
    if (n[4] < 0 || n[5] < 0 || (n[5] > 0 && !(n[4] >= 0.1 && n[4] <= 100)))
        return refuse(p, r->line_number,
                      "epsilon cannot be negative, and sigma must be from 0.1 to 100 angstroms");
    if (p->mixture->count == 0 && !begin_molecule(p, (span){"", 0}))
        return false;
    species *s = &p->mixture->species[p->mixture->count - 1];
    if (p->closed)
        return refuse(p, p->begun,
                      "that name is built in; give a molecule with its own sites another");
    if (s->site_count == MAX_SITES)
        return refuse(p, r->line_number, "the limit is %d sites in a molecule", MAX_SITES);
    s->sites[s->site_count] = (site){vector_at(n), NULL, n[3], n[4], n[5]};
    return name_site(p, &s->sites[s->site_count++]);
}

static bool read_line(parser *p)
{
    const reader *r = &p->in;
    const span value = r->field_count > 1 ? r->fields[1] : (span){"", 0};
    double format = 0;
    if (is_word(r->fields[0], "molecule"))
        return begin_molecule(p, value);
    if (is_word(r->fields[0], "format"))
        return (to_number(value, &format) && format == FILE_FORMAT) ||
               refuse(p, r->line_number, "this release reads format %d only", FILE_FORMAT);
    if (!is_word(r->fields[0], "mixing"))
        return add_site(p);
    p->mixture->geometric = is_word(value, "geometric");
    return p->mixture->geometric || is_word(value, "arithmetic") ||
           refuse(p, r->line_number, "mixing must be arithmetic or geometric");
}

bool mixture_read(const char *text, mixture *m, char fault[SPECIES_FAULT_SIZE])
{
    *m = (mixture){0};
    parser p = {.in = {.rest = text}, .mixture = m, .fault = fault};
    while (next_filled_line(&p.in)) {
        for (size_t k = 0; k < p.in.field_count; k++)
            if (*p.in.fields[k].start == '#')
                p.in.field_count = k;
        if (p.in.field_count > 0 && !read_line(&p))
            return false;
    }
    return m->count > 0 ? finish_molecule(&p) : refuse(&p, 1, "it defines no molecule");
}
