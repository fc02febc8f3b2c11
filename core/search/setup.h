/* Building a search: which teams a method has, and the memory for them. */
#pragma once

#include "search/state.h"

/* As search_create. The strategies draw from `seed`. */
search *setup_search(const settings *s, const problem *p, uint64_t seed, bool saveable, error *err);
