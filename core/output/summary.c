/* The result in a few lines, for a person. */
#include "output/outcome.h"

#include <inttypes.h>
#include <math.h>

enum { SHOWN_VARIABLES = 6, SHOWN_MINIMA = 4 };

static const char *plural(uint64_t count) { return count == 1 ? "" : "s"; }

/* Six decimals, as tables of minima have them, where that shows enough digits. */
static void write_energy(double energy, FILE *out)
{
    fprintf(out, fabs(energy) >= 1 && fabs(energy) < 1e9 ? "%.6f" : "%.9g", energy);
}

/* After a signal or a failed save, this may be the only copy of the point. */
static void write_point(const result *r, bool whole, const char *saved_in, FILE *out)
{
    const size_t shown =
        whole || r->dimension <= 2 * SHOWN_VARIABLES ? r->dimension : SHOWN_VARIABLES;
    fputs("point    ", out);
    for (size_t j = 0; j < shown; j++)
        fprintf(out, whole ? "%s %.17g" : "%s %.9g", j ? "," : "", r->x[j]);
    if (shown < r->dimension)
        fputs(saved_in ? ", ..." : ", ... (--json or --out gives all)", out);
    fputc('\n', out);
}

static void write_best(const outcome *o, const char *saved_in, bool whole_point, FILE *out)
{
    const result *r = &o->result;
    fputs("energy    ", out);
    write_energy(r->fun, out);
    fputs(r->converged ? "\n" : " (the lowest seen; not converged to a minimum)\n", out);
    write_point(r, whole_point, saved_in, out);
    for (size_t i = 0; i < o->figure_count; i++)
        fprintf(out, "%-9s %s = %.9g\n", i ? "" : "figures", o->figures[i].name,
                o->figures[i].value);
    fprintf(out, "found     by %s after %" PRIu64 " evaluation%s", strategy_name(r->found_by),
            r->nfev_at_best, plural(r->nfev_at_best));
    if (r->times_found > 1)
        fprintf(out, ", and from %" PRIu64 " independent starts in all\n", r->times_found);
    else
        fputs(", and only once: a longer search may find a lower minimum\n", out);
    if (r->minimum_count < 2)
        return;
    fputs("next      ", out);
    for (size_t i = 1; i < r->minimum_count && i <= SHOWN_MINIMA; i++) {
        fputs(i > 1 ? ", " : "", out);
        write_energy(r->minima[i].energy, out);
    }
    fputc('\n', out);
}

static void write_cost(const outcome *o, FILE *out)
{
    const result *r = &o->result;
    const size_t workers = o->task->problem.workers;
    fprintf(out, "cost      %" PRIu64 " evaluation%s in %.*f s on %zu thread%s", r->nfev,
            plural(r->nfev), r->seconds < 10 ? 3 : 1, r->seconds, workers, plural(workers));
    const char *before = ": ";
    for (strategy_id id = 0; id < STRATEGY_COUNT; id++)
        if (r->nfev_by[id] > 0) {
            fprintf(out, "%s%s %" PRIu64, before, strategy_name(id), r->nfev_by[id]);
            before = ", ";
        }
    if (r->nonfinite > 0)
        fprintf(out, "; %" PRIu64 " gave no finite value", r->nonfinite);
    fputc('\n', out);
}

void outcome_write_summary(const outcome *o, const char *saved_in, bool whole_point, FILE *out)
{
    const result *r = &o->result;
    fprintf(out, "problem   %s, %zu variable%s; method %s, seed %" PRIu64 "\n",
            o->task->problem.plugin->name, r->dimension, plural(r->dimension),
            config_get(&o->task->config, "search", "method")->as.text, r->seed);
    if (r->success)
        write_best(o, saved_in, whole_point, out);
    write_cost(o, out);
    fprintf(out, "status    %s: %s\n", status_name(r->status), r->message);
    for (size_t i = 0; i < o->warning_count; i++)
        fprintf(out, "warning   %s\n", o->warnings[i]);
    if (saved_in)
        fprintf(out, "saved in  %s\n", saved_in);
}
