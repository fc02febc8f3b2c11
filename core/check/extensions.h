/* Checks the smoothing, moves, identity, output and picture extensions. */
#pragma once

#include "check/checker.h"

bool check_smoothing(checker *c, error *finding);
bool check_moves(checker *c, error *finding);
bool check_identity(checker *c, error *finding);
bool check_output(checker *c, error *finding);
bool check_picture(checker *c, error *finding);
