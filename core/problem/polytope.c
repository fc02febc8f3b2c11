/* The variables are x's moves up and down, in its scales, and last the miss: by how much each
 * limit is relaxed. Each limit is a row whose largest entry is 1. The first program minimizes the
 * miss, and the second the moves. */
#include "problem/polytope.h"

#include "base/clamp.h"

#include <glpk.h>
#include <math.h>
#include <stdlib.h>

/* A miss that proves a conflict is well above GLPK's tolerance of 1e-7, and above the rounding of
 * the terms, of which this share is allowed for. */
static const double CLEAR_MISS = 1e-6, ROUNDING = 1e-12;
/* A row with a smaller dual value has no part in a conflict. */
static const double LEAST_DUAL = 1e-9;
enum { ITERATIONS_PER_LINE = 100 };

typedef struct program {
    const problem *problem;
    linear_rows model;
    const double *scale, *x;
    glp_prob *lp;
    int miss;       /* its column */
    int *columns;   /* of one row, from index 1 as GLPK has it */
    double *row;    /* the same */
    size_t *owners; /* each row's constraint */
} program;

static void set_room(glp_prob *lp, int column, double room)
{
    glp_set_col_bnds(lp, column, !(room > 0) ? GLP_FX : isinf(room) ? GLP_LO : GLP_DB, 0, room);
}

/* Constraint i's value at x, and by how much it may be wrong. */
static double value_at_point(const program *g, size_t i, const double *x, double *doubt)
{
    const size_t n = g->problem->dimension;
    double sum = g->model.offsets[i], size = fabs(sum);
    for (size_t j = 0; j < n; j++) {
        sum += g->model.matrix[i * n + j] * x[j];
        size += fabs(g->model.matrix[i * n + j] * x[j]);
    }
    *doubt = g->problem->constraint_tolerance + ROUNDING * size;
    return sum;
}

/* sign (value - limit) <= slack. False if a number is not finite. */
static bool add_limit(program *g, size_t i, double sign, double limit, bool tolerant)
{
    const size_t n = g->problem->dimension;
    const double *slopes = g->model.matrix + i * n;
    double doubt, largest = 0;
    const double room = sign * (limit - value_at_point(g, i, g->x, &doubt));
    for (size_t j = 0; j < n; j++)
        largest = fmax(largest, fabs(slopes[j] * g->scale[j]));
    largest = largest > 0 ? largest : room != 0 ? fabs(room) : 1;
    if (!isfinite(room / largest) || !isfinite(largest))
        return false;

    int count = 0;
    for (size_t k = 0; k < 2 * n; k++) {
        const double entry = (k % 2 ? -sign : sign) * slopes[k / 2] * g->scale[k / 2] / largest;
        if (entry != 0) {
            g->columns[++count] = (int)k + 1;
            g->row[count] = entry;
        }
    }
    g->columns[++count] = g->miss;
    g->row[count] = -1;
    const int row = glp_add_rows(g->lp, 1);
    g->owners[row] = i;
    glp_set_mat_row(g->lp, row, count, g->columns, g->row);
    glp_set_row_bnds(g->lp, row, GLP_UP, 0, (room + (tolerant ? doubt : 0)) / largest);
    return true;
}

static bool solve(glp_prob *lp)
{
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    options.it_lim = (int)fmin(
        ITERATIONS_PER_LINE * ((double)glp_get_num_rows(lp) + glp_get_num_cols(lp)), INT32_MAX);
    return glp_simplex(lp, &options) == 0 && glp_get_status(lp) == GLP_OPT;
}

/* NaN if it cannot be found. */
static double least_miss(program *g, bool tolerant)
{
    const problem *p = g->problem;
    glp_erase_prob(g->lp);
    glp_add_cols(g->lp, g->miss);
    for (size_t j = 0; j < p->dimension; j++) {
        const double per_unit = g->scale[j] > 0 ? 1 / g->scale[j] : NAN;
        set_room(g->lp, 2 * (int)j + 1, (p->upper[j] - g->x[j]) * per_unit);
        set_room(g->lp, 2 * (int)j + 2, (g->x[j] - p->lower[j]) * per_unit);
    }
    set_room(g->lp, g->miss, INFINITY);
    glp_set_obj_coef(g->lp, g->miss, 1);
    for (size_t i = 0; i < p->constraint_count; i++) {
        const constraint *c = &p->constraints[i];
        if (c->linear && ((isfinite(c->upper) && !add_limit(g, i, 1, c->upper, tolerant)) ||
                          (isfinite(c->lower) && !add_limit(g, i, -1, c->lower, tolerant))))
            return NAN;
    }
    return solve(g->lp) ? glp_get_obj_val(g->lp) : NAN;
}

/* After least_miss. */
static bool find_nearest(const program *g, double miss, double *nearest)
{
    const problem *p = g->problem;
    glp_set_col_bnds(g->lp, g->miss, GLP_FX, miss, miss);
    for (int column = 1; column < g->miss; column++)
        glp_set_obj_coef(g->lp, column, 1);
    if (!solve(g->lp))
        return false;
    for (size_t j = 0; j < p->dimension; j++) {
        const double move =
            glp_get_col_prim(g->lp, 2 * (int)j + 1) - glp_get_col_prim(g->lp, 2 * (int)j + 2);
        nearest[j] = clamp(g->x[j] + move * g->scale[j], p->lower[j], p->upper[j]);
    }
    for (size_t i = 0; i < p->constraint_count; i++) {
        const constraint *c = &p->constraints[i];
        double doubt = 0;
        const double given = c->linear ? value_at_point(g, i, nearest, &doubt) : NAN;
        if (given < c->lower - doubt || given > c->upper + doubt)
            return false;
    }
    return true;
}

static polytope_verdict examine(program *g, double *x, bool *conflict)
{
    const double miss = least_miss(g, false);
    if (isfinite(miss) && find_nearest(g, miss, g->row)) {
        for (size_t j = 0; j < g->problem->dimension; j++)
            x[j] = g->row[j];
        return POLYTOPE_POINT;
    }
    if (!(least_miss(g, true) > CLEAR_MISS))
        return POLYTOPE_UNKNOWN;
    for (int row = 1; row <= glp_get_num_rows(g->lp); row++)
        conflict[g->owners[row]] |= fabs(glp_get_row_dual(g->lp, row)) > LEAST_DUAL;
    return POLYTOPE_EMPTY;
}

polytope_verdict polytope_examine(const problem *p, linear_rows model, const double *scale,
                                  double *x, bool *conflict)
{
    const size_t columns = 2 * p->dimension + 1;
    for (size_t i = 0; i < p->constraint_count; i++)
        conflict[i] = false;
    /* As in clm/schedule.c, an environment that a plugin has made stays as it was. */
    const bool own_environment = glp_init_env() == 0;
    program g = {p,
                 model,
                 scale,
                 x,
                 glp_create_prob(),
                 (int)columns,
                 calloc(columns + 1, sizeof(int)),
                 calloc(columns + 1, sizeof(double)),
                 calloc(2 * p->constraint_count + 1, sizeof(size_t))};
    const polytope_verdict verdict =
        g.columns && g.row && g.owners ? examine(&g, x, conflict) : POLYTOPE_UNKNOWN;
    free(g.columns);
    free(g.row);
    free(g.owners);
    glp_delete_prob(g.lp);
    if (own_environment)
        glp_free_env();
    return verdict;
}
