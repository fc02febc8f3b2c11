/* An instance of either plugin, for a command or for a Python file, and the hooks that they share.
 */
#pragma once

#include "demands.h"
#include "journal.h"
#include "warden.h"

#include <clm/plugin.h>
#include <locale.h>

/* Options that mean the same in both. */
#define TIMEOUT_OPTION                                                                             \
    {                                                                                              \
        "timeout", CLM_REAL, NULL, 1e-3, 1e9,                                                      \
            .help = "Seconds after which a call counts as failed"                                  \
    }
#define PATIENCE_OPTION                                                                            \
    {                                                                                              \
        "max_failures", CLM_INTEGER, "64", 1, 1e15,                                                \
            .help = "The run ends if its first so many calls all fail"                             \
    }

/* What the first instance sets up for all. */
typedef struct common {
    recipe recipe;
    size_t dimension;
    double *bounds;   /* NULL, or the lower ones, the upper ones, and room for a start */
    double *start;    /* NULL, or in that room */
    double *integers; /* NULL, or nonzero for each variable that is one */
    demands demands;
    bool has_jacobian;
    clm_gradient optional;
    clm_trouble trouble;
    journal journal;
    locale_t c_locale;
} common;

typedef struct worker {
    common *common;
    const clm_setup *setup;
    const clm_programs *host;
    warden warden;
    bool has_asked;
    char *question;
    double *values;
    /* A command answers for the constraints and the energy at once. So `values` is kept from the
     * first of these hooks to the second, if that comes next and has the same point. */
    bool holds_answer;
    double *answered_at;
} worker;

/* `prepare` fills in the recipe's command and mode, the journal's name, the dimension and what is
 * optional, or tells `setup` why it cannot. It is called for the first instance only. */
void *worker_create(const clm_setup *setup, bool (*prepare)(worker *w));
void worker_destroy(void *self);

/* Once the recipe is whole; for a `prepare` that has questions of its own. */
bool worker_start(worker *w);
bool worker_ask(worker *w, const char *question, double *values, size_t count, reply *r);

size_t worker_dimension(void *self);
double worker_energy(void *self, const double *x);
double worker_gradient(void *self, const double *x, double *g);
const void *worker_extension(void *self, const char *name);
