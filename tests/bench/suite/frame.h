/* Where one instance of a function lies in its box: z = anchor + Q (x - shift), Q orthogonal. */
#pragma once

#include "kernels.h"

#include <stdbool.h>

/* Up to here a rotation is a dense matrix, drawn uniformly. Beyond, that would cost far more than
 * the function, so it is a butterfly of plane rotations that takes n log n steps and still makes
 * every z depend on every x. */
#define MAX_DENSE_ROTATION 200

typedef enum frame_kind { FRAME_MIRROR, FRAME_DENSE, FRAME_BUTTERFLY } frame_kind;

typedef struct frame {
    const suite_kernels *kernels;
    frame_kind kind;
    size_t n;
    size_t stride; /* n, padded */
    double anchor;
    double *shift;
    double *entries; /* n signs; or Q's columns, then its rows; or the turns of each stage */
    size_t stages;
    double *work[2];
} frame;

/* Each entry of the shift is uniform within `reach`. Without `rotate`, Q mirrors variables at
 * random, which keeps a separable function separable. False if memory ran out. */
bool frame_create(frame *f, size_t n, double anchor, double reach, bool rotate, clm_rng *rng,
                  const suite_kernels *kernels);
void frame_destroy(frame *f);

/* Returns z, which lasts until the next call on the frame. */
const double *frame_enter(frame *f, const double *x);

/* Turns a gradient in z into the gradient in x, in place. */
void frame_leave(frame *f, double *g);
