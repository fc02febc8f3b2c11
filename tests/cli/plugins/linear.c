/* (x - 3)^2, where the 3 comes from a linear program. It leaves GLPK as its manual advises. */
#include <clm/plugin.h>

#include <glpk.h>

static double optimum(void)
{
    glp_term_out(GLP_OFF);
    glp_prob *lp = glp_create_prob();
    glp_add_cols(lp, 1);
    glp_set_col_bnds(lp, 1, GLP_DB, 3, 4);
    glp_set_obj_coef(lp, 1, 1);
    glp_simplex(lp, NULL);
    const double least = glp_get_obj_val(lp);
    glp_delete_prob(lp);
    glp_free_env();
    return least;
}

static size_t dimension(void *self)
{
    (void)self;
    return 1;
}

static double energy(void *self, const double *x)
{
    (void)self;
    const double offset = x[0] - optimum();
    return offset * offset;
}

static void initial(void *self, clm_rng *rng, double *x)
{
    (void)self;
    x[0] = clm_normal(rng);
}

CLM_PLUGIN(.name = "linear", .dimension = dimension, .energy = energy, .initial = initial);
