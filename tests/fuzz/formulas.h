/* The check of readers.h for the language of formulas. */
#pragma once

#include "readers.h"

reader_check check_formula;
