#include "local/sweep.h"

/* A variable's first step, in its scale or in the width that it had before. It is meant to be a
 * little too long, so that a second shows how the rise grows. */
static const double FIRST_STEP = 1e-5, FIRST_WIDTHS = 30;
/* So that neither the metric nor its inverse overflows. */
static const double MOST_METRIC = 1e280;

void sweep_begin(sweep *w, double energy) { *w = (sweep){.energy = energy, .nearby = {energy}}; }

static void return_to_x(const sweep_site *site)
{
    for (size_t i = 0; i < site->problem->dimension * CLM_LANES; i += CLM_LANES)
        site->trial[i] = site->x[i];
}

/* Changes the last few bits of every variable. */
static void jiggle(const sweep_site *site, uint64_t sample)
{
    const problem *p = site->problem;
    uint64_t counter = sample;
    for (size_t j = 0; j < p->dimension; j++) {
        const double x = site->x[j * CLM_LANES];
        const double units =
            p->integer && p->integer[j] ? 0 : (double)(rng_splitmix(&counter) % 9) - 4;
        site->trial[j * CLM_LANES] = clamp(x + units * DBL_EPSILON * x, p->lower[j], p->upper[j]);
    }
}

/* The spread of the energies nearby, less its largest gap, which may be a true step. */
static double noise_among(const double *energies)
{
    double all = 0, largest = 0;
    for (size_t i = 0; i <= NOISE_SAMPLES; i++) {
        double gap = INFINITY;
        for (size_t k = 0; k <= NOISE_SAMPLES; k++)
            if (energies[k] > energies[i] || (energies[k] == energies[i] && k > i))
                gap = fmin(gap, energies[k] - energies[i]);
        all += isfinite(gap) ? gap : 0;
        largest = isfinite(gap) ? fmax(largest, gap) : largest;
    }
    return 2 * fmax(all - largest, 0);
}

static void begin_axis(sweep *w, const sweep_site *site)
{
    const problem *p = site->problem;
    const size_t j = w->variable;
    if (j == p->dimension)
        return;
    const double scale = site->shape->scale[j], width = site->width[j * CLM_LANES];
    w->axis = (axis){p->lower[j],
                     p->upper[j],
                     scale,
                     w->noise,
                     site->x[j * CLM_LANES],
                     .energy = w->energy,
                     .whole = p->integer && p->integer[j]};
    const double usual = FIRST_STEP * scale;
    const bool was_flat = site->metric[j * CLM_LANES] == 0;
    axis_begin(&w->axis, width > 0 && !was_flat ? FIRST_WIDTHS * width : usual);
}

static void end_axis(sweep *w, const sweep_site *site)
{
    const size_t i = w->variable++ * CLM_LANES;
    const axis_end end = axis_result(&w->axis);
    site->trial[i] = site->x[i];
    site->width[i] = end.width;
    site->metric[i] = end.compliance > 0 ? clamp(end.compliance, 1 / MOST_METRIC, MOST_METRIC) : 0;
    w->ground = end.ground > w->ground ? end.ground : w->ground;
    w->runaway = end.runaway;
}

bool sweep_next(sweep *w, const sweep_site *site)
{
    if (w->sampled < NOISE_SAMPLES) {
        jiggle(site, w->sampled);
        return true;
    }
    while (w->variable < site->problem->dimension && !w->runaway) {
        if (axis_next(&w->axis)) {
            site->trial[w->variable * CLM_LANES] = w->axis.trial;
            return true;
        }
        end_axis(w, site);
        begin_axis(w, site);
    }
    return false;
}

void sweep_tell(sweep *w, const sweep_site *site, double energy)
{
    if (w->sampled == NOISE_SAMPLES) {
        axis_tell(&w->axis, energy);
        site->x[w->variable * CLM_LANES] = w->axis.at;
        w->energy = w->axis.energy;
        return;
    }
    w->nearby[++w->sampled] = isfinite(energy) ? energy : w->energy;
    if (w->sampled == NOISE_SAMPLES) {
        w->noise = fmax(noise_among(w->nearby), site->shape->noise);
        return_to_x(site);
        begin_axis(w, site);
    }
}
