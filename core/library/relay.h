/* A job that can stop in the middle, and go on later. It has a thread for the sake of its stack,
 * but it and its owner take turns, so they share data with no lock. */
#pragma once

#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>

/* Starts as {0}. */
typedef struct relay {
    bool under_way; /* the job has begun and not returned */
    void (*job)(void *context);
    void *context;
    pthread_t thread;
    sem_t for_job, for_owner;
} relay;

/* For the owner. Each returns once the job has yielded or returned. relay_begin fails if the system
 * refuses a thread. */
bool relay_begin(relay *r, void (*job)(void *context), void *context);
void relay_resume(relay *r);

/* For the job. */
void relay_yield(relay *r);
