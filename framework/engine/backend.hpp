// A backend plugin, and the experiment as it sees it.
#pragma once

#include "config/config.hpp"
#include "elements/experiment.hpp"
#include "numerics/axes.hpp"
#include "triwave/plugin/backend.hpp"

namespace triwave {

class Backend {
public:
    /// Throws InputError.
    Backend(const SolverConfig& solver, unsigned threads, Registry& registry);

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] unsigned threads() const { return threads_; }

    /// Throws InputError if it lacks a term of the experiment's equations.
    void require_features(const Experiment& experiment, const Grid& grid) const;
    [[nodiscard]] std::uint64_t features() const { return plugin_->features(); }
    /// What the fields on a grid would take, without the host's own arrays.
    [[nodiscard]] plugin::Cost cost(const Experiment& experiment, const Grid& grid,
                                    plugin::Precision precision) const;
    /// Its fields are zero.
    [[nodiscard]] Owned<plugin::Propagator> propagator(const Experiment& experiment,
                                                       const Grid& grid,
                                                       plugin::Precision precision) const;

private:
    [[nodiscard]] Owned<plugin::Propagator> create(const plugin::Problem& problem) const;

    std::string name_;
    unsigned threads_;
    Owned<plugin::Backend> plugin_;
};

}  // namespace triwave
