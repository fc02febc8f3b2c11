/* libclm: clmhost's search as a C library. SPDX-License-Identifier: GPL-3.0-or-later
 *
 *     clm_run *run = clm_from_table(&problem, &data);
 *     clm_set(run, "stop.max_seconds", "60");
 *     const clm_result *result = clm_minimize(run);
 *     if (!result)
 *         puts(clm_error(run));
 *     clm_free(run);
 *
 * A failure in making or setting up a run sticks to it, so only the last call needs a check. A NULL
 * run, which means that memory ran out, may be passed on too. A function that returns an int gives
 * 1 for yes or success, and else 0.
 *
 * Threads: a run is for one thread at a time, except for clm_stop. Two runs share nothing.
 * Pointers: text and numbers are copied; a table and `data` must last until clm_free.
 * The library never prints, exits, handles a signal or changes the locale.
 */
#ifndef CLM_CLM_H
#define CLM_CLM_H

#include <clm/plugin.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct clm_run clm_run;

/* The release of the library that is running, such as "0.2.0". */
const char *clm_version(void);

/* Making a run. */

/* From a plugin's name or path. With NULL, the INI file or the folder to resume names it. */
clm_run *clm_from_plugin(const char *name);

/* From a table in the caller's memory. If it has no `create` hook, `data` is the `self` of every
 * hook, on all threads at once unless the table is CLM_SERIAL. A `create` hook gets `data` from
 * setup->service(setup, CLM_SERVICE_DATA). */
clm_run *clm_from_table(const clm_plugin *table, void *data);
#define CLM_SERVICE_DATA "clm.data/1"

/* For a caller who evaluates the points, by clm_ask and clm_tell or through clm_set_evaluator. */
clm_run *clm_from_dimension(size_t dimension, int with_gradient);

/* Why the last call that failed did so, in one sentence; NULL if none has. */
const char *clm_error(const clm_run *run);

/* Finishes the run, if that is still to do, and lets go of its folder. */
void clm_free(clm_run *run);

/* Setting it up, before it starts. */

/* A key of the INI file, such as "search.seed". Keys and values are checked at the start. */
int clm_set(clm_run *run, const char *key, const char *value);
int clm_set_numbers(clm_run *run, const char *key, const double *numbers, size_t count);

/* The limits of the constraints of a run from clm_from_dimension, whose batches then ask for their
 * values. A table has the extension CLM_EXT_CONSTRAINTS instead. */
int clm_set_constraints(clm_run *run, const clm_constraint *constraints, size_t count);

/* An INI file, which the keys above override. */
int clm_set_conf(clm_run *run, const char *name);

/* What to do if the folder holds an earlier run. */
typedef enum clm_earlier { CLM_REFUSE, CLM_RESUME, CLM_OVERWRITE } clm_earlier;

/* Where checkpoints and the result are saved. Without it, nothing is written. */
int clm_set_folder(clm_run *run, const char *path, clm_earlier earlier);

typedef struct clm_minimum {
    double fun;
    const double *x;
    uint64_t times_found;
} clm_minimum;

/* The fields are those of the JSON result. It belongs to the run, and lasts until the next call on
 * that. Later releases may add fields at the end. */
typedef struct clm_result {
    /* There is a finite and feasible result. Else `x` is the least violating point; or it is NULL,
     * and `fun` is NaN. */
    int success;
    int converged; /* x is a local minimum */
    /* The status is "target" or "converged"; or a limit has ended a run that has no target, and x
     * is a local minimum. Not in the JSON. */
    int confirmed;
    const char *status, *message;
    double fun;
    const double *x;
    size_t dimension;
    uint64_t times_found, nfev, seed;
    uint64_t iterations; /* not in the JSON */
    double seconds;
    size_t minimum_count;
    const clm_minimum *const *minima;
    size_t warning_count;
    const char *const *warnings;
    const char *save_error; /* why the last save in the folder failed, or NULL; not in the JSON */
    double maxcv;
    size_t constraint_count;
    const double *constraints, *multipliers; /* NULL if `x` is */
} clm_result;

/* Called after every iteration, and about once a second within a long one, on the thread that
 * advances the run. It may call clm_checkpoint. Returning nonzero stops the run. */
typedef int clm_progress(const clm_result *so_far, void *data);
int clm_set_progress(clm_run *run, clm_progress *progress, void *data);

/* Points to evaluate, one after another, and room for their results. */
typedef struct clm_batch {
    size_t count, dimension;
    const double *x;
    double *energies;    /* NaN or infinity where there is none */
    double *gradients;   /* laid out as x; NULL if none are wanted */
    double seconds_left; /* until stop.max_seconds; may be negative or infinite */
    /* The constraints' values, point after point, and their Jacobians, each laid out as in
     * clm_constraints; NULL if none are wanted. Where a constraint that is to be kept feasible is
     * violated, the energy and the gradient are not read. */
    size_t constraint_count;
    double *constraints, *jacobians;
} clm_batch;

/* For a run from clm_from_dimension. Returns how many of the first points it has evaluated. The
 * others come again if the run goes on. Returning 0 stops the run. */
typedef size_t clm_evaluator(const clm_batch *batch, void *data);
int clm_set_evaluator(clm_run *run, clm_evaluator *evaluator, void *data);

/* Running it. Each of these starts the run if it has not started. */

/* Loads the problem, checks the settings and takes the folder. */
int clm_start(clm_run *run);

/* Searches to the end, and finishes. NULL if the run cannot start. */
const clm_result *clm_minimize(clm_run *run);

/* Searches until an iteration ends after that many seconds, but for at most a second and one call
 * more. 0 once the run has ended or was stopped. Pauses do not change the result. */
int clm_advance(clm_run *run, double seconds);

/* The next points, for a run from clm_from_dimension; NULL once it has ended. They stay the same
 * until clm_tell, for which all their results must have been filled in. */
const clm_batch *clm_ask(clm_run *run);
int clm_tell(clm_run *run);

/* What has been found so far. NULL if the run cannot start. */
const clm_result *clm_look(clm_run *run);

/* Saves a checkpoint now, besides those that are saved at intervals. */
int clm_checkpoint(clm_run *run);

/* Ends the run, as "interrupted" if it was still going, and saves it. NULL if it cannot start. */
const clm_result *clm_finish(clm_run *run);

/* Writes one of the files of a run's folder as it would be now, whether or not there is a folder:
 * "result.json", "settings.ini", "trace.csv", "ring.csv", "members.csv" or "pictures.json". */
int clm_write(clm_run *run, const char *name, FILE *out);

/* Asks the run to stop after the calls that are under way. Safe in any thread, in a hook and in a
 * signal handler. A call that then gives NaN is not counted, and is made again on a resume. */
void clm_stop(clm_run *run);

#ifdef __cplusplus
}
#endif

#endif
