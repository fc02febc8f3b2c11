// The peers written in C and C++. Each searches until its trial is over.
extern "C" {
#include "trial.h"
}

#include <nlopt.h>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

#include <cmath>
#include <random>

namespace
{

// A local search or a population has converged once its energies agree to this share of the case's
// tolerance. The peers' defaults would give up short of some targets, and dawdle on others.
constexpr double converged_share = 1e-3;

// Small enough that the test on energies decides.
constexpr double step_tolerance = 1e-12;

struct trial_over {
};

struct pagmo_problem {
    trial *t = nullptr;

    pagmo::vector_double fitness(const pagmo::vector_double &u) const
    {
        const double energy = trial_call(t, u.data(), nullptr);
        if (t->over)
            throw trial_over();
        return {energy};
    }

    std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const
    {
        return {{t->lower, t->lower + t->dimension}, {t->upper, t->upper + t->dimension}};
    }
};

// Evolves a fresh population until it converges, then one twice as large, and so on.
template <typename MakeAlgorithm>
void evolve_with_restarts(trial *t, unsigned seed, size_t size, MakeAlgorithm make_algorithm)
{
    std::mt19937 seeds(seed);
    try {
        for (;; size *= 2) {
            const pagmo::population population(pagmo_problem{t}, size, seeds());
            make_algorithm(size, seeds()).evolve(population);
        }
    } catch (const trial_over &) {
    }
}

struct nlopt_context {
    trial *t;
    nlopt_opt search;
};

double nlopt_objective(unsigned, const double *u, double *g, void *data)
{
    const auto *context = static_cast<nlopt_context *>(data);
    const double energy = trial_call(context->t, u, g);
    if (context->t->over)
        nlopt_force_stop(context->search);
    return energy;
}

} // namespace

// Auger and Hansen's IPOP-CMA-ES: their first population size, with BBOB's limit on generations.
extern "C" void run_cmaes(trial *t, unsigned seed)
{
    const double n = static_cast<double>(t->dimension);
    const auto first_size = static_cast<size_t>(4 + 3 * std::log(n));
    evolve_with_restarts(t, seed, first_size, [&](size_t size, unsigned run_seed) {
        const auto generations =
            static_cast<unsigned>(100 + 50 * (n + 3) * (n + 3) / std::sqrt(size));
        const double automatic = -1;
        const double first_step = 0.3; // of the box, as Hansen's tutorial advises
        return pagmo::cmaes(generations, automatic, automatic, automatic, automatic, first_step,
                            converged_share * t->tolerance, step_tolerance, /*memory=*/false,
                            /*force_bounds=*/true, run_seed);
    });
}

// pagmo's default variant (jDE, rand/1/exp), from the population of 20 of its tutorials.
extern "C" void run_sade(trial *t, unsigned seed)
{
    evolve_with_restarts(t, seed, 20, [&](size_t, unsigned run_seed) {
        return pagmo::sade(static_cast<unsigned>(t->max_calls), /*variant=*/2, /*variant_adptv=*/1,
                           converged_share * t->tolerance, step_tolerance, /*memory=*/false,
                           run_seed);
    });
}

// MLSL on a low-discrepancy sequence, with L-BFGS for its local searches.
extern "C" void run_mlsl(trial *t, unsigned seed)
{
    const auto n = static_cast<unsigned>(t->dimension);
    nlopt_opt local = nlopt_create(NLOPT_LD_LBFGS, n);
    nlopt_set_ftol_abs(local, converged_share * t->tolerance);
    // Left to itself it would clear 10 MB of history for each local search.
    nlopt_set_vector_storage(local, 10);

    nlopt_context context{t, nlopt_create(NLOPT_G_MLSL_LDS, n)};
    nlopt_set_local_optimizer(context.search, local);
    nlopt_set_lower_bounds(context.search, t->lower);
    nlopt_set_upper_bounds(context.search, t->upper);
    nlopt_set_min_objective(context.search, nlopt_objective, &context);

    nlopt_srand(seed);
    std::mt19937 random(seed);
    std::vector<double> start(n);
    while (!t->over) {
        for (unsigned i = 0; i < n; i++)
            start[i] = std::uniform_real_distribution<>(t->lower[i], t->upper[i])(random);
        double lowest = 0;
        nlopt_optimize(context.search, start.data(), &lowest);
    }
    nlopt_destroy(context.search);
    nlopt_destroy(local);
}
