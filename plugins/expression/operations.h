/* Every operation that a formula can hold: its name, its definition and its derivatives. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Those that the parser or the kernels know by name. The table has many more. */
enum {
    OP_CONSTANT,
    OP_VARIABLE,
    OP_COLUMN,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_NEGATE,
    OP_CHAIN, /* a product that is 0 if either factor is, even if the other is not finite */
    OP_LESS,
    OP_AT_MOST,
    OP_EQUAL,
    OP_SELECT, /* the second operand if the first is not 0, else the third */
    OP_MIN,
    OP_MAX,
    OP_ABS,
    OP_SQRT,
    OP_POW,
    OP_EXP,
    OP_LOG,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_TANH,
    OP_ATAN,
    OP_OTHERS
};

typedef struct operation {
    const char *name; /* as a function; NULL if it is none */
    size_t arity;
    /* By the first and the second operand: formulas in the operands u and v, and the value y. */
    const char *slopes[2];
    double (*unary)(double);
    double (*binary)(double, double);
    bool tame; /* finite wherever its operands are of ordinary size */
} operation;

extern const operation operations[];
extern const size_t operation_count;

/* The definition of each, but for the three that have no operands. */
double operation_apply(size_t op, double a, double b, double c);

/* Functions that stand for a formula in their arguments u, v and w. */
typedef struct shorthand {
    const char *name;
    size_t arity;
    const char *text;
} shorthand;

extern const shorthand shorthands[];
extern const size_t shorthand_count;
