#include "local/qp.h"

#include "base/vector.h"

#include <math.h>
#include <string.h>

/* As a share of the step: a smaller violation is rounding. */
static const double SLACK = 1e-13;
/* A unit normal with less than this outside the span of the active ones depends on them. */
static const double DEPENDENT = 1e-10;

typedef struct active_row {
    size_t row;
    double factor; /* turns its normal into one of length 1 that points to the allowed side */
    double multiplier;
} active_row;

/* The active normals are basis * triangle, and the basis is orthonormal. */
struct qp {
    size_t n, count, rounds;
    size_t *list;
    active_row *active;
    double *basis, *triangle;         /* by columns */
    double *inside, *outside, *shift; /* of the normal being taken in; see split */
    double *norms;
    bool *is_active;
};

qp *qp_create(store *s, size_t n, size_t most_rows)
{
    qp *q = store_scratch(s, 1, sizeof *q);
    if (!q)
        return NULL;
    *q = (qp){.n = n,
              .active = store_scratch(s, n + 1, sizeof *q->active),
              .basis = store_scratch(s, n * n, sizeof(double)),
              .triangle = store_scratch(s, n * n, sizeof(double)),
              .inside = store_scratch(s, n, sizeof(double)),
              .outside = store_scratch(s, n, sizeof(double)),
              .shift = store_scratch(s, n, sizeof(double)),
              .list = store_scratch(s, most_rows, sizeof(size_t)),
              .norms = store_scratch(s, most_rows, sizeof(double)),
              .is_active = store_scratch(s, most_rows, sizeof(bool))};
    return store_failed(s) ? NULL : q;
}

/* The distance to a row that is violated by more than `slack`; else 0. */
static double distance_to(qp *q, const qp_row *rows, size_t k, const double *a, double slack,
                          active_row *found)
{
    const double value = q->is_active[k] ? NAN : vector_dot(q->n, rows[k].normal, a);
    const double below = rows[k].lower - value, above = value - rows[k].upper;
    if (!(below > 0 || above > 0))
        return 0;
    if (q->norms[k] == 0)
        q->norms[k] = sqrt(vector_dot(q->n, rows[k].normal, rows[k].normal));
    const double distance = (below > 0 ? below : above) / q->norms[k];
    *found = (active_row){k, (below > 0 ? 1 : -1) / q->norms[k], 0};
    return distance > slack ? distance : 0;
}

/* A unit normal is basis * inside + outside, and inside = triangle * shift. Returns |outside|^2. */
static double split(qp *q, const double *normal, double factor)
{
    const size_t n = q->n;
    for (size_t i = 0; i < n; i++) {
        q->outside[i] = factor * normal[i];
        q->inside[i] = 0;
    }
    /* A second pass takes out what cancellation has left. */
    double square = 1, before;
    size_t passes = 0;
    do {
        for (size_t k = 0; k < q->count; k++) {
            const double part = vector_dot(n, q->basis + k * n, q->outside);
            q->inside[k] += part;
            vector_add(n, q->outside, -part, q->basis + k * n);
        }
        before = square;
        square = vector_dot(n, q->outside, q->outside);
    } while (++passes < 2 && square < 0.01 * before);

    memcpy(q->shift, q->inside, q->count * sizeof *q->shift);
    for (size_t k = q->count; k-- > 0;) {
        q->shift[k] /= q->triangle[k * n + k];
        vector_add(k, q->shift, -q->shift[k], q->triangle + k * n);
    }
    return square;
}

static void add_row(qp *q, active_row row, double length)
{
    const size_t n = q->n, k = q->count++;
    q->active[k] = row;
    q->is_active[row.row] = true;
    q->inside[k] = length;
    memcpy(q->triangle + k * n, q->inside, (k + 1) * sizeof(double));
    for (size_t i = 0; i < n; i++)
        q->basis[k * n + i] = q->outside[i] / length;
}

static void rotate(double *first, double *second, double cosine, double sine)
{
    const double turned = cosine * *first + sine * *second;
    *second = cosine * *second - sine * *first;
    *first = turned;
}

static void drop_row(qp *q, size_t place)
{
    const size_t n = q->n;
    q->is_active[q->active[place].row] = false;
    q->count--;
    for (size_t k = place; k < q->count; k++) {
        q->active[k] = q->active[k + 1];
        memcpy(q->triangle + k * n, q->triangle + (k + 1) * n, (k + 2) * sizeof(double));
    }
    for (size_t k = place; k < q->count; k++) {
        const double *column = q->triangle + k * n;
        const double length = sqrt(column[k] * column[k] + column[k + 1] * column[k + 1]);
        const double cosine = column[k] / length, sine = column[k + 1] / length;
        for (size_t later = k; later < q->count; later++)
            rotate(&q->triangle[later * n + k], &q->triangle[later * n + k + 1], cosine, sine);
        for (size_t i = 0; i < n; i++)
            rotate(&q->basis[k * n + i], &q->basis[(k + 1) * n + i], cosine, sine);
    }
}

/* Moves a onto the row, and lets go of each active one whose multiplier falls to 0 on the way. */
static bool take_in(qp *q, const qp_row *rows, active_row row, double distance, double *a)
{
    for (;;) {
        const double square = split(q, rows[row.row].normal, row.factor);
        const bool independent = square > DEPENDENT * DEPENDENT && q->count < q->n;
        double step = independent ? distance / square : INFINITY;
        size_t blocking = q->count;
        for (size_t k = 0; k < q->count; k++)
            if (q->shift[k] > DEPENDENT && q->active[k].multiplier < step * q->shift[k]) {
                step = q->active[k].multiplier / q->shift[k];
                blocking = k;
            }
        if (!isfinite(step))
            return false;
        for (size_t k = 0; k < q->count; k++)
            q->active[k].multiplier -= step * q->shift[k];
        row.multiplier += step;
        if (independent) {
            vector_add(q->n, a, step, q->outside);
            distance -= step * square;
        }
        if (blocking == q->count) {
            add_row(q, row, sqrt(square));
            return true;
        }
        drop_row(q, blocking);
    }
}

/* One scan of many rows costs more than taking one in. So it lists those that are violated, and
 * then takes in the worst of the list for as long as there is one. */
static bool work_through(qp *q, const qp_row *rows, size_t listed, double slope, double *a)
{
    /* Rounding can make it cycle. */
    for (; q->rounds < 20 * (q->n + 5); q->rounds++) {
        const double slack = SLACK * (0.01 * slope + sqrt(vector_dot(q->n, a, a)));
        active_row worst = {0}, row;
        double most = 0;
        for (size_t i = 0; i < listed; i++) {
            const double distance = distance_to(q, rows, q->list[i], a, slack, &row);
            worst = distance > most ? row : worst;
            most = distance > most ? distance : most;
        }
        if (most == 0)
            return true;
        if (!isfinite(most) || !take_in(q, rows, worst, most, a))
            return false;
    }
    return false;
}

bool qp_solve(qp *q, qp_row *rows, size_t count, const double *d, double *a)
{
    for (size_t i = 0; i < q->n; i++)
        a[i] = -d[i];
    size_t listed = 0;
    for (size_t k = 0; k < count; k++) {
        if (rows[k].multiplier != 0)
            q->list[listed++] = k;
        q->norms[k] = rows[k].multiplier = q->is_active[k] = 0;
    }
    q->count = q->rounds = 0;
    const double slope = sqrt(vector_dot(q->n, d, d));
    bool solved = true;
    do {
        solved = work_through(q, rows, listed, slope, a);
        const double slack = SLACK * (0.01 * slope + sqrt(vector_dot(q->n, a, a)));
        active_row row;
        listed = 0;
        for (size_t k = 0; k < count && solved; k++)
            if (distance_to(q, rows, k, a, slack, &row) > 0)
                q->list[listed++] = k;
    } while (listed > 0);
    for (size_t k = 0; k < q->count; k++)
        rows[q->active[k].row].multiplier = q->active[k].multiplier * q->active[k].factor;
    return solved;
}
