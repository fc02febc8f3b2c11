/* Standard test functions, each in its published form and coordinates. */
#pragma once

#include "frame.h"

/* What a function works with besides its point. */
typedef struct landscape {
    const suite_kernels *kernels;
    size_t n;
    double *sine, *cosine, *spare; /* n values of scratch each */
    double *data;                  /* what `prepare` made */
} landscape;

typedef struct test_function {
    const char *name;
    /* If g is not NULL it holds zeros, and gets the gradient. */
    double (*value)(const landscape *l, const double *z, double *g);
    double half_width; /* of the box, which is centred on x = 0 */
    /* Every entry of the z at which the function is shifted and turned: its minimum, or for an
     * upright function the middle of its published domain. */
    double anchor;
    /* The largest shift, as a share of the half-width. The minimum stays in the box, and no lower
     * point enters it. */
    double reach;
    bool upright;     /* tied to the axes of its domain, so never rotated */
    size_t dimension; /* 0 for any */
    /* Optional: allocates and fills l->data. False if memory ran out. */
    bool (*prepare)(landscape *l, frame *f, clm_rng *rng);
} test_function;

/* For a function whose minimum is the lowest point of all space. */
#define FULL_REACH 0.6

/* Each list ends with an entry that has no name. */
extern const test_function funnel_functions[], valley_functions[], deceptive_functions[];

static inline double square(double value) { return value * value; }

/* Fills l->sine and l->cosine for the angles `radians` times z. */
void landscape_waves(const landscape *l, const double *z, double radians);

/* NULL if there is none of that name. */
const test_function *function_named(const char *name);

/* One function in one frame. */
typedef struct instance {
    const test_function *function;
    frame frame;
    landscape landscape;
} instance;

/* NULL if memory ran out. */
instance *instance_create(const test_function *function, size_t n, bool rotate, clm_rng *rng,
                          clm_cpu cpu);
void instance_destroy(instance *self);

/* The function at x, with its gradient unless g is NULL. */
double instance_value(instance *self, const double *x, double *g);
