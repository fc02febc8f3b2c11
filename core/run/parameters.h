/* The errors of a fit, as JSON, as a table and as figures. */
#pragma once

#include "run/outcome.h"

#include <jansson.h>

#define PARAMETERS_FILE "parameters.csv"

/* NaN where either variable is fixed or undetermined. */
double parameters_correlation(const result *r, size_t i, size_t j);

/* The name of variable j, which may be put into `room`. */
const char *parameters_name(const outcome *o, size_t j, char room[32]);

/* Each is null if the result is no fit. */
json_t *parameters_stderr_json(const result *r);
json_t *parameters_covariance_json(const result *r);
json_t *parameters_correlation_json(const result *r);

bool parameters_exist(const outcome *o);
bool parameters_write(const outcome *o, FILE *out);
