// cec2006.so: the constrained problems of CEC 2006 (Liang and others), from libpagmo. They are
// black boxes: there is no gradient, and no constraint is said to be linear.
#include <clm/plugin.h>
#include <pagmo/problems/cec2006.hpp>

#include <algorithm>
#include <cstring>

namespace
{

// The competition counts an equality as met within this much.
constexpr double SLACK = 1e-4;

struct instance {
    pagmo::cec2006 problem;
    pagmo::vector_double x, fitness; // the last point; its energy, equalities and inequalities
    size_t n;
};

instance &of(void *self) { return *static_cast<instance *>(self); }

void *create(const clm_setup *setup)
{
    const pagmo::cec2006 problem(static_cast<unsigned>(clm_integer(setup, "function")));
    return new instance{problem, {}, {}, problem.get_bounds().first.size()};
}

const pagmo::vector_double &fitness(instance &i, const double *x)
{
    if (i.x.empty() || std::memcmp(i.x.data(), x, i.n * sizeof *x) != 0) {
        i.x.assign(x, x + i.n);
        i.fitness = i.problem.fitness(i.x);
    }
    return i.fitness;
}

size_t count(void *self) { return of(self).problem.get_nec() + of(self).problem.get_nic(); }

void describe(void *self, size_t i, clm_constraint *constraint)
{
    if (i < of(self).problem.get_nec()) {
        constraint->lower = -SLACK;
        constraint->upper = SLACK;
    }
}

void values(void *self, const double *x, double *values)
{
    std::copy_n(fitness(of(self), x).begin() + 1, count(self), values);
}

void fill_bounds(void *self, double *lower, double *upper)
{
    const auto bounds = of(self).problem.get_bounds();
    std::copy(bounds.first.begin(), bounds.first.end(), lower);
    std::copy(bounds.second.begin(), bounds.second.end(), upper);
}

const void *extension(void *, const char *name)
{
    static const clm_constraints constraints = {count, describe, values, nullptr};
    static const clm_bounds bounds = {fill_bounds};
    if (std::strcmp(name, CLM_EXT_CONSTRAINTS) == 0)
        return &constraints;
    return std::strcmp(name, CLM_EXT_BOUNDS) == 0 ? &bounds : nullptr;
}

clm_plugin table() noexcept
{
    static clm_option options[2];
    options[0].name = "function";
    options[0].type = CLM_INTEGER;
    options[0].fallback = "1";
    options[0].min = 1;
    options[0].max = 24;
    options[0].help = "The problem's number";

    clm_plugin plugin{};
    plugin.abi_version = CLM_ABI_VERSION;
    plugin.name = "cec2006";
    plugin.description = "The constrained problems of CEC 2006, with no gradients";
    plugin.options = options;
    plugin.create = create;
    plugin.destroy = [](void *self) { delete &of(self); };
    plugin.dimension = [](void *self) { return of(self).n; };
    plugin.energy = [](void *self, const double *x) { return fitness(of(self), x)[0]; };
    plugin.extension = extension;
    return plugin;
}

} // namespace

const clm_plugin clm_plugin_entry = table();
