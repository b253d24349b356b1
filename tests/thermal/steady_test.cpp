// The thermal model "steady", against closed forms.
#include <algorithm>
#include <boost/math/special_functions/expint.hpp>
#include <functional>
#include <numeric>
#include <vector>

#include "support/support.hpp"
#include "triwave/plugin/thermal.hpp"

namespace triwave::test {
namespace {

using plugin::Face;
using std::numbers::pi;
using Field = std::function<double(double x, double y, double z)>;

struct Block {
    plugin::HeatProblem problem{.extent_m = {2e-3, 1e-3, 10e-3},
                                .conductivity_W_per_m_K = {3, 5, 8},
                                .convection_W_per_m2_K = 2000,
                                .x = {16, 2e-3},
                                .y = {15, 1e-3}};
    std::vector<double> z_m = {0, 1e-3, 3.5e-3, 4e-3, 10e-3};
    Owned<plugin::ThermalModel> model = registry().create<plugin::ThermalModel>("steady");
    const plugin::HeatSolution* solution = nullptr;

    Block() { std::ranges::fill(problem.faces, Face::insulated); }

    [[nodiscard]] std::vector<double> sample(const Field& field) const {
        std::vector<double> values;
        for (const double z : z_m) {
            for (std::size_t j = 0; j < problem.y.points; ++j) {
                for (std::size_t i = 0; i < problem.x.points; ++i) {
                    values.push_back(field(problem.x.position(i), problem.y.position(j), z));
                }
            }
        }
        return values;
    }

    /// Solves, and checks that the heat put in leaves.
    void heat(const Field& field) {
        problem.z_m = z_m;
        const std::vector<double> source = sample(field);
        call("", [&](plugin::Error& error) { return model->prepare(problem, error); });
        call("", [&](plugin::Error& error) { return model->solve(source, &solution, error); });
        const double leaving_W = std::accumulate(solution->leaving_W, solution->leaving_W + 6, 0.0);
        CHECK(relative_error(leaving_W, solution->source_W) < 1e-6);
    }

    double max_rise_K() {
        call("", [&](plugin::Error& error) { return model->survey(&solution, error); });
        return solution->max_rise_K;
    }

    /// The largest error on the grid, as a share of the largest rise. NaN if there is one.
    [[nodiscard]] double error_from(const Field& exact) const {
        const std::vector<double> expected = sample(exact);
        double worst = 0;
        for (std::size_t i = 0; i < expected.size(); ++i) {
            const double error = std::abs(solution->rise_K[i] - expected[i]);
            worst = std::isnan(error) ? error : std::max(worst, error);
        }
        return worst / std::ranges::max(expected);
    }
};

constexpr double density = 2e7;  // W/m^3
double uniform(double /*x*/, double /*y*/, double /*z*/) { return density; }

/// T = a + b s - Q s^2 / 2K from s = 0 to the thickness, fitted to the two faces.
struct Slab {
    double thickness, conductivity, a = 0, b = 0;

    Slab(const plugin::HeatProblem& problem, int axis)
        : thickness(problem.extent_m[axis]), conductivity(problem.conductivity_W_per_m_K[axis]) {
        double rows[2][3];
        for (int side = 0; side < 2; ++side) {
            // u T + v dT/ds = u outside
            const Face face = problem.faces[2 * axis + side];
            const double u = face == Face::insulated ? 0 : problem.convection_W_per_m2_K;
            const double v = face == Face::oven ? 0 : (2 * side - 1) * conductivity;
            const double outside = face == Face::air ? problem.ambient_rise_K : 0;
            const double s = side * thickness;
            rows[side][0] = u;
            rows[side][1] = u * s + v;
            rows[side][2] = u * outside + density * s * (u * s / 2 + v) / conductivity;
        }
        const double determinant = rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0];
        a = (rows[0][2] * rows[1][1] - rows[0][1] * rows[1][2]) / determinant;
        b = (rows[0][0] * rows[1][2] - rows[0][2] * rows[1][0]) / determinant;
    }
    [[nodiscard]] double at(double position) const {
        const double s = std::clamp(position, 0.0, thickness);
        return a + b * s - density * s * s / (2 * conductivity);
    }
    [[nodiscard]] double peak() const { return at(b * conductivity / density); }
};

void check_slab(Block& block, int axis) {
    block.heat(uniform);
    const Slab slab(block.problem, axis);
    CHECK(block.error_from([&](double x, double y, double z) {
        return slab.at(axis == 2 ? z : (axis == 0 ? x : y) + slab.thickness / 2);
    }) < 2e-5);
    CHECK(relative_error(block.solution->source_W, 0.4) < 1e-12);
    const double lower_W = 0.4 * slab.conductivity * slab.b / (density * slab.thickness);
    CHECK(std::abs(block.solution->leaving_W[2 * axis] - lower_W) < 1e-5);
    CHECK(relative_error(block.max_rise_K(), slab.peak()) < 1e-4);
}

TEST_CASE("a uniform source gives the slab's parabola along each axis, between any two faces") {
    Block block;
    block.problem.ambient_rise_K = -1.5;
    for (int axis = 0; axis < 3; ++axis) {
        for (const Face lower : {Face::oven, Face::air, Face::insulated}) {
            for (const Face upper : {Face::oven, Face::air, Face::insulated}) {
                if (lower != Face::insulated || upper != Face::insulated) {
                    INFO(axis, " ", lower, " ", upper);
                    std::ranges::fill(block.problem.faces, Face::insulated);
                    block.problem.faces[2 * axis] = lower;
                    block.problem.faces[2 * axis + 1] = upper;
                    check_slab(block, axis);
                }
            }
        }
    }
}

TEST_CASE("the block is heated alike under a wider window, one point and two planes") {
    Block block;
    block.problem.faces[0] = Face::oven;
    block.problem.faces[1] = Face::air;
    SUBCASE("wider") { block.problem.x = {21, 4.7e-3}; }
    SUBCASE("a sliver narrower") { block.problem.x.size *= 1 - 1e-14; }
    SUBCASE("one point") { block.problem.x = block.problem.y = {}; }
    SUBCASE("two planes") { block.z_m = {0, 10e-3}; }
    check_slab(block, 0);
}

/// The integral of (1 - exp(-t)) / t from 0 to u.
double ein(double u) {
    return u == 0 ? 0 : std::numbers::egamma + std::log(u) - boost::math::expint(-u);
}

TEST_CASE("a Gaussian line source on a coarse grid gives the exponential integral") {
    constexpr double waist = 30e-6;
    constexpr double watts_per_m = 40;
    constexpr double conductivity = 5;
    constexpr double unit_K = watts_per_m / (4 * pi * conductivity);
    const auto drop_K = [](double r) { return unit_K * ein(2 * r * r / (waist * waist)); };
    // At 0.6 waists the samples alias: the source's spectrum is still 3 % at the band limit.
    // At 0.35 they do not, and the error is the solver's own.
    struct Sampling {
        std::size_t points;
        double waists, rise_bound, drop_bound;
    };
    const Sampling samplings[] = {
        {32, 0.6, 5e-4, 4e-3}, {33, 0.6, 5e-4, 4e-3}, {56, 0.35, 2e-5, 5e-5}};
    for (const auto& [points, waists, rise_bound, drop_bound] : samplings) {
        for (const double ratio : {0.8, 1.0, 1.01, 3.0, 100.0, 1000.0}) {
            Block block;
            const plugin::Axis axis{points, waists * waist * points};
            INFO(axis.points, " points, block / window = ", ratio);
            const double side = ratio * axis.size;
            block.problem.x = block.problem.y = axis;
            block.z_m = {0, 10e-3};
            std::fill_n(block.problem.extent_m, 2, side);
            std::fill_n(block.problem.conductivity_W_per_m_K, 2, conductivity);
            std::fill_n(block.problem.faces, 4, Face::oven);
            block.heat([](double x, double y, double) {
                return 2 * watts_per_m / (pi * waist * waist) *
                       std::exp(-2 * (x * x + y * y) / (waist * waist));
            });
            // At its centre a square acts as a disc of its conformal radius.
            const double radius = side * 4 * std::sqrt(pi) / std::pow(std::tgamma(0.25), 2);
            const double* centre = &block.solution->rise_K[points / 2 * (points + 1)];
            CHECK(relative_error(centre[0], drop_K(radius)) < rise_bound);
            CHECK(relative_error(block.max_rise_K(), drop_K(radius)) < rise_bound);
            for (const int i : {1, 2, 3}) {
                CHECK(relative_error(centre[0] - centre[i], drop_K(i * axis.spacing())) <
                      drop_bound);
            }
            // The survey's points are closer together, and show the curvature on the axis.
            const plugin::Span<const double> x_m = block.solution->block_x_m;
            const std::size_t middle = x_m.count / 2;
            const double* fine = &block.solution->block_rise_K[middle * (x_m.count + 1)];
            CHECK(relative_error(fine[0] - fine[1], drop_K(x_m[middle + 1])) < drop_bound);
            CHECK(x_m[middle + 1] < 0.31 * waist);
            CHECK(x_m[0] == -side / 2);
            CHECK(x_m[x_m.count - 1] == side / 2);
        }
    }
}

TEST_CASE("a separable mode with unequal conductivities has exact layers at cold ends") {
    Block block;
    block.problem.faces[0] = block.problem.faces[1] = Face::oven;
    block.problem.faces[4] = block.problem.faces[5] = Face::oven;
    block.z_m = {0, 2e-3, 2.1e-3, 9.95e-3, 10e-3};
    const double kx = 2 * pi / 2e-3;
    const double ky = 2 * pi / 1e-3;
    const double loss = 3 * kx * kx + 5 * ky * ky;
    const double decay = std::sqrt(loss / 8);
    const auto mode = [&](double x, double y) { return std::sin(kx * x) * std::cos(ky * y); };
    const auto profile = [&](double z) {
        return (2 - z / 10e-3 - 2 * std::exp(-decay * z) - std::exp(decay * (z - 10e-3))) / loss;
    };
    const std::vector<double> source = block.sample(
        [&](double x, double y, double z) { return density * mode(x, y) * (2 - z / 10e-3); });
    block.heat(uniform);  // A second source must find nothing left of the first.
    call("", [&](plugin::Error& e) { return block.model->solve(source, &block.solution, e); });
    CHECK(block.error_from([&](double x, double y, double z) {
        return density * mode(x, y) * profile(z);
    }) < 2e-5);
    const double peak_z = std::log(2 * decay * 10e-3) / decay;  // Between the first two planes.
    CHECK(relative_error(block.max_rise_K(), density * profile(peak_z)) < 1e-4);
}

TEST_CASE("a block in air alone takes the ambient, and any mix of faces conserves heat") {
    Block block;
    block.problem.x = {24, 0.3e-3};
    block.problem.y = {17, 0.2e-3};
    block.problem.convection_W_per_m2_K = 10;
    std::ranges::fill(block.problem.faces, Face::air);
    const auto beam = [](double x, double y, double z) {
        return 1e10 * std::exp(-std::pow(std::hypot(x - 4e-3 * z, y) / 20e-6, 2) - z / 5e-3);
    };
    block.heat(beam);
    const double before_K = block.max_rise_K();
    block.problem.ambient_rise_K = -30;
    block.heat(beam);
    CHECK(relative_error(before_K - block.max_rise_K(), 30) < 1e-6);
    for (const int face : {2, 5, 0}) {
        block.problem.faces[face] = Face::oven;
        block.heat(beam);
    }
}

TEST_CASE("a problem without an answer is refused") {
    Block block;
    const auto refusal = [&](const Field& field) { return message_of([&] { block.heat(field); }); };
    CHECK(contains(refusal(uniform), "no steady state"));
    block.problem.faces[3] = Face::air;
    CHECK(contains(refusal([](double, double, double) { return plugin::unknown; }), "not finite"));
    CHECK(contains(message_of([&] { block.max_rise_K(); }), "needs a solve()"));
    block.z_m = {0, 5e-3, 5e-3, 10e-3};
    CHECK(contains(refusal(uniform), "ascending"));
    block.problem.convection_W_per_m2_K = 0;
    CHECK(contains(refusal(uniform), "no steady state"));
    block.problem.conductivity_W_per_m_K[1] = 0;
    CHECK(contains(refusal(uniform), "conductivity"));
}

}  // namespace
}  // namespace triwave::test
