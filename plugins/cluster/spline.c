#include "spline.h"

static double slope_at(const double *v, size_t knots, size_t k)
{
    if (k == 0)
        return v[1] - v[0];
    if (k == knots - 1)
        return v[k] - v[k - 1];
    if (k == 1 || k == knots - 2)
        return (v[k + 1] - v[k - 1]) / 2;
    return (v[k - 2] - v[k + 2] + 8 * (v[k + 1] - v[k - 1])) / 12;
}

spline spline_through(arena *memory, const double *values, size_t knots, double step)
{
    const spline s = {knots, 1 / step, arena_take(memory, knots, sizeof *s.pieces)};
    for (size_t k = 0; s.pieces && k < knots; k++) {
        double *c = s.pieces[k];
        c[0] = values[k];
        if (k + 1 == knots)
            break;
        const double rise = values[k + 1] - values[k], next = slope_at(values, knots, k + 1);
        c[1] = slope_at(values, knots, k);
        c[2] = 3 * rise - 2 * c[1] - next;
        c[3] = c[1] + next - 2 * rise;
    }
    return s;
}

double spline_at(const spline *s, double x, double *slope)
{
    const double last = (double)(s->knots - 1);
    const double place = x * s->per_unit > last ? last : x * s->per_unit;
    const size_t k = place > 0 ? (size_t)place : 0;
    const double *c = s->pieces[k], t = place - (double)k;
    *slope = (c[1] + t * (2 * c[2] + 3 * t * c[3])) * s->per_unit;
    return c[0] + t * (c[1] + t * (c[2] + t * c[3]));
}

double spline_continued(const spline *s, double x, double *slope)
{
    const double beyond = x * s->per_unit - (double)(s->knots - 1);
    if (!(beyond >= 0))
        return spline_at(s, x, slope);
    const double end = s->pieces[s->knots - 1][0];
    const double rise = end - s->pieces[s->knots - 2][0];
    *slope = rise * s->per_unit;
    return end + beyond * rise;
}
