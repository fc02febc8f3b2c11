/* The time and the memory that a job may use. */
#pragma once

#include "base/error.h"

/* NaN is no limit. */
typedef struct allowance {
    double seconds;
    double mebibytes;
} allowance;

/* The text after that option, such as 30m. NaN for NULL. */
bool allowance_parse_time(const char *option, const char *text, double *seconds, error *err);

/* From the texts after --time-limit and --memory-limit, either of which may be NULL. */
bool allowance_parse(const char *time_limit, const char *memory_limit, allowance *a, error *err);
