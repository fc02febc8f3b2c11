#include "run/parameters.h"

#include "base/clamp.h"
#include "run/json_value.h"

#include <math.h>

static double covariance(const result *r, size_t i, size_t j)
{
    return r->fit->covariance[i * r->dimension + j];
}

double parameters_correlation(const result *r, size_t i, size_t j)
{
    const double ratio = covariance(r, i, j) / r->fit->deviations[i] / r->fit->deviations[j];
    return !isfinite(ratio) ? NAN : i == j ? 1 : clamp(ratio, -1, 1);
}

const char *parameters_name(const outcome *o, size_t j, char room[32])
{
    const problem *p = &o->task->problem;
    snprintf(room, 32, "x[%zu]", j);
    return p->names ? p->names->name(p->instances[0][0], j) : room;
}

json_t *parameters_stderr_json(const result *r)
{
    return r->fit ? json_from_numbers(r->fit->deviations, r->dimension) : json_null();
}

static json_t *matrix(const result *r, double (*entry)(const result *, size_t, size_t))
{
    json_t *rows = r->fit ? json_array() : json_null();
    for (size_t i = 0; r->fit && i < r->dimension; i++) {
        double row[CLM_MAX_PARAMETERS];
        for (size_t j = 0; j < r->dimension; j++)
            row[j] = entry(r, i, j);
        rows = json_appended(rows, json_from_numbers(row, r->dimension));
    }
    return rows;
}

json_t *parameters_covariance_json(const result *r) { return matrix(r, covariance); }
json_t *parameters_correlation_json(const result *r) { return matrix(r, parameters_correlation); }

bool parameters_exist(const outcome *o) { return o->result.fit != NULL; }

static void write_number(double number, FILE *out)
{
    fprintf(out, isfinite(number) ? ",%.17g" : ",", number);
}

bool parameters_write(const outcome *o, FILE *out)
{
    const result *r = &o->result;
    char room[32];
    fputs("name,value,stderr", out);
    for (size_t j = 0; j < r->dimension; j++) {
        fputc(',', out);
        clm_write_cell(out, parameters_name(o, j, room));
    }
    for (size_t i = 0; i < r->dimension; i++) {
        fputc('\n', out);
        clm_write_cell(out, parameters_name(o, i, room));
        write_number(r->x[i], out);
        write_number(r->fit->deviations[i], out);
        for (size_t j = 0; j < r->dimension; j++)
            write_number(parameters_correlation(r, i, j), out);
    }
    fputc('\n', out);
    return true;
}
