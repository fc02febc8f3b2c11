/* Checks what the energy and gradient hooks do with their arrays, and that they are functions. */
#pragma once

#include "check/checker.h"

bool check_arrays(checker *c, error *finding);
bool check_repeats(checker *c, error *finding);
bool check_agreement(checker *c, error *finding);
