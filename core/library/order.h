/* What a caller has asked for, until the run starts. */
#pragma once

#include "run/run.h"

/* Starts as {0}. */
typedef struct order {
    task_request request;
    run_options options;
    pool memory;
} order;

/* A copy that lasts as long as the order; NULL for NULL. */
const char *order_keep(order *o, const char *text);

bool order_set(order *o, const char *name, const char *text, error *err);
bool order_set_numbers(order *o, const char *name, const double *numbers, size_t count, error *err);

/* The loaded task, or NULL. */
task *order_load(order *o, error *err);
