#include "frame.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ALIGNMENT 64

/* After log2 n stages each output has met each input once; these more even out the weights. */
#define EXTRA_STAGES 3

static double *allocate(size_t count)
{
    const size_t bytes = (count * sizeof(double) / ALIGNMENT + 1) * ALIGNMENT;
    double *memory = aligned_alloc(ALIGNMENT, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

static double random_sign(clm_rng *rng) { return clm_bits(rng) & 1 ? -1 : 1; }

static double dot(size_t n, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Gram-Schmidt on normal draws gives the uniform (Haar) distribution. */
static void draw_dense(frame *f, clm_rng *rng)
{
    const size_t n = f->n;
    double *transpose = f->entries + n * f->stride;
    for (size_t i = 0; i < n; i++) {
        double *row = f->entries + i * f->stride;
        for (size_t j = 0; j < n; j++)
            row[j] = clm_normal(rng);
        for (size_t k = 0; k < i; k++) {
            const double *earlier = f->entries + k * f->stride;
            const double overlap = dot(n, row, earlier);
            for (size_t j = 0; j < n; j++)
                row[j] -= overlap * earlier[j];
        }
        const double length = sqrt(dot(n, row, row));
        for (size_t j = 0; j < n; j++) {
            row[j] /= length;
            transpose[j * f->stride + i] = row[j];
        }
    }
}

/* Angles near 45 degrees, since uniform ones would leave most of the weight on a few variables. */
static void draw_butterfly(frame *f, clm_rng *rng)
{
    const size_t pairs = f->n / 2;
    for (size_t stage = 0; stage < f->stages; stage++) {
        double *turns = f->entries + stage * f->stride;
        for (size_t i = 0; i < pairs; i++) {
            const double angle = M_PI / 5 + M_PI / 10 * clm_uniform(rng);
            turns[i] = random_sign(rng) * cos(angle);
            turns[pairs + i] = random_sign(rng) * sin(angle);
        }
    }
}

bool frame_create(frame *f, size_t n, double anchor, double reach, bool rotate, clm_rng *rng,
                  const suite_kernels *kernels)
{
    *f = (frame){.kernels = kernels, .kind = FRAME_MIRROR, .n = n, .anchor = anchor};
    f->stride = (n + ROW_PADDING - 1) / ROW_PADDING * ROW_PADDING;
    size_t rows = 1;
    if (rotate && n <= MAX_DENSE_ROTATION) {
        f->kind = FRAME_DENSE;
        rows = 2 * n;
    } else if (rotate) {
        f->kind = FRAME_BUTTERFLY;
        rows = f->stages = (size_t)ceil(log2((double)n)) + EXTRA_STAGES;
    }
    f->entries = allocate(rows * f->stride);
    f->shift = allocate(n);
    f->work[0] = allocate(f->stride);
    f->work[1] = allocate(f->stride);
    if (!f->entries || !f->shift || !f->work[0] || !f->work[1])
        return false;

    for (size_t i = 0; i < n; i++)
        f->shift[i] = reach * (2 * clm_uniform(rng) - 1);
    if (f->kind == FRAME_DENSE)
        draw_dense(f, rng);
    else if (f->kind == FRAME_BUTTERFLY)
        draw_butterfly(f, rng);
    else
        for (size_t i = 0; i < n; i++)
            f->entries[i] = random_sign(rng);
    return true;
}

void frame_destroy(frame *f)
{
    free(f->entries);
    free(f->shift);
    free(f->work[0]);
    free(f->work[1]);
}

const double *frame_enter(frame *f, const double *x)
{
    const size_t n = f->n;
    double *z = f->work[0];
    for (size_t i = 0; i < n; i++)
        z[i] = x[i] - f->shift[i];

    if (f->kind == FRAME_MIRROR) {
        for (size_t i = 0; i < n; i++)
            z[i] *= f->entries[i];
    } else if (f->kind == FRAME_DENSE) {
        f->kernels->combine_rows(n, f->stride, f->entries, z, f->work[1]);
        z = f->work[1];
    } else {
        for (size_t stage = 0; stage < f->stages; stage++) {
            double *next = f->work[(stage + 1) % 2];
            f->kernels->mix(n, f->entries + stage * f->stride, z, next);
            z = next;
        }
    }

    if (f->anchor != 0)
        for (size_t i = 0; i < n; i++)
            z[i] += f->anchor;
    return z;
}

void frame_leave(frame *f, double *g)
{
    const size_t n = f->n;
    if (f->kind == FRAME_MIRROR) {
        for (size_t i = 0; i < n; i++)
            g[i] *= f->entries[i];
    } else if (f->kind == FRAME_DENSE) {
        f->kernels->combine_rows(n, f->stride, f->entries + n * f->stride, g, f->work[0]);
        memcpy(g, f->work[0], n * sizeof *g);
    } else {
        const double *from = g;
        for (size_t stage = f->stages; stage-- > 0;) {
            double *next = stage > 0 ? f->work[stage % 2] : g;
            f->kernels->unmix(n, f->entries + stage * f->stride, from, next);
            from = next;
        }
    }
}
