#include "drivers/heating.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/absorbed_heat.hpp"
#include "numerics/anderson.hpp"

namespace triwave {
namespace {

/// The length of crystal that a plane stands for.
double layer_m(const std::vector<double>& z_m, std::size_t plane) {
    return (z_m[std::min(plane + 1, z_m.size() - 1)] - z_m[plane - (plane > 0)]) / 2;
}

double light_lost_W(const Experiment& experiment, const Pass& pass) {
    double area = 1;
    for (const std::size_t axis : {0, 1}) {
        const Axis& along = axis_of(pass.grid, axis);
        area *= along.points > 1 ? along.spacing() : experiment.heat.value().block.extent_m[axis];
    }
    double power = 0;
    for (std::size_t field = 0; field < pass.out.size(); ++field) {
        double total = 0;
        double at_edge = 0;
        for (std::size_t plane = 0; plane < pass.z_m.size(); ++plane) {
            total += layer_m(pass.z_m, plane) * pass.along[field][plane].total;
            at_edge += layer_m(pass.z_m, plane) * pass.along[field][plane].earliest;
        }
        const std::vector<double>& backward = pass.cavity.absorbed_backward;
        power += (pass.out[field].absorbed + (backward.empty() ? 0 : backward[field])) * area *
                 time_weight(experiment, field, pass.grid, total, at_edge);
    }
    return power;
}

/// The most phase that a wave would gain from the difference of two temperatures, were it always
/// where they differ most. With no `other`, the first alone.
double phase_between(const Experiment& experiment, const std::vector<double>& z_m,
                     plugin::Span<const double> rise_K, const std::vector<double>& other) {
    const std::size_t slice = rise_K.count / z_m.size();
    double integral = 0;
    for (std::size_t plane = 0; plane < z_m.size(); ++plane) {
        double largest = 0;
        for (std::size_t i = plane * slice; i < (plane + 1) * slice; ++i) {
            largest = std::max(largest, std::abs(rise_K[i] - (other.empty() ? 0 : other[i])));
        }
        integral += largest * layer_m(z_m, plane);
    }
    double rate = 0;
    for (const Field& field : experiment.fields) {
        rate = std::max(rate, std::abs(field.thermal_phase[0]));
    }
    return rate * integral;
}

/// A polygon through a curve's samples lies h^2 f'' / 12 above it, on average. This lowers the
/// samples by that, so that a backend, which is linear between planes, gets the phase right.
std::vector<double> fitted_polygon(const std::vector<double>& z_m,
                                   const std::vector<double>& values) {
    const std::size_t planes = z_m.size();
    const std::size_t slice = values.size() / planes;
    std::vector<double> fitted = values;
    for (std::size_t plane = 0; planes > 2 && plane < planes; ++plane) {
        const std::size_t inner = std::clamp<std::size_t>(plane, 1, planes - 2);
        const double before = z_m[inner] - z_m[inner - 1];
        const double after = z_m[inner + 1] - z_m[inner];
        const double weight =
            (before * before - before * after + after * after) / (6 * (before + after));
        const double* middle = &values[inner * slice];
        const double* lower = middle - slice;
        const double* upper = middle + slice;
        for (std::size_t i = 0; i < slice; ++i) {
            fitted[plane * slice + i] -=
                weight * ((upper[i] - middle[i]) / after - (middle[i] - lower[i]) / before);
        }
    }
    return fitted;
}

class Heating final : public Driver {
public:
    Heating(std::unique_ptr<Driver> inner, double tolerance, Registry& registry, Work& work)
        : inner_(std::move(inner)),
          heat_(inner_->engine().experiment().heat.value()),
          tolerance_(tolerance),
          work_(work),
          model_(registry.create<plugin::ThermalModel>(heat_.model, heat_.options)) {}

    Engine& engine() override { return inner_->engine(); }
    Pass run(const PassRequest& request) override;
    /// Adds the temperature of the whole block.
    void complete(Pass& latest) override;
    void restore_fields() override { inner_->restore_fields(); }

private:
    void prepare(const Pass& pass);

    std::unique_ptr<Driver> inner_;
    const Heat& heat_;
    double tolerance_;
    Work& work_;
    Owned<plugin::ThermalModel> model_;
    std::uint64_t iterations_ = 0;
};

void Heating::prepare(const Pass& pass) {
    plugin::HeatProblem problem = heat_.block;
    problem.x = pass.grid.x;
    problem.y = pass.grid.y;
    problem.z_m = pass.z_m;
    problem.threads = engine().backend().threads();
    call("thermal", [&](plugin::Error& error) { return model_->prepare(problem, error); });
}

Pass Heating::run(const PassRequest& request) {
    if (request.snapshot) {
        return inner_->run(request);
    }
    const Experiment& experiment = engine().experiment();
    Anderson anderson;
    std::vector<double> rise_K;  // Empty while the backend has none on this pass's planes.
    double damping = 1;
    double previous = 0;
    for (std::uint64_t iteration = 1;; ++iteration) {
        if (iteration > 1) {
            work_.repeat("settling the heat");
        }
        Pass pass = inner_->run(request);
        ++iterations_;
        if (iteration == 1) {
            prepare(pass);
        }
        const plugin::HeatSolution* foreign = nullptr;

        call("thermal", [&](plugin::Error& error) {
            return model_->solve(pass.heat_W_per_m3, &foreign, error);
        });
        const plugin::HeatSolution solution = plugin::current(*foreign);
        if (solution.rise_K.count != pass.heat_W_per_m3.size() ||
            !std::isfinite(std::reduce(solution.rise_K.begin(), solution.rise_K.end()))) {
            throw RunError("thermal: the model gave no finite temperature on the optical grid");
        }
        const double residual = phase_between(experiment, pass.z_m, solution.rise_K, rise_K);
        // Rounding in the light leaves a residual that no iteration removes.
        const double noise = ((pass.precision == plugin::Precision::float32 ? 3e-6 : 1e-13) +
                              pass.cavity.iteration_error) *
                             phase_between(experiment, pass.z_m, solution.rise_K, {});
        if (residual <= std::max(tolerance_ / (request.trial ? 2 : 10), noise) ||
            pass.cavity.settled == 0) {
            pass.heat_W_per_m3 = {};
            pass.heat = {.iterations = iterations_,
                         .residual_rad = residual,
                         .absorbed_W = solution.source_W,
                         .leaving_W = std::reduce(solution.leaving_W, solution.leaving_W + 6),
                         .light_lost_W = light_lost_W(experiment, pass)};
            return pass;
        }
        if (iteration == heat_.max_iterations) {
            throw RunError(fmt::format(
                "thermal: light and heat did not settle in {} iterations: the phase still moves by "
                "{:.2g} rad, so there is no result. At this power the crystal may have no stable "
                "steady state. Lower the power, or raise thermal.max_iterations",
                iteration, residual));
        }
        if (iteration > 2 && residual > 2 * previous) {
            anderson.forget();
            damping = std::max(damping / 2, 0.125);
        } else if (residual < previous / 2) {
            damping = std::min(damping * 2, 1.0);
        }
        previous = residual;
        const std::vector<double> image(solution.rise_K.begin(), solution.rise_K.end());
        rise_K = rise_K.empty() ? image : anderson.next(rise_K, image, damping);
        inner_->set_temperature(pass.z_m, fitted_polygon(pass.z_m, rise_K));
    }
}

void Heating::complete(Pass& latest) {
    inner_->complete(latest);
    HeatBalance& heat = latest.heat.value();
    const plugin::HeatSolution* foreign = nullptr;
    call("thermal", [&](plugin::Error& error) { return model_->survey(&foreign, error); });
    const plugin::HeatSolution solution = plugin::current(*foreign);
    const auto copy = [](plugin::Span<const double> values) {
        return std::vector<double>(values.begin(), values.end());
    };
    heat.max_rise_K = solution.max_rise_K;
    heat.block_m = {copy(solution.block_x_m), copy(solution.block_y_m), copy(solution.block_z_m)};
    heat.block_rise_K = copy(solution.block_rise_K);
}

}  // namespace

std::unique_ptr<Driver> with_heat(std::unique_ptr<Driver> inner, double tolerance,
                                  Registry& registry, Work& work) {
    return std::make_unique<Heating>(std::move(inner), tolerance, registry, work);
}

}  // namespace triwave
