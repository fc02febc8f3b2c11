// A plugin in C++11. SPDX-License-Identifier: MIT
//
//     c++ -O2 -shared -fPIC $(pkg-config --cflags clm-plugin) chain.cpp -o chain.so
//     clmhost --plugin chain.so --set problem.beads=20
//
// The Frenkel-Kontorova chain: beads joined by springs, on a washboard whose period is 1.
#include <clm/plugin.h>

#include <cmath>
#include <exception>
#include <vector>

namespace
{

const double two_pi = 6.283185307179586;

class Chain
{
  public:
    Chain(size_t beads, double spacing, double depth)
        : spacing_(spacing), depth_(depth), scratch_(beads)
    {
    }

    size_t size() const { return scratch_.size(); }

    double gradient(const double *x, double *g) const
    {
        double sum = 0;
        for (size_t i = 0; i < size(); i++) {
            sum += depth_ * (1 - std::cos(two_pi * x[i]));
            g[i] = depth_ * two_pi * std::sin(two_pi * x[i]);
        }
        for (size_t i = 1; i < size(); i++) {
            const double stretch = x[i] - x[i - 1] - spacing_;
            sum += stretch * stretch / 2;
            g[i] += stretch;
            g[i - 1] -= stretch;
        }
        return sum;
    }

    // Each thread has its own Chain, so scratch space needs no lock.
    double energy(const double *x) { return gradient(x, scratch_.data()); }

    void draw(clm_rng *rng, double *x) const
    {
        for (size_t i = 0; i < size(); i++)
            x[i] = spacing_ * static_cast<double>(i) + clm_normal(rng);
    }

  private:
    double spacing_, depth_;
    std::vector<double> scratch_;
};

Chain &chain(void *self) { return *static_cast<Chain *>(self); }

// The host is written in C: no exception may leave a hook.
void *create(const clm_setup *setup)
{
    try {
        return new Chain(static_cast<size_t>(clm_integer(setup, "beads")),
                         clm_real(setup, "spacing"), clm_real(setup, "depth"));
    } catch (const std::exception &error) {
        return setup->fail(setup, nullptr, "%s", error.what());
    }
}

const clm_option options[] = {
    {"beads", CLM_INTEGER, "10", 1, 100000, "The number of beads", nullptr},
    {"spacing", CLM_REAL, "1.3", 0, 100, "The length of a spring at rest", nullptr},
    {"depth", CLM_REAL, "0.1", 0, 100, "Half the depth of the washboard's grooves", nullptr},
    {},
};

} // namespace

// Before C++20 there are no designated initializers, so the fields stand in order.
const clm_plugin clm_plugin_entry = {
    CLM_ABI_VERSION,
    "chain",
    [](void *self) { return chain(self).size(); },
    [](void *self, const double *x) { return chain(self).energy(x); },
    [](void *self, const double *x, double *g) { return chain(self).gradient(x, g); },
    [](void *self, clm_rng *rng, double *x) { chain(self).draw(rng, x); },
    "A Frenkel-Kontorova chain",
    options,
    create,
    [](void *self) { delete &chain(self); },
    nullptr, // extension
    0,       // flags
};
