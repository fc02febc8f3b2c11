#include "clm/schedule.h"

#include <glpk.h>
#include <math.h>
#include <pthread.h>

/* GLPK's memory belongs to the thread that took it, and a ring may move between threads. So each
 * thread keeps one program, which carries nothing from one solution to the next. */
static _Thread_local glp_prob *program;
static pthread_key_t cleanup;
static pthread_once_t cleanup_once = PTHREAD_ONCE_INIT;

static void free_environment(void *unused)
{
    (void)unused;
    glp_free_env();
}

static void make_cleanup(void) { pthread_key_create(&cleanup, free_environment); }

/* Columns only: with even one row, GLPK's tolerances pick wrong bounds when costs span many orders
 * of magnitude. The program is solved for gamma = lowest + share (highest - lowest). */
static glp_prob *program_with(int columns)
{
    if (!program) {
        glp_term_out(GLP_OFF);
        program = glp_create_prob();
        pthread_once(&cleanup_once, make_cleanup);
        pthread_setspecific(cleanup, program);
    }
    if (glp_get_num_cols(program) != columns) {
        glp_erase_prob(program);
        glp_add_cols(program, columns);
        for (int column = 1; column <= columns; column++)
            glp_set_col_bnds(program, column, GLP_DB, 0, 1);
    }
    return program;
}

/* GLPK calls a NaN optimal, and an infinity corrupts the other columns. */
static double finite_cost(double slope)
{
    return isnan(slope) ? 0 : fabs(slope) < 1e300 ? -slope : copysign(1e300, -slope);
}

void schedule_gamma(size_t members, const double *slope, double lowest, double highest,
                    double *gamma)
{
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
}
