/* The moves of hopping for a plugin that has none of its own, and the choice between them. Nobody
 * knows beforehand which kind or size of move suits a landscape, so each is tried in proportion to
 * what it has lately earned for its calls. */
#pragma once

#include "strategy/population.h"

enum {
    KICK_ALL_SIZES = 10, /* each half the one before */
    KICK_FEW_SIZES = 6,

    MOVE_KICK_ALL = 0,
    MOVE_KICK_FEW = MOVE_KICK_ALL + KICK_ALL_SIZES,
    MOVE_DIFFERENCE = MOVE_KICK_FEW + KICK_FEW_SIZES, /* adds the difference of two members */
    MOVE_CROSSOVER,                                   /* takes some variables from another */
    MOVE_MEAN,                                        /* to the weighted mean of the members */
    MOVE_COUNT
};

typedef struct mover {
    double earned[MOVE_COUNT], spent[MOVE_COUNT]; /* fading sums */
    uint64_t cursor;                              /* the next variable to be kicked alone */
} mover;

void mover_init(mover *m, store *s);

size_t mover_choose(const mover *m, const population *p, rng *stream);
void mover_credit(mover *m, size_t move, double reward, double calls);

/* Changes x, a copy of the member of that rank. It may end outside the bounds. */
void mover_apply(mover *m, size_t move, const population *p, size_t parent, rng *stream, double *x);
