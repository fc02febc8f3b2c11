/* What a fit adds to the result: its figures, fit.csv and a headline. */
#pragma once

#include "model.h"

void results_write(const model *m, const double *x, clm_sink *sink);
void results_headline(const model *m, const double *x, char *text, size_t size);
