#include "local/axis.h"

#include "base/clamp.h"

/* The distances that are tried, as multiples of the guess; the nearest is of 1 if that is less. A
 * fall is followed much further. */
static const double NEAREST = 1e-32, FARTHEST = 1e24, RUNAWAY = 1e60;
/* A rise of up to this many times that of a width will do to measure it. */
static const double NEAR_ENOUGH = 16;
/* Steps lengthen by the first factor, and then by its square, its fourth power and so on. */
static const double FIRST_GROWTH = 3, FIRST_FLAT_GROWTH = 30, MOST_GROWTH = 1e4;
/* A side that is flat for this many times the other side's width is a plateau. */
static const double PLATEAU = 1e4;
/* A rise that grows more slowly than this power of the distance is a kink's. */
static const double SMOOTH_POWER = 1.5;
/* The width of a step in the energy, as a share of the distance to it. A difference then spans a
 * few steps, and sees the slope of the stairs. */
static const double STEP_SHARE = 0.2;
/* Of an integer, so that neighbours are two places. */
static const double WHOLE_WIDTH = 1e-3;
/* In sizes of the energy; see at_pole. */
static const double POLE_LOSS = 1e-3, POLE_REST = 10;
/* An axis that takes longer is left to the next sweep. */
enum { MOST_SAMPLES = 100 };

static double grain(const axis *a) { return grain_of(a->energy, a->noise); }
static double aim(const axis *a) { return GRAINS_IN_WIDTH * grain(a); }

static double nearest(const axis *a)
{
    return fmax(fmax(2 * DBL_EPSILON * fabs(a->at), NEAREST * fmin(a->guess, 1)), a->whole);
}

static double room(const axis *a, size_t way)
{
    const double wall = way ? a->upper - a->at : a->at - a->lower;
    return fmin(wall, FARTHEST * fmax(a->guess, fabs(a->at)));
}

static bool runaway(const axis *a)
{
    return a->moved && (a->stride > RUNAWAY * a->guess || a->energy < -1e300);
}

void axis_begin(axis *a, double first_step)
{
    a->side[0] = a->side[1] = (axis_side){.high = INFINITY};
    a->stride = fmax(first_step, nearest(a));
    a->growth = 1;
    a->way = 1;
    a->samples = a->moved = 0;
}

static bool measured(const axis *a, const axis_side *s)
{
    return isfinite(s->high) && s->rise <= NEAR_ENOUGH * aim(a);
}

static bool side_done(const axis *a, size_t way)
{
    const axis_side *s = &a->side[way];
    if (!isfinite(s->high))
        return s->flat >= (1 - 1e-9) * room(a, way);
    if (a->whole)
        return s->high <= s->flat + 1;
    return measured(a, s) || s->high <= 2 * fmax(s->flat, nearest(a));
}

static void try_at(axis *a, size_t way, double distance)
{
    const axis_side *s = &a->side[way];
    if (a->whole)
        distance = clamp(round(distance), s->flat + 1, fmax(s->high - 1, s->flat + 1));
    const double reach = fmin(fmax(distance, nearest(a)), room(a, way));
    const double wall = way ? a->upper : a->lower;
    a->trial = reach >= fabs(wall - a->at) ? wall : a->at + (way ? reach : -reach);
}

/* On a side with no rise yet. */
static void reach_out(axis *a, size_t way)
{
    const axis_side *s = &a->side[way], *other = &a->side[!way];
    if (s->flat > 0)
        try_at(a, way, s->flat * fmax(a->growth, FIRST_FLAT_GROWTH));
    else if (a->moved || !isfinite(other->high))
        try_at(a, way, a->stride * a->growth);
    else
        try_at(a, way, other->high);
}

/* Tries the lowest point of the parabola through both rises, if it promises anything. */
static bool try_vertex(axis *a)
{
    const axis_side *down = &a->side[0], *up = &a->side[1];
    const double longer = fmax(down->high, up->high), shorter = fmin(down->high, up->high);
    if (!isfinite(longer) || !isfinite(down->rise + up->rise) || longer > 1e3 * shorter)
        return false;
    const double left = down->rise / down->high, right = up->rise / up->high;
    const double slope = (right * down->high - left * up->high) / (down->high + up->high);
    const double offset = -slope / (left + right) * (down->high + up->high) / 2;
    const size_t way = offset > 0;
    if (!(-slope * offset / 2 > 2 * grain(a)) || fabs(offset) <= 2 * a->side[way].flat ||
        fabs(offset) < nearest(a) || (a->whole && a->side[way].high <= a->side[way].flat + 1))
        return false;
    try_at(a, way, fabs(offset));
    return true;
}

/* From afar every minimum seems to lie at 0, and a variable loses no digits on its way there. */
static bool try_zero(axis *a)
{
    const axis_side *s = &a->side[a->at < 0];
    const double distance = fabs(a->at);
    if (a->lower > 0 || a->upper < 0 || distance <= 2 * s->flat || !(2 * distance < s->high) ||
        !isfinite(s->high) || measured(a, s))
        return false;
    a->trial = 0;
    return true;
}

/* On a side whose rise is too large to tell the width. */
static void close_in(axis *a, size_t way)
{
    const axis_side *s = &a->side[way];
    const double power = s->power > 0 ? clamp(s->power, 0.5, 8) : 2;
    const double predicted = s->high * pow(aim(a) / s->rise, 1 / power);
    const double known = s->flat > 0 ? s->flat : a->moved ? a->side[!way].high : 0;
    if (s->flat > 0 && predicted > 4 * s->flat)
        try_at(a, way, predicted);
    else if (known > 0 && 4 * known < s->high)
        try_at(a, way, sqrt(known) * sqrt(s->high));
    else if (s->flat > 0)
        try_at(a, way, (s->flat + s->high) / 2);
    else
        try_at(a, way, isfinite(s->rise) ? predicted : s->high / MOST_GROWTH);
}

bool axis_next(axis *a)
{
    if (a->samples >= MOST_SAMPLES || runaway(a))
        return false;
    const size_t ways[] = {a->way, !a->way};
    for (size_t i = 0; i < 2; i++)
        if (!side_done(a, ways[i]) && !isfinite(a->side[ways[i]].high) &&
            a->side[ways[i]].flat <= a->side[ways[1 - i]].flat) {
            reach_out(a, ways[i]);
            return true;
        }
    if (try_zero(a) || try_vertex(a))
        return true;
    const bool done[] = {side_done(a, 0), side_done(a, 1)};
    if (done[0] && done[1])
        return false;
    const size_t way = done[0] || (!done[1] && a->side[1].high > a->side[0].high);
    if (isfinite(a->side[way].high))
        close_in(a, way);
    else
        reach_out(a, way);
    return true;
}

static void hasten(axis *a) { a->growth = clamp(a->growth * a->growth, FIRST_GROWTH, MOST_GROWTH); }

static void move_to_trial(axis *a, size_t way, double distance, double energy)
{
    const double fall = a->energy - energy;
    const axis_side ahead = a->side[way];
    a->side[!way] = (axis_side){.high = distance, .rise = fall};
    a->side[way] = (axis_side){.high = ahead.high > distance ? ahead.high - distance : INFINITY,
                               .rise = ahead.rise + fall};
    a->at = a->trial;
    a->energy = energy;
    a->stride = distance;
    a->most_rise = fall;
    a->way = way;
    a->growth = a->moved++ ? a->growth : 1;
    hasten(a);
}

void axis_tell(axis *a, double energy)
{
    const size_t way = a->trial > a->at;
    const double distance = fabs(a->trial - a->at);
    const double rise = isfinite(energy) ? energy - a->energy : INFINITY;
    axis_side *s = &a->side[way];
    a->samples++;
    if (rise < -grain(a)) {
        move_to_trial(a, way, distance, energy);
    } else if (rise <= grain(a)) {
        s->flat = fmax(s->flat, distance);
        a->growth = fmax(a->growth, sqrt(FIRST_FLAT_GROWTH));
        hasten(a);
    } else {
        if (isfinite(s->high) && isfinite(s->rise) && s->high > 3 * distance)
            s->power = fmax(log(s->rise / rise) / log(s->high / distance), DBL_MIN);
        a->most_rise = isfinite(rise) ? fmax(a->most_rise, rise) : a->most_rise;
        s->high = distance;
        s->rise = rise;
    }
}

/* Whether the side ends in a step or a wall, and not at the last digit of the variable. */
static bool ends_in_step(const axis *a, const axis_side *s)
{
    return !measured(a, s) && (s->flat > 0 || !isfinite(s->rise));
}

static double width_of(const axis *a, const axis_side *s)
{
    if (!measured(a, s))
        return s->flat > 0 ? STEP_SHARE * s->high : s->high;
    return s->high * pow(aim(a) / s->rise, 1 / (s->power > 0 ? clamp(s->power, 1, 4) : 2));
}

/* Within the last digits of the variable the energy loses much of its size, and further off it has
 * little more to lose. */
static bool at_pole(const axis *a, const axis_side *s)
{
    const double loss = isfinite(s->rise) && s->high <= 8 * nearest(a) ? s->rise : 0;
    return a->energy < 0 && fmax(loss, a->noise) > POLE_LOSS * -a->energy &&
           a->most_rise < POLE_REST * -a->energy;
}

axis_end axis_result(const axis *a)
{
    axis_end end = {.ground = GROUND_BOWL, .runaway = runaway(a)};
    double flat = 0, span = 0, slopes = 0, power = 0;
    size_t rises = 0;
    for (const axis_side *s = a->side; s < a->side + 2; s++) {
        if (!isfinite(s->high)) {
            flat = fmax(flat, s->flat);
            continue;
        }
        rises++;
        end.width = fmax(end.width, width_of(a, s));
        end.ground = ends_in_step(a, s) ? GROUND_KINK : end.ground;
        power = fmax(power, s->power);
        span += isfinite(s->rise) ? s->high : 0;
        slopes += isfinite(s->rise) ? s->rise / s->high : 0;
    }
    if (a->whole)
        return (axis_end){.width = WHOLE_WIDTH,
                          .ground = rises == 0 && flat > 0 ? GROUND_FLAT : GROUND_BOWL,
                          .runaway = end.runaway};
    end.compliance = slopes > 0 ? span / (2 * slopes) : 0;
    if (at_pole(a, &a->side[0]) || at_pole(a, &a->side[1])) {
        end.ground = GROUND_POLE;
    } else if (flat > PLATEAU * end.width) {
        end.ground = GROUND_FLAT;
        end.width = rises > 0 ? end.width : flat;
    } else if ((rises == 2 && power > 0 && power < SMOOTH_POWER) || a->samples >= MOST_SAMPLES) {
        end.ground = GROUND_KINK;
    }
    return end;
}
