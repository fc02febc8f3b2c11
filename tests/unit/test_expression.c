#include "unit.h"

#include "base/cpu.h"
#include "base/random.h"
#include "formulas.h"
#include "parser.h"
#include "statement.h"

#include <clm/simd.h>
#include <stdlib.h>

typedef struct reading {
    double value, by_x, by_y;
} reading;

/* A formula in x and y, by the kernel of that level. */
static reading evaluate(const char *text, double x, double y, clm_cpu cpu)
{
    statement st = {0};
    program p = {0};
    declare_definitions(&st.scope, (source){"define", "n = 3, w = [2, 3, 5], f(u, v) = u - v^2"});
    declare_variables(&st.scope, (source){"variables", "x, y"});
    statement_compile(&st, parse_source(&st.scope, (source){"minimize", text}), &p);
    if (scope_failed(&st.scope))
        fail_msg("%s", st.scope.mistake.message);
    double *frame = program_frame(&p, CLM_LANES), in[2 * CLM_LANES], out[3 * CLM_LANES];
    for (size_t lane = 0; lane < CLM_LANES; lane++) {
        in[lane] = lane == 6 ? x : NAN;
        in[CLM_LANES + lane] = lane == 6 ? y : 1e300;
    }
    CLM_FOR_CPU(run_points, cpu)(&p, frame, in, out, out + CLM_LANES);
    free(frame);
    program_free(&p);
    statement_free(&st);
    return (reading){out[6], out[CLM_LANES + 6], out[2 * CLM_LANES + 6]};
}

static clm_cpu best_cpu(void)
{
    clm_cpu cpu;
    error err;
    assert_true(cpu_choose(&cpu, &err));
    return cpu;
}

static void check(const char *text, double x, double y, double expected)
{
    const double step = 1e-6;
    for (clm_cpu cpu = CLM_CPU_PORTABLE; cpu <= best_cpu(); cpu++) {
        const reading got = evaluate(text, x, y, cpu);
        const double by_x =
            evaluate(text, x + step, y, cpu).value - evaluate(text, x - step, y, cpu).value;
        const double by_y =
            evaluate(text, x, y + step, cpu).value - evaluate(text, x, y - step, cpu).value;
        const double tolerance = 1e-7 * (1 + fabs(expected) + fabs(got.by_x) + fabs(got.by_y));
        if (!(fabs(got.value - expected) <= 1e-14 * (1 + fabs(expected)) &&
              fabs(got.by_x - by_x / (2 * step)) <= tolerance &&
              fabs(got.by_y - by_y / (2 * step)) <= tolerance))
            fail_msg("%s gives %.17g, %.9g and %.9g, not %.17g, %.9g and %.9g", text, got.value,
                     got.by_x, got.by_y, expected, by_x / (2 * step), by_y / (2 * step));
    }
}

TEST(operators_bind_as_in_mathematics)
{
    const double x = 2, y = 3;
    check("-x^2", x, y, -4);
    check("x^y^2", x, y, 512);
    check("x**-y * 4", x, y, 0.5);
    check("x - y - 1 + 12/x/y", x, y, 0);
    check("[x + y]*-x + .5e1 + 1.", x, y, -4);
    check("x^2.5 + y^-3 + x^0 + e^x", x, y, pow(2, 2.5) + 1. / 27 + 1 + exp(2));
    check("x\u00b2 \u2212 \u03c0\u00b7y", x, y, 4 - 3 * M_PI);
    check("(1 < x < y) + 2*(y < x or not x > 5) + 4*(x < y and y != 3.5)", x, y, 7);
    check("x > y ? x : x*y", x, y, 6);
}

TEST(loops_lists_and_functions_are_written_out)
{
    const double x = 2, y = 3;
    check("sum(w[i]*x^i for i in 1..n)", x, y, 4 + 12 + 40);
    check("prod(x + i for i in 1..n) + sum(y for i in 1..0) + prod(y for i in 1..0)", x, y, 61);
    check("sum(i*j*x for i in 1..n for j in i..n if j != 2)", x, y, 2 * (1 + 3 + 6 + 9));
    check("sum(if(i < n, w[i + 1], y) for i in 1..n)", x, y, 11);
    check("max(x*w[i] for i in 1..n, y) + min(x, y, 7) + f(y, f(x, 1))", x, y, 14);
}

TEST(every_function_has_its_value_and_its_derivatives)
{
    for (size_t op = 0; op < operation_count; op++) {
        const operation *o = &operations[op];
        if (!o->name || strchr(o->name, '_'))
            continue;
        const bool order = o->arity == 2 && o->name[1] == 'n' && !o->name[2];
        char text[40];
        snprintf(text, sizeof text,
                 order           ? "%s(2, y)"
                 : o->arity == 1 ? "%s(x)"
                                 : "%s(x, y)",
                 o->name);
        const double places[] = {-0.3, 0.7, 2.6};
        size_t checked = 0;
        for (size_t k = 0; k < 3; k++) {
            const double expected = operation_apply(op, order ? 2 : places[k], 1.1, 0);
            checked += isfinite(expected) != 0;
            if (isfinite(expected))
                check(text, places[k], 1.1, expected);
        }
        assert_true(checked > 0);
    }
    check("digamma(x)", 1, 0, -0.57721566490153286);
    check("pow(x, y) + fdim(y, x) + fma(x, y, 1) + ldexp(x, 3) + sign(-x)", 2, 3, 31);
    check("sin(x)*cos(x) + cos(y)*sin(y)", 2, 3, (sin(4) + sin(6)) / 2);
}

TEST(what_is_undefined_off_the_path_spoils_no_derivative)
{
    check("if(x > 0, sqrt(x), x*y)", -2, 3, -6);
    check("max(y, log(x))", -2, 3, 3);
    check("y/(1 + exp(x))", 1000, 3, 0);
    check("0^y + sqrt(0*x)", 2, 3, 0);
    assert_near(evaluate("x^y", 0, 2.2, best_cpu()).by_x, 0, 0);
    assert_near(evaluate("x^y", 0, 1, best_cpu()).by_x, 1, 0);
}

TEST(a_long_sum_needs_few_registers)
{
    statement st = {0};
    program p = {0};
    declare_variables(&st.scope, (source){"variables", "x[1..1000]"});
    const source text = {"minimize", "sum((x[i+1] - x[i]^2)^2 - cos(x[i]) for i in 1..999)"};
    statement_compile(&st, parse_source(&st.scope, text), &p);
    assert_in_range(p.registers, 1, 20);
    program_free(&p);
    statement_free(&st);
}

static void write_random(FILE *out, rng *stream, int depth)
{
    static const char *const leaves[] = {"a", "b", "c", "d", "2", "0.3"};
    static const char *const forms[] = {
        "(#+#)",   "(#-#)",  "(#*#)",  "(#*#+#)",   "(#/#)",   "(-#)",   "abs(#)",   "#^2",
        "(#<#)*#", "(#<=#)", "(#==#)", "if(#,#,#)", "sqrt(#)", "sin(#)", "min(#,#)", "(#-#*#)"};
    if (depth == 0) {
        fputs(leaves[rng_below(stream, 6)], out);
        return;
    }
    for (const char *at = forms[rng_below(stream, 16)]; *at; at++)
        if (*at == '#')
            write_random(out, stream, depth - 1 - (depth > 1 && rng_below(stream, 2)));
        else
            fputc(*at, out);
}

TEST(random_formulas_are_the_same_as_graph_program_and_machine_code)
{
    for (uint64_t seed = 0; seed < 2000; seed++) {
        rng stream = rng_stream(seed, RNG_CHECK, 0);
        char *text;
        size_t size;
        FILE *out = open_memstream(&text, &size);
        fputs("\n\n", out);
        write_random(out, &stream, 1 + (int)(seed % 8));
        fclose(out);
        const char *broken = check_formula(text, size);
        if (broken)
            fail_msg("%s: %s", broken, text);
        free(text);
    }
}

TEST(constraints_become_ranges)
{
    scope s = {.implicit = true};
    relation *all;
    const source text = {"subject_to", "1 <= x*y <= 2, x == y, 3 > x + y, x >= i for i in 1..2"};
    assert_int_equal(declare_constraints(&s, text, &all), 5);
    const double expected[][2] = {{1, 2}, {0, 0}, {-INFINITY, 3}, {1, INFINITY}, {2, INFINITY}};
    for (size_t i = 0; i < 5; i++) {
        assert_near(all[i].lower, expected[i][0], 0);
        assert_near(all[i].upper, expected[i][1], 0);
    }
    free(all);
    scope_free(&s);
}

TEST(constraints_have_their_jacobian_and_say_whether_they_are_linear)
{
    statement st = {.scope.implicit = true};
    const source text = {"subject_to", "x^2*y <= 2, 2*x + 1 == z, x + floor(y) >= 0"};
    st.demands.count = declare_constraints(&st.scope, text, &st.demands.relations);
    demands_compile(&st.demands, &st.scope);
    stated self;
    assert_true(stated_init(&self, &st, best_cpu()));
    const clm_constraints *hooks = stated_extension(&self, CLM_EXT_CONSTRAINTS);
    double values[3], jacobian[9] = {0};
    hooks->jacobian(&self, (double[]){3, 1.5, 4}, values, jacobian);
    assert_memory_equal(values, ((double[]){13.5, 3, 4}), sizeof values);
    assert_memory_equal(jacobian, ((double[]){9, 9, 0, 2, 0, -1, 1, 0, 0}), sizeof jacobian);
    for (size_t i = 0; i < 3; i++) {
        clm_constraint described;
        hooks->describe(&self, i, &described);
        assert_int_equal(described.linear, i == 1);
    }
    stated_free(&self);
    statement_free(&st);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_mathematics),
        cmocka_unit_test(loops_lists_and_functions_are_written_out),
        cmocka_unit_test(every_function_has_its_value_and_its_derivatives),
        cmocka_unit_test(what_is_undefined_off_the_path_spoils_no_derivative),
        cmocka_unit_test(a_long_sum_needs_few_registers),
        cmocka_unit_test(random_formulas_are_the_same_as_graph_program_and_machine_code),
        cmocka_unit_test(constraints_become_ranges),
        cmocka_unit_test(constraints_have_their_jacobian_and_say_whether_they_are_linear),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
