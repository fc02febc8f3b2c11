/* What the strategies for sums of squares share. */
#pragma once

#include "local/marquardt.h"
#include "strategy/strategy.h"

/* As marquardt_take into c->x. A point that the plugin calls invalid comes back as such. */
bool take_fit(const context *c, marquardt *m, size_t lane, descent_end *end);

/* Straight after that: enters the point if it is a minimum. */
void enter_fit(const context *c, marquardt *m, size_t lane, uint64_t lineage,
               const descent_end *end);
