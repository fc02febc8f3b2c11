/* A Lennard-Jones cluster of one kind of atom or several, plain or in the paper's shifted form. */
#include "cluster.h"

static const clm_option options[] = {
    ATOMS_OPTION("38"),
    COMPOSITION_OPTION,
    {"sigma", CLM_REALS, "1", 1e-3, 1e3,
     "For all kinds, or for each, the fixed ones first; the unlike pairs AB, AC, BC may follow",
     NULL},
    {"epsilon", CLM_REALS, "1", 1e-6, 1e6, "The depth of a pair's well, listed as sigma is", NULL},
    FIXED_OPTION,
    {"mu", CLM_REAL, "0", 0, 0.9, "The shift in 4 ((r + mu)^(-2 nu) - (r + mu)^-nu)", NULL},
    {"nu", CLM_REAL, "6", 1, 50, "The exponent in that pair energy; whole numbers are fast", NULL},
    CONFINE_OPTION,
    {0}};

/* Between the values of two kinds. */
static const double UNLIKELY_RATIO = 5;

static double arithmetic_mean(double a, double b) { return (a + b) / 2; }
static double geometric_mean(double a, double b) { return sqrt(a * b); }

/* A decimal comma makes two whole numbers of one. */
static bool may_have_decimal_commas(const clm_value *given)
{
    bool whole = given->count % 2 == 0;
    for (size_t k = 0; k < given->count; k++)
        whole &= given->numbers[k] == floor(given->numbers[k]);
    return whole;
}

static bool refuse_count(const clm_setup *setup, const char *option, size_t kinds)
{
    const clm_value *given = setup->option(setup, option);
    const char *hint =
        may_have_decimal_commas(given) ? "a comma separates numbers, so write 3.4 for 3,4; " : "";
    if (kinds == 1)
        return setup->fail(setup, option,
                           "%s has %zu numbers, but there is one kind of atom; %sa mixture needs a "
                           "composition, such as A8B30",
                           option, given->count, hint);
    return setup->fail(setup, option,
                       "%s has %zu numbers, but there are %zu kinds of atom; %sgive 1, %zu, or %zu "
                       "with those of the unlike pairs",
                       option, given->count, kinds, hint, kinds, kinds * (kinds + 1) / 2);
}

static bool read_pairs(const clm_setup *setup, const char *option, const roster *r,
                       double (*mean)(double, double), double values[MAX_KINDS][MAX_KINDS])
{
    const clm_value *given = setup->option(setup, option);
    const size_t kinds = r->kinds, pairs = kinds * (kinds + 1) / 2;
    if (given->count != 1 && given->count != kinds && given->count != pairs)
        return refuse_count(setup, option, kinds);
    if (may_have_decimal_commas(given) && given->numbers[1] >= UNLIKELY_RATIO * given->numbers[0])
        option_warning(
            setup, "%s is %g for %s and %g for %s; if %g,%g is one number, write it with a point",
            option, given->numbers[0], r->names[0], given->numbers[1], r->names[1],
            given->numbers[0], given->numbers[1]);
    for (size_t a = 0; a < kinds; a++)
        values[a][a] = given->numbers[given->count > 1 ? a : 0];
    size_t next = kinds;
    for (size_t a = 0; a < kinds; a++)
        for (size_t b = a + 1; b < kinds; b++)
            values[a][b] = values[b][a] =
                given->count == pairs ? given->numbers[next++] : mean(values[a][a], values[b][b]);
    return true;
}

static bool define(const clm_setup *setup, arena *memory, material *m)
{
    pair_law law = {.mu = clm_real(setup, "mu"), .nu = clm_real(setup, "nu")};
    law.form = law.mu == 0 && law.nu == 6 ? PAIR_LENNARD_JONES : PAIR_SHIFTED;
    material_use_law(m, law);
    const lineup_rule rule = {.has_composition = true,
                              .mixes = setup->option(setup, "sigma")->count > 1 ||
                                       setup->option(setup, "epsilon")->count > 1,
                              .heeds_mask = true};
    double sigma[MAX_KINDS][MAX_KINDS], epsilon[MAX_KINDS][MAX_KINDS];
    if (!lineup_read(setup, rule, memory, &m->roster) ||
        !read_pairs(setup, "sigma", &m->roster, arithmetic_mean, sigma) ||
        !read_pairs(setup, "epsilon", &m->roster, geometric_mean, epsilon))
        return false;
    for (size_t a = 0; a < m->roster.kinds; a++)
        for (size_t b = 0; b < m->roster.kinds; b++)
            m->potential.pairs[a][b] =
                (pair_parameters){.length = sigma[a][b], .energy = epsilon[a][b]};
    return true;
}

static void *create(const clm_setup *setup) { return cluster_create(setup, define); }

CLM_PLUGIN(.name = "ljcluster", .description = "A cluster of Lennard-Jones atoms",
           .options = options, .create = create, CLUSTER_HOOKS);
