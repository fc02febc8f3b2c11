/* clmhost eval: the energy, the gradient's norm and the constraints at saved points. */
#include "cli/command.h"

#include "base/path.h"
#include "base/text.h"
#include "problem/constraints.h"
#include "problem/difference.h"
#include "problem/evaluator.h"
#include "problem/shape.h"
#include "process/owner.h"
#include "process/signals.h"
#include "run/constraint_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EVAL_FORMAT = 1 };

typedef struct reading {
    double energy;
    double gradient_norm;
    double free_norm; /* without the entries that only press against a bound */
} reading;

/* `values` may be NULL. */
static double energy_at(const problem *p, const double *x, double *values)
{
    double energy = NAN;
    evaluate_with_values(p, x, &(halt){INFINITY, NULL}, &energy, values);
    return energy;
}

/* Between the two points that a search would use. `x` is moved and put back. */
static double difference(const problem *p, const double *scale, double *x, size_t j)
{
    const double middle = x[j];
    double ends[2], energies[2];
    difference_stencil(p, j, middle, difference_usual_step(scale[j], middle), ends);
    for (size_t end = 0; end < 2; end++) {
        x[j] = ends[end];
        energies[end] = energy_at(p, x, NULL);
        x[j] = middle;
    }
    return ends[0] != ends[1] ? (energies[1] - energies[0]) / (ends[1] - ends[0]) : 0;
}

/* `scale` is NULL if the plugin has a gradient. */
static reading evaluate(const problem *p, const double *scale, double *x, double *g, double *values)
{
    reading r = {.energy = energy_at(p, x, values)};
    if (!isfinite(r.energy))
        return (reading){r.energy, NAN, NAN};
    if (p->plugin->gradient)
        p->plugin->gradient(p->instances[0][0], x, g);
    for (size_t j = 0; j < p->dimension; j++) {
        if (p->integer && p->integer[j])
            continue;
        const double entry = scale ? difference(p, scale, x, j) : g[j];
        const bool blocked = entry > 0 ? x[j] == p->lower[j] : x[j] == p->upper[j];
        r.gradient_norm = hypot(r.gradient_norm, entry);
        r.free_norm = hypot(r.free_norm, blocked ? 0 : entry);
    }
    r.energy = problem_signed(p, r.energy);
    return r;
}

static void print_text(const problem *p, reading r, const double *values, FILE *out)
{
    char energy[REAL_TEXT_SIZE];
    fprintf(out, "energy %s  gradient norm %.9g", text_from_real(r.energy, energy),
            r.gradient_norm);
    if (r.free_norm < r.gradient_norm)
        fprintf(out, " (%.9g within the bounds)", r.free_norm);
    if (p->constraint_count)
        fprintf(out, "  largest violation %.9g", constraints_maxcv(p, values));
    fputc('\n', out);
    for (size_t i = 0; i < p->constraint_count; i++) {
        fputs("  ", out);
        constraint_write(p, i, values[i], out);
        fputc('\n', out);
    }
}

static void print_number(const char *before, double number, FILE *out)
{
    char text[REAL_TEXT_SIZE];
    fprintf(out, "%s%s", before, isfinite(number) ? text_from_real(number, text) : "null");
}

static void print_json(const problem *p, reading r, const double *values, FILE *out)
{
    fprintf(out, "{\"format\":%d", EVAL_FORMAT);
    print_number(",\"fun\":", r.energy, out);
    print_number(",\"gradient_norm\":", r.gradient_norm, out);
    print_number(",\"projected_gradient_norm\":", r.free_norm, out);
    if (p->constraint_count)
        print_number(",\"maxcv\":", constraints_maxcv(p, values), out);
    for (size_t i = 0; i < p->constraint_count; i++)
        print_number(i ? "," : ",\"constraints\":[", values[i], out);
    fputs(p->constraint_count ? "]}\n" : "}\n", out);
}

static bool read_inside(const problem *p, const char *path, points *saved, error *err)
{
    if (!points_read(p, path, saved, err))
        return false;
    /* Of all that a run saved, its result is the first. */
    if (path_is_folder(path) || path_has_suffix(path, ".json"))
        saved->count = 1;
    for (size_t k = 0; k < saved->count; k++)
        for (size_t j = 0; j < p->dimension; j++) {
            const double x = saved->x[k * p->dimension + j];
            if (x < p->lower[j] || x > p->upper[j])
                return fail(err,
                            "%s: variable %zu of point %zu is %.15g, outside its bounds, %.15g to "
                            "%.15g",
                            path, j + 1, k + 1, x, p->lower[j], p->upper[j]);
            if (p->integer && p->integer[j] && x != round(x))
                return fail(err,
                            "%s: variable %zu of point %zu is %.17g, but must be a whole number",
                            path, j + 1, k + 1, x);
        }
    return true;
}

static int print_all(task *t, const double *scale, const points *saved, bool json, FILE *out)
{
    const problem *p = &t->problem;
    double *g = pool_take(&t->memory, p->dimension, sizeof *g);
    double *values = pool_take(&t->memory, p->constraint_count + 1, sizeof *values);
    int status = EXIT_OK;
    for (size_t k = 0; k < saved->count; k++) {
        const reading r = evaluate(p, scale, saved->x + k * p->dimension, g, values);
        (json ? print_json : print_text)(p, r, values, out);
        if (!isfinite(r.energy)) {
            const char *cause = constraints_bar(p, values)
                                    ? "it violates a constraint that must be kept feasible"
                                : status == EXIT_OK ? problem_failure(p, 0)
                                                    : NULL;
            fprintf(stderr, "clmhost: point %zu has no finite energy%s%s\n", k + 1,
                    cause ? ": " : "", cause ? cause : "");
            status = EXIT_FAILED;
        }
    }
    if (fflush(out) == 0 && !ferror(out))
        return status;
    fputs("clmhost: cannot print the result\n", stderr);
    return EXIT_FAILED;
}

static int eval_file(task *t, const char *path, bool json, FILE *out)
{
    const problem *p = &t->problem;
    error err = {"out of memory"};
    store *arrays = store_create();
    points saved = {0};
    shape spread = {0}; /* of the prior, which sets the steps of differences */
    t->shared.starts = path;
    const bool ready = arrays && task_instantiate(t, &err) && read_inside(p, path, &saved, &err) &&
                       (p->plugin->gradient || shape_measure(&spread, arrays, p, 0, &err));
    owner_restore_locale();
    for (size_t i = 0; ready && i < t->config.note_count; i++)
        fprintf(stderr, "clmhost: warning: %s\n", t->config.notes[i]);
    const int status = ready ? print_all(t, spread.scale, &saved, json, out) : command_refuse(&err);
    free(saved.x);
    store_destroy(arrays);
    return status;
}

static int eval_main(char **arguments)
{
    task_request request = {0};
    const char *path = NULL;
    bool json = false;
    const argument known[] = {{"--json", .flag = &json}, {"FILE", .text = &path}, {0}};
    error err;
    if (!arguments_parse(arguments, known, &request, &err))
        return command_refuse(&err);
    pool memory = {0};
    archive_complete_request(&request, path, &memory);
    request.threads = "1";

    FILE *out = signals_begin();
    task *t = task_configure(&request, &err);
    if (t)
        signals_watch_plugin(t->plugin.path, "try clmhost check");
    const int status = t ? eval_file(t, path, json, out) : command_refuse(&err);
    task_destroy(t);
    signals_watch_plugin(NULL, NULL);
    pool_free(&memory);
    return status;
}

const command eval_command = {
    "eval", "[--plugin P] [--conf F] [--set SECTION.KEY=VALUE]... [--json] FILE",
    "Print the energy and the gradient's norm at a saved point",
    "  --plugin P    the plugin, unless the INI file names one\n"
    "  --conf F      an INI file with its options\n"
    "  --set S.K=V   override one key\n"
    "  --json        a JSON object for each point\n"
    "\n"
    "FILE is a table with a point to a row, or a file in the plugin's own format; each point gets\n"
    "a line. A result.json or a run's folder gives its best point, and a folder its settings "
    "too.\n",
    eval_main};
