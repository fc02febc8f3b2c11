/* Threads that leave the signals to others. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

/* Starts a thread with every signal blocked, so that none is handled on it, or in the threads and
 * processes that it starts. */
bool thread_start_without_signals(pthread_t *thread, void *(*work)(void *), void *context);
