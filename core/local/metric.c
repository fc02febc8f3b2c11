#include "local/metric.h"

#include "base/vector.h"

#include <math.h>
#include <string.h>

void metric_reset(metric m, const double *lengths)
{
    memset(m.z, 0, m.n * m.n * sizeof *m.z);
    memset(m.dual, 0, m.n * m.n * sizeof *m.dual);
    for (size_t j = 0; j < m.n; j++) {
        m.z[j * m.n + j] = lengths[j];
        m.dual[j * m.n + j] = lengths[j] > 0 ? 1 / lengths[j] : 0;
    }
}

void metric_stretch_directions(metric m, const double *factors)
{
    for (size_t j = 0; j < m.n; j++)
        for (size_t i = 0; i < m.n; i++) {
            m.z[j * m.n + i] *= factors[i];
            m.dual[j * m.n + i] /= factors[i];
        }
}

void metric_stretch_variables(metric m, const double *factors)
{
    for (size_t j = 0; j < m.n; j++) {
        vector_scale(m.n, m.z + j * m.n, factors[j]);
        vector_scale(m.n, m.dual + j * m.n, 1 / factors[j]);
    }
}

double metric_curvature(metric m, size_t j)
{
    return vector_dot(m.n, m.dual + j * m.n, m.dual + j * m.n);
}

static void dot_rows(size_t n, const double *rows, const double *v, double *out)
{
    for (size_t j = 0; j < n; j++)
        out[j] = vector_dot(n, rows + j * n, v);
}

static void sum_rows(size_t n, const double *rows, const double *weights, double *out)
{
    memset(out, 0, n * sizeof *out);
    for (size_t j = 0; j < n; j++)
        if (weights[j] != 0)
            vector_add(n, out, weights[j], rows + j * n);
}

void metric_step(metric m, const double *parts, double *step) { dot_rows(m.n, m.z, parts, step); }

void metric_parts(metric m, const double *step, double *parts)
{
    sum_rows(m.n, m.dual, step, parts);
}

void metric_slopes(metric m, const double *gradient, double *slopes)
{
    sum_rows(m.n, m.z, gradient, slopes);
}

void metric_gradient(metric m, const double *slopes, double *gradient)
{
    dot_rows(m.n, m.dual, slopes, gradient);
}

/* Z becomes Z (1 + parts v'). */
void metric_update(metric m, const double *parts, double *change)
{
    const size_t n = m.n;
    const double length = sqrt(vector_dot(n, parts, parts)), bend = vector_dot(n, parts, change);
    double *v = change;
    for (size_t i = 0; i < n; i++)
        v[i] = parts[i] / (length * sqrt(bend)) - change[i] / bend;
    const double determinant = length / sqrt(bend);
    for (size_t j = 0; j < n; j++) {
        double *z = m.z + j * n, *dual = m.dual + j * n;
        vector_add(n, z, vector_dot(n, z, parts), v);
        vector_add(n, dual, -vector_dot(n, dual, v) / determinant, parts);
    }
}

void metric_carry_over(metric m, const double *parts, const double *v, double *slopes)
{
    vector_add(m.n, slopes, vector_dot(m.n, parts, slopes), v);
}
