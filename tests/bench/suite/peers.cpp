// The peers written in C and C++. Each searches until its trial is over.
extern "C" {
#include "trial.h"
}

#include <nlopt.h>
#include <pagmo/algorithms/cmaes.hpp>
#include <pagmo/algorithms/sade.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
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

// Runs `search` from one random point after another, and destroys it.
void nlopt_with_restarts(trial *t, unsigned seed, nlopt_opt search)
{
    nlopt_context context{t, search};
    nlopt_set_lower_bounds(search, t->lower);
    nlopt_set_upper_bounds(search, t->upper);
    nlopt_set_min_objective(search, nlopt_objective, &context);

    nlopt_srand(seed);
    std::mt19937 random(seed);
    std::vector<double> start(t->dimension);
    while (!t->over) {
        for (size_t i = 0; i < t->dimension; i++)
            start[i] = std::uniform_real_distribution<>(t->lower[i], t->upper[i])(random);
        double lowest = 0;
        nlopt_optimize(search, start.data(), &lowest);
    }
    nlopt_destroy(search);
}

size_t usual_population(const trial *t)
{
    return static_cast<size_t>(4 + 3 * std::log(static_cast<double>(t->dimension)));
}

pagmo::cmaes make_cmaes(unsigned generations, double energy_tolerance, unsigned seed)
{
    const double automatic = -1;
    const double first_step = 0.3; // of the box, as Hansen's tutorial advises
    return pagmo::cmaes(generations, automatic, automatic, automatic, automatic, first_step,
                        energy_tolerance, step_tolerance, /*memory=*/false, /*force_bounds=*/true,
                        seed);
}

// pagmo keeps its mean private. It is this weighted mean of the better half of a generation.
void recombine(const pagmo::population &generation, double *mean)
{
    std::vector<size_t> order(generation.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](size_t a, size_t b) { return generation.get_f()[a] < generation.get_f()[b]; });
    std::vector<double> weights(order.size() / 2);
    for (size_t k = 0; k < weights.size(); k++)
        weights[k] = std::log((weights.size() + 0.5) / (k + 1.0));
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (size_t i = 0; i < generation.get_problem().get_nx(); i++) {
        mean[i] = 0;
        for (size_t k = 0; k < weights.size(); k++)
            mean[i] += weights[k] / total * generation.get_x()[order[k]][i];
    }
}

} // namespace

// Auger and Hansen's IPOP-CMA-ES: their first population size, with BBOB's limit on generations.
extern "C" void run_cmaes(trial *t, unsigned seed)
{
    const double n = static_cast<double>(t->dimension);
    evolve_with_restarts(t, seed, usual_population(t), [&](size_t size, unsigned run_seed) {
        const auto generations =
            static_cast<unsigned>(100 + 50 * (n + 3) * (n + 3) / std::sqrt(size));
        return make_cmaes(generations, converged_share * t->tolerance, run_seed);
    });
}

// For a noisy trial with no target: one run, with `times` the usual population, of as many whole
// generations as the calls allow. Gives its final mean.
extern "C" void run_cmaes_to_mean(trial *t, unsigned seed, unsigned times, double *mean)
{
    const size_t size = std::min<size_t>(times * usual_population(t), t->max_calls - 1);
    const auto generations = static_cast<unsigned>((t->max_calls - 1) / size - 1);
    std::mt19937 seeds(seed);
    const pagmo::population first(pagmo_problem{t}, size, seeds());
    recombine(make_cmaes(generations, 0, seeds()).evolve(first), mean);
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

    nlopt_opt search = nlopt_create(NLOPT_G_MLSL_LDS, n);
    nlopt_set_local_optimizer(search, local);
    nlopt_with_restarts(t, seed, search);
    nlopt_destroy(local);
}

extern "C" void run_bobyqa(trial *t, unsigned seed)
{
    nlopt_opt search = nlopt_create(NLOPT_LN_BOBYQA, static_cast<unsigned>(t->dimension));
    nlopt_set_ftol_abs(search, converged_share * t->tolerance);
    nlopt_with_restarts(t, seed, search);
}

extern "C" void run_direct(trial *t, unsigned seed)
{
    nlopt_with_restarts(t, seed,
                        nlopt_create(NLOPT_GN_DIRECT, static_cast<unsigned>(t->dimension)));
}

// Gablonsky and Kelley's locally biased DIRECT.
extern "C" void run_direct_l(trial *t, unsigned seed)
{
    nlopt_with_restarts(t, seed,
                        nlopt_create(NLOPT_GN_DIRECT_L, static_cast<unsigned>(t->dimension)));
}
