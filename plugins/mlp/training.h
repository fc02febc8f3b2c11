/* The data of a run that trains: a table or the paper's sine, split and scaled. */
#pragma once

#include "dataset.h"

/* From the options. A failure has been reported through `setup`. Call dataset_free either way. */
bool training_load(const clm_setup *setup, dataset *data);
