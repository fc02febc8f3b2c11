#include "operations.h"

#include <math.h>

static double add(double a, double b) { return a + b; }
static double subtract(double a, double b) { return a - b; }
static double multiply(double a, double b) { return a * b; }
static double divide(double a, double b) { return a / b; }
static double negate(double a) { return -a; }
static double chain(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }
static double less(double a, double b) { return a < b; }
static double at_most(double a, double b) { return a <= b; }
static double equal(double a, double b) { return a == b; }

/* lgamma itself writes to a global variable. */
static double log_gamma(double x)
{
    int sign;
    return lgamma_r(x, &sign);
}

/* The reflection formula, the recurrence, and then the asymptotic series. */
static double digamma(double x)
{
    if (x <= 0)
        return x == floor(x) ? NAN : digamma(1 - x) - M_PI / tan(M_PI * (x - floor(x)));
    double sum = 0;
    while (x < 20)
        sum -= 1 / x++;
    const double z = 1 / (x * x);
    return sum + log(x) - 0.5 / x -
           z * (1. / 12 - z * (1. / 120 - z * (1. / 252 - z * (1. / 240 - z / 132))));
}

/* The same for its derivative. */
static double trigamma(double x)
{
    if (x <= 0)
        return pow(M_PI / sin(M_PI * (x - floor(x))), 2) - trigamma(1 - x);
    double sum = 0;
    while (x < 20)
        sum += pow(x++, -2);
    const double z = 1 / (x * x);
    return sum + z / 2 +
           (1 + z * (1. / 6 - z * (1. / 30 - z * (1. / 42 - z * (1. / 30 - z * 5 / 66))))) / x;
}

/* The time that these take grows with the order. */
static bool is_order(double n) { return n == floor(n) && fabs(n) <= 1000; }
static double bessel_j(double n, double x) { return is_order(n) ? jn((int)n, x) : NAN; }
static double bessel_y(double n, double x) { return is_order(n) ? yn((int)n, x) : NAN; }

#define UNARY(name, function, slope)                                                               \
    {                                                                                              \
        name, 1, {slope}, .unary = (function)                                                      \
    }
#define BINARY(name, function, by_u, by_v)                                                         \
    {                                                                                              \
        name, 2, {by_u, by_v}, .binary = (function)                                                \
    }

const operation operations[] = {
    [OP_CONSTANT] = {.tame = true},
    [OP_VARIABLE] = {.tame = true},
    [OP_COLUMN] = {.tame = true},
    [OP_ADD] = {NULL, 2, {"1", "1"}, .binary = add, .tame = true},
    [OP_SUBTRACT] = {NULL, 2, {"1", "-1"}, .binary = subtract, .tame = true},
    [OP_MULTIPLY] = {NULL, 2, {"v", "u"}, .binary = multiply, .tame = true},
    [OP_DIVIDE] = BINARY(NULL, divide, "1/v", "-y*(1/v)"),
    [OP_NEGATE] = {NULL, 1, {"-1"}, .unary = negate, .tame = true},
    [OP_CHAIN] = BINARY(NULL, chain, "v", "u"),
    [OP_LESS] = {NULL, 2, {"0", "0"}, .binary = less, .tame = true},
    [OP_AT_MOST] = {NULL, 2, {"0", "0"}, .binary = at_most, .tame = true},
    [OP_EQUAL] = {NULL, 2, {"0", "0"}, .binary = equal, .tame = true},
    [OP_SELECT] = {NULL, 3, .tame = true},
    [OP_MIN] = {"fmin", 2, {"y == u", "y != u"}, .binary = fmin, .tame = true},
    [OP_MAX] = {"fmax", 2, {"y == u", "y != u"}, .binary = fmax, .tame = true},
    [OP_ABS] = {"abs", 1, {"sign(u)"}, .unary = fabs, .tame = true},
    [OP_SQRT] = UNARY("sqrt", sqrt, "0.5/y"),
    [OP_POW] = BINARY(NULL, pow, "if(u == 0, if(v >= 1 or v == 0, v == 1, inf), v*y/u)",
                      "if(y == 0, 0, y*log(u))"),
    [OP_EXP] = UNARY("exp", exp, "y"),
    [OP_LOG] = UNARY("log", log, "1/u"),
    [OP_SIN] = {"sin", 1, {"cos(u)"}, .unary = sin, .tame = true},
    [OP_COS] = {"cos", 1, {"-sin(u)"}, .unary = cos, .tame = true},
    [OP_TAN] = UNARY("tan", tan, "1 + y^2"),
    [OP_TANH] = {"tanh", 1, {"1 - y^2"}, .unary = tanh, .tame = true},
    [OP_ATAN] = {"atan", 1, {"1/(1 + u^2)"}, .unary = atan, .tame = true},
    UNARY("asin", asin, "1/sqrt(1 - u^2)"),
    UNARY("acos", acos, "-1/sqrt(1 - u^2)"),
    BINARY("atan2", atan2, "v/(u^2 + v^2)", "-u/(u^2 + v^2)"),
    UNARY("sinh", sinh, "cosh(u)"),
    UNARY("cosh", cosh, "sinh(u)"),
    UNARY("asinh", asinh, "1/hypot(u, 1)"),
    UNARY("acosh", acosh, "1/sqrt(u^2 - 1)"),
    UNARY("atanh", atanh, "1/(1 - u^2)"),
    UNARY("exp2", exp2, "y*log(2)"),
    UNARY("exp10", exp10, "y*log(10)"),
    UNARY("expm1", expm1, "exp(u)"),
    UNARY("log2", log2, "1/(u*log(2))"),
    UNARY("log10", log10, "1/(u*log(10))"),
    UNARY("log1p", log1p, "1/(1 + u)"),
    UNARY("logb", logb, "0"),
    UNARY("cbrt", cbrt, "1/(3*y^2)"),
    BINARY("hypot", hypot, "if(y == 0, 0, u/y)", "if(y == 0, 0, v/y)"),
    UNARY("erf", erf, "2/sqrt(pi)*exp(-u^2)"),
    UNARY("erfc", erfc, "-2/sqrt(pi)*exp(-u^2)"),
    UNARY("tgamma", tgamma, "y*digamma(u)"),
    UNARY("lgamma", log_gamma, "digamma(u)"),
    UNARY("digamma", digamma, "trigamma_(u)"),
    UNARY("trigamma_", trigamma, "nan"),
    UNARY("j0", j0, "-j1(u)"),
    UNARY("j1", j1, "(j0(u) - jn(2, u))/2"),
    BINARY("jn", bessel_j, "0", "(jn(u - 1, v) - jn(u + 1, v))/2"),
    UNARY("y0", y0, "-y1(u)"),
    UNARY("y1", y1, "y0(u) - y/u"),
    BINARY("yn", bessel_y, "0", "(yn(u - 1, v) - yn(u + 1, v))/2"),
    UNARY("floor", floor, "0"),
    UNARY("ceil", ceil, "0"),
    UNARY("round", round, "0"),
    UNARY("trunc", trunc, "0"),
    UNARY("rint", rint, "0"),
    BINARY("fmod", fmod, "1", "-round((u - y)/v)"),
    BINARY("remainder", remainder, "1", "-round((u - y)/v)"),
    BINARY("copysign", copysign, "sign(u)*sign(y)", "0"),
};
const size_t operation_count = sizeof operations / sizeof *operations;

const shorthand shorthands[] = {
    {"pow", 2, "u^v"},
    {"fabs", 1, "abs(u)"},
    {"sign", 1, "(u > 0) - (u < 0)"},
    {"fdim", 2, "max(u - v, 0)"},
    {"fma", 3, "u*v + w"},
    {"ldexp", 2, "u*exp2(trunc(v))"},
    {"nearbyint", 1, "rint(u)"},
    {"gamma", 1, "tgamma(u)"},
    {"ln", 1, "log(u)"},
    {"arcsin", 1, "asin(u)"},
    {"arccos", 1, "acos(u)"},
    {"arctan", 1, "atan(u)"},
};
const size_t shorthand_count = sizeof shorthands / sizeof *shorthands;

double operation_apply(size_t op, double a, double b, double c)
{
    if (op == OP_SELECT)
        return a != 0 ? b : c;
    return operations[op].unary ? operations[op].unary(a) : operations[op].binary(a, b);
}
