/* The report's pictures of a fit: the curve over the data, and the residuals. */
#pragma once

#include "model.h"

void picture_draw(const model *m, const double *x, clm_canvas *canvas);
