#include "symmetry.h"

#include <math.h>
#include <stdlib.h>

enum { DRAWS = 16, WITNESSES = 3, LARGEST_PART = 10, MOST_CHANGES = 4096, MOST_PASSES = 50 };
static const double TOLERANCE = 1e-7;
/* Of a phase in radians, in turns and in degrees. */
static const double PERIODS[] = {2 * M_PI, 1, 360};

/* Parameter `to` becomes `sign` times parameter `from`, plus `shift`. */
typedef struct change {
    size_t count;
    struct {
        size_t to, from;
        double sign, shift;
    } entries[2 * LARGEST_PART];
} change;

typedef struct finder {
    symmetries *found;
    probe *probe;
    double draws[DRAWS][CLM_MAX_PARAMETERS];
} finder;

static void add_entry(change *c, size_t to, size_t from, double sign, double shift)
{
    c->entries[c->count].to = to;
    c->entries[c->count].from = from;
    c->entries[c->count].sign = sign;
    c->entries[c->count++].shift = shift;
}

static void apply(const change *c, size_t n, const double *x, double *changed)
{
    memcpy(changed, x, n * sizeof *x);
    for (size_t k = 0; k < c->count; k++)
        changed[c->entries[k].to] =
            c->entries[k].sign * x[c->entries[k].from] + c->entries[k].shift;
}

/* The derivatives must agree too, since a peak may be too narrow or too low to show in the values.
 */
static bool holds(finder *f, const change *c)
{
    size_t witnesses = 0, doubts = 0;
    for (size_t k = 0; k < DRAWS && witnesses < WITNESSES && doubts < WITNESSES; k++) {
        double changed[CLM_MAX_PARAMETERS];
        apply(c, f->found->model->dimension, f->draws[k], changed);
        probe_read(f->probe, 0, f->draws[k]);
        probe_read(f->probe, 1, changed);
        bool shown = probe_agrees(f->probe, TOLERANCE);
        doubts += !shown;
        for (size_t i = 0; i < c->count; i++)
            shown = shown &&
                    probe_slopes_agree(f->probe, c->entries[i].from, c->entries[i].to, TOLERANCE);
        witnesses += shown;
    }
    return witnesses == WITNESSES && doubts == 0;
}

static void consider(finder *f, const change *c)
{
    if (f->found->count < MOST_CHANGES && holds(f, c))
        f->found->changes[f->found->count++] = *c;
}

/* The members of the part that begins at that place of the order; 0 if none does or it is large. */
static size_t part_at(const symmetries *s, size_t place, size_t members[LARGEST_PART])
{
    const structure *form = s->structure;
    size_t count = 0;
    for (size_t i = 0; i < s->model->dimension; i++) {
        if (form->parameters[form->order[i]].part != form->parameters[form->order[place]].part)
            continue;
        if (i < place || count == LARGEST_PART)
            return 0;
        members[count++] = form->order[i];
    }
    return count;
}

static void try_signs(finder *f, const size_t *members, size_t count)
{
    for (unsigned set = 1; set < 1U << count; set++) {
        change c = {0};
        for (size_t i = 0; i < count; i++)
            if (set >> i & 1)
                add_entry(&c, members[i], members[i], -1, 0);
        if (c.count <= 3)
            consider(f, &c);
    }
}

/* Half a period may make up for another parameter's sign. */
static void try_phases(finder *f, const size_t *members, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double *period = &f->found->periods[members[i]];
        for (size_t k = 0; k < sizeof PERIODS / sizeof *PERIODS && *period == 0; k++) {
            change c = {0};
            add_entry(&c, members[i], members[i], 1, PERIODS[k]);
            *period = holds(f, &c) ? PERIODS[k] : 0;
        }
        for (size_t other = 0; other<2 * count && * period> 0; other++) {
            change c = {0};
            add_entry(&c, members[i], members[i], other < count ? 1 : -1, *period / 2);
            add_entry(&c, members[other % count], members[other % count], -1, 0);
            if (other % count != i)
                consider(f, &c);
        }
    }
}

static void try_swaps(finder *f, size_t place, const size_t *members, size_t count)
{
    for (size_t later = place + 1; later < f->found->model->dimension; later++) {
        size_t others[LARGEST_PART];
        if (part_at(f->found, later, others) != count)
            continue;
        change c = {0};
        for (size_t i = 0; i < count; i++) {
            add_entry(&c, members[i], others[i], 1, 0);
            add_entry(&c, others[i], members[i], 1, 0);
        }
        consider(f, &c);
    }
}

/* Whether `image` makes the curve of x. */
static bool mirror(const symmetries *s, probe *p, size_t j, const double *x, double *image)
{
    memcpy(image, x, s->model->dimension * sizeof *x);
    image[j] = -x[j];
    probe_read(p, 0, x);
    probe_match(p, s->structure->parameters, image);
    return probe_agrees(p, TOLERANCE) && probe_slopes_agree(p, j, j, TOLERANCE);
}

static void try_mirrors(finder *f)
{
    symmetries *s = f->found;
    for (size_t j = 0; j < s->model->dimension; j++)
        for (size_t k = 0; k < DRAWS && !s->structure->parameters[j].linear && !s->mirrored[j];
             k++) {
            double image[CLM_MAX_PARAMETERS];
            s->mirrored[j] = mirror(s, f->probe, j, f->draws[k], image);
        }
}

bool symmetries_find(symmetries *s, const model *m, const structure *form, guesser *g, probe *p,
                     clm_rng *rng)
{
    *s = (symmetries){m, form, .changes = malloc(MOST_CHANGES * sizeof(change))};
    finder f = {s, .probe = p};
    for (size_t k = 0; k < DRAWS; k++)
        guess_draw(g, rng, f.draws[k]);
    /* A symmetry may span several parts, but only a small model can be searched whole. */
    const bool small = m->dimension <= LARGEST_PART;
    if (small && s->changes) {
        try_signs(&f, form->order, m->dimension);
        try_phases(&f, form->order, m->dimension);
    }
    for (size_t place = 0; place < m->dimension && s->changes; place++) {
        size_t members[LARGEST_PART];
        const size_t count = part_at(s, place, members);
        if (count == 0)
            continue;
        if (!small) {
            try_signs(&f, members, count);
            try_phases(&f, members, count);
        }
        try_swaps(&f, place, members, count);
    }
    if (m->dimension < PROBE_ROWS)
        try_mirrors(&f);
    return s->changes != NULL;
}

void symmetries_free(symmetries *s) { free(s->changes); }

static void wrap_phases(const symmetries *s, double *x)
{
    for (size_t j = 0; j < s->model->dimension; j++) {
        const variable *v = model_variable(s->model, j);
        const double period = s->periods[j], wanted = isnan(v->start) ? 0 : v->start;
        if (period == 0 || v->lower == v->upper)
            continue;
        const double middle =
            v->upper - v->lower < period
                ? (v->lower + v->upper) / 2
                : fmin(fmax(wanted, v->lower + period / 2), v->upper - period / 2);
        if (fabs(x[j] - middle) > period / 2)
            x[j] = middle + remainder(x[j] - middle, period);
    }
}

/* How little the user would like a point; the first that differs counts. */
enum { OUTSIDE, FROM_STARTS, NEGATIVE, CRITERIA };

static void judge(const symmetries *s, const double *x, double dislike[CRITERIA])
{
    memset(dislike, 0, CRITERIA * sizeof *dislike);
    for (size_t j = 0; j < s->model->dimension; j++) {
        const variable *v = model_variable(s->model, j);
        /* A start says more of a position than of a height, which is solved for anyway. */
        const double weight = s->structure->parameters[j].linear || s->periods[j] > 0 ? 1 : 100;
        const double ratio = x[j] / v->start, off = log(fabs(ratio));
        dislike[OUTSIDE] += x[j] < v->lower || x[j] > v->upper;
        if (s->periods[j] > 0 && !isnan(v->start))
            dislike[FROM_STARTS] += pow((x[j] - v->start) / s->periods[j], 2);
        else if (isfinite(off))
            dislike[FROM_STARTS] += weight * (off * off + (ratio < 0 ? 100 : 0));
        dislike[NEGATIVE] += x[j] < 0 && s->periods[j] == 0 ? weight : 0;
    }
}

static bool is_tidier(const symmetries *s, const double *a, const double *b)
{
    double of_a[CRITERIA], of_b[CRITERIA];
    judge(s, a, of_a);
    judge(s, b, of_b);
    for (size_t k = 0; k < CRITERIA; k++)
        if (fabs(of_a[k] - of_b[k]) > 1e-9 * of_b[k])
            return of_a[k] < of_b[k];
    for (size_t i = 0; i < 2 * s->model->dimension; i++) {
        const size_t j = s->structure->order[i % s->model->dimension];
        if (a[j] != b[j] && (i >= s->model->dimension || !s->structure->parameters[j].linear))
            return a[j] == -b[j] ? a[j] > 0 : a[j] < b[j];
    }
    return false;
}

static void apply_changes(const symmetries *s, double *x)
{
    const size_t n = s->model->dimension;
    wrap_phases(s, x);
    bool moved = true;
    for (size_t pass = 0; pass < MOST_PASSES && moved; pass++) {
        moved = false;
        for (size_t k = 0; k < s->count; k++) {
            double other[CLM_MAX_PARAMETERS];
            apply(&s->changes[k], n, x, other);
            wrap_phases(s, other);
            if (is_tidier(s, other, x)) {
                memcpy(x, other, n * sizeof *x);
                moved = true;
            }
        }
    }
}

void symmetries_tidy(const symmetries *s, probe *p, double *x)
{
    apply_changes(s, x);
    for (size_t j = 0; j < s->model->dimension; j++) {
        double image[CLM_MAX_PARAMETERS];
        const double start = model_variable(s->model, j)->start;
        if (s->mirrored[j] && (x[j] < 0) != (start < 0) && mirror(s, p, j, x, image) &&
            is_tidier(s, image, x)) {
            memcpy(x, image, s->model->dimension * sizeof *x);
            apply_changes(s, x);
        }
    }
}
