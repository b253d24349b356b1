// Each probe against the direct sum that defines it.
#include "backends/rig.hpp"

using namespace triwave;
using namespace triwave::test;
using plugin::Grid;
namespace probe = plugin::probe;

namespace {

/// The spectrum along one axis and the flow along it, by a DFT written out as a sum.
std::pair<Reals, double> along(const Samples& field, const plugin::Axis& axis, std::size_t stride) {
    const std::size_t n = axis.points;
    Samples waves(n * n);
    for (std::size_t p = 0; p < n * n; ++p) {
        waves[p] = std::polar(1.0, axis.frequency(p / n) * axis.position(p % n));
    }
    Reals spectrum(n);
    double flow = 0;
    for (std::size_t first = 0; first < field.size(); ++first) {
        if (first / stride % n != 0) {
            continue;
        }
        for (std::size_t bin = 0; bin < n; ++bin) {
            Number amplitude = 0;
            Number moment = 0;
            for (std::size_t i = 0; i < n; ++i) {
                const Number term = field[first + i * stride] * conj(waves[bin * n + i]);
                amplitude += term;
                moment += axis.position(i) * term;
            }
            spectrum[bin] += std::norm(amplitude);
            flow +=
                axis.frequency(bin) * std::real(conj(moment) * amplitude) / static_cast<double>(n);
        }
    }
    return {spectrum, flow};
}

Sums direct_sums(const Grid& grid, const Samples& field) {
    const std::size_t slice = grid.slice_points();
    Sums sums{};
    sums.transverse = sums.transverse_squared = Reals(slice);
    sums.temporal = Reals(grid.t.points);
    for (std::size_t p = 0; p < field.size(); ++p) {
        const double square = std::norm(field[p]);
        sums.transverse[p % slice] += square;
        sums.transverse_squared[p % slice] += square * square;
        sums.temporal[p / slice] += square;
        sums.peak = std::max(sums.peak, square);
    }
    std::tie(sums.spectrum_x, sums.flow_x) = along(field, grid.x, 1);
    std::tie(sums.spectrum_y, sums.flow_y) = along(field, grid.y, grid.x.points);
    sums.spectrum_t = along(field, grid.t, slice).first;
    return sums;
}

void check_sums(const Sums& got, const Sums& expected, std::uint32_t probes, double rounding) {
    if ((probes & probe::intensity) != 0) {
        CHECK(distance(got.transverse, expected.transverse) < rounding);
        CHECK(distance(got.temporal, expected.temporal) < rounding);
    }
    if ((probes & probe::squared) != 0) {
        CHECK(distance(got.transverse_squared, expected.transverse_squared) < rounding);
    }
    if ((probes & probe::spectra) != 0) {
        CHECK(distance(normalised(got.spectrum_x), normalised(expected.spectrum_x)) < rounding);
        CHECK(distance(normalised(got.spectrum_y), normalised(expected.spectrum_y)) < rounding);
        CHECK(distance(normalised(got.spectrum_t), normalised(expected.spectrum_t)) < rounding);
    }
}

const Grid grids[] = {grid_of(7, 6, 5), grid_of(32, 16, 16), grid_of(16, 32, 1), grid_of(1, 1, 32),
                      grid_of(1, 1, 1)};

}  // namespace

TEST_CASE("measure() gives the direct sums, alone or together, and leaves the fields alone") {
    for (const Grid& grid : grids) {
        INFO(grid.x.points, " x ", grid.y.points, " x ", grid.t.points);
        const Samples field = speckle(grid, 2);
        const Sums expected = direct_sums(grid, field);
        for (const BackendChoice& choice : every_backend()) {
            CAPTURE(choice);
            const double rounding = rounding_of(choice);
            Rig rig(choice, with_every_term(grid));
            rig.fill();
            const Samples before = rig.read(2);
            for (const std::uint32_t probes :
                 {probe::intensity, probe::squared, probe::spectra, probe::quality,
                  probe::intensity | probe::squared | probe::spectra | probe::quality}) {
                CAPTURE(probes);
                const Sums got = rig.measure(probes).at(2);
                check_sums(got, expected, probes, rounding);
                if ((probes & probe::quality) != 0) {
                    CHECK(relative_error(got.peak, expected.peak) < rounding);
                    // The terms of a flow cancel, so its error goes with their size.
                    CHECK(std::abs(got.flow_x - expected.flow_x) <
                          rounding * sum_of_squares(field));
                    CHECK(std::abs(got.flow_y - expected.flow_y) <
                          rounding * sum_of_squares(field));
                }
            }
            CHECK(distance(rig.read(2), before) == 0);
        }
    }
}

TEST_CASE("a stage's spectra are those before its mixing, and its other sums those after") {
    for (const Grid& grid : grids) {
        INFO(grid.x.points, " x ", grid.y.points, " x ", grid.t.points);
        // Neighbouring, odd and even stages, since a backend may treat stages in pairs.
        std::vector<Step> steps = split_steps(1e-3, 5);
        for (const std::size_t stage : {0, 1, 4, 5}) {
            steps[stage].probe = probe::intensity | probe::squared | probe::spectra;
        }
        steps[2].probe = probe::intensity;

        Rig reference({"reference"}, with_every_term(grid));
        reference.fill();
        std::vector<Sums> sums = {direct_sums(grid, reference.read(0))};
        Reals absorbed;
        for (const Step& step : steps) {
            reference.advance({{step.linear_m, step.mixing_m, step.z_m}});
            sums.push_back(direct_sums(grid, reference.read(0)));
            absorbed.push_back(reference.measure(probe::intensity)[0].absorbed);
        }

        for (const BackendChoice& choice : every_backend()) {
            CAPTURE(choice);
            const double rounding = rounding_of(choice);
            Rig rig(choice, with_every_term(grid));
            rig.fill();
            rig.advance(steps);
            std::vector<std::uint64_t> stages;
            for (const auto& heard : rig.probes_heard) {
                const std::uint64_t stage = stages.emplace_back(heard.first);
                CAPTURE(stage);
                REQUIRE(heard.second.size() == 3);
                const std::uint32_t asked = steps.at(stage).probe;
                check_sums(heard.second[0], sums[stage], asked & probe::spectra, rounding);
                check_sums(heard.second[0], sums[stage + 1], asked & ~probe::spectra, rounding);
                CHECK(std::abs(heard.second[0].absorbed - absorbed[stage]) <
                      rounding * sum_of_squares(speckle(grid, 0)));
            }
            CHECK(stages == std::vector<std::uint64_t>{0, 1, 2, 4, 5});
            CHECK(distance(rig.read(0), reference.read(0)) < rounding);
        }
    }
}

TEST_CASE("absorbed follows Beer's law, however weak, over several calls and until clear()") {
    on_every_backend([](const BackendChoice& choice, const Grid& grid, double rounding) {
        Equations equations(grid, 3);
        equations.fields[1].absorption_per_m = 400;
        equations.fields[2].absorption_per_m = 0.01;
        Rig rig(choice, equations);
        rig.fill();
        rig.advance(split_steps(1e-3, 3));
        rig.advance({{1e-3}});
        const std::vector<Sums> sums = rig.measure(probe::intensity);
        CHECK(sums[0].absorbed == 0);
        for (const unsigned f : {1, 2}) {
            const double lost = -std::expm1(-equations.fields[f].absorption_per_m * 2e-3);
            CHECK(relative_error(sums[f].absorbed, lost * sum_of_squares(speckle(grid, f))) <
                  10 * rounding);
        }
        REQUIRE(rig.propagator->clear(rig.error) == plugin::Status::ok);
        CHECK(rig.measure(probe::intensity)[1].absorbed == 0);
        CHECK(sum_of_squares(rig.read(1)) == 0);
    });
}
