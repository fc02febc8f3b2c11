/* A graph compiled to a straight list of instructions on vectors. Their lanes are either eight
 * points, or some rows of a table at one point, so one dispatch serves many numbers. */
#pragma once

#include "graph.h"

#include <clm/plugin.h>

/* The rows that an instruction takes at a time. */
#define STRIP_ROWS 64

/* Codes beyond those of operations.h. */
enum {
    CODE_MULTIPLY_ADD = 100, /* a b + c */
    CODE_MULTIPLY_SUBTRACT,  /* a b - c */
    CODE_SUBTRACT_PRODUCT,   /* c - a b */
    CODE_SINE_AND_COSINE,    /* the cosine goes to b */
    CODE_PUT_VALUE,          /* `to` counts outputs */
    CODE_PUT_SLOPE
};

/* Operands count the registers of a frame; for a variable or a column, `a` is its index. */
typedef struct instruction {
    uint32_t code, to, a, b, c;
} instruction;

typedef struct program {
    instruction *code;
    size_t length;
    double *constants; /* the first registers */
    size_t constant_count, registers;
} program;

/* Of the roots, the first `values` are values, and the rest slopes. False if out of memory. */
bool program_compile(program *p, const graph *g, const node *roots, size_t count, size_t values);
void program_free(program *p);

/* Registers of `width` lanes, for one thread, which frees them. NULL if out of memory. */
double *program_frame(const program *p, size_t width);

/* One instruction that is more than arithmetic, on so many lanes. */
typedef void function_kernel(uint32_t code, double *to, const double *a, double *b, size_t lanes);
function_kernel run_function_portable, run_function_avx2, run_function_avx512;

/* On a frame CLM_LANES wide. All arrays are laid out as in clm_block. */
typedef void points_kernel(const program *p, double *frame, const double *x, double *values,
                           double *slopes);
points_kernel run_points_portable, run_points_avx2, run_points_avx512;

/* Output k of row `first + i` goes to entry k * count + i. */
typedef struct row_job {
    const double *x;
    const double *const *columns;
    size_t first, count;
    double *values, *slopes; /* the slopes may be NULL */
} row_job;

/* On a frame STRIP_ROWS wide. */
typedef void rows_kernel(const program *p, double *frame, const row_job *job);
rows_kernel run_rows_portable, run_rows_avx2, run_rows_avx512;
