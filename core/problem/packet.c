#include "problem/packet.h"

#include <string.h>

/* One walk over a packet's values serves to count, to write and to read them. */
typedef struct walk {
    double *to;
    const double *from;
    size_t words;
} walk;

static void visit(walk *w, void *values, size_t count, size_t stride)
{
    for (size_t i = 0; i < count && (w->to || w->from); i++) {
        char *value = (char *)values + i * stride * sizeof(double);
        if (w->to)
            memcpy(w->to + w->words + i, value, sizeof(double));
        else
            memcpy(value, w->from + w->words + i, sizeof(double));
    }
    w->words += count;
}

static void visit_lane(walk *w, double *blocks, size_t rows, size_t point)
{
    if (rows > 0)
        visit(w, blocks + lane_offset(rows, point), rows, CLM_LANES);
}

static size_t walk_packet(walk w, const packet *job, packet_way way)
{
    batch *b = job->batch;
    const bool question = way == PACKET_QUESTION;
    for (size_t lane = 0; lane < (job->lanes ? CLM_LANES : 1); lane++) {
        /* A block's other lanes have a say in its precision, and must hold safe points. */
        const bool active = !job->lanes || job->lanes >> lane & 1;
        if (!active && !question)
            continue;
        const size_t point = job->point + lane;
        visit(&w, &b->slots[point], sizeof(slot) / sizeof(double), 1);
        if (question) {
            visit_lane(&w, b->x, b->dimension, point);
            visit_lane(&w, b->steps, b->steps ? b->dimension : 0, point);
            visit_lane(&w, b->smoothing, b->parameters, point);
        }
        if (b->slots[point].residuals > RESIDUALS_ENERGY)
            visit(&w, batch_factor(b, point), question ? b->dimension : factor_size(b->dimension),
                  1);
        /* The results so far; a question has some if central differences paused. */
        if (active && b->slots[point].calls > 0) {
            visit(&w, &b->energy[point], 1, 1);
            visit(&w, &b->probe_energy[point], 1, 1);
            visit_lane(&w, b->g, b->dimension, point);
            visit(&w, batch_values(b, point), b->constraints, 1);
            if (job->jacobian)
                visit(&w, batch_jacobian(b, point), b->constraints * b->dimension, 1);
        }
    }
    return w.words;
}

size_t packet_words(const packet *job, packet_way way) { return walk_packet((walk){0}, job, way); }

void packet_write(const packet *job, packet_way way, double *words)
{
    walk_packet((walk){.to = words}, job, way);
}

void packet_read(const packet *job, packet_way way, const double *words)
{
    walk_packet((walk){.from = words}, job, way);
}
