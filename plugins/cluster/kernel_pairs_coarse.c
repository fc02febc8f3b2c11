/* Single precision. A register holds twice as many floats as a vector has lanes, so its two halves
 * take two atoms, a "couple", of the same clusters. */
#define PACK_SINGLE
#include "pair_kernels.h"
#include "pair_vector.h"

enum { ROW = CLM_LANES, ATOM = 3 * CLM_LANES };

typedef float half __attribute__((vector_size(sizeof(pack) / 2)));

#if CLM_VEC_WIDTH == 8
#define LOWER 0, 1, 2, 3, 4, 5, 6, 7
#define UPPER 8, 9, 10, 11, 12, 13, 14, 15
#elif CLM_VEC_WIDTH == 4
#define LOWER 0, 1, 2, 3
#define UPPER 4, 5, 6, 7
#else
#define LOWER 0, 1
#define UPPER 2, 3
#endif

static inline pack narrow(clm_vec lower, clm_vec upper)
{
    return __builtin_shufflevector(__builtin_convertvector(lower, half),
                                   __builtin_convertvector(upper, half), LOWER, UPPER);
}

/* Element by element, since GCC 12 converts a whole vector in two pieces. */
static inline clm_vec widen(half narrowed)
{
    clm_vec wide;
    for (int k = 0; k < CLM_VEC_WIDTH; k++)
        wide[k] = narrowed[k];
    return wide;
}

static inline clm_vec lower_of(pack v) { return widen(__builtin_shufflevector(v, v, LOWER)); }
static inline clm_vec upper_of(pack v) { return widen(__builtin_shufflevector(v, v, UPPER)); }
static inline pack swap(pack v) { return __builtin_shufflevector(v, v, UPPER, LOWER); }
static inline triple swap_all(triple t) { return (triple){swap(t.x), swap(t.y), swap(t.z)}; }

/* Positions are taken from the first atom's, so that a cluster far from the origin loses nothing.
 * An odd atom out fills both halves of the last couple. */
static void gather(size_t atoms, const double *x, pack *couples)
{
    for (size_t i = 0; i < atoms; i += 2) {
        const double *lower = x + i * ATOM, *upper = i + 1 < atoms ? lower + ATOM : lower;
        for (size_t row = 0; row < ATOM; row += ROW) {
            const clm_vec origin = clm_load(x + row);
            *couples++ = narrow(clm_load(lower + row) - origin, clm_load(upper + row) - origin);
        }
    }
}

static void scatter(size_t atoms, const pack *couples, real scale, double *g)
{
    for (size_t i = 0; i < atoms; i += 2)
        for (size_t row = 0; row < ATOM; row += ROW) {
            const pack both = *couples++ * scale;
            double *lower = g + i * ATOM + row;
            if (i + 1 < atoms) {
                clm_store(lower, lower_of(both));
                clm_store(lower + ATOM, upper_of(both));
            } else {
                clm_store(lower, lower_of(both) + upper_of(both));
            }
        }
}

/* Each couple meets those before it, as it is and with its halves swapped. The energy of each such
 * row is added in double, which keeps the total's noise well below a float's last digit. */
SPECIALISED clm_vec sum_pairs(pair_form form, const pair_constants *c, size_t atoms,
                              const triple *x, triple *g)
{
    const triple zero = {{0}, {0}, {0}};
    const size_t couples = atoms / 2;
    clm_vec total = {0};
    for (size_t i = 0; i < couples; i++) {
        const triple a = x[i], b = swap_all(a);
        triple gradient_a = zero, gradient_b = zero, unused = zero;
        pack within = {0}, energy_a = {0}, energy_b = {0};
        interact(form, c, &a, &b, &gradient_a, &unused, &within);
        for (size_t j = 0; j < i; j++) {
            const triple other = x[j];
            triple gradient = g[j];
            interact(form, c, &a, &other, &gradient_a, &gradient, &energy_a);
            interact(form, c, &b, &other, &gradient_b, &gradient, &energy_b);
            g[j] = gradient;
        }
        gradient_b = swap_all(gradient_b);
        g[i] = (triple){gradient_a.x + gradient_b.x, gradient_a.y + gradient_b.y,
                        gradient_a.z + gradient_b.z};
        const pack row = energy_a + energy_b + within / 2;
        total += lower_of(row + swap(row));
    }
    if (atoms % 2) {
        triple gradient = zero;
        pack row = {0};
        for (size_t j = 0; j < couples; j++)
            interact(form, c, &x[couples], &x[j], &gradient, &g[j], &row);
        g[couples] = gradient;
        total += lower_of(row + swap(row));
    }
    return total;
}

void CLM_AT_LEVEL(pairs_coarse)(const pair_job *job)
{
    const pair_constants c = pair_constants_scaled(job->law, job->sigma, job->epsilon);
    triple *x = job->scratch, *g = x + (job->atoms + 1) / 2;
    for (size_t lane = 0; lane < CLM_LANES; lane += CLM_VEC_WIDTH) {
        if (!((job->active >> lane) & ((1U << CLM_VEC_WIDTH) - 1)))
            continue;
        gather(job->atoms, job->x + lane, (pack *)x);
        const clm_vec energy = FOR_FORM(job->law->form, sum_pairs, &c, job->atoms, x, g);
        clm_store(job->energy + lane, energy * (double)c.energy_scale);
        scatter(job->atoms, (const pack *)g, c.slope_scale, job->gradient + lane);
    }
}
