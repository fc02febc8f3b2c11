#include "worker.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    NUMBER_BYTES = 26, /* of -1.2345678901234567e-308 and a blank */
    VERB_BYTES = 16,
    LOOK_MILLISECONDS = 20,
    LOOKS_IN_SILENCE = 250,
    /* A batch system signals a job's processes one by one, so ours may come a little later. */
    LOOKS_FOR_A_SIGNAL = 12
};

static const char *failure(void *self, size_t k)
{
    return journal_failure(&((worker *)self)->common->journal, k);
}

static const char *fatal(void *self) { return journal_fatal(&((worker *)self)->common->journal); }

static const char *warning(void *self)
{
    const common *c = ((worker *)self)->common;
    return c->recipe.mode == MODE_SERVER ? NULL : journal_warning(&c->journal);
}

static bool make_common(worker *w)
{
    const clm_setup *setup = w->setup;
    common *c = w->common = calloc(1, sizeof *c);
    if (!c || !(c->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0)))
        return setup->fail(setup, NULL, "out of memory");
    c->recipe.folder = clm_text(setup, "folder");
    c->recipe.numbers = "the energy and the gradient";
    c->recipe.timeout = clm_text(setup, "timeout") ? clm_real(setup, "timeout") : INFINITY;
    c->trouble =
        (clm_trouble){(uint64_t)clm_integer(setup, "max_failures"), failure, fatal, warning};
    return true;
}

bool worker_start(worker *w)
{
    reply r;
    return w->warden.pid || warden_start(&w->warden, &w->common->recipe, &r) ||
           w->setup->fail(w->setup, NULL, "%s", r.cause);
}

/* How many numbers a command prints: the energy, the constraints, and any gradient of each. */
static size_t whole_answer(const common *c)
{
    return (1 + c->demands.count) * (c->optional.gradient ? 1 + c->dimension : 1);
}

static bool make_room(worker *w)
{
    const size_t n = w->common->dimension;
    w->question = malloc(VERB_BYTES + n * NUMBER_BYTES);
    w->values = calloc(whole_answer(w->common), sizeof *w->values);
    w->answered_at = calloc(n, sizeof *w->answered_at);
    return (w->question && w->values && w->answered_at) ||
           w->setup->fail(w->setup, NULL, "out of memory");
}

void *worker_create(const clm_setup *setup, bool (*prepare)(worker *w))
{
    const clm_programs *host = setup->service(setup, CLM_SERVICE_PROGRAMS);
    worker *w = host ? malloc(sizeof *w) : NULL;
    if (!w)
        return setup->fail(setup, NULL, host ? "out of memory" : "it needs a newer clmhost");
    const worker *first = setup->first;
    *w = (worker){first ? first->common : NULL, setup, .host = host};
    if ((first || (make_common(w) && prepare(w))) && worker_start(w) && make_room(w))
        return w;
    worker_destroy(w);
    return NULL;
}

void worker_destroy(void *self)
{
    worker *w = self;
    common *c = w->common;
    warden_end(&w->warden);
    if (c && !w->setup->first) {
        words_free(&c->recipe.command);
        words_free(&c->recipe.files);
        if (c->c_locale)
            freelocale(c->c_locale);
        free(c->bounds);
        free(c->integers);
        demands_free(&c->demands);
        free(c);
    }
    free(w->question);
    free(w->values);
    free(w->answered_at);
    free(w);
}

static bool stopping(const worker *w) { return w->host->stopping(w->setup); }

/* The host shows warnings only between calls, and a program that waits for more input, or holds its
 * answer back, would leave the user waiting in silence. */
static void mention_silence(const worker *w)
{
    const common *c = w->common;
    if (c->recipe.mode == MODE_LINES && !w->setup->first && !w->has_asked)
        fprintf(stderr,
                "clmhost: %s has not answered its first line yet; unless it is just slow, make it "
                "read one line at a time and flush each answer\n",
                c->journal.name);
}

static void await_answer(worker *w)
{
    for (uint64_t look = 1; !warden_await(&w->warden, LOOK_MILLISECONDS); look++)
        if (stopping(w))
            warden_dismiss(&w->warden);
        else if (look == LOOKS_IN_SILENCE)
            mention_silence(w);
    w->has_asked = true;
}

bool worker_ask(worker *w, const char *question, double *values, size_t count, reply *r)
{
    if (w->warden.dismissed) {
        warden_end(&w->warden);
        if (!warden_start(&w->warden, &w->common->recipe, r))
            return false;
    }
    warden_ask(&w->warden, question, count);
    await_answer(w);
    warden_hear(&w->warden, values, count, r);
    for (int look = 0; r->interrupted && !stopping(w) && look < LOOKS_FOR_A_SIGNAL; look++)
        usleep(1000 * LOOK_MILLISECONDS);
    return stopping(w) ? reply_fail(r, VERDICT_DROPPED, "was stopped")
                       : r->verdict == VERDICT_ANSWERED;
}

static void write_question(worker *w, const char *verb, const double *x)
{
    char *end = stpcpy(w->question, w->common->recipe.mode == MODE_SERVER ? verb : "");
    for (size_t i = 0; i < w->common->dimension; i++)
        end += sprintf(end, "%.17g ", x[i]);
    end[-1] = '\n';
}

/* Leaves the answer in `values`, or NaN for each number. */
static void evaluate(worker *w, const char *verb, const double *x, size_t count, bool with_energy)
{
    common *c = w->common;
    const locale_t before = uselocale(c->c_locale);
    write_question(w, verb, x);
    reply r = {.verdict = VERDICT_DROPPED};
    if (journal_fatal(&c->journal) || !worker_ask(w, w->question, w->values, count, &r))
        for (size_t k = 0; k < count; k++)
            w->values[k] = NAN;
    const double energy = with_energy ? w->values[0] : 0;
    if (r.verdict == VERDICT_ANSWERED && !isfinite(energy))
        reply_fail(&r, VERDICT_NOT_FINITE, "gave %g", isnan(energy) ? NAN : energy);
    if (r.verdict == VERDICT_ANSWERED)
        journal_note_energy(&c->journal, energy);
    else if (r.verdict != VERDICT_DROPPED)
        journal_note_failure(&c->journal, &r, x, c->dimension);
    uselocale(before);
}

size_t worker_dimension(void *self) { return ((worker *)self)->common->dimension; }

/* Returns where the gradient is in `values`, which begins with the energy. A command that has a
 * gradient always prints it. */
static const double *ask_energy(worker *w, const double *x, bool with_gradient)
{
    const common *c = w->common;
    const size_t n = c->dimension;
    if (c->recipe.mode == MODE_SERVER) {
        evaluate(w, with_gradient ? "gradient " : "energy ", x, with_gradient ? 1 + n : 1, true);
        return w->values + 1;
    }
    if (!w->holds_answer || memcmp(w->answered_at, x, n * sizeof *x) != 0)
        evaluate(w, "", x, whole_answer(c), true);
    w->holds_answer = false;
    return w->values + 1 + c->demands.count;
}

double worker_energy(void *self, const double *x)
{
    ask_energy(self, x, false);
    return ((worker *)self)->values[0];
}

double worker_gradient(void *self, const double *x, double *g)
{
    worker *w = self;
    const double *slopes = ask_energy(w, x, true);
    for (size_t i = 0; i < w->common->dimension; i++)
        g[i] = isfinite(w->values[0]) ? slopes[i] : NAN;
    return w->values[0];
}

static void fill_jacobian(void *self, const double *x, double *values, double *jacobian)
{
    worker *w = self;
    const common *c = w->common;
    const size_t n = c->dimension, m = c->demands.count;
    const bool server = c->recipe.mode == MODE_SERVER;
    if (server)
        evaluate(w, jacobian ? "jacobian " : "constraints ", x, jacobian ? m + m * n : m, false);
    else
        evaluate(w, "", x, whole_answer(c), true);
    w->holds_answer = !server;
    memcpy(w->answered_at, x, n * sizeof *x);
    memcpy(values, w->values + (server ? 0 : 1), m * sizeof *values);
    if (jacobian)
        memcpy(jacobian, w->values + (server ? m : 1 + m + n), m * n * sizeof *jacobian);
}

static void fill_values(void *self, const double *x, double *values)
{
    fill_jacobian(self, x, values, NULL);
}

static size_t count_constraints(void *self) { return ((worker *)self)->common->demands.count; }

static void describe(void *self, size_t i, clm_constraint *constraint)
{
    *constraint = ((worker *)self)->common->demands.list[i];
}

static int is_integer(void *self, size_t j) { return ((worker *)self)->common->integers[j] != 0; }

static void fill_bounds(void *self, double *lower, double *upper)
{
    const common *c = ((worker *)self)->common;
    memcpy(lower, c->bounds, c->dimension * sizeof *lower);
    memcpy(upper, c->bounds + c->dimension, c->dimension * sizeof *upper);
}

static void fill_start(void *self, double *x)
{
    const common *c = ((worker *)self)->common;
    memcpy(x, c->start, c->dimension * sizeof *x);
}

const void *worker_extension(void *self, const char *name)
{
    static const clm_bounds bounds = {fill_bounds};
    static const clm_start_point start = {fill_start};
    static const clm_integers integers = {is_integer};
    static const clm_constraints constraints[] = {
        {count_constraints, describe, fill_values, NULL},
        {count_constraints, describe, fill_values, fill_jacobian}};
    const common *c = ((worker *)self)->common;
    if (strcmp(name, CLM_EXT_CONSTRAINTS) == 0)
        return &constraints[c->has_jacobian];
    if (strcmp(name, CLM_EXT_INTEGERS) == 0)
        return c->integers ? &integers : NULL;
    if (strcmp(name, CLM_EXT_GRADIENT) == 0)
        return &c->optional;
    if (strcmp(name, CLM_EXT_TROUBLE) == 0)
        return &c->trouble;
    if (strcmp(name, CLM_EXT_START) == 0)
        return c->start ? &start : NULL;
    return c->bounds && strcmp(name, CLM_EXT_BOUNDS) == 0 ? &bounds : NULL;
}
