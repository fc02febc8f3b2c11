#include "probe.h"

#include <math.h>
#include <stdlib.h>

bool probe_init(probe *p, const model *m, clm_rng *rng)
{
    const data *d = &m->data;
    const size_t reading = (m->dimension + 1) * PROBE_ROWS;
    p->model = m;
    p->frame = program_frame(&m->residuals, STRIP_ROWS);
    p->inputs = malloc((d->column_count * PROBE_ROWS + 2 * reading + m->dimension * m->dimension) *
                       sizeof *p->inputs);
    if (!p->frame || !p->inputs)
        return false;
    p->readings[0] = p->inputs + d->column_count * PROBE_ROWS;
    p->readings[1] = p->readings[0] + reading;
    p->overlaps = p->readings[1] + reading;
    for (size_t i = 0; i < PROBE_ROWS; i++) {
        const size_t one = clm_bits(rng) % d->rows, other = clm_bits(rng) % d->rows;
        const double share = i % 2 ? clm_uniform(rng) : 0;
        for (size_t k = 0; k < d->column_count; k++) {
            const double *column = d->columns[k];
            p->columns[k] = p->inputs + k * PROBE_ROWS;
            p->inputs[k * PROBE_ROWS + i] = column[one] + share * (column[other] - column[one]);
        }
    }
    return true;
}

void probe_free(probe *p)
{
    free(p->frame);
    free(p->inputs);
}

void probe_read(probe *p, size_t which, const double *x)
{
    double *to = p->readings[which];
    p->model->run(&p->model->residuals, p->frame,
                  &(row_job){x, p->columns, 0, PROBE_ROWS, to, to + PROBE_ROWS});
}

/* Takes from `a` its part along `unit`, and returns how much that was. */
static double take_out(double *a, const double *unit)
{
    double overlap = 0;
    for (size_t i = 0; i < PROBE_ROWS; i++)
        overlap += a[i] * unit[i];
    for (size_t i = 0; i < PROBE_ROWS; i++)
        a[i] -= overlap * unit[i];
    return overlap;
}

/* Least squares by modified Gram-Schmidt. Where that gives NaN, the readings do not agree. */
void probe_match(probe *p, const clm_parameter *parameters, double *x)
{
    const size_t n = p->model->dimension;
    double *miss = p->readings[1], *columns = miss + PROBE_ROWS, steps[CLM_MAX_PARAMETERS] = {0};
    probe_read(p, 1, x);
    for (size_t i = 0; i < PROBE_ROWS; i++)
        miss[i] = p->readings[0][i] - miss[i];
    for (size_t j = 0; j < n; j++) {
        if (!parameters[j].linear)
            continue;
        double *column = columns + j * PROBE_ROWS, squares = 0;
        for (size_t i = 0; i < PROBE_ROWS; i++)
            squares += column[i] * column[i];
        p->overlaps[j * n + j] = sqrt(squares);
        for (size_t i = 0; i < PROBE_ROWS; i++)
            column[i] /= p->overlaps[j * n + j];
        for (size_t k = j + 1; k < n; k++)
            p->overlaps[j * n + k] =
                parameters[k].linear ? take_out(columns + k * PROBE_ROWS, column) : 0;
        steps[j] = take_out(miss, column);
    }
    for (size_t j = n; j-- > 0;) {
        if (!parameters[j].linear)
            continue;
        for (size_t k = j + 1; k < n; k++)
            steps[j] -= parameters[k].linear ? p->overlaps[j * n + k] * steps[k] : 0;
        steps[j] /= p->overlaps[j * n + j];
        x[j] += steps[j];
    }
    probe_read(p, 1, x);
}

static bool alike(const double *a, const double *b, bool signs, double tolerance)
{
    double largest = 0, difference = 0;
    for (size_t i = 0; i < PROBE_ROWS; i++) {
        if (!isfinite(a[i]) != !isfinite(b[i]))
            return false;
        if (!isfinite(a[i]))
            continue;
        largest = fmax(largest, fabs(a[i]));
        difference = fmax(difference, fabs(signs ? a[i] - b[i] : fabs(a[i]) - fabs(b[i])));
    }
    return difference < tolerance * largest || (signs && difference == 0 && largest > 0);
}

bool probe_agrees(const probe *p, double tolerance)
{
    return alike(p->readings[0], p->readings[1], true, tolerance);
}

bool probe_slopes_agree(const probe *p, size_t first, size_t second, double tolerance)
{
    return alike(p->readings[0] + (first + 1) * PROBE_ROWS,
                 p->readings[1] + (second + 1) * PROBE_ROWS, false, tolerance);
}
