/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT */
#ifndef CLM_EXT_OUTPUT_H
#define CLM_EXT_OUTPUT_H

#include <stdio.h>

/* What a search found. Points lie one after another, n values each. */
typedef struct clm_outcome {
    double energy;
    const double *x;
    size_t minimum_count; /* the lowest distinct minima, sorted */
    const double *minimum_energies;
    const double *minima;
    size_t member_count; /* the last ensemble */
    const double *members;
} clm_outcome;

/* Where a plugin puts what it adds to a result. */
typedef struct clm_sink clm_sink;
struct clm_sink {
    /* A named number, for the summary and for `figures` in the JSON result. */
    void (*figure)(clm_sink *sink, const char *name, double value);
    /* Opens a file of that plain name in the run's folder. The host closes it and checks that it
     * was written. NULL if no files are wanted or it cannot be made: then skip it. */
    FILE *(*file)(clm_sink *sink, const char *name);
};

#define CLM_EXT_OUTPUT "clm.output/1"

/* Adds figures and files to a result. */
typedef struct clm_output {
    void (*write)(void *self, const clm_outcome *outcome, clm_sink *sink);
} clm_output;

#define CLM_EXT_INPUT "clm.input/1"

/* Where a plugin puts the points that it reads. */
typedef struct clm_points clm_points;
struct clm_points {
    void (*add)(clm_points *points, const double *x);
    /* Refuses the file, as printf would. `line` counts from 1, or is 0. */
    void (*fail)(clm_points *points, size_t line, const char *format, ...);
};

/* Reads points in the problem's own file format, for the file prior and for `clmhost eval`. */
typedef struct clm_input {
    /* `text` is the whole file as UTF-8 with \n line ends. Returns 0, having called nothing, if it
     * is not in this format: the host then reads it as a table. */
    int (*read)(void *self, const char *path, const char *text, clm_points *points);
} clm_input;

#endif
