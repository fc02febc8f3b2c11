#include "results.h"

#include <math.h>
#include <stdlib.h>

/* The share of the weighted variance that the model explains. */
static double r_squared(const double *sides, size_t rows)
{
    const double *observed = sides, *fitted = sides + SIDE_FITTED * rows;
    const double *sigma = sides + SIDE_SIGMA * rows;
    double weights = 0, mean = 0, missed = 0, all = 0;
    for (size_t i = 0; i < rows; i++) {
        const double weight = pow(sigma[0] / sigma[i], 2), offset = observed[i] - mean;
        weights += weight;
        mean += weight / weights * offset;
        all += weight * offset * (observed[i] - mean);
        missed += weight * pow(observed[i] - fitted[i], 2);
    }
    return all > 0 ? 1 - missed / all : NAN;
}

/* With the fewest digits that read back as the number, for all but the unluckiest. */
static void write_input(FILE *file, double number)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", number);
    if (strtod(text, NULL) != number)
        snprintf(text, sizeof text, "%.17g", number);
    fprintf(file, ",%s", text);
}

static void write_rows(const model *m, const double *sides, FILE *file)
{
    const data *d = &m->data;
    /* Each row of the table that is used: its place here, from 1. */
    size_t *places = calloc(d->table->rows, sizeof *places);
    for (size_t i = 0; places && i < d->rows; i++)
        places[d->origins[i]] = i + 1;
    fputs("row", file);
    for (size_t k = 0; k < d->column_count; k++) {
        char room[32];
        fputc(',', file);
        clm_write_cell(file, data_name(d, k, room));
    }
    fputs(",observed,fitted,residual,weighted_residual\n", file);
    for (size_t row = 0; row < (places ? d->table->rows : d->rows); row++) {
        if (places && places[row] == 0)
            continue;
        const size_t i = places ? places[row] - 1 : row;
        const double fitted = sides[SIDE_FITTED * d->rows + i], miss = sides[i] - fitted;
        fprintf(file, "%zu", d->cells->line(d->table, d->origins[i]));
        for (size_t k = 0; k < d->column_count; k++)
            write_input(file, d->columns[k][i]);
        write_input(file, sides[i]);
        fprintf(file, ",%.17g,%.17g,%.17g\n", fitted, miss, miss / sides[SIDE_SIGMA * d->rows + i]);
    }
    free(places);
}

void results_write(const model *m, const double *x, clm_sink *sink)
{
    double *sides = model_sides(m, x, m->data.columns, m->data.rows);
    if (!sides)
        return;
    sink->figure(sink, "rows", (double)m->data.rows);
    sink->figure(sink, "r_squared", r_squared(sides, m->data.rows));
    if (m->loss.kind != LOSS_LINEAR)
        sink->figure(sink, "loss_scale", m->loss.scale);
    FILE *file = sink->file(sink, "fit.csv");
    if (file)
        write_rows(m, sides, file);
    free(sides);
}

void results_headline(const model *m, const double *x, char *text, size_t size)
{
    enum { LONGEST_MODEL = 100 };
    double *sides = model_sides(m, x, m->data.columns, m->data.rows);
    const double explained = sides ? r_squared(sides, m->data.rows) : NAN;
    const size_t length =
        (size_t)snprintf(text, size, "the fit of %s to %zu row%s",
                         strlen(m->text.text) > LONGEST_MODEL ? "the model" : m->text.text,
                         m->data.rows, m->data.rows == 1 ? "" : "s");
    if (isfinite(explained) && length < size)
        snprintf(text + length, size - length, " has R\u00b2 = %.6f", explained);
    free(sides);
}
