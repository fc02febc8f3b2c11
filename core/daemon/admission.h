/* Taking in new jobs. A child checks each, and its client waits until the job is on the disk. */
#pragma once

#include "daemon/exchange.h"
#include "daemon/service.h"

/* Starts as {.service = ...}. */
typedef struct admission {
    const service *service;
    struct applicant *applicants; /* oldest first */
} admission;

/* Answers the exchange now, or in a later admission_tend. */
void admission_begin(admission *a, exchange *e);

/* If the service is stopping, turns all applicants away. */
void admission_tend(admission *a);
