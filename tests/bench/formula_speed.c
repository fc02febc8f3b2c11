/* The time for one value and gradient: formulas beside the same functions as plain C at -O2. */
#include "plain_functions.h"

#include "base/cpu.h"
#include "native.h"
#include "parser.h"
#include "statement.h"

#include <clm/simd.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>

/* The best of so many rounds counts, since other work only ever adds time. */
enum { ROUNDS = 40, MOST = 1000, VALUES_IN_ROUND = 40000 };

static const struct {
    const char *name;
    size_t n;
    plain_function *plain;
    const char *text;
} cases[] = {
    {"Rosenbrock", 2, rosenbrock, "100*(x[2] - x[1]^2)^2 + (1 - x[1])^2"},
    {"Rosenbrock", 1000, rosenbrock, "sum(100*(x[i+1] - x[i]^2)^2 + (1-x[i])^2 for i in 1..n-1)"},
    {"sphere", 1000, sphere, "sum(x[i]^2 for i in 1..n)"},
    {"Rastrigin", 1000, rastrigin, "10*n + sum(x[i]^2 - 10*cos(2*pi*x[i]) for i in 1..n)"},
    {"Ackley", 30, ackley,
     "20 + e - 20*exp(-0.2*sqrt(sum(x[i]^2 for i in 1..n)/n))"
     " - exp(sum(cos(2*pi*x[i]) for i in 1..n)/n)"},
    {"Lennard-Jones", 39, lennard_jones,
     "sum(4*(q(i, j)^2 - q(i, j)) for i in 0..n/3-1 for j in i+1..n/3-1)"},
};

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void compile(size_t which, statement *st, program *p)
{
    char definitions[200];
    snprintf(definitions, sizeof definitions,
             "n = %zu, q(i, j) = 1/sum((x[3*i+k] - x[3*j+k])^2 for k in 1..3)^3", cases[which].n);
    declare_definitions(&st->scope, (source){"define", definitions});
    declare_variables(&st->scope, (source){"variables", "x[1..n]"});
    statement_compile(st, parse_source(&st->scope, (source){"minimize", cases[which].text}), p);
}

static bool compare(size_t which, clm_cpu cpu)
{
    static _Alignas(64) double block[MOST * CLM_LANES], slopes[MOST * CLM_LANES], values[CLM_LANES];
    static double x[CLM_LANES][MOST], g[MOST];
    const size_t n = cases[which].n, repeats = VALUES_IN_ROUND / n;
    for (size_t i = 0; i < n * CLM_LANES; i++)
        block[i] = x[i % CLM_LANES][i / CLM_LANES] = 2 * sin((double)(i * i));
    statement st = {0};
    program p = {0};
    compile(which, &st, &p);
    native code = native_compile(&p, cpu);
    points_kernel *run = CLM_FOR_CPU(run_points, cpu);
    double *frame = program_frame(&p, CLM_LANES), plain = INFINITY, typed = INFINITY, value = 0;
    for (size_t round = 0; round < ROUNDS; round++) {
        const double start = cpu_seconds();
        for (size_t k = 0; k < repeats * CLM_LANES; k++)
            value = cases[which].plain(n, x[k % CLM_LANES], g);
        const double middle = cpu_seconds();
        for (size_t k = 0; k < repeats; k++)
            if (code.code)
                native_run(&code, frame, block, values, slopes);
            else
                run(&p, frame, block, values, slopes);
        typed = fmin(typed, cpu_seconds() - middle);
        plain = fmin(plain, middle - start);
    }
    const double unit = 1e9 / (double)(repeats * CLM_LANES);
    printf("| %s | %zu | %.1f | %.1f | %.2f |\n", cases[which].name, n, plain * unit, typed * unit,
           typed / plain);
    free(frame);
    native_free(&code);
    program_free(&p);
    statement_free(&st);
    return fabs(values[CLM_LANES - 1] / value - 1) < 1e-10 &&
           fabs(slopes[CLM_LANES - 1] / g[0] - 1) < 1e-10;
}

int main(void)
{
    clm_cpu cpu;
    error err;
    bool agree = cpu_choose(&cpu, &err);
    printf("| Function (%s) | Variables | C, ns | Formula, ns | Ratio |\n|---|--:|--:|--:|--:|\n",
           cpu_name(cpu));
    for (size_t which = 0; agree && which < sizeof cases / sizeof *cases; which++)
        agree = compare(which, cpu);
    return !agree;
}
