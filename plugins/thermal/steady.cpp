// The steady heat equation, div(K grad T) = -Q, in a block: by modes along x and y, exact along z.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <functional>
#include <numeric>

#include "thermal/survey.hpp"
#include "triwave/plugin/authoring.hpp"
#include "triwave/plugin/thermal.hpp"

namespace triwave::thermal {
namespace {

using namespace plugin;

bool positive(double value) { return value > 0 && std::isfinite(value); }

void require(bool condition, const char* message) {
    if (!condition) {
        throw BadInput(message);
    }
}

void check(const HeatProblem& problem) {
    require(std::ranges::all_of(problem.extent_m, positive),
            "the block's width, height and length must be positive");
    require(std::ranges::all_of(problem.conductivity_W_per_m_K, positive),
            "the conductivity must be positive along x, y and z");
    const double convection = problem.convection_W_per_m2_K;
    require(convection == 0 || positive(convection), "the convection must be zero or positive");
    require(std::isfinite(problem.ambient_rise_K), "the ambient temperature must be finite");
    bool cooled = false;
    for (const Face face : problem.faces) {
        require(face == Face::oven || face == Face::air || face == Face::insulated,
                "each of the six faces must be oven, air or insulated");
        cooled = cooled || face == Face::oven || (face == Face::air && convection > 0);
    }
    require(cooled,
            "no heat can leave the crystal, so it has no steady state: make one of its faces "
            "oven, or air with a convection above zero");
    for (const Axis axis : {problem.x, problem.y}) {
        require(axis.points == 1 || (axis.points > 1 && positive(axis.size)),
                "an axis of the grid needs one point, or more and a positive size");
    }
    const Span<const double> z = problem.z_m;
    const double length_m = problem.extent_m[2];
    bool ascending = z.count >= 2 && std::abs(z[0]) < 1e-6 * length_m &&
                     std::abs(z[z.count - 1] - length_m) < 1e-6 * length_m;
    for (std::size_t i = 1; i < z.count; ++i) {
        ascending = ascending && z[i] > z[i - 1];
    }
    require(ascending, "there must be two planes or more, ascending from 0 to the block's length");
}

/// Every face obeys -K dT/dn = transfer (T - outside).
struct Surface {
    double transfer_W_per_m2_K = 0;
    double outside_K = 0;

    [[nodiscard]] double inflow_W_per_m2() const { return transfer_W_per_m2_K * outside_K; }
};

Surface surface_of(const HeatProblem& problem, std::size_t face) {
    // The oven lies behind a film of this share of the block, so that its heat follows from the
    // face's temperature as the air's does. Across, a thinner one would cost the modes precision.
    const std::size_t axis = face / 2;
    const double film = axis == 2 ? 1e-12 : 1e-6;
    const double contact = problem.conductivity_W_per_m_K[axis] / (film * problem.extent_m[axis]);
    if (problem.faces[face] == Face::air) {
        return {std::min(problem.convection_W_per_m2_K, contact), problem.ambient_rise_K};
    }
    return {problem.faces[face] == Face::oven ? contact : 0, 0};
}

/// The sum of along_y[j] values[j][i] along_x[i].
double contract(const double* along_y, const Matrix& values, const double* along_x) {
    double sum = 0;
    for (std::size_t j = 0; j < values.rows(); ++j) {
        const double* row = values[j];
        double line = 0;
#pragma omp simd reduction(+ : line)
        for (std::size_t i = 0; i < values.columns(); ++i) {
            line += row[i] * along_x[i];
        }
        sum += along_y[j] * line;
    }
    return sum;
}

class Steady : public Implements<ThermalModel> {
public:
    Status prepare(const HeatProblem& given, Error& error) override {
        return guard(error, [&] {
            prepared_ = solved_ = false;
            const HeatProblem problem = current(given);
            check(problem);
            threads_ =
                problem.x.points * problem.y.points >= 1024 ? static_cast<int>(problem.threads) : 1;
            for (std::size_t face = 0; face < 6; ++face) {
                surfaces_[face] = surface_of(problem, face);
            }
            if (const Crossing wanted = crossing(problem, 0); wanted != x_.crossing) {
                x_ = Modes(wanted);
            }
            if (const Crossing wanted = crossing(problem, 1); wanted != y_.crossing) {
                y_ = wanted == x_.crossing ? x_ : Modes(wanted);
            }
            x_analysis_ = x_.analysis.transposed();
            x_synthesis_ = x_.synthesis.transposed();
            prepare_axial(problem);
            rise_K_.resize(problem.x.points * problem.y.points * problem.z_m.count);
            prepared_ = true;
        });
    }

    Status solve(Span<const double> source, const HeatSolution** solution, Error& error) override {
        return guard(error, [&] {
            solved_ = false;
            require(prepared_, "solve() needs a prepare() that succeeded");
            require(source.count == rise_K_.size(),
                    "the heat source needs one value for each point of the grid on each plane");
            solution_ = {.rise_K = rise_K_, .source_W = analyse(source)};
            require(std::isfinite(solution_.source_W), "the heat source is not finite");
            z_.solve();
            synthesise();
            measure_faces();
            solved_ = true;
            *solution = &solution_;
        });
    }

    Status survey(const HeatSolution** solution, Error& error) override {
        return guard(error, [&] {
            require(solved_, "survey() needs a solve() that succeeded");
            block_ = survey_block(x_, y_, z_);
            solution_.max_rise_K = std::max(block_.max_rise_K, std::ranges::max(rise_K_));
            solution_.block_x_m = block_.x_m;
            solution_.block_y_m = block_.y_m;
            solution_.block_z_m = z_.planes_m();
            solution_.block_rise_K = block_.rise_K;
            *solution = &solution_;
        });
    }

private:
    [[nodiscard]] Crossing crossing(const HeatProblem& problem, std::size_t axis) const {
        const Axis grid = axis == 0 ? problem.x : problem.y;
        const double conductivity = problem.conductivity_W_per_m_K[axis];
        return {problem.extent_m[axis],
                grid.points,
                grid.points == 1 ? problem.extent_m[axis] : grid.size,
                {surfaces_[2 * axis].transfer_W_per_m2_K / conductivity,
                 surfaces_[2 * axis + 1].transfer_W_per_m2_K / conductivity}};
    }

    void prepare_axial(const HeatProblem& problem) {
        const double* conductivity = problem.conductivity_W_per_m_K;
        Matrix loss(y_.count(), x_.count());
        side_inflow_ = loss;
        Axial::End ends[2] = {{surfaces_[4].transfer_W_per_m2_K, loss},
                              {surfaces_[5].transfer_W_per_m2_K, loss}};
        for (std::size_t j = 0; j < y_.count(); ++j) {
            for (std::size_t i = 0; i < x_.count(); ++i) {
                loss[j][i] = conductivity[0] * x_.eigenvalues_per_m2[i] +
                             conductivity[1] * y_.eigenvalues_per_m2[j];
                for (std::size_t side = 0; side < 2; ++side) {
                    side_inflow_[j][i] +=
                        surfaces_[side].inflow_W_per_m2() * x_.on_faces[side][i] * y_.integrals[j] +
                        surfaces_[2 + side].inflow_W_per_m2() * y_.on_faces[side][j] *
                            x_.integrals[i];
                    ends[side].inflow[j][i] =
                        surfaces_[4 + side].inflow_W_per_m2() * x_.integrals[i] * y_.integrals[j];
                }
            }
        }
        z_ = {};  // Frees the old planes before the new ones are made.
        z_ = Axial({problem.z_m.begin(), problem.z_m.end()}, conductivity[2], std::move(loss),
                   std::move(ends[0]), std::move(ends[1]));
    }

    /// Calls body(plane, a matrix of the grid's size, a spare one). Each thread has its own two.
    template <class Body>
    void each_plane(Body body) const {
        std::atomic<bool> short_of_memory = false;
        const std::size_t planes = z_.planes_m().size();
#pragma omp parallel for num_threads(threads_)
        for (int thread = 0; thread < threads_; ++thread) {
            try {
                Matrix on_grid(y_.crossing.points, x_.crossing.points);
                Matrix spare;
                for (std::size_t plane = planes * thread / threads_;
                     plane < planes * (thread + 1) / threads_; ++plane) {
                    body(plane, on_grid, spare);
                }
            } catch (const std::bad_alloc&) {
                short_of_memory = true;
            }
        }
        if (short_of_memory) {
            throw std::bad_alloc();
        }
    }

    /// Gives each mode its source. Returns the heat put in, which it takes from the samples alone.
    double analyse(Span<const double> source) {
        const std::vector<double>& z_m = z_.planes_m();
        std::vector<double> heat_W(z_m.size());
        each_plane([&](std::size_t plane, Matrix& samples, Matrix& half_done) {
            for (std::size_t j = 0; j < samples.rows(); ++j) {
                const double* row = &source[(plane * samples.rows() + j) * samples.columns()];
                // A beam's far wings would bring subnormal numbers, which are very slow.
                std::transform(row, row + samples.columns(), samples[j],
                               [](double value) { return std::abs(value) < 1e-100 ? 0 : value; });
            }
            const double depth_m =
                z_m[std::min(plane + 1, z_m.size() - 1)] - z_m[std::max<std::size_t>(plane, 1) - 1];
            heat_W[plane] =
                contract(y_.sample_widths_m.data(), samples, x_.sample_widths_m.data()) * depth_m /
                2;
            Matrix& modal = z_.source[plane];
            multiply(samples, x_analysis_, half_done);
            multiply(y_.analysis, half_done, modal);
            std::transform(modal.data(), modal.data() + modal.size(), side_inflow_.data(),
                           modal.data(), std::plus<>());
        });
        return std::accumulate(heat_W.begin(), heat_W.end(), 0.0);
    }

    void synthesise() {
        each_plane([&](std::size_t plane, Matrix& field, Matrix& half_done) {
            multiply(y_.synthesis, z_.rise[plane], half_done);
            multiply(half_done, x_synthesis_, field);
            field.copy_to(&rise_K_[plane * field.rows() * field.columns()]);
        });
    }

    /// The heat that leaves each face, from its temperature.
    void measure_faces() {
        const double width_m = x_.crossing.extent_m;
        const double height_m = y_.crossing.extent_m;
        const double length_m = z_.planes_m().back() - z_.planes_m().front();
        const double areas_m2[3] = {height_m * length_m, width_m * length_m, width_m * height_m};
        for (std::size_t face = 0; face < 6; ++face) {
            const std::size_t axis = face / 2;
            const std::size_t side = face % 2;
            const Matrix& end = side == 0 ? z_.rise.front() : z_.rise.back();
            const double rise_K_m2 = contract(axis == 1 ? y_.on_faces[side] : y_.integrals.data(),
                                              axis == 2 ? end : z_.rise_integral,
                                              axis == 0 ? x_.on_faces[side] : x_.integrals.data());
            solution_.leaving_W[face] = surfaces_[face].transfer_W_per_m2_K *
                                        (rise_K_m2 - surfaces_[face].outside_K * areas_m2[axis]);
        }
    }

    bool prepared_ = false;
    bool solved_ = false;
    int threads_ = 1;
    Surface surfaces_[6];
    Modes x_;
    Modes y_;
    Axial z_;
    Matrix x_analysis_;  ///< Transposed, as is the next, to act from the right.
    Matrix x_synthesis_;
    Matrix side_inflow_;  ///< The air at the four sides, as a source that is the same at every z.
    std::vector<double> rise_K_;
    Survey block_;
    HeatSolution solution_;
};

}  // namespace
}  // namespace triwave::thermal

TRIWAVE_PLUGINS(triwave::plugin::describe<triwave::thermal::Steady>(
    "steady", "Steady conduction in the whole crystal, solved directly"))
