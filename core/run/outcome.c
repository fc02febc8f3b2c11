/* Gathering an outcome, with the plugin's part of it. */
#include "run/outcome.h"

#include "base/c_locale.h"
#include "base/text.h"
#include "run/warm_start.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PLUGIN_FILES = 64 };

const char *status_name(run_status status)
{
    static const char *const names[] = {
        [RUN_GOING] = "running",           [RUN_TARGET] = "target",
        [RUN_CONVERGED] = "converged",     [RUN_UNCONFIRMED] = "unconfirmed",
        [RUN_ROUNDS] = "rounds",           [RUN_MAX_EVALUATIONS] = "max_evaluations",
        [RUN_MAX_SECONDS] = "max_seconds", [RUN_INTERRUPTED] = "interrupted",
        [RUN_INFEASIBLE] = "infeasible",   [RUN_FAILED] = "failed",
    };
    return names[status];
}

/* Replaces the figures by a fit's, of which there may be none. */
static void set_fit_figures(outcome *o)
{
    o->figure_count = 0;
    if (!o->result.fit)
        return;
    const clm_residuals *residuals = o->task->problem.residuals;
    const double rows = (double)o->result.fit->rows, count = (double)o->result.fit->free_count;
    const double sum = o->result.fun, reduced = rows > count ? sum / (rows - count) : NAN;
    /* Twice the negative log-likelihood, but for a constant. */
    const double misfit = residuals->flags & CLM_KNOWN_ERRORS ? sum : rows * log(sum / rows);
    const figure all[] = {{"degrees_of_freedom", rows - count},
                          {"reduced_chi_square", reduced},
                          {"residual_deviation", sqrt(reduced)},
                          {"aic", misfit + 2 * count},
                          {"bic", misfit + log(rows) * count}};
    /* A robust loss is no sum of squares, so only the first holds for it. */
    for (size_t i = 0; i < (residuals->loss ? 1 : sizeof all / sizeof *all); i++)
        o->figures[o->figure_count++] = all[i];
}

void outcome_init(outcome *o, task *t, const result *found)
{
    const clm_summary *summary = t->problem.summary;
    *o = (outcome){.task = t, .result = *found, .searched = !summary || !summary->ignores_search};
    for (size_t i = 0; i < t->config.note_count; i++)
        o->warnings[o->warning_count++] = t->config.notes[i];
    for (size_t i = 0; o->searched && i < found->warning_count; i++)
        o->warnings[o->warning_count++] = found->warnings[i];
    set_fit_figures(o);
}

typedef struct sink {
    clm_sink face;
    outcome *outcome;
    const folder *folder;
    draft drafts[MAX_PLUGIN_FILES];
    size_t draft_count;
    error *err;
    bool failed;
} sink;

/* The plugin's source may be in any encoding. */
static void take_text(char *to, size_t size, const char *text, size_t longest)
{
    error ignored;
    char *decoded = text_decode("", text, strnlen(text, longest), NULL, &ignored);
    snprintf(to, size, "%s", decoded ? decoded : "?");
    free(decoded);
}

static void take_figure(clm_sink *face, const char *name, double number)
{
    outcome *o = ((sink *)face)->outcome;
    if (o->figure_count == MAX_FIGURES)
        return;
    figure *taken = &o->figures[o->figure_count++];
    take_text(taken->name, sizeof taken->name, name, LONGEST_FIGURE_NAME);
    taken->value = number;
}

static FILE *open_file(clm_sink *face, const char *name)
{
    sink *s = (sink *)face;
    if (!s->folder)
        return NULL;
    for (size_t i = 0; i < s->draft_count; i++)
        if (strcmp(s->drafts[i].name, name) == 0)
            return s->drafts[i].file;
    if (s->draft_count == MAX_PLUGIN_FILES)
        fail(s->err, "the plugin writes more than the limit of %d files", MAX_PLUGIN_FILES);
    else if (!*name || *name == '.' || strchr(name, '/') || folder_is_own_name(name))
        fail(s->err, "the plugin may not write \"%s\", which is no plain name or is the host's",
             name);
    else if (warm_start_spare(s->outcome->task, s->folder, name, s->err) &&
             draft_begin(s->folder, name, &s->drafts[s->draft_count], s->err))
        return s->drafts[s->draft_count++].file;
    s->failed = true;
    return NULL;
}

void *outcome_for_plugin(const outcome *o, clm_outcome *told)
{
    const result *r = &o->result;
    double *energies = malloc((r->minimum_count * (1 + r->dimension) + 1) * sizeof *energies);
    if (!energies)
        return NULL;
    double *minima = energies + r->minimum_count;
    for (size_t i = 0; i < r->minimum_count; i++) {
        energies[i] = problem_signed(&o->task->problem, r->minima[i].energy);
        memcpy(minima + i * r->dimension, r->minima[i].x, r->dimension * sizeof *minima);
    }
    *told = (clm_outcome){r->fun,          r->x,      r->minimum_count, energies, minima,
                          r->member_count, r->members};
    told->energy = problem_signed(&o->task->problem, r->fun);
    return energies;
}

static void ask_for_headline(outcome *o, const clm_outcome *told)
{
    const problem *p = &o->task->problem;
    char text[LONGEST_HEADLINE + 1] = "";
    if (p->summary && p->summary->headline)
        p->summary->headline(p->instances[0][0], told, text, sizeof text);
    take_text(o->headline, sizeof o->headline, text, LONGEST_HEADLINE);
    for (char *at = o->headline; (at = strchr(at, '\n'));)
        *at = ' ';
}

bool outcome_ask_plugin(outcome *o, const folder *f, error *err)
{
    const problem *p = &o->task->problem;
    const clm_output *output = problem_extension(p, CLM_EXT_OUTPUT);
    if ((!output && !p->summary) || !o->result.success)
        return true;
    clm_outcome told;
    void *memory = outcome_for_plugin(o, &told);
    if (!memory)
        return fail(err, "out of memory for the plugin's output");
    sink s = {{take_figure, open_file}, o, f, .err = err};
    set_fit_figures(o);
    const locale_t before = c_locale_enter();
    if (output)
        output->write(p->instances[0][0], &told, &s.face);
    ask_for_headline(o, &told);
    c_locale_leave(before);
    free(memory);
    for (size_t i = 0; i < s.draft_count; i++)
        s.failed |= !draft_commit(f, &s.drafts[i], false, err);
    return !s.failed;
}
