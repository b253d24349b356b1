// A driver makes passes on one grid. Each kind but the plain one wraps another, and adds one thing.
#pragma once

#include <memory>

#include "engine/engine.hpp"

namespace triwave {

class Driver {
public:
    Driver() = default;
    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;
    virtual ~Driver() = default;

    [[nodiscard]] virtual Engine& engine() = 0;
    /// Throws Diverged, RunError and Interrupted.
    virtual Pass run(const PassRequest& request) = 0;
    /// The rise is [z][y][x].
    virtual void set_temperature(const std::vector<double>& z_m,
                                 const std::vector<double>& rise_K) {
        engine().set_temperature(z_m, rise_K);
    }
    /// Adds to the latest pass what only a result needs.
    virtual void complete(Pass& /*latest*/) {}
    /// Makes sure that the engine holds the exit fields of the latest pass.
    virtual void restore_fields() {}
};

/// Makes the driver of a grid. A trial that is not `heated` leaves the crystal's heat out.
using DriverMaker =
    std::function<std::unique_ptr<Driver>(const Grid&, plugin::Precision, bool heated)>;

/// Writes the experiment's inputs into the engine, and takes them through the crystal once.
std::unique_ptr<Driver> single_pass(Engine engine, Work& work);

}  // namespace triwave
