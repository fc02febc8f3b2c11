#include "search/uncertainty.h"

#include "problem/constraints.h"
#include "problem/residuals.h"

#include <string.h>

/* A variance that falls as the ridge grows tenfold is the ridge's doing, and not the data's. The
 * ridges are just above the errors of an exact Jacobian, and of one by differences. */
static const double EXACT_RIDGE = 1e-13, DIFFERENCE_RIDGE = 1e-9;
/* An error larger than the value is no cause for alarm, since the value may be about 0. It is one
 * if the other parameters make it so many times larger, or if it exceeds the prior's width... */
static const double INFLATION = 100;
/* ...and it is meaningless if it is so many times both. */
static const double ABSURD = 1e4;
/* Another minimum is a rival if chi-square is higher by less than this, which is the 95% point for
 * one degree of freedom, while some parameter differs by so many standard errors. */
static const double RIVAL_RISE = 3.84, RIVAL_DISTANCE = 3;
enum { NAMES_SHOWN = 8 };

void uncertainty_keep(world *w, store *s)
{
    if (!w->problem->residuals)
        return;
    w->fit.level.energy = INFINITY;
    KEEP_REALS(s, w, fit.level);
    w->fit.x = store_reals(s, "fit.x", w->problem->dimension);
    w->fit.factor = store_reals(s, "fit.factor", factor_size(w->problem->dimension));
    if (w->problem->constraint_count)
        w->fit.normals =
            store_reals(s, "fit.normals", w->problem->constraint_count * w->problem->dimension);
}

void uncertainty_init(uncertainty *u, store *s, const problem *p)
{
    if (!p->residuals)
        return;
    linear_model_init(&u->model, s, p);
    if (p->constraint_count)
        null_space_init(&u->space, s, p);
    u->deviations = store_scratch(s, p->dimension, sizeof(double));
    u->covariance = store_scratch(s, p->dimension * p->dimension, sizeof(double));
}

void uncertainty_show_ties(world *w, const minima *m)
{
    w->fit.likelier = NULL;
    if (!residuals_guide(w->problem) || w->problem->residuals->tidy ||
        !isfinite(w->fit.level.energy))
        return;
    for (size_t rank = 0; rank < m->count; rank++) {
        const landmark tied = minima_at(m, rank);
        if (same_level(w->fit.level, (level){tied.level.energy, 0}) &&
            minima_likelier(m, tied.x, w->fit.likelier ? w->fit.likelier : w->fit.x))
            w->fit.likelier = tied.x;
    }
}

void uncertainty_prefer_fit(const world *w, record *answer)
{
    const stop_settings *stop = &w->settings->stop;
    const double aim = stop->target + stop->target_tolerance, energy = w->fit.level.energy;
    if (!residuals_guide(w->problem) || !isfinite(energy) ||
        answer->energy < energy - w->fit.level.accuracy || (answer->energy <= aim && energy > aim))
        return;
    answer->energy = energy;
    memcpy(answer->x, w->fit.x, w->problem->dimension * sizeof *answer->x);
}

/* A constraint that is merely near its limit, and bears no force, holds nothing. */
static bool holds(const problem *p, const result *out, size_t k)
{
    return p->constraints[k].lower == p->constraints[k].upper ||
           (out->constraints[k].active && out->constraints[k].multiplier != 0);
}

/* Confines the model to where the active constraints hold. Each that is independent takes one free
 * parameter away. False if a derivative is missing. */
static bool confine(uncertainty *u, const world *w, const result *out)
{
    const problem *p = w->problem;
    null_space_reset(&u->space);
    for (size_t k = 0; k < p->constraint_count; k++)
        if (holds(p, out, k))
            u->errors.free_count -=
                null_space_hold(&u->space, w->fit.normals + k * p->dimension, u->model.norms);
    return linear_model_set(&u->model, null_space_factor(&u->space, w->fit.factor), w->fit.x);
}

static const double *inverse(uncertainty *u, double ridge)
{
    const double *plain = linear_model_inverse(&u->model, ridge);
    return u->model.problem->constraint_count ? null_space_covariance(&u->space, plain) : plain;
}

static void estimate(uncertainty *u, const world *w, double variance)
{
    const problem *p = w->problem;
    const size_t n = p->dimension;
    const double ridge = residuals_have(p, CLM_HAS_JACOBIAN) ? EXACT_RIDGE : DIFFERENCE_RIDGE;
    memcpy(u->covariance, inverse(u, ridge), n * n * sizeof(double));
    const double *stiffer = inverse(u, 10 * ridge);
    for (size_t j = 0; j < n; j++) {
        const double own = u->covariance[j * n + j], deviation = sqrt(variance * own);
        const double size = fmax(fabs(w->fit.x[j]), w->shape.prior_scale[j]);
        const bool known =
            isfinite(own) && own <= 2 * stiffer[j * n + j] && deviation <= ABSURD * size;
        u->deviations[j] = known ? deviation : NAN;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            u->covariance[i * n + j] *= isnan(u->deviations[i] + u->deviations[j]) ? NAN : variance;
}

typedef bool variable_test(const uncertainty *u, const world *w, size_t j);

static bool is_undetermined(const uncertainty *u, const world *w, size_t j)
{
    (void)w;
    return isnan(u->deviations[j]);
}

static bool is_weak(const uncertainty *u, const world *w, size_t j)
{
    const double deviation = u->deviations[j];
    return deviation > fabs(w->fit.x[j]) &&
           (deviation * u->model.norms[j] > INFLATION * sqrt(u->errors.variance) ||
            deviation > w->shape.prior_scale[j]);
}

static bool is_on_bound(const uncertainty *u, const world *w, size_t j)
{
    (void)u;
    return (w->fit.x[j] == w->problem->lower[j]) != (w->fit.x[j] == w->problem->upper[j]);
}

static void append_name(error *text, const problem *p, size_t j)
{
    const char *comma = *text->message ? ", " : "";
    if (p->names)
        fail(text, "%s%s%s", text->message, comma, p->names->name(p->instances[0][0], j));
    else
        fail(text, "%s%svariable %zu", text->message, comma, j + 1);
}

/* Returns how many pass the test. */
static size_t list_names(const uncertainty *u, const world *w, variable_test *test, error *names)
{
    size_t count = 0;
    names->message[0] = '\0';
    for (size_t j = 0; j < w->problem->dimension; j++)
        if (test(u, w, j) && count++ < NAMES_SHOWN)
            append_name(names, w->problem, j);
    if (count > NAMES_SHOWN)
        fail(names, "%s and %zu more", names->message, count - NAMES_SHOWN);
    return count;
}

static error *new_warning(uncertainty *u, result *out)
{
    error *warning = u->warnings;
    for (size_t i = 0; i < out->warning_count; i++)
        warning += out->warnings[i] == warning->message;
    out->warnings[out->warning_count++] = warning->message;
    return warning;
}

static void warn_of_rival(uncertainty *u, const world *w, result *out)
{
    for (size_t rank = 1; rank < out->minimum_count; rank++) {
        const result_minimum *other = &out->minima[rank];
        const double rise = other->energy - out->fun;
        if (!(rise <= RIVAL_RISE * u->errors.variance + w->fit.level.accuracy))
            return;
        error names = {""};
        for (size_t j = 0, shown = 0; j < out->dimension && shown < NAMES_SHOWN; j++)
            if (fabs(other->x[j] - out->x[j]) >
                RIVAL_DISTANCE * u->deviations[j] + 1e-6 * fabs(out->x[j])) {
                append_name(&names, w->problem, j);
                fail(&names, "%s = %.6g", names.message, other->x[j]);
                shown++;
            }
        if (!*names.message)
            continue;
        fail(new_warning(u, out),
             "other parameters fit %s, and the standard errors do not cover them: %s, with a sum "
             "of squares of %.9g",
             rise > w->fit.level.accuracy ? "about as well" : "just as well, as under a symmetry",
             names.message, other->energy);
        return;
    }
}

static void warn_of_limit(uncertainty *u, const problem *p, result *out)
{
    for (size_t k = 0; k < p->constraint_count; k++)
        if (holds(p, out, k) && p->constraints[k].lower < p->constraints[k].upper) {
            char room[CONSTRAINT_LABEL_SIZE];
            fail(new_warning(u, out),
                 "%s is at its limit, and the standard errors take it for an equality",
                 constraint_label(p, k, room));
            return;
        }
}

static void give_none(uncertainty *u, result *out, const char *why)
{
    for (size_t i = 0; i < out->dimension * out->dimension; i++)
        u->deviations[i / out->dimension] = u->covariance[i] = NAN;
    if (out->status != RUN_GOING)
        fail(new_warning(u, out), "%s", why);
}

static void warn(uncertainty *u, const world *w, result *out)
{
    error names;
    if (isnan(u->errors.variance))
        fail(new_warning(u, out),
             "%zu residuals leave no degree of freedom to %zu parameters, so there are no standard "
             "errors",
             u->errors.rows, u->errors.free_count);
    else if (list_names(u, w, is_undetermined, &names))
        fail(new_warning(u, out),
             "the data do not determine %s: other values fit as well; fix a parameter or simplify "
             "the model",
             names.message);
    if (list_names(u, w, is_weak, &names))
        fail(new_warning(u, out),
             "the data hardly determine %s: the standard error is larger than the value",
             names.message);
    if (list_names(u, w, is_on_bound, &names))
        fail(new_warning(u, out),
             "a bound holds %s, so the standard errors, which ignore bounds, are only rough",
             names.message);
    warn_of_limit(u, w->problem, out);
    warn_of_rival(u, w, out);
}

void uncertainty_tell(uncertainty *u, const world *w, result *out)
{
    const problem *p = w->problem;
    if (!p->residuals || !out->success)
        return;
    const size_t n = p->dimension;
    u->errors =
        (fit_errors){p->residual_count, w->shape.free_count, NAN, u->deviations, u->covariance};
    out->fit = &u->errors;
    if (!isfinite(w->fit.level.energy) || memcmp(out->x, w->fit.x, n * sizeof *out->x) != 0) {
        for (size_t k = 0; k < p->constraint_count; k++)
            u->errors.free_count -= holds(p, out, k) && u->errors.free_count > 0;
        give_none(u, out, "the run ended before the standard errors were worked out");
        return;
    }
    linear_model_set(&u->model, w->fit.factor, w->fit.x);
    if (p->constraint_count && !confine(u, w, out)) {
        give_none(u, out, "a derivative is missing at the best fit, so it has no standard errors");
        return;
    }
    const double freedom = (double)p->residual_count - (double)u->errors.free_count;
    /* With a loss, the factor holds the weighted squares, and the energy does not. */
    double squares = 0;
    for (size_t i = 0; i <= n; i++)
        squares += pow(w->fit.factor[i * (n + 1) + n], 2);
    u->errors.variance = residuals_have(p, CLM_KNOWN_ERRORS) ? 1
                         : freedom > 0                       ? squares / freedom
                                                             : NAN;
    estimate(u, w, u->errors.variance);
    if (out->status != RUN_GOING)
        warn(u, w, out);
}
