/* When a search ends. */
#pragma once

#include "search/state.h"

/* Which stop rule holds between two turns, or RUN_GOING. Time aside. */
run_status stop_rule(const search *r);
