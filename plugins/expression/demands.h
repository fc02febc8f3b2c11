/* The constraints of `subject_to`, compiled with their Jacobian. */
#pragma once

#include "declarations.h"
#include "program.h"

/* Starts as {0}. */
typedef struct demands {
    size_t count;
    relation *relations;
    program program; /* the values, and then the derivatives that are not always 0 */
    size_t slope_count;
    size_t *places; /* of each of those in the Jacobian */
} demands;

/* Once all variables are known. A failure is the scope's. */
void demands_compile(demands *d, scope *s);
void demands_free(demands *d);

/* Constraint i as it was typed, on one line. NULL if that is long, or stands for several. */
#define DEMAND_NAME_SIZE 64
const char *demand_name(const demands *d, size_t i, char room[DEMAND_NAME_SIZE]);
