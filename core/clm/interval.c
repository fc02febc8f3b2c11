#include "clm/interval.h"

#include "clm/schedule.h"

#include <math.h>

/* Nobody knows how long a round must be, so they lengthen. */
static const double FIRST_INTERVALS = 50, LENGTHENING = 1.3, MOST_INTERVALS = 8000;
/* Over a round, the swings and the centre's distance from its goal both fall by about e^-2. */
static const double DECAY = 2;
/* In scales of the prior: ripples may not heat the swings beyond this. */
static const double WIDTH = 0.5;
/* A smooth or rippled energy takes fewer steps than this; a stiff one, as many as eta is large. */
static const double STEPS_IN_INTERVAL = 8;
/* gamma_max Delta T in the paper's cluster runs. */
static const double COUPLING_IN_INTERVAL = 0.1;

phase_settings phase_completed(const phase_settings *given, uint64_t round)
{
    phase_settings p = *given;
    if (p.intervals == 0)
        p.intervals =
            (uint64_t)fmin(FIRST_INTERVALS * pow(LENGTHENING, (double)round), MOST_INTERVALS);
    if (isnan(p.gamma_max))
        p.gamma_max = GAMMA_RATIO * p.gamma_min;
    if (isnan(p.interval)) /* fmin passes over a NaN */
        p.interval = fmin(NATURAL_INTERVAL, fmin(COUPLING_IN_INTERVAL / p.gamma_max, 1 / p.alpha));
    if (isnan(p.gamma_max)) {
        const double mean = DECAY / ((double)p.intervals * p.interval);
        p.gamma_max = 2 * mean * GAMMA_RATIO / (1 + GAMMA_RATIO);
    }
    if (isnan(p.gamma_min))
        p.gamma_min = p.gamma_max / GAMMA_RATIO;
    return p;
}

bool phase_is_self_scaled(const phase_settings *given)
{
    return isnan(given->alpha) && isnan(given->eta_min) && isnan(given->eta_max);
}

void couple(ring *r, double gamma_min, double gamma_max, bool with_lp)
{
    if (with_lp)
        schedule_gamma(r->dynamics.members, r->slope, gamma_min, gamma_max, r->gamma);
    else
        for (size_t i = 0; i < r->dynamics.members; i++)
            r->gamma[i] = (gamma_min + gamma_max) / 2;
}

/* <U> - U*. With no U* given, the members are taken to be as far above it as they are apart. */
static double excess_energy(size_t members, const double *energy, double energy_floor)
{
    double mean = 0, lowest = INFINITY;
    for (size_t i = 0; i < members; i++) {
        mean += energy[i] / (double)members;
        lowest = fmin(lowest, energy[i]);
    }
    return isnan(energy_floor) ? 2 * (mean - lowest) : mean - energy_floor;
}

void plan_interval(ring *r, const phase_settings *p, const ring_sums *sums, const double *energy,
                   curvature *felt, bool with_lp)
{
    couple(r, p->gamma_min, p->gamma_max, with_lp);

    const size_t q = r->dynamics.members;
    const double gain = DECAY / (double)p->intervals, rate = gain / p->interval;
    double kappa = curvature_update(felt, sums);
    if (phase_is_self_scaled(p))
        kappa = fmax(kappa, curvature_for_width(sums, q * r->dynamics.dimension, gain, WIDTH));
    const double natural = kappa > 0 ? (double)q * rate / kappa : 0;

    double eta = natural, least = 0, most = INFINITY;
    if (!isnan(p->alpha)) {
        eta = eta_for_decay(r, sums, p->alpha, excess_energy(q, energy, p->energy_floor));
        /* Near a minimum above U* the law asks for an ever larger eta, and the ring turns stiff. */
        most = natural * (double)p->intervals;
    }
    if (!isnan(p->eta_min))
        least = p->eta_min;
    most = isnan(p->eta_max) ? fmax(most, least) : p->eta_max;
    r->dynamics.eta = clamp(eta, least, most);
}

void ease_stiffness(ring *r, const phase_settings *p, double last_eta, uint64_t steps)
{
    /* The coupling alone takes steps too. */
    const double affordable = STEPS_IN_INTERVAL * fmax(1, p->interval * (1 + p->gamma_max));
    if (phase_is_self_scaled(p) && last_eta > 0 && steps > 0)
        r->dynamics.eta = fmin(r->dynamics.eta, last_eta * affordable / (double)steps);
}
