#include "lineup.h"

#include "xyz_read.h"

#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static const clm_texts *texts_of(const clm_setup *setup)
{
    return setup->service ? setup->service(setup, CLM_SERVICE_TEXTS) : NULL;
}

bool option_given(const clm_setup *setup, const char *option)
{
    return texts_of(setup) && texts_of(setup)->given(setup, option);
}

const char *option_file(const clm_setup *setup, const char *option)
{
    return texts_of(setup) ? texts_of(setup)->read(setup, option)
                           : setup->fail(setup, option, "this host reads no text files");
}

void option_warning(const clm_setup *setup, const char *format, ...)
{
    const clm_warnings *warnings =
        setup->service ? setup->service(setup, CLM_SERVICE_WARNINGS) : NULL;
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (warnings)
        warnings->warn(setup, "%s", message);
}

/* Where the XYZ reader's refusals go while the host is not yet reading points. */
typedef struct complaints {
    clm_points face;
    const clm_setup *setup; /* NULL to ignore them */
    const char *path, *option;
} complaints;

static void complain(clm_points *face, size_t line, const char *format, ...)
{
    const complaints *c = (const complaints *)face;
    char message[512], place[24] = "";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (line > 0)
        (void)snprintf(place, sizeof place, ":%zu", line);
    if (c->setup)
        c->setup->fail(c->setup, c->option, "%s%s: %s", c->path, place, message);
}

static bool keep_first(void *seen, const xyz_frame *frame)
{
    (void)frame;
    *(bool *)seen = true;
    return false;
}

static bool read_first_frame(complaints *c, const char *text, xyz_frame *frame)
{
    bool seen = false;
    if (!xyz_read(c->path, text, &(xyz_request){frame, 0, NULL, keep_first, &seen}, &c->face))
        complain(&c->face, 0, "it is no XYZ file");
    return seen;
}

static bool enrol_atom(const clm_setup *setup, const char *option, roster *r, const xyz_atom *atom)
{
    const bool nameless = !*atom->name || (r->kinds == 1 && !*r->names[0]);
    size_t kind = nameless && r->kinds ? 0 : xyz_kind_of(atom, r);
    if (kind == r->kinds && (kind = roster_enrol(r, atom->name)) == MAX_KINDS)
        return setup->fail(setup, option, "the limit is %d kinds of atom", MAX_KINDS);
    if (roster_size(r) == MAX_ATOMS)
        return setup->fail(setup, option, "the limit is %d atoms", MAX_ATOMS);
    r->kind[roster_size(r)] = (uint8_t)kind;
    return true;
}

/* They go before the moving ones, and so do their kinds: that is the order of the run's XYZ files.
 */
static bool add_fixed(const clm_setup *setup, roster *r, const xyz_frame *held)
{
    for (size_t i = 0; i < held->count; i++) {
        if (r->kinds == 1 && !*r->names[0] && *held->atoms[i].name) {
            r->kinds = 0;
            roster_enrol(r, held->atoms[i].name);
        }
        if (!enrol_atom(setup, "fixed", r, &held->atoms[i]))
            return false;
        const uint8_t kind = r->kind[roster_size(r)];
        memmove(r->kind + i + 1, r->kind + i, r->moving);
        r->kind[r->fixed++] = kind;
    }
    roster_put_fixed_first(r);
    return true;
}

/* Leaves only the atoms that the file marks as fixed, if it marks any. */
static size_t keep_marked(xyz_frame *frame)
{
    size_t marked = 0;
    for (size_t i = 0; i < frame->count; i++)
        if (frame->atoms[i].fixed)
            frame->atoms[marked++] = frame->atoms[i];
    frame->count = marked ? marked : frame->count;
    return marked;
}

/* Takes away those that lie where a fixed atom does. */
static void keep_moving(xyz_frame *frame, const double *places, size_t fixed)
{
    size_t kept = 0;
    for (size_t i = 0; i < frame->count; i++)
        if (fixed_atom_at(places, fixed, frame->atoms[i].place) == fixed)
            frame->atoms[kept++] = frame->atoms[i];
    frame->count = kept;
}

/* Sorted by kind, as the formula that the saved settings get would give them. */
static bool add_moving(const clm_setup *setup, roster *r, const xyz_frame *frame)
{
    size_t counts[MAX_KINDS] = {0};
    for (size_t i = 0; i < frame->count; i++, r->moving++) {
        if (!enrol_atom(setup, "composition", r, &frame->atoms[i]))
            return false;
        counts[r->kind[i]]++;
    }
    for (size_t kind = 0, first = 0; kind < r->kinds; first += counts[kind++])
        memset(r->kind + first, (int)kind, counts[kind]);
    return true;
}

static void settle_moving(const clm_setup *setup, const roster *r, bool formula)
{
    char text[FORMULA_SIZE];
    if (formula) {
        roster_formula(r, text);
        texts_of(setup)->settle(setup, "composition", text);
    }
    (void)snprintf(text, sizeof text, "%zu", r->moving);
    if (clm_text(setup, "atoms"))
        texts_of(setup)->settle(setup, "atoms", text);
}

static bool choose_moving(const clm_setup *setup, lineup_rule rule, const xyz_frame *start,
                          roster *r)
{
    const char *formula = rule.has_composition ? clm_text(setup, "composition") : NULL;
    const size_t atoms = (size_t)clm_integer(setup, "atoms");
    const bool counted = option_given(setup, "atoms");
    if (formula) {
        const char *fault = roster_add_formula(r, formula);
        if (fault)
            return setup->fail(setup, "composition", "the composition \"%.60s\" is wrong: %s",
                               formula, fault);
        if (counted && atoms != r->moving)
            return setup->fail(setup, "atoms", "atoms is %zu, but the composition has %zu", atoms,
                               r->moving);
        if (texts_of(setup))
            settle_moving(setup, r, false);
        return true;
    }
    if (start->count > 0 && (!counted || start->count == atoms) &&
        (rule.mixes || !xyz_second_kind(start)) && (!rule.needs_names || *start->atoms[0].name)) {
        if (!add_moving(setup, r, start))
            return false;
        settle_moving(setup, r,
                      rule.needs_names || r->kinds > 1 ||
                          (rule.has_composition && clm_text(setup, "fixed") && *r->names[0]));
        return true;
    }
    if (rule.needs_names || atoms == 0)
        return setup->fail(setup, "atoms",
                           "say which atoms there are: give problem.composition, such as Cu38, or "
                           "an XYZ file with their symbols as prior.file");
    r->kinds = 1;
    r->moving = atoms;
    return true;
}

static void warn_of_idle_marks(const clm_setup *setup, const xyz_frame *moving)
{
    size_t marked = 0;
    for (size_t i = 0; i < moving->count; i++)
        marked += moving->atoms[i].fixed;
    if (marked > 0)
        option_warning(setup,
                       "%zu of the atoms that will move are marked as fixed in the start's "
                       "move_mask; to hold them, give that file as problem.fixed",
                       marked);
}

/* The first frame of best.xyz, if the starts are a run's folder or the coordinates in one. */
static bool read_earlier_best(const char *starts, char path[PATH_MAX], xyz_frame *frame)
{
    const char *name = strrchr(starts, '/') ? strrchr(starts, '/') + 1 : starts;
    const bool within = strcmp(name, "result.json") == 0 || strcmp(name, "members.csv") == 0;
    (void)snprintf(path, PATH_MAX, "%.*s%sbest.xyz",
                   (int)(within ? (size_t)(name - starts) : strlen(starts)), starts,
                   within ? "" : "/");
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    char *text = NULL;
    size_t room = 0;
    const bool read =
        getdelim(&text, &room, '\0', file) > 0 &&
        read_first_frame(&(complaints){{.fail = complain}, .path = path}, text, frame);
    free(text);
    (void)fclose(file);
    return read;
}

/* A run's coordinates have no names. They may serve other elements, but not the same ones in
 * another order. `frame` is room to work in. */
static bool keeps_earlier_order(const clm_setup *setup, const roster *r, xyz_frame *frame)
{
    const char *starts = NULL;
    char path[PATH_MAX];
    if (roster_is_mixed(r) && texts_of(setup))
        texts_of(setup)->starts(setup, &starts);
    if (!starts || !read_earlier_best(starts, path, frame))
        return true;
    const uint8_t *moving = r->kind + r->fixed, *latest = moving;
    bool seen[MAX_KINDS + 1] = {false};
    for (const xyz_atom *atom = frame->atoms; atom < frame->atoms + frame->count; atom++) {
        const size_t kind = xyz_kind_of(atom, r);
        const uint8_t *first =
            atom->fixed || seen[kind] ? NULL : memchr(moving, (int)kind, r->moving);
        if (!first)
            continue;
        if (first < latest)
            return setup->fail(
                setup, "composition",
                "the run that gives the starts had %s before %s, so these would "
                "change places; keep that order in the composition, or start from %s",
                r->names[*latest], r->names[kind], path);
        seen[kind] = true;
        latest = first;
    }
    return true;
}

static bool line_up(const clm_setup *setup, lineup_rule rule, arena *memory, roster *r,
                    xyz_frame *start, xyz_frame *held)
{
    const bool open = rule.needs_names && !clm_text(setup, "composition");
    complaints c = {{.fail = complain}, open ? setup : NULL, NULL, NULL};
    const char *text = texts_of(setup) ? texts_of(setup)->starts(setup, &c.path) : NULL;
    if (open && c.path && !text)
        return setup->fail(setup, NULL,
                           "%s is no plain text file, so it cannot say which atoms there are; give "
                           "problem.composition",
                           c.path);
    if (text && !read_first_frame(&c, text, start)) {
        if (open)
            return false;
        start->count = 0;
    }
    if (clm_text(setup, "fixed")) {
        c = (complaints){{.fail = complain}, setup, clm_text(setup, "fixed"), "fixed"};
        if (!(text = option_file(setup, "fixed")) || !read_first_frame(&c, text, held))
            return false;
        keep_marked(held);
    } else if (rule.heeds_mask && start->count > 0) {
        memcpy(held->atoms, start->atoms, (held->count = start->count) * sizeof *held->atoms);
        if ((held->count = keep_marked(held)))
            texts_of(setup)->settle(setup, "fixed", c.path);
    }
    if (!(r->places = arena_take(memory, 3 * held->count, sizeof *r->places)))
        return setup->fail(setup, NULL, "out of memory");
    for (size_t i = 0; i < held->count; i++)
        memcpy(r->places + 3 * i, held->atoms[i].place, sizeof held->atoms[i].place);
    keep_moving(start, r->places, held->count);
    warn_of_idle_marks(setup, start);
    return choose_moving(setup, rule, start, r) && add_fixed(setup, r, held) &&
           keeps_earlier_order(setup, r, start) &&
           (roster_size(r) > 1 || setup->fail(setup, "atoms", "a cluster needs at least 2 atoms"));
}

bool lineup_read(const clm_setup *setup, lineup_rule rule, arena *memory, roster *r)
{
    arena scratch = {0};
    xyz_frame start = xyz_frame_make(&scratch, MAX_ATOMS),
              held = xyz_frame_make(&scratch, MAX_ATOMS);
    *r = (roster){.kind = arena_take(memory, MAX_ATOMS, 1)};
    const bool done = scratch.failed || memory->failed
                          ? setup->fail(setup, NULL, "out of memory") != NULL
                          : line_up(setup, rule, memory, r, &start, &held);
    arena_free(&scratch);
    return done;
}
