/* Checks that instances give the same results, alone and when they run at once. */
#pragma once

#include "check/checker.h"

bool check_threads(checker *c, error *finding);
