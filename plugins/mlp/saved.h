/* The network in the weights.csv of an earlier run, which needs no training table. */
#pragma once

#include "dataset.h"
#include "network.h"

/* The columns of weights.csv: these, then one for each input, then the bias. */
#define WEIGHTS_HEADER "format,unit,offset,output_weight"
enum { WEIGHTS_VERSION = 1 };

/* Follows the options `model`, `predict`, `test` and `target`. Returns the weights, which apply to
 * unscaled data; the caller frees them. A failure gives NULL, and has been reported through
 * `setup`. Call dataset_free either way. */
double *saved_load(const clm_setup *setup, dataset *data, network *net);
