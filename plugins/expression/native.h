/* A program as machine code, for x86-64 with AVX2. Where a formula is mostly arithmetic, that is
 * several times quicker than run_points_avx2, which is its definition: the two round alike. */
#pragma once

#include "program.h"

typedef struct native {
    unsigned char *code; /* NULL if there is none */
    size_t size;
} native;

/* Gives none on other processors, where it would not pay, and where the system allows no new code.
 */
native native_compile(const program *p, clm_cpu cpu);
void native_free(native *n);

/* As a points_kernel. */
void native_run(const native *n, double *frame, const double *x, double *values, double *slopes);
