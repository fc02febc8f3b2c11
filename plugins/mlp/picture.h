/* The fit with the ensemble's spread, for the report: the paper's Figs. 2B and 2C. */
#pragma once

#include "dataset.h"
#include "network.h"

void picture_draw(const dataset *data, network net, clm_cpu cpu, const clm_outcome *outcome,
                  clm_canvas *canvas);
