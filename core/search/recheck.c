#include "search/recheck.h"

#include "search/totals.h"

/* Between two calls a run grows by this share, and by so many calls. */
enum { SPACING = 8, LEAST_SPACING = 100 };
/* Noise makes differences worthless, so there the first comes sooner. */
enum { FIRST_WITHOUT_GRADIENT = 20 };
/* Less noise than this share of the energy is like rounding, which descents can bear. */
static const double SLIGHT_NOISE = 1e-6;
/* Two hooks may round differently: by this share of the energy, or, where that is the difference of
 * large terms, by this share of its usual size. */
static const double ROUNDING = 1e-9, CANCELLATION = 1e-11;
/* The noise is taken for this multiple of the largest difference seen, since those are few. */
static const double NOISE_MARGIN = 1.5;

static bool alike(double a, double b) { return fabs(a - b) <= ROUNDING * fabs(a); }

static bool clearly_differ(const rechecks *k, double a, double b)
{
    return !alike(a, b) && !(fabs(a - b) <= CANCELLATION * k->usual);
}

bool recheck_due(const search *r)
{
    const rechecks *k = &r->rechecks;
    const bool first = k->calls == 0 && !problem_has_gradient(r->world.problem);
    return isfinite(r->best.energy) && !r->world.noisy &&
           (k->again || k->calls == 0 || !r->world.problem->integer) &&
           (k->again ||
            totals_nfev(r) >= k->due + (first ? FIRST_WITHOUT_GRADIENT : LEAST_SPACING));
}

static void note_fault(rechecks *k, recheck_fault fault, double one, double other)
{
    if (fault < k->fault)
        return;
    k->fault = fault;
    k->seen[0] = one;
    k->seen[1] = other;
}

/* Two calls, made alone, have followed a record that the first did not bear out. */
static void diagnose(search *r, double first, double second)
{
    rechecks *k = &r->rechecks;
    const problem *p = r->world.problem;
    const double recorded = r->best.energy;
    if (isfinite(first) && isfinite(second) && !alike(first, second)) {
        note_fault(k, FAULT_NOISE, first, second);
        const double spread = fmax(fabs(first - second), fabs(first - recorded));
        r->world.shape.noise = fmax(r->world.shape.noise, NOISE_MARGIN * spread);
        r->world.noisy =
            r->averager && spread > SLIGHT_NOISE * fabs(second) + CANCELLATION * k->usual;
    } else if (!clearly_differ(k, recorded, second)) {
        return;
    } else if (k->fault < FAULT_THREADS && p->workers + p->other_workers > 1 + p->other_ranks) {
        /* Nothing that the threads have found can be trusted. */
        note_fault(k, FAULT_THREADS, recorded, second);
        minima_clear(&r->minima);
        r->energy.at_gain = INFINITY;
    } else {
        /* A spoilt energy may have been on its way when the threads were stopped. */
        const bool late = k->fault == FAULT_THREADS && !problem_has_gradient(p);
        note_fault(k, late ? FAULT_THREADS : FAULT_HOOKS, recorded, second);
        if (!late)
            return;
        minima_clear(&r->minima);
    }
    r->best.energy = k->recorded = isfinite(second) ? second : INFINITY;
}

void recheck_best(search *r, const halt *when)
{
    rechecks *k = &r->rechecks;
    const uint64_t nfev = totals_nfev(r);
    const double earlier = k->gave;
    if (!k->prepaid && !evaluate_energy(r->world.problem, r->best.x, when, &k->gave))
        return;
    k->calls++;
    k->due = nfev + nfev / SPACING;
    if (k->prepaid) {
        k->prepaid = 0;
        return;
    }
    k->recorded = r->best.energy;
    if (k->again)
        diagnose(r, earlier, k->gave);
    k->again = !k->again && !alike(r->best.energy, k->gave);
}

bool recheck_answer(search *r, const record *answer, const halt *when)
{
    rechecks *k = &r->rechecks;
    if (k->prepaid)
        return true;
    if (!evaluate_energy(r->world.problem, answer->x, when, &k->gave))
        return false;
    k->prepaid = 1;
    k->recorded = answer->energy;
    if (k->fault == FAULT_NONE && clearly_differ(k, k->recorded, k->gave))
        note_fault(k, FAULT_UNKNOWN, k->recorded, k->gave);
    return true;
}

bool recheck_confirms(const search *r, double *energy)
{
    const rechecks *k = &r->rechecks;
    if (k->calls + k->prepaid == 0 || k->recorded != *energy)
        return false;
    *energy = alike(*energy, k->gave) ? *energy : k->gave;
    return true;
}
