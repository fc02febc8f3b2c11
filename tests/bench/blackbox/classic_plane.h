/* The classic functions of one and two variables. */
#pragma once

#include "classic_function.h"

/* Ends with an entry that has no name. */
extern const classic_function classic_plane[];
