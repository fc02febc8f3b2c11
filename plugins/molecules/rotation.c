#include "rotation.h"

#include <stddef.h>

static const double NEGLIGIBLE = 1e-6;

vector heading(vector a) { return norm(a) > 1e-100 ? scaled(1 / norm(a), a) : (vector){1, 0, 0}; }

vector across(vector a, vector b)
{
    const vector rest = less(b, scaled(inner(a, b), a));
    if (norm(rest) > NEGLIGIBLE * norm(b))
        return heading(rest);
    return heading(outer(a, fabs(a.x) < 0.5 ? (vector){1, 0, 0} : (vector){0, 1, 0}));
}

vector rotated(const double q[4], vector a)
{
    const vector axis = vector_at(q + 1), turn = outer(axis, a);
    const double scale = 2 / (q[0] * q[0] + inner(axis, axis));
    return sum(a, scaled(scale, sum(scaled(q[0], turn), outer(axis, turn))));
}

static void axes_of(const vector pair[2], double axes[3][3])
{
    const vector first = heading(pair[0]), second = across(first, pair[1]);
    vector_put(first, axes[0]);
    vector_put(second, axes[1]);
    vector_put(outer(first, second), axes[2]);
}

/* Each row of `products` is q times one of its own entries; the longest loses least to rounding. */
void rotation_between(const vector from[2], const vector to[2], double q[4])
{
    double before[3][3], after[3][3], m[3][3] = {{0}};
    axes_of(from, before);
    axes_of(to, after);
    for (size_t k = 0; k < 27; k++)
        m[k / 9][k / 3 % 3] += after[k % 3][k / 9] * before[k % 3][k / 3 % 3];
    const double products[4][4] = {
        {1 + m[0][0] + m[1][1] + m[2][2], m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]},
        {m[2][1] - m[1][2], 1 + m[0][0] - m[1][1] - m[2][2], m[0][1] + m[1][0], m[0][2] + m[2][0]},
        {m[0][2] - m[2][0], m[0][1] + m[1][0], 1 - m[0][0] + m[1][1] - m[2][2], m[1][2] + m[2][1]},
        {m[1][0] - m[0][1], m[0][2] + m[2][0], m[1][2] + m[2][1], 1 - m[0][0] - m[1][1] + m[2][2]}};
    size_t row = 0;
    for (size_t k = 1; k < 4; k++)
        row = products[k][k] > products[row][row] ? k : row;
    for (size_t k = 0; k < 4; k++)
        q[k] = products[row][k] / (2 * sqrt(products[row][row]));
}
