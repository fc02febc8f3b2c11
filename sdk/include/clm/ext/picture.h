/* Part of <clm/plugin.h>. SPDX-License-Identifier: MIT
 *
 * A plugin's own pictures in the report. A picture is data, which the report draws. Texts are plain
 * UTF-8, and any may be NULL. The host has copied all that it needs when a call returns.
 */
#ifndef CLM_EXT_PICTURE_H
#define CLM_EXT_PICTURE_H

#include "output.h"

#define CLM_EXT_PICTURE "clm.picture/1"
/* The same table, for a plugin that also calls the canvas's `model`. The host asks for it first. */
#define CLM_EXT_PICTURE_2 "clm.picture/2"

/* For all of a plugin's pictures together. What goes past either is left out, with a note. */
#define CLM_MAX_PICTURES 8
#define CLM_MAX_PICTURE_NUMBERS 100000

typedef enum clm_mark {
    CLM_MARK_LINE = 1,
    CLM_MARK_POINTS,
    CLM_MARK_BAND,  /* the area from y to `upper` */
    CLM_MARK_THREAD /* a faint line in the background; the axes do not widen for it */
} clm_mark;

/* A value that is not finite leaves a gap, so one series can hold many curves. */
typedef struct clm_series {
    const char *name; /* in the legend */
    clm_mark mark;
    size_t count;
    const double *x, *y;
    const double *upper; /* for a band */
} clm_series;

/* Series on two linear axes. A later series covers an earlier one. */
typedef struct clm_plot {
    const char *title, *caption;
    const char *x_label, *y_label;
    size_t series_count;
    const clm_series *series;
} clm_plot;

/* Balls and sticks in space, which turn under the mouse. */
typedef struct clm_scene {
    const char *title, *caption;
    size_t ball_count;
    const double *centres; /* x, y and z of each ball */
    double radius;
    const double *values; /* one for each ball, which sets its colour; or NULL */
    const char *value_label;
    size_t stick_count;
    const size_t *sticks; /* the two balls that each one joins, counted from 0 */
} clm_scene;

/* A kind of ball, such as an element. */
typedef struct clm_ball_kind {
    const char *name; /* in the key */
    uint32_t colour;  /* 0xRRGGBB */
    double size;      /* its radius, as a multiple of the scene's */
} clm_ball_kind;

#define CLM_MAX_BALL_KINDS 10

typedef struct clm_canvas clm_canvas;
struct clm_canvas {
    void (*plot)(clm_canvas *canvas, const clm_plot *plot);
    void (*scene)(clm_canvas *canvas, const clm_scene *scene);
    /* Only under CLM_EXT_PICTURE_2. A scene whose `values` are indices of `kinds`. */
    void (*model)(clm_canvas *canvas, const clm_scene *scene, size_t kind_count,
                  const clm_ball_kind *kinds);
};

typedef struct clm_picture {
    /* Called whenever a run with a result is saved, while no other hook runs. That includes each
     * checkpoint, so be quick, and change nothing that the search would notice. */
    void (*draw)(void *self, const clm_outcome *outcome, clm_canvas *canvas);
} clm_picture;

#endif
