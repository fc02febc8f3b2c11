/* What a search has found, put together without disturbing it: a turn may be under way. */
#pragma once

#include "search/state.h"

typedef struct account account;

/* The memory for it. NULL if there is none. */
account *account_create(store *s, const search *r);

/* The point to report, with its energy as the search has it. Both last until the next call. */
const record *account_answer(search *r);
const result *account_give(search *r);

/* After account_answer: whether some infeasible point has been evaluated. */
bool account_has_nearest(const search *r);
