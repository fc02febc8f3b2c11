#include "search/explain.h"

#include "search/compliance.h"
#include "search/recheck.h"
#include "search/stop.h"
#include "search/totals.h"

#include <string.h>

static const char *better(const search *r)
{
    return r->world.problem->maximize ? "higher" : "lower";
}

static void explain_failure(const search *r, const result *out, error *e)
{
    const char *fatal = problem_fatal(r->world.problem);
    const char *example = problem_failure(r->world.problem, 0);
    if (fatal)
        fail(e, "%s", fatal);
    else if (r->progress.runaway)
        fail(e, "the %s as the variables ran off, last to %g; give them bounds",
             r->world.problem->maximize ? "function seems to have no upper bound: it kept rising"
                                        : "energy seems to have no lower bound: it kept falling",
             problem_signed(r->world.problem, r->best.energy));
    else if (example && out->rechecked)
        fail(e, "a second call at the best point gave no energy; see the warnings");
    else if (example && out->nonfinite == out->nfev)
        fail(e, "all %llu calls failed; %s", (unsigned long long)out->nfev, example);
    else if (out->rechecked)
        fail(e, "a second call at the best point gave no finite energy; the plugin is noisy or not "
                "thread-safe: try --threads 1");
    else if (out->nfev == 0)
        fail(e, "the run stopped before its first evaluation");
    else if (out->nonfinite == out->nfev || (out->nonfinite > 0 && !r->world.problem->identity))
        fail(e, "no finite energy was found: it was NaN or infinite at %llu points",
             (unsigned long long)out->nonfinite);
    else
        fail(e, "the run stopped before it had a point that the plugin accepts as valid");
}

static void explain_end(const search *r, const result *out, error *e)
{
    const stop_settings *stop = &r->world.settings->stop;
    const unsigned long long since = out->nfev - out->nfev_at_best;
    if (out->status == RUN_FAILED)
        explain_failure(r, out, e);
    else if (out->status == RUN_INFEASIBLE)
        compliance_explain(&r->world, out, e);
    else if (out->status == RUN_TARGET)
        fail(e, "the target %.12g was reached", problem_signed(r->world.problem, stop->target));
    else if (out->status == RUN_CONVERGED)
        fail(e, "nothing %s was found in the last %llu evaluations", better(r), since);
    else if (out->status == RUN_UNCONFIRMED)
        fail(e,
             "the search has stopped gaining, but cannot confirm its best point; see the warnings");
    else if (out->status == RUN_ROUNDS)
        fail(e, "the limit on rounds, %llu, was reached", (unsigned long long)stop->rounds);
    else if (out->status == RUN_MAX_EVALUATIONS)
        fail(e, "the limit on evaluations, %llu, was reached",
             (unsigned long long)stop->max_evaluations);
    else if (out->status == RUN_MAX_SECONDS)
        fail(e, "the limit on time, %g s, was reached", stop->max_seconds);
    else
        fail(e, "the search is still going");
}

static error *new_warning(explanation *words, result *out)
{
    error *warning = &words->warnings[out->warning_count];
    out->warnings[out->warning_count++] = warning->message;
    return warning;
}

static void explain_fault(const rechecks *k, error *e)
{
    static const char *const causes[] = {
        [FAULT_UNKNOWN] = "the plugin is noisy or not thread-safe, so the best point may be no "
                          "minimum; try --threads 1",
        [FAULT_THREADS] = "the plugin is not thread-safe, so the search went on with one thread; "
                          "use --threads 1, or let no two instances share memory",
        [FAULT_HOOKS] = "the plugin's `energy` disagrees with its other hooks or with its earlier "
                        "calls; `clmhost check` tells where",
        [FAULT_NOISE] = "the energy is noisy, so the best point is known only roughly, and its "
                        "energy is one draw"};
    fail(e, "two calls at one point gave %.12g and %.12g: %s", k->seen[0], k->seen[1],
         causes[k->fault]);
}

static void doubt_best(const search *r, explanation *words, result *out)
{
    const world *w = &r->world;
    const bool named = w->plateau.variable && w->plateau.records == w->records;
    static const char plateau[] =
        "so that point lies on a plateau and may be no minimum; give a prior or bounds nearer to "
        "the answer, or fix a variable that has no effect";
    if (words->ground == GROUND_POLE)
        fail(new_warning(words, out), "the energy seems to have a pole at the best point, and so "
                                      "no bound; keep the search away from it");
    else if (words->ground == GROUND_FLAT && named)
        fail(new_warning(words, out),
             "the energy does not change with variable %llu at the best point, %s",
             (unsigned long long)w->plateau.variable, plateau);
    else if (words->ground == GROUND_FLAT)
        fail(new_warning(words, out),
             "the energy does not change with some variable at the best point, %s", plateau);
    else if (words->ground == GROUND_KINK && r->rechecks.fault != FAULT_NOISE)
        fail(new_warning(words, out), "the best point lies on a kink or a step where descents "
                                      "stall, so it may be short of the minimum");
    else if (out->status == RUN_UNCONFIRMED && !out->converged && r->rechecks.fault == FAULT_NONE &&
             !totals_of(r).wrong_gradient)
        fail(new_warning(words, out),
             "no descent from the best point could be finished, so it may be short of the minimum");
    if (out->times_found == 1 && w->shape.free_count > 0)
        fail(new_warning(words, out),
             "the best point was found only once, so there may be a %s one", better(r));
}

static void pass_on_trouble(const problem *p, explanation *words, result *out)
{
    /* That count leaves out the second calls at a best point. */
    const unsigned long long failed = out->nonfinite > 0 ? out->nonfinite : 1;
    for (size_t k = 0; problem_failure(p, k); k++)
        if (!strstr(out->message, problem_failure(p, k)))
            fail(new_warning(words, out), "%llu of %llu calls gave no energy; %s", failed,
                 (unsigned long long)out->nfev, problem_failure(p, k));
    const char *other =
        p->trouble && p->trouble->warning ? p->trouble->warning(p->instances[0][0]) : NULL;
    if (other)
        fail(new_warning(words, out), "%s", other);
}

/* Those that can arise while the search goes on come first. */
static void warn(const search *r, explanation *words, result *out)
{
    const totals sum = totals_of(r);
    const stop_settings *stop = &r->world.settings->stop;
    const uint64_t calls = evaluator_calls_per_point(r->evaluator);
    if (calls > 1 && (!secant_serves(r->world.problem) || r->world.settings->method == METHOD_CLM))
        fail(new_warning(words, out),
             "the plugin has no gradient, so each one costs %llu calls by central differences",
             (unsigned long long)calls);
    pass_on_trouble(r->world.problem, words, out);
    if (sum.wrong_gradient)
        fail(new_warning(words, out),
             "the gradient disagrees with finite differences of the energy; "
             "`clmhost check` tells where");
    if (r->world.noisy)
        fail(new_warning(words, out), "the energy is noisy, so the best point is known only "
                                      "roughly, and its energy is the mean of fresh calls there");
    else if (r->rechecks.fault != FAULT_NONE)
        explain_fault(&r->rechecks, new_warning(words, out));
    if (r->progress.overdue && !isnan(stop->target) && out->status != RUN_TARGET &&
        !stop_has_limit(stop))
        fail(new_warning(words, out),
             "the target %.12g may be out of reach: without it the run would have ended by now, "
             "and with it alone the run goes on until it is stopped",
             problem_signed(r->world.problem, stop->target));
    if (r->joined.out_of_memory)
        fail(new_warning(words, out), "there was no memory to widen the search, so the same seed "
                                      "may give another result elsewhere");
    if (out->status == RUN_GOING)
        return;
    if (sum.stuck)
        fail(new_warning(words, out),
             "the integration ended early %llu times, where the energy was too stiff or not finite",
             (unsigned long long)sum.stuck);
    if (out->success && out->status != RUN_TARGET && !r->world.noisy)
        doubt_best(r, words, out);
}

void explain(const search *r, explanation *words, result *out)
{
    explain_end(r, out, &words->message);
    out->message = words->message.message;
    warn(r, words, out);
}
