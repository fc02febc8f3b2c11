/* What a trained network adds to a result: its errors, its weights and its predictions. */
#pragma once

#include "dataset.h"
#include "network.h"

void results_write(const dataset *data, network net, clm_cpu cpu, const clm_outcome *outcome,
                   clm_sink *sink);

/* A comma, then the shorter of 15 and 17 digits that reads back exactly. */
void write_number(FILE *file, double value);
