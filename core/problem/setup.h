/* The host's side of clm_setup: what a plugin's or a prior's `create` is given. */
#pragma once

#include "problem/setup_state.h"
#include "problem/table_service.h"

/* After the last `destroy`. */
void services_free(services *shared);

/* A copy of `model` with its functions filled in, which lasts as long as the configuration. NULL if
 * out of memory, and the model's error then says so. */
setup *setup_create(const setup *model, void *first);

/* Whether `create`, which gave `instance`, succeeded. If not, the setup's error says why. */
bool setup_succeeded(setup *s, const void *instance);
