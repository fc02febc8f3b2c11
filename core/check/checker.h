/* What the checks share: the plugin, points to try it at, and watched calls of its hooks. */
#pragma once

#include "check/fence.h"
#include "check/watch.h"

/* Draws from the prior. One more point lies downhill of them, where a search spends its time. */
#define MAX_DRAWN_POINTS 8
/* The room that the improve hook is given. */
#define PROPOSALS 4

typedef struct checker {
    const problem *problem;
    void *self; /* the first instance */
    size_t n;
    uint64_t seed;
    fenced x, g;
    pool memory;

    /* From check_starts on. */
    double *scale;       /* of each variable; 0 where it is fixed, or an integer */
    bool *spans_decades; /* of each variable: its draws have one sign and very different sizes */
    size_t point_count;
    double *points[MAX_DRAWN_POINTS + 1]; /* with finite energies; the lowest is first */
    double precision;                     /* of an energy, relative */
    double typical_energy;                /* the least in size among the draws */
    double lowest_energy;                 /* at the first point */
    double call_seconds;
} checker;

checker checker_create(const problem *p, uint64_t seed);
void checker_destroy(checker *c);

/* `count` zeros that last as long as the checker. */
double *checker_array(checker *c, size_t count);

/* The stream of that number, afresh. */
rng checker_stream(const checker *c, uint64_t index);

/* How many calls fit into that time, but at least `least` and at most `most`. */
size_t checker_afford(const checker *c, double seconds, size_t least, size_t most);

/* The hooks, at a copy of the point in c->x. The gradient goes to c->g, which holds zeros before. A
 * plugin without one gives its energy and the zeros. */
double checker_energy(checker *c, const double *point);
double checker_gradient(checker *c, const double *point);

/* The scale of variable i at that value: no more than the value, if its draws span decades. */
double checker_local_scale(const checker *c, size_t i, double x);

/* About as long as each variable's scale, and random, so that the faults of several cannot cancel.
 */
double *checker_direction(checker *c);

/* Moves a point into the bounds, far enough for finite differences to have room, and rounds its
 * integers. */
void checker_pull_inside(const checker *c, double *point);

/* How much the energy changes, by the gradient g, over the variables' scales. With the energy's
 * size, this is what rounding errors are measured against. */
double checker_variation(const checker *c, const double *g);

typedef struct evaluation {
    const char *source; /* for messages */
    double energy;
    const double *g; /* the second of two may be NULL */
} evaluation;

/* Whether two ways to compute the same thing agree, to within that share of its size. */
bool checker_agree(const checker *c, evaluation first, evaluation second, double tolerance,
                   error *err);

/* What reordered sums and vector mathematics may change, relative to the values. */
double checker_tolerance(const checker *c);
