#include "strategy/profile.h"

#include "base/clamp.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* In shares of the usual rise: a dip is followed while it promises the first, and a gap is to hide
 * a gain between the other two. */
static const double LEAST_GAIN = 1e-9, LEAST_HIDDEN = 1e-3, MOST_HIDDEN = 0.1;
/* The other samples go to gaps even while a dip is being followed. */
static const double DIP_SHARE = 0.9;
/* A parabola's point keeps this share of its interval away from the ends. */
static const double MARGIN = 1e-3;

void profile_enter(profile p, double at, double rise)
{
    size_t place = 0;
    double highest = 0;
    for (size_t i = 0; i < *p.count; i++) {
        place += p.samples[i].at < at;
        highest = fmax(highest, p.samples[i].rise);
    }
    if (place == *p.count || p.samples[place].at != at) {
        if (*p.count == p.room)
            return;
        memmove(p.samples + place + 1, p.samples + place, (*p.count - place) * sizeof(sample));
        ++*p.count;
    }
    p.samples[place] = (sample){at, isfinite(rise) ? rise : highest + DBL_MIN};
}

sample profile_lowest(profile p)
{
    sample lowest = p.samples[0];
    for (size_t i = 1; i < *p.count; i++)
        lowest = p.samples[i].rise < lowest.rise ? p.samples[i] : lowest;
    return lowest;
}

void profile_shift(profile p, double by)
{
    for (size_t i = 0; i < *p.count; i++)
        p.samples[i].rise += by;
}

/* The lowest point of the parabola through a dip. Its rise is infinite if it is no new place. */
static sample bottom_of(profile p, sample a, sample b, sample c)
{
    const double left = (b.rise - a.rise) / (b.at - a.at),
                 right = (c.rise - b.rise) / (c.at - b.at);
    const double bend = (right - left) / (c.at - a.at), slope = left + bend * (b.at - a.at);
    double offset = -slope / (2 * bend);
    const double rise = b.rise + slope * offset / 2;
    /* With one end far off, parabolas would creep. */
    const double longer = c.at - b.at > b.at - a.at ? c.at - b.at : a.at - b.at;
    if (fabs(offset) < MARGIN * fabs(longer))
        offset = MARGIN * longer;
    double at = p.whole ? round(b.at + offset) : b.at + offset;
    at = p.whole && at == b.at ? at + copysign(1, longer) : at;
    return (sample){at, at > a.at && at < c.at && at != b.at ? rise : INFINITY};
}

static double follow_dip(profile p, double to_beat)
{
    sample best = {NAN, to_beat};
    for (const sample *s = p.samples + 1; s + 1 < p.samples + *p.count; s++)
        if (s->rise < s[-1].rise && s->rise <= s[1].rise) {
            const sample bottom = bottom_of(p, s[-1], *s, s[1]);
            best = bottom.rise < best.rise ? bottom : best;
        }
    return best.at;
}

/* The gap in which the flattest parabola would reach `aim`. Beyond the outer samples the energy is
 * taken to mirror itself at the range's ends. */
static double open_gap(profile p, double aim, double luck)
{
    double easiest = 0, at = NAN, depth_before = 0;
    for (size_t i = 0; i <= *p.count; i++) {
        const bool first = i == 0, last = i == *p.count;
        const double depth = last ? depth_before : sqrt(p.samples[i].rise - aim);
        const double from = first ? p.low - p.whole : p.samples[i - 1].at;
        const double to = last ? p.high + p.whole : p.samples[i].at;
        const double ease = (to - from) / (first || last ? 1.5 * depth : depth + depth_before);
        depth_before = depth;
        if (!(ease > easiest))
            continue;
        const double share = (first ? 0.2 : last ? 0.6 : 0.4) + 0.2 * luck;
        const double inside =
            p.whole ? round(from + share * (to - from)) : from + share * (to - from);
        if (inside > from && inside < to) {
            easiest = ease;
            at = inside;
        }
    }
    return at;
}

double profile_next(profile p, double luck, double grain)
{
    if (*p.count == p.room)
        return NAN;
    const double lowest = profile_lowest(p).rise;
    /* A mean of fourth roots, which neither a huge rise nor a few tiny ones can sway much.
     */
    double roots = 0;
    for (size_t i = 0; i < *p.count; i++)
        roots += sqrt(sqrt(p.samples[i].rise - lowest));
    const double usual = pow(roots / (double)*p.count, 4) + DBL_MIN / LEAST_GAIN;
    const double dip =
        luck < DIP_SHARE ? follow_dip(p, lowest - fmax(LEAST_GAIN * usual, grain)) : NAN;
    const double hidden =
        LEAST_HIDDEN * pow(MOST_HIDDEN / LEAST_HIDDEN, fmod(97 * luck, 1)) * usual;
    return isnan(dip) ? open_gap(p, lowest - hidden - grain, fmod(997 * luck, 1)) : dip;
}
