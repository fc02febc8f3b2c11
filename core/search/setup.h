/* Building a search: which teams a method has, and the memory for them. */
#pragma once

#include "search/state.h"

/* As search_create. */
search *setup_search(const settings *s, const problem *p, bool saveable, error *err);
