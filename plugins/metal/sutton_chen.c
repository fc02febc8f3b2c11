#include "sutton_chen.h"

#include "parameters.h"

#include <math.h>

static const char LEGEND[] = "epsilon a n m c";
enum { EPSILON, A, N, M, C };

static const parameter_set BUILT_IN[] = {{"Ag", {2.5415e-3, 4.09, 12, 6, 144.41}},
                                         {"Al", {3.3147e-2, 4.05, 7, 6, 16.399}},
                                         {"Au", {1.2793e-2, 4.08, 10, 8, 34.408}},
                                         {"Cu", {1.2382e-2, 3.61, 9, 6, 39.432}},
                                         {"Ir", {2.4489e-3, 3.84, 14, 6, 334.94}},
                                         {"Ni", {1.5707e-2, 3.52, 9, 6, 39.432}},
                                         {"Pb", {5.5765e-3, 4.95, 10, 7, 45.778}},
                                         {"Pd", {4.1790e-3, 3.89, 12, 7, 108.27}},
                                         {"Pt", {1.9833e-2, 3.92, 10, 8, 34.408}},
                                         {"Rh", {4.9371e-3, 3.80, 12, 6, 144.41}},
                                         {0}};

static bool set_pair(const clm_setup *setup, const char *option, const double *set, size_t a,
                     size_t b, potential *p)
{
    if (!(set[N] > set[M] && set[N] <= 30))
        return setup->fail(setup, option,
                           "n is %g and m is %g, but n must be above m and at most 30", set[N],
                           set[M]);
    p->family = FAMILY_SUTTON_CHEN;
    p->pairs[a][b] = p->pairs[b][a] = (pair_parameters){
        .length = set[A], .energy = set[EPSILON], .p = set[N], .density = 1, .q = set[M]};
    if (a == b)
        p->embedding[a] = set[C] * set[EPSILON];
    return true;
}

/* An unlike pair that has no set of its own takes the geometric means of epsilon and a, and the
 * arithmetic means of n and m. A pair's c is not used. */
bool sutton_chen_define(const clm_setup *setup, const roster *r, potential *p)
{
    parameter_table table;
    if (!parameters_gather(setup, r, BUILT_IN, LEGEND, &table))
        return false;
    for (size_t b = 0; b < r->kinds; b++) {
        if (!table.known[b][b])
            return parameters_missing(setup, r, b, b, "Sutton-Chen", LEGEND);
        for (size_t a = 0; a <= b; a++) {
            const double *one = table.numbers[a][a], *other = table.numbers[b][b];
            const double mixed[SET_SIZE] = {sqrt(one[EPSILON] * other[EPSILON]),
                                            sqrt(one[A] * other[A]), (one[N] + other[N]) / 2,
                                            (one[M] + other[M]) / 2};
            if (!set_pair(setup, "parameters", table.known[a][b] ? table.numbers[a][b] : mixed, a,
                          b, p))
                return false;
        }
    }
    return true;
}

/* Of r^-n over a face-centred cubic crystal with a = 1. What lies past a sphere is an integral. */
static double lattice_sum(double n)
{
    enum { REACH = 40 }; /* in halves of a */
    double sum = 0, points = 1;
    for (int i = -REACH; i <= REACH; i++)
        for (int j = -REACH; j <= REACH; j++)
            for (int k = -REACH + ((i + j) & 1); k <= REACH; k += 2) {
                const int square = i * i + j * j + k * k;
                if (square > 0 && square <= REACH * REACH) {
                    sum += pow(square / 4.0, -n / 2);
                    points++;
                }
            }
    const double radius = cbrt(3 * points / (16 * M_PI));
    return sum + 16 * M_PI * pow(radius, 3 - n) / (n - 3);
}

/* The published value where there is one; it is rounded, and tables of minima depend on it.
 * Otherwise by the same rule: the crystal is at rest with a = 1. */
static double usual_c(double n, double m)
{
    for (const parameter_set *set = BUILT_IN; set->name; set++)
        if (set->numbers[N] == n && set->numbers[M] == m)
            return set->numbers[C];
    return n * lattice_sum(n) / (m * sqrt(lattice_sum(m)));
}

bool sutton_chen_reduced(const clm_setup *setup, const roster *r, potential *p)
{
    const clm_value *given = setup->option(setup, "exponents");
    if (given->count != 0 && given->count != 2)
        return setup->fail(setup, "exponents", "exponents must be two numbers, such as 12, 6");
    if (r->kinds > 1)
        return setup->fail(setup, "exponents", "reduced units are for one kind of atom, not %zu",
                           r->kinds);
    const double n = given->count ? given->numbers[0] : 12,
                 m = given->count ? given->numbers[1] : 6;
    return set_pair(setup, "exponents", (double[]){1, 1, n, m, usual_c(n, m)}, 0, 0, p);
}
