/* A function that is typed as a formula; see docs/formula.md. */
#include "native.h"
#include "parser.h"
#include "statement.h"

#include <clm/simd.h>
#include <math.h>
#include <stdlib.h>

/* The first instance owns it. */
typedef struct objective {
    statement statement;
    program program;
    native native;
    clm_sense sense;
} objective;

typedef struct formula {
    stated stated;
    objective *objective;
    bool owner;
    points_kernel *run;
    double *frame;
    double *x, *gradient; /* blocks, for single points */
} formula;

static const clm_option options[] = {
    {"minimize", CLM_TEXT, .help = "The formula to minimize, as in (1 - x)^2 + 100*(y - x^2)^2"},
    {"maximize", CLM_TEXT, .help = "Or the formula to maximize"},
    {"variables", CLM_TEXT, .help = "Their ranges and starts, as in x in [-5, 5], y = 2"},
    STATEMENT_OPTIONS,
    {0},
};

/* Where variables need no declaring, an e beside a d was most likely meant as one. */
static void warn_of_constant_e(const scope *s, const clm_setup *setup)
{
    const clm_warnings *host = setup->service(setup, CLM_SERVICE_WARNINGS);
    if (host && s->has_bare_e && !clm_text(setup, "variables") && scope_find(s, "d"))
        host->warn(setup, "\"e\" is taken for 2.71828; if it is a variable, list the variables in "
                          "\"variables\"");
}

static bool read_objective(objective *o, const clm_setup *setup)
{
    scope *s = &o->statement.scope;
    o->sense.maximize = clm_text(setup, "maximize") != NULL;
    const source text = source_of(setup, o->sense.maximize ? "maximize" : "minimize");
    if (!text.text)
        return setup->fail(setup, NULL,
                           "give \"minimize\" or \"maximize\" in [problem], as in "
                           "--set 'problem.minimize=(x - 1)^2'");
    if (o->sense.maximize && clm_text(setup, "minimize"))
        return setup->fail(setup, "maximize", "give \"minimize\" or \"maximize\", not both");
    s->implicit = !clm_text(setup, "variables");
    statement_begin(&o->statement, setup);
    const node value = parse_source(s, text);
    statement_end(&o->statement, setup, value);
    if (s->variable_count == 0)
        mistake_at(&s->mistake, token_first(text), "the formula has no variable");
    statement_compile(&o->statement,
                      o->sense.maximize ? graph_unary(&s->graph, OP_NEGATE, value) : value,
                      &o->program);
    if (!statement_is_sound(&o->statement, setup))
        return false;
    warn_of_constant_e(s, setup);
    o->native = native_compile(&o->program, setup->cpu);
    return true;
}

static void destroy(void *self)
{
    formula *f = self;
    if (f->owner && f->objective) {
        statement_free(&f->objective->statement);
        program_free(&f->objective->program);
        native_free(&f->objective->native);
        free(f->objective);
    }
    stated_free(&f->stated);
    free(f->frame);
    free(f->x);
    free(f);
}

static void *create(const clm_setup *setup)
{
    const formula *first = setup->first;
    formula *f = calloc(1, sizeof *f);
    if (!f)
        return setup->fail(setup, NULL, "out of memory");
    f->owner = !first;
    f->objective = first ? first->objective : calloc(1, sizeof *f->objective);
    if (f->objective && (first || read_objective(f->objective, setup)) &&
        stated_init(&f->stated, &f->objective->statement, setup->cpu)) {
        const size_t size = stated_dimension(f) * CLM_LANES;
        f->run = CLM_FOR_CPU(run_points, setup->cpu);
        f->frame = program_frame(&f->objective->program, CLM_LANES);
        f->x = malloc(2 * size * sizeof *f->x);
        f->gradient = f->x ? f->x + size : NULL;
    }
    if (f->frame && f->x)
        return f;
    destroy(f);
    return setup->fail(setup, NULL, "out of memory");
}

static void evaluate(void *self, const clm_block *block)
{
    const formula *f = self;
    if (f->objective->native.code)
        native_run(&f->objective->native, f->frame, block->x, block->energy, block->gradient);
    else
        f->run(&f->objective->program, f->frame, block->x, block->energy, block->gradient);
}

/* Through the same instructions, so that every hook rounds alike. */
static double energy(void *self, const double *x)
{
    const formula *f = self;
    double energies[CLM_LANES];
    for (size_t i = 0, size = stated_dimension(self) * CLM_LANES; i < size; i++)
        f->x[i] = x[i / CLM_LANES];
    evaluate(self, &(clm_block){.x = f->x, .energy = energies, .gradient = f->gradient});
    return energies[0];
}

static double gradient(void *self, const double *x, double *g)
{
    const double value = energy(self, x);
    for (size_t j = 0, n = stated_dimension(self); j < n; j++)
        g[j] = ((formula *)self)->gradient[j * CLM_LANES];
    return value;
}

static bool is_boxed(const variable *v) { return isfinite(v->upper - v->lower); }

static double centre_of(const variable *v)
{
    if (!isnan(v->start))
        return v->start;
    return is_boxed(v) ? v->lower / 2 + v->upper / 2 : fmin(fmax(0, v->lower), v->upper);
}

/* Anywhere in a range. Else about the centre, as widely as that is large, or 1. A start that is far
 * smaller tells of the variable's unit. The host brings a draw inside the bounds. */
static void initial(void *self, clm_rng *rng, double *x)
{
    const scope *s = &((formula *)self)->objective->statement.scope;
    for (size_t j = 0; j < s->variable_count; j++) {
        const variable *v = &s->variables[j];
        const double centre = centre_of(v), size = fabs(centre);
        const double spread = size > 0 ? fmax(size, fmin(1000 * size, 1)) : 1;
        x[j] = is_boxed(v) ? v->lower + (v->upper - v->lower) * clm_uniform(rng)
                           : centre + spread * clm_normal(rng);
    }
}

static void fill_start(void *self, double *x)
{
    const scope *s = &((formula *)self)->objective->statement.scope;
    for (size_t j = 0; j < s->variable_count; j++)
        x[j] = centre_of(&s->variables[j]);
}

static const void *extension(void *self, const char *name)
{
    static const clm_lanes lanes = {.evaluate = evaluate};
    static const clm_start_point start = {fill_start};
    const objective *o = ((formula *)self)->objective;
    if (strcmp(name, CLM_EXT_LANES) == 0)
        return &lanes;
    if (strcmp(name, CLM_EXT_SENSE) == 0)
        return &o->sense;
    if (strcmp(name, CLM_EXT_START) == 0)
        return statement_has_start(&o->statement) ? &start : NULL;
    return stated_extension(self, name);
}

CLM_PLUGIN(.name = "formula", .description = "A function that is typed as a formula",
           .options = options, .create = create, .destroy = destroy, .dimension = stated_dimension,
           .energy = energy, .gradient = gradient, .initial = initial, .extension = extension);
