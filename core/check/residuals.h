/* Checks the residuals extension against the energy. */
#pragma once

#include "check/checker.h"

bool check_residuals(checker *c, error *finding);
