/* Double precision. A vector holds one coordinate of one atom in several clusters, so a pair needs
 * no masks, gathers or sums across lanes. */
#include "pair_kernels.h"
#include "pair_vector.h"

#include <stdbool.h>

enum { ROW = CLM_LANES, ATOM = 3 * CLM_LANES };

static inline triple load_atom(const double *from, size_t atom)
{
    from += atom * ATOM;
    return (triple){clm_load(from), clm_load(from + ROW), clm_load(from + ROW + ROW)};
}

static inline void store_atom(double *to, size_t atom, triple value)
{
    to += atom * ATOM;
    clm_store(to, value.x);
    clm_store(to + ROW, value.y);
    clm_store(to + ROW + ROW, value.z);
}

static inline bool any_active(const pair_job *job, size_t lane)
{
    return (job->active >> lane) & ((1U << CLM_VEC_WIDTH) - 1);
}

/* Two atoms meet all before them in one pass, which halves the traffic to memory. */
SPECIALISED pack sum_pairs(pair_form form, const pair_constants *c, size_t atoms, const double *x,
                           double *g)
{
    const triple zero = {{0}, {0}, {0}};
    pack energy_a = {0}, energy_b = {0};
    store_atom(g, 0, zero);
    for (size_t i = atoms % 2; i < atoms; i += 2) {
        const triple a = load_atom(x, i), b = load_atom(x, i + 1);
        triple gradient_a = zero, gradient_b = zero;
        interact(form, c, &a, &b, &gradient_a, &gradient_b, &energy_a);
        for (size_t j = 0; j < i; j++) {
            const triple other = load_atom(x, j);
            triple gradient = load_atom(g, j);
            interact(form, c, &a, &other, &gradient_a, &gradient, &energy_a);
            interact(form, c, &b, &other, &gradient_b, &gradient, &energy_b);
            store_atom(g, j, gradient);
        }
        store_atom(g, i, gradient_a);
        store_atom(g, i + 1, gradient_b);
    }
    return energy_a + energy_b;
}

void CLM_AT_LEVEL(pairs_exact)(const pair_job *job)
{
    const pair_constants c = pair_constants_scaled(job->law, job->sigma, job->epsilon);
    for (size_t lane = 0; lane < CLM_LANES; lane += CLM_VEC_WIDTH) {
        if (!any_active(job, lane))
            continue;
        double *g = job->gradient + lane;
        const pack energy = FOR_FORM(job->law->form, sum_pairs, &c, job->atoms, job->x + lane, g);
        clm_store(job->energy + lane, energy * c.energy_scale);
        for (size_t j = 0; j < 3 * job->atoms; j++)
            clm_store(g + j * ROW, clm_load(g + j * ROW) * c.slope_scale);
    }
}

void CLM_AT_LEVEL(confine)(const pair_job *job, const double *k)
{
    const size_t end = job->atoms * ATOM;
    for (size_t lane = 0; lane < CLM_LANES; lane += CLM_VEC_WIDTH) {
        if (!any_active(job, lane))
            continue;
        pack energy = clm_load(job->energy + lane);
        for (size_t first = lane; first < ATOM; first += ROW) {
            const pack stiffness = clm_load(k + first);
            pack centre = {0}, moment = {0};
            for (size_t at = first; at < end; at += ATOM)
                centre += clm_load(job->x + at);
            centre /= (double)job->atoms;
            for (size_t at = first; at < end; at += ATOM) {
                const pack offset = clm_load(job->x + at) - centre;
                moment += offset * offset;
                clm_store(job->gradient + at,
                          clm_load(job->gradient + at) + 2 * stiffness * offset);
            }
            energy += stiffness * moment;
        }
        clm_store(job->energy + lane, energy);
    }
}
