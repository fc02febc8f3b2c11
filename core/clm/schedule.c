#include "clm/schedule.h"

#include <glpk.h>
#include <math.h>
#include <stdbool.h>

/* Columns only: with even one row, GLPK's tolerances pick wrong bounds when costs span many orders
 * of magnitude. The program is solved for gamma = lowest + share (highest - lowest). */
static glp_prob *program_with(int columns)
{
    glp_prob *lp = glp_create_prob();
    glp_add_cols(lp, columns);
    for (int column = 1; column <= columns; column++)
        glp_set_col_bnds(lp, column, GLP_DB, 0, 1);
    return lp;
}

/* GLPK calls a NaN optimal, and an infinity corrupts the other columns. */
static double finite_cost(double slope)
{
    return isnan(slope) ? 0 : fabs(slope) < 1e300 ? -slope : copysign(1e300, -slope);
}

void schedule_gamma(size_t members, const double *slope, double lowest, double highest,
                    double *gamma)
{
    /* GLPK keeps its memory in one environment for each thread, which a plugin may use and free
     * too. So nothing of ours outlives this call, and an environment that was there stays as it
     * was. */
    const bool own_environment = glp_init_env() == 0;
    glp_prob *lp = program_with((int)members);
    for (size_t i = 0; i < members; i++)
        glp_set_obj_coef(lp, (int)i + 1, finite_cost(slope[i]));
    glp_smcp options;
    glp_init_smcp(&options);
    options.msg_lev = GLP_MSG_OFF;
    glp_simplex(lp, &options);
    for (size_t i = 0; i < members; i++) {
        const double share = glp_get_col_prim(lp, (int)i + 1);
        gamma[i] = (1 - share) * lowest + share * highest;
    }
    glp_delete_prob(lp);
    if (own_environment)
        glp_free_env();
}
