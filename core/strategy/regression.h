/* Gradients for a ring that has only energies. */
#pragma once

#include "problem/batch.h"

/* Gives each of the batch's first points its own term of the regression of the energy on each
 * variable. One such gradient is mostly noise, but their mean is that of the smoothed energy, and
 * the mean is what moves a ring. */
void regression_fill_gradients(batch *b, size_t points);
