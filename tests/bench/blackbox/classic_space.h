/* The classic functions of three to ten variables. */
#pragma once

#include "classic_function.h"

/* Ends with an entry that has no name. */
extern const classic_function classic_space[];
