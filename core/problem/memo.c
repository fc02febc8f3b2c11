#include "problem/memo.h"

#include "problem/constraints.h"
#include "problem/integers.h"

#include <string.h>

/* It takes at most 8 MB, and no more places than so many for each point that the problem has. */
static const double MOST_WORDS = 1 << 20, PLACES_PER_POINT = 4;
/* A point may lie in any place of one bucket, where the newest pushes out the oldest. */
enum { BUCKET = 16 };

typedef struct request {
    batch *batch; /* NULL for none */
    size_t point;
} request;

typedef struct twins {
    request first, later;
} twins;

struct memo {
    const problem *problem;
    size_t buckets, row;
    double *rows;      /* a point, its energy and its constraints' values */
    uint64_t *hashes;  /* of each row's point */
    uint64_t *entered; /* how many each bucket has ever taken */

    double *x, *other;
    request *seen; /* the step's new points, as a hash table */
    size_t seen_size;
    twins *twins;
    size_t twin_count;
};

static double points_in_box(const problem *p)
{
    double points = 1;
    for (size_t j = 0; j < p->dimension; j++)
        if (p->upper[j] > p->lower[j])
            points *= p->integer[j] ? p->upper[j] - p->lower[j] + 1 : INFINITY;
    return points;
}

memo *memo_create(store *s, const problem *p, size_t most_points)
{
    memo *m = p->integer ? store_scratch(s, 1, sizeof *m) : NULL;
    if (!m)
        return NULL;
    const size_t row = p->dimension + 1 + p->constraint_count;
    const double places = fmin(MOST_WORDS / (double)(row + 1), PLACES_PER_POINT * points_in_box(p));
    *m = (memo){p, (size_t)ceil(places / BUCKET), .row = row};
    store_enter(s, "memo", 0);
    m->rows = store_reals(s, "rows", m->buckets * BUCKET * row);
    m->hashes = store_words(s, "hashes", m->buckets * BUCKET);
    m->entered = store_words(s, "entered", m->buckets);
    store_leave(s);
    m->x = store_scratch(s, p->dimension, sizeof(double));
    m->other = store_scratch(s, p->dimension, sizeof(double));
    m->seen = store_scratch(s, 2 * most_points + 1, sizeof(request));
    m->twins = store_scratch(s, most_points, sizeof(twins));
    return store_failed(s) ? NULL : m;
}

/* Puts the point in m->x, and returns its hash. Whole numbers differ in their high bits only, so
 * each is folded before it is multiplied. */
static uint64_t take_point(memo *m, request r)
{
    lane_get(r.batch->x, m->problem->dimension, r.point, m->x);
    uint64_t hash = 1;
    for (size_t j = 0; j < m->problem->dimension; j++) {
        uint64_t bits;
        memcpy(&bits, &m->x[j], sizeof bits);
        hash ^= bits;
        hash = (hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 29;
    }
    return hash;
}

static bool is_taken_point(const memo *m, const double *x)
{
    return memcmp(x, m->x, m->problem->dimension * sizeof *x) == 0;
}

/* The energy and then the values of the point that was taken last, or NULL. */
static const double *recall(const memo *m, uint64_t hash)
{
    const size_t bucket = hash % m->buckets;
    for (size_t k = 0; k < BUCKET && k < m->entered[bucket]; k++) {
        const double *row = m->rows + (bucket * BUCKET + k) * m->row;
        if (m->hashes[bucket * BUCKET + k] == hash && is_taken_point(m, row))
            return row + m->problem->dimension;
    }
    return NULL;
}

static void learn(memo *m, request r)
{
    const uint64_t hash = take_point(m, r);
    if (recall(m, hash))
        return;
    const size_t n = m->problem->dimension, bucket = hash % m->buckets;
    const size_t place = bucket * BUCKET + m->entered[bucket]++ % BUCKET;
    double *row = m->rows + place * m->row;
    m->hashes[place] = hash;
    memcpy(row, m->x, n * sizeof *row);
    row[n] = r.batch->energy[r.point];
    if (r.batch->values)
        memcpy(row + n + 1, batch_values(r.batch, r.point), r.batch->constraints * sizeof *row);
}

static void serve(const memo *m, request r, double energy, const double *values)
{
    batch *b = r.batch;
    slot *s = &b->slots[r.point];
    b->energy[r.point] = b->probe_energy[r.point] = energy;
    if (b->values)
        memcpy(batch_values(b, r.point), values, b->constraints * sizeof *values);
    s->known = 1;
    s->barred = constraints_bar(m->problem, values);
    integers_clear_slopes(m->problem, b, r.point);
}

/* The step's first request for the point that was taken last, which may be this one. */
static request first_request(memo *m, request r, uint64_t hash)
{
    size_t place = hash % m->seen_size;
    for (; m->seen[place].batch; place = (place + 1) % m->seen_size) {
        lane_get(m->seen[place].batch->x, m->problem->dimension, m->seen[place].point, m->other);
        if (is_taken_point(m, m->other))
            return m->seen[place];
    }
    return m->seen[place] = r;
}

static void look_up(memo *m, request r)
{
    slot *s = &r.batch->slots[r.point];
    const bool servable = s->bare || m->problem->integer_count == m->problem->dimension;
    const uint64_t hash = take_point(m, r);
    const double *known = servable ? recall(m, hash) : NULL;
    s->coarse = 0;
    if (known) {
        serve(m, r, known[0], known + 1);
        return;
    }
    const request first = first_request(m, r, hash);
    if (servable && (first.batch != r.batch || first.point != r.point)) {
        s->known = KNOWN_SOON;
        m->twins[m->twin_count++] = (twins){first, r};
    }
}

static void each_true_request(memo *m, batch *const *batches, size_t count,
                              void (*visit)(memo *m, request r))
{
    for (size_t i = 0; i < count; i++)
        for (size_t point = 0; point < batches[i]->blocks * CLM_LANES; point++) {
            const slot *s = &batches[i]->slots[point];
            if (s->wanted && s->known != 1 && !s->smoothed && batches[i]->variant == 0)
                visit(m, (request){batches[i], point});
        }
}

void memo_begin_step(memo *m, batch *const *batches, size_t count)
{
    m->seen_size = 1;
    for (size_t i = 0; i < count; i++) {
        integers_round_batch(m->problem, batches[i]);
        m->seen_size += 2 * batch_wanted(batches[i]);
    }
    memset(m->seen, 0, m->seen_size * sizeof *m->seen);
    m->twin_count = 0;
    each_true_request(m, batches, count, look_up);
}

void memo_end_step(memo *m, batch *const *batches, size_t count)
{
    for (const twins *t = m->twins; t < m->twins + m->twin_count; t++)
        serve(m, t->later, t->first.batch->energy[t->first.point],
              batch_values(t->first.batch, t->first.point));
    each_true_request(m, batches, count, learn);
}
