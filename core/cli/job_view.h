/* The daemon's jobs, shown to a person. */
#pragma once

#include <jansson.h>

/* A few lines on a job, or on each job of a list. */
void job_view_details(const json_t *answer);

/* A line for each job of a list. */
void job_view_table(const json_t *answer);
