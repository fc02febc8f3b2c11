#include "local/line.h"

#include "base/clamp.h"

#include <math.h>

/* A failed step shortens to within these shares, and one that may be too short grows by up to this
 * factor. */
static const double SHORTEST = 0.03, LONGEST = 0.5, GROWTH = 4;

line line_begin(double first, double farthest, double slope, double grain)
{
    return (line){.trial = fmin(first, farthest),
                  .far = {INFINITY, INFINITY},
                  .slope = slope,
                  .grain = grain,
                  .farthest = farthest};
}

/* The lowest point of a parabola; at infinity if it has none. */
static line_point vertex(line_point through, double slope, double half_curvature)
{
    if (!(half_curvature > 0))
        return (line_point){INFINITY, -INFINITY};
    const double offset = -slope / (2 * half_curvature);
    return (line_point){through.at + offset, through.rise + slope * offset / 2};
}

static line_point vertex_by_slope(const line *l, line_point p)
{
    return vertex((line_point){0, 0}, l->slope, (p.rise / p.at - l->slope) / p.at);
}

static line_point vertex_by_points(line_point a, line_point b, line_point c)
{
    const double left = (b.rise - a.rise) / (b.at - a.at),
                 right = (c.rise - b.rise) / (c.at - b.at);
    const double half_curvature = (right - left) / (c.at - a.at);
    return vertex(b, left + half_curvature * (b.at - a.at), half_curvature);
}

static bool shorten(line *l)
{
    const double guess = isfinite(l->far.rise) ? vertex_by_slope(l, l->far).at : 0.1 * l->far.at;
    /* A huge rise is no sign of a wrong slope. */
    l->failures -= guess > SHORTEST * l->far.at ? 1 : 0.4;
    l->trial = clamp(guess, SHORTEST * l->far.at, LONGEST * l->far.at);
    return l->failures > 0 && -l->slope * l->trial > l->grain;
}

static bool refine(line *l)
{
    const bool bracketed = isfinite(l->far.at);
    if (bracketed && !isfinite(l->far.rise))
        return false;
    line_point guess = bracketed && (l->near.at > 0 || l->far.at < GROWTH * 1.01 * l->best.at)
                           ? vertex_by_points(l->near, l->best, l->far)
                       : l->near.at > 0 ? vertex_by_points((line_point){0, 0}, l->near, l->best)
                                        : vertex_by_slope(l, l->best);
    const double limit = fmin(fmin(GROWTH * l->best.at, l->farthest), (l->best.at + l->far.at) / 2);
    const bool stretching = guess.at > limit && !bracketed;
    l->trial = fmin(guess.at, limit);
    l->refinements -= !stretching;
    return l->refinements >= 0 && fabs(l->trial - l->best.at) > 0.01 * l->best.at &&
           l->trial > l->near.at && l->best.rise - guess.rise > l->grain - l->worth * l->best.rise;
}

bool line_tell(line *l, double rise)
{
    const line_point p = {l->trial, isfinite(rise) ? rise : INFINITY};
    const bool beyond = p.at > l->best.at;
    if (p.rise < l->best.rise) {
        *(beyond ? &l->near : &l->far) = l->best;
        l->best = p;
    } else {
        *(beyond ? &l->far : &l->near) = p;
    }
    return l->best.at > 0 ? refine(l) : shorten(l);
}
