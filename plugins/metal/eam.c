#include "eam.h"

#include "elements.h"
#include "xyz_line.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* A funcfl file gives an effective charge Z, with r phi = Z^2 hartree bohr. These are the rounded
 * units with which such files were made. */
static const double HARTREE_BOHR = 27.2 * 0.529;
/* No value of a real table is near this, and a float holds its square. */
static const double LARGEST_VALUE = 1e18;

typedef struct scanner {
    const char *at;
    size_t line;
    char *fault;
} scanner;

typedef struct tables {
    scanner in;
    size_t elements, density_knots, r_knots;
    double density_step, r_step;
    size_t kind_of[EAM_MOST_ELEMENTS]; /* MAX_KINDS if the cluster has none of it */
    double *values;
    arena *memory;
    potential *potential;
} tables;

__attribute__((format(printf, 2, 3))) static bool refuse(const scanner *s, const char *format, ...)
{
    const int length = snprintf(s->fault, EAM_FAULT_SIZE, ":%zu: ", s->line);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(s->fault + length, EAM_FAULT_SIZE - (size_t)length, format, arguments);
    va_end(arguments);
    return false;
}

static void skip_line(scanner *s)
{
    s->at += strcspn(s->at, "\n");
    s->line += *s->at == '\n';
    s->at += *s->at == '\n';
}

/* Empty at the end of the line. As in LAMMPS, # begins a comment. */
static span word_in_line(scanner *s)
{
    while (*s->at == ' ' || *s->at == '\t' || *s->at == ';' || strncmp(s->at, "\xc2\xa0", 2) == 0)
        s->at += *s->at == '\xc2' ? 2 : 1;
    span word = {s->at, 0};
    while (!strchr(" \t\n#;", *s->at) && strncmp(s->at, "\xc2\xa0", 2) != 0)
        s->at++, word.length++;
    word.length -= word.length > 1 && s->at[-1] == ',';
    return word;
}

/* Empty at the end of the text. */
static span next_word(scanner *s)
{
    span word;
    while ((word = word_in_line(s)).length == 0 && *s->at)
        skip_line(s);
    return word;
}

static int shown(span word) { return word.length < 40 ? (int)word.length : 40; }

static bool next_number(scanner *s, const char *what, double *number)
{
    const span word = next_word(s);
    if (word.length == 0)
        return refuse(s, "the file ends within %s", what);
    return (to_number(word, number) && fabs(*number) < LARGEST_VALUE) ||
           refuse(s, "\"%.*s\" is no number below 1e18, as %s needs", shown(word), word.start,
                  what);
}

static bool read_grid(scanner *s, size_t *knots, double *step)
{
    static const char what[] = "the line with Nrho, drho, Nr, dr and the cut-off";
    double count = 0;
    if (!next_number(s, what, &count) || !next_number(s, what, step))
        return false;
    if (!(count > FEWEST_KNOTS && count <= EAM_MOST_KNOTS && count == floor(count)))
        return refuse(s, "a table has %g points, but the limits are %d and %d", count,
                      FEWEST_KNOTS + 1, EAM_MOST_KNOTS);
    *knots = (size_t)count;
    return (*step > 1e-12 && *step < 1e6) || refuse(s, "a table's step is %g", *step);
}

static bool read_grids(tables *t)
{
    double *cutoff = &t->potential->cutoff;
    if (!read_grid(&t->in, &t->density_knots, &t->density_step) ||
        !read_grid(&t->in, &t->r_knots, &t->r_step) || !next_number(&t->in, "the cut-off", cutoff))
        return false;
    if (!(*cutoff > 1e-3 && *cutoff < 1e3))
        return refuse(&t->in, "the cut-off is %g, but it must be a length in angstroms", *cutoff);
    double highest_density;
    if (to_number(word_in_line(&t->in), &highest_density))
        return refuse(&t->in, "a sixth number follows the cut-off, as in LAMMPS's eam/he format, "
                              "which is not supported");
    skip_line(&t->in);
    t->values =
        calloc(t->r_knots > t->density_knots ? t->r_knots : t->density_knots, sizeof(double));
    return t->values || refuse(&t->in, "out of memory");
}

static bool read_values(tables *t, size_t knots, const char *what)
{
    for (size_t k = 0; k < knots; k++)
        if (!next_number(&t->in, what, &t->values[k]))
            return false;
    return true;
}

/* Of the values just read. */
static bool keep(tables *t, size_t knots, double step, spline *kept)
{
    *kept = spline_through(t->memory, t->values, knots, step);
    return kept->pieces || refuse(&t->in, "out of memory");
}

static bool at_end(tables *t)
{
    return next_word(&t->in).length == 0 ||
           refuse(&t->in, "more follows the last table, so this is no funcfl, setfl or "
                          "Finnis-Sinclair file");
}

static bool has_all(const tables *t, const roster *r, const char *listed)
{
    for (size_t kind = 0; kind < r->kinds; kind++) {
        size_t found = 0;
        while (found < t->elements && t->kind_of[found] != kind)
            found++;
        if (found == t->elements)
            return refuse(&t->in,
                          "the file has no tables for %s, only for %s; give a setfl file "
                          "with all of the cluster's elements",
                          r->names[kind], listed);
    }
    return true;
}

/* LAMMPS leaves out the last point of each of these tables, and so does this. */
static bool read_funcfl(tables *t, const roster *r)
{
    potential *p = t->potential;
    double number = 0;
    if (!next_number(&t->in, "the atomic number", &number))
        return false;
    const element *own = number >= 1 && number < 1000 ? element_numbered((size_t)number) : NULL;
    if (!own && r->kinds > 1)
        return refuse(&t->in, "a funcfl file has one element; an alloy needs a setfl file");
    t->elements = 1;
    t->kind_of[0] = own ? roster_find(r, own->symbol) : 0;
    if (own && !has_all(t, r, own->symbol))
        return false;
    skip_line(&t->in);
    if (!read_grids(t) || !read_values(t, t->density_knots, "the embedding energy") ||
        !keep(t, t->density_knots - 1, t->density_step, &p->embed[0]) ||
        !read_values(t, t->r_knots, "the effective charge"))
        return false;
    for (size_t k = 0; k < t->r_knots; k++)
        t->values[k] *= HARTREE_BOHR * t->values[k];
    return keep(t, t->r_knots - 1, t->r_step, &p->r_phi[0][0]) &&
           read_values(t, t->r_knots, "the density") &&
           keep(t, t->r_knots - 1, t->r_step, &p->density[0][0]) && at_end(t);
}

static bool read_names(tables *t, const roster *r)
{
    double count = 0;
    if (!next_number(&t->in, "the line of elements", &count))
        return false;
    if (!(count >= 1 && count <= EAM_MOST_ELEMENTS && count == floor(count)))
        return refuse(&t->in, "it has %g elements, but the limits are 1 and %d", count,
                      EAM_MOST_ELEMENTS);
    t->elements = (size_t)count;
    char listed[EAM_MOST_ELEMENTS * (NAME_SIZE + 1)] = "";
    for (size_t e = 0, length = 0; e < t->elements; e++) {
        const span word = word_in_line(&t->in);
        char name[NAME_SIZE] = {0};
        if (word.length == 0)
            return refuse(&t->in, "it names %zu of its %zu elements", e, t->elements);
        memcpy(name, word.start, word.length < NAME_SIZE ? word.length : NAME_SIZE - 1);
        length +=
            (size_t)snprintf(listed + length, sizeof listed - length, "%s%s", e ? ", " : "", name);
        const size_t kind = roster_find(r, name);
        t->kind_of[e] = kind < r->kinds ? kind : MAX_KINDS;
    }
    if (!has_all(t, r, listed))
        return false;
    skip_line(&t->in);
    return true;
}

/* A Finnis-Sinclair file has a density for each pair, where a setfl file has one for each element.
 */
static bool has_pair_densities(const tables *t)
{
    const size_t n = t->elements, heading = 8;
    const size_t in_setfl =
        n * (heading + t->density_knots + t->r_knots) + n * (n + 1) / 2 * t->r_knots;
    scanner ahead = t->in;
    size_t words = 0;
    while (next_word(&ahead).length > 0)
        words++;
    return words > in_setfl && words <= in_setfl + n * (n - 1) * t->r_knots;
}

static bool read_element(tables *t, size_t element, bool pair_densities)
{
    potential *p = t->potential;
    const size_t source = t->kind_of[element];
    double number;
    if (!next_number(&t->in, "an element's heading", &number))
        return false;
    skip_line(&t->in);
    if (!read_values(t, t->density_knots, "an embedding energy") ||
        (source < MAX_KINDS && !keep(t, t->density_knots, t->density_step, &p->embed[source])))
        return false;
    for (size_t other = 0; other < t->elements; other++) {
        const size_t host = t->kind_of[other];
        if (((other == 0 || pair_densities) && !read_values(t, t->r_knots, "a density")) ||
            (source < MAX_KINDS && host < MAX_KINDS &&
             !keep(t, t->r_knots, t->r_step, &p->density[host][source])))
            return false;
    }
    return true;
}

static bool read_setfl(tables *t, const roster *r)
{
    potential *p = t->potential;
    if (!read_names(t, r) || !read_grids(t))
        return false;
    const bool pair_densities = has_pair_densities(t);
    for (size_t element = 0; element < t->elements; element++)
        if (!read_element(t, element, pair_densities))
            return false;
    for (size_t i = 0; i < t->elements; i++)
        for (size_t j = 0; j <= i; j++) {
            const size_t a = t->kind_of[i], b = t->kind_of[j];
            if (!read_values(t, t->r_knots, "a pair energy"))
                return false;
            if (a == MAX_KINDS || b == MAX_KINDS)
                continue;
            if (!keep(t, t->r_knots, t->r_step, &p->r_phi[a][b]))
                return false;
            p->r_phi[b][a] = p->r_phi[a][b];
        }
    return at_end(t);
}

static size_t numbers_in_line(scanner s)
{
    double ignored;
    size_t count = 0;
    for (span word; (word = word_in_line(&s)).length > 0 && to_number(word, &ignored);)
        count++;
    return count;
}

/* A setfl file has three lines of comment, and then a number and names. A funcfl file has one line
 * of comment, and only numbers from its third line on. */
bool eam_read(const char *text, const roster *r, arena *memory, potential *p,
              char fault[EAM_FAULT_SIZE])
{
    p->family = FAMILY_TABLES;
    scanner lines[4] = {{text, 1, fault}};
    for (size_t k = 1; k < 4; k++) {
        lines[k] = lines[k - 1];
        skip_line(&lines[k]);
    }
    const bool funcfl = numbers_in_line(lines[1]) >= 2 && numbers_in_line(lines[2]) == 5;
    tables t = {lines[funcfl ? 1 : 3], .memory = memory, .potential = p};
    const bool done =
        funcfl ? read_funcfl(&t, r)
        : numbers_in_line(lines[3]) == 1
            ? read_setfl(&t, r)
            : refuse(&t.in, "this is no EAM file: a setfl file lists its elements here, and "
                            "a funcfl file has five numbers in line 3");
    free(t.values);
    return done;
}
