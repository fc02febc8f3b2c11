#include "process/summary.h"

#include "run/constraint_table.h"
#include "run/levels.h"
#include "run/parameters.h"

#include <inttypes.h>
#include <math.h>

enum { SHOWN_VARIABLES = 6, SHOWN_CORRELATIONS = 6 };
static const double STRONG_CORRELATION = 0.9;

static const char *plural(uint64_t count) { return count == 1 ? "" : "s"; }

static void write_point(const outcome *o, const summary_form *form, FILE *out)
{
    const result *r = &o->result;
    const problem *p = &o->task->problem;
    const bool whole = form->whole_point;
    const size_t shown =
        whole || r->dimension <= 2 * SHOWN_VARIABLES ? r->dimension : SHOWN_VARIABLES;
    fputs("point    ", out);
    for (size_t j = 0; j < shown; j++) {
        fputs(j ? ", " : " ", out);
        if (p->names)
            fprintf(out, "%s = ", p->names->name(p->instances[0][0], j));
        fprintf(out, whole ? "%.17g" : "%.9g", r->x[j]);
    }
    if (shown < r->dimension)
        fputs(form->saved_in ? ", ..." : ", ... (--json or --out gives all)", out);
    fputc('\n', out);
}

static void write_parameters(const outcome *o, const summary_form *form, FILE *out)
{
    const result *r = &o->result;
    char room[2][32];
    for (size_t j = 0; j < r->dimension; j++) {
        const double deviation = r->fit->deviations[j];
        fprintf(out, "%-9s %s = %.*g", j ? "" : "point", parameters_name(o, j, room[0]),
                form->whole_point ? 17 : 9, r->x[j]);
        if (o->task->problem.lower[j] == o->task->problem.upper[j])
            fputs(" (fixed)\n", out);
        else
            fprintf(out, isnan(deviation) ? " (not determined)\n" : " +/- %.5g\n", deviation);
    }
    size_t count = 0;
    for (size_t i = 0; i < r->dimension; i++)
        for (size_t j = i + 1; j < r->dimension; j++) {
            const double correlation = parameters_correlation(r, i, j);
            if (fabs(correlation) >= STRONG_CORRELATION && count++ < SHOWN_CORRELATIONS)
                fprintf(out, "%-9s correlation of %s and %s: %.4f\n", "",
                        parameters_name(o, i, room[0]), parameters_name(o, j, room[1]),
                        correlation);
        }
    if (count > SHOWN_CORRELATIONS)
        fprintf(out, "%-9s and %zu more strong correlations\n", "", count - SHOWN_CORRELATIONS);
}

/* Minima that a symmetry repeats would fill the line with one energy. */
static void write_next_levels(const result *r, const levels *l, FILE *out)
{
    size_t shown = 0;
    char text[ENERGY_TEXT_SIZE];
    for (size_t i = 1; i < r->minimum_count && shown < SUMMARY_LEVELS - 1; i++)
        if (levels_rise_at(l, i))
            fprintf(out, "%s%s", shown++ ? ", " : "next      ",
                    levels_text(l, r->minima[i].energy, text));
    if (shown > 0)
        fputc('\n', out);
}

static void write_figures(const outcome *o, FILE *out)
{
    for (size_t i = 0; i < o->figure_count; i++)
        fprintf(out, "%-9s %s = %.9g\n", i ? "" : "figures", o->figures[i].name,
                o->figures[i].value);
}

static void write_best(const outcome *o, const summary_form *form, FILE *out)
{
    const result *r = &o->result;
    char text[ENERGY_TEXT_SIZE];
    const levels l = levels_of(r, SUMMARY_LEVELS);
    const bool maximize = o->task->problem.maximize;
    fprintf(out, "%-9s %s", maximize ? "maximum" : "energy", levels_text(&l, r->fun, text));
    if (!isnan(r->fun_stderr))
        fprintf(out, " +- %.2g (the mean of repeated calls, and its standard error)\n",
                r->fun_stderr);
    else
        fprintf(out, "%s%s\n",
                r->converged ? ""
                : maximize   ? " (the highest seen; not converged to a maximum)"
                             : " (the lowest seen; not converged to a minimum)",
                r->rechecked ? "" : " (from one call only)");
    (r->fit ? write_parameters : write_point)(o, form, out);
    constraint_table_write(o, out);
    write_figures(o, out);
    fprintf(out, "found     by %s after %" PRIu64 " evaluation%s", strategy_name(r->found_by),
            r->nfev_at_best, plural(r->nfev_at_best));
    fprintf(out, ", and from %" PRIu64 " independent start%s in all", r->times_found,
            plural(r->times_found));
    if (r->minima[0].times_found < r->times_found)
        fprintf(out, " (%" PRIu64 " at this point, the rest at others of equal energy)",
                r->minima[0].times_found);
    fputc('\n', out);
    write_next_levels(r, &l, out);
}

static void write_least_violating(const outcome *o, const summary_form *form, FILE *out)
{
    fprintf(out, "%-9s %.9g (at the least violating point)\n",
            o->task->problem.maximize ? "value" : "energy", o->result.fun);
    write_point(o, form, out);
    constraint_table_write(o, out);
}

static void write_cost(const outcome *o, FILE *out)
{
    const result *r = &o->result;
    const problem *p = &o->task->problem;
    const size_t workers = p->workers + p->other_workers;
    fprintf(out, "cost      %" PRIu64 " evaluation%s in %.*f s on %zu thread%s", r->nfev,
            plural(r->nfev), r->seconds < 10 ? 3 : 1, r->seconds, workers, plural(workers));
    if (p->other_ranks > 0)
        fprintf(out, " of %zu ranks", 1 + p->other_ranks);
    const char *before = ": ";
    for (const spending *by = r->nfev_by; by < r->nfev_by + r->spender_count; by++)
        if (by->calls > 0) {
            fprintf(out, "%s%s %" PRIu64, before, by->name, by->calls);
            before = ", ";
        }
    if (r->nonfinite > 0)
        fprintf(out, "; %" PRIu64 " gave no finite value", r->nonfinite);
    fputc('\n', out);
}

static void write_search(const outcome *o, const summary_form *form, FILE *out)
{
    const result *r = &o->result;
    fprintf(out, "problem   %s, %zu variable%s; method %s, seed %" PRIu64 "\n",
            o->task->problem.plugin->name, r->dimension, plural(r->dimension),
            config_get(&o->task->config, "search", "method")->as.text, r->seed);
    if (o->headline[0])
        fprintf(out, "result    %s\n", o->headline);
    if (r->success)
        write_best(o, form, out);
    else if (r->x)
        write_least_violating(o, form, out);
    write_cost(o, out);
    fprintf(out, "status    %s: %s\n", status_name(r->status), r->message);
}

void outcome_write_summary(const outcome *o, const summary_form *form, FILE *out)
{
    if (o->searched || !o->headline[0]) {
        write_search(o, form, out);
    } else {
        fprintf(out, "problem   %s\nresult    %s\n", o->task->problem.plugin->name, o->headline);
        write_figures(o, out);
    }
    if (form->warnings_seen > 0)
        fprintf(out, "warning   given above, %zu in all\n", form->warnings_seen);
    for (size_t i = form->warnings_seen; i < o->warning_count; i++)
        fprintf(out, "warning   %s\n", o->warnings[i]);
    if (form->saved_in)
        fprintf(out, "saved in  %s\n", form->saved_in);
}
