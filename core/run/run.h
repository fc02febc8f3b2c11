/* A run's life: search, checkpoints, and the files of the result. It prints nothing and handles no
 * signal, so it can live in a process that belongs to someone else.
 *
 *     run_open();  while (run_advance() == RUN_GOING) run_checkpoint() when due;  run_finish();
 */
#pragma once

#include "run/archive.h"

/* An owner who wants a look waits this long for the run to pause by itself, which costs its threads
 * nothing. */
#define RUN_PATIENCE_SECONDS 1.0

typedef struct run_options {
    const char *folder; /* NULL writes nothing to disk */
    earlier_run earlier;
    /* The caller has the settings and the seed on the disk, so the start need not wait for it. */
    bool settings_kept;
} run_options;

/* For its owner to read, and not to write. */
typedef struct run {
    run_options options;
    task *task;
    search *search;
    archive archive; /* if there is a folder */
    uint64_t nfev_resumed;
    double began, save_due, time_limit; /* on clock_now; the last two may be INFINITY */
    double advanced_at;                 /* when the last run_advance began */
    /* Why the last save failed. The search goes on: there may be room again later. */
    bool saving_fails;
    error saving_fault;
    outcome outcome;
    error interruption; /* the outcome's message, after one */
} run;

/* Starts or resumes the run of an instantiated task, which must outlive it. After a failure there
 * is nothing to close. A first save that fails is no failure: see `saving_fails`. */
bool run_open(run *r, task *t, const run_options *options, error *err);

/* As search_advance. It also pauses when a checkpoint is due. */
run_status run_advance(run *r, const halt *when);

static inline bool run_checkpoint_due(const run *r) { return clock_now() >= r->save_due; }

/* Saves a run that goes on and has a folder, and plans the next save. Sets `saving_fails`. */
void run_checkpoint(run *r);

/* What is known so far. Lasts until the next call on the run. */
const outcome *run_look(run *r);

/* The same, with the plugin's figures, saved if there is a folder. Sets `saving_fails`. A `cause`
 * other than NULL says what interrupted the run. */
const outcome *run_finish(run *r, const char *cause);

/* For a copy of the process in which a run_advance was cut off inside the plugin. Like run_finish,
 * but saves no checkpoint, and asks the plugin for no figures, files or pictures. Without a `cause`
 * the run counts as going on. */
const outcome *run_salvage(run *r, const char *cause);

void run_close(run *r);
