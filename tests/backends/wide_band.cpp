// The tables of phases, and the mixing's filters.
#include <doctest/doctest.h>

#include <cmath>

#include "backends/rig.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

/// With no pattern that a wrong order of bins could keep.
Reals uneven(std::size_t count, double mean, double spread, double seed) {
    Reals values(count);
    for (std::size_t i = 0; i < count; ++i) {
        values[i] = mean + spread * std::sin(seed + 1.7 * static_cast<double>(i * i));
    }
    return values;
}

void add_tables(Equations& equations, bool rows, bool filters) {
    const plugin::Grid& grid = equations.grid;
    const std::size_t count = rows ? grid.t.points : 1;
    equations.wide_band = rows;
    const auto bins = [](const plugin::Axis& axis) { return axis.points > 1 ? axis.points : 0; };
    for (std::size_t f = 0; f < equations.fields.size(); ++f) {
        const auto seed = static_cast<double>(f);
        equations.extra_phases.push_back(
            {uneven(count * bins(grid.x), 0, 900, seed),
             uneven((f == 1 ? 1 : count) * bins(grid.y), 0, 700, seed)});
        if (filters) {
            equations.filters.push_back(
                {uneven(grid.t.points, 1, 0.1, seed), uneven(grid.t.points, 1, 0.4, 2 * seed)});
        }
    }
}

Samples one_bin(const plugin::Grid& grid, std::size_t x, std::size_t y, std::size_t t) {
    return sampled(grid, [&](std::size_t i, std::size_t j, std::size_t m) {
        return std::polar(strong, grid.x.frequency(x) * grid.x.position(i) +
                                      grid.y.frequency(y) * grid.y.position(j) +
                                      grid.t.frequency(t) * grid.t.position(m));
    });
}

TEST_CASE("a bin gains the phases of its row in the tables") {
    on_every_backend([](const BackendChoice& choice, const plugin::Grid& grid, double rounding) {
        Equations equations(grid, 1);
        equations.fields[0].wavenumber_per_m = 1e30;
        add_tables(equations, true, false);
        Rig rig(choice, equations);
        rig.write(0, one_bin(grid, 2, 5, 3));
        rig.advance({{1e-3}});
        const auto& [along_x, along_y] = equations.extra_phases[0];
        const double phase =
            (along_x[3 * grid.x.points + 2] + along_y[3 * grid.y.points + 5]) * 1e-3;
        CHECK(distance(rig.read(0), times(one_bin(grid, 2, 5, 3), std::polar(1.0, phase))) <
              rounding);
    });
}

TEST_CASE(
    "undepleted SFG of two frequencies has the input filter at each, and the output filter at "
    "their sum") {
    on_every_backend([](const BackendChoice& choice, const plugin::Grid& grid, double rounding) {
        Equations equations(grid, 3);
        equations.couplings = {{0, 1, 2, 0, 0, 500 / strong}};
        add_tables(equations, true, true);
        Rig rig(choice, equations);
        rig.write(0, one_bin(grid, 0, 0, 1));
        rig.write(1, one_bin(grid, 0, 0, 3));
        rig.advance(mixing_steps(1e-3, 1));
        const double size = 0.5 * equations.filters[0][0][1] * equations.filters[1][0][3] *
                            equations.filters[2][1][4];
        CHECK(distance(rig.read(2), times(one_bin(grid, 0, 0, 4), {0, size})) < rounding);
    });
}

TEST_CASE("with tables and filters, every backend agrees with the reference") {
    std::vector<Step> steps = split_steps(8e-4, 3);
    steps[1].probe = plugin::probe::intensity | plugin::probe::spectra;
    // The line engine takes those whose nt is a multiple of 4.
    for (const plugin::Grid& grid : {grid_of(7, 6, 5), grid_of(1, 1, 12), grid_of(1, 9, 6),
                                     grid_of(32, 16, 4), grid_of(16, 16, 24), grid_of(4, 6, 288)}) {
        CAPTURE(grid.t.points);
        for (int terms = grid.t.points > 100 ? 2 : 0; terms < (grid.t.points > 100 ? 3 : 4);
             ++terms) {
            CAPTURE(terms);
            Equations equations = with_every_term(grid);
            equations.heated = terms != 2;
            add_tables(equations, terms > 0, terms > 1);
            if (terms == 3) {  // Two couplings, one of them degenerate, and the Kerr effect.
                equations.couplings.push_back({0, 0, 1, 200 / strong, 0, 300 / strong});
                equations.kerr.assign(
                    3, uneven(3, 100 / (strong * strong), 50 / (strong * strong), 1));
            }
            check_against_reference(equations, steps);
        }
    }
}

TEST_CASE("a stage's probe sees the same in a wide band as in a narrow one") {
    on_every_backend([](const BackendChoice& choice, const plugin::Grid& grid, double rounding) {
        std::vector<Step> steps = split_steps(8e-4, 2);
        steps[1].probe = plugin::probe::intensity | plugin::probe::spectra;
        Equations equations = with_every_term(grid);
        Rig narrow(choice, equations);
        equations.wide_band = true;
        equations.filters.assign(3, {Reals(grid.t.points, 1), Reals(grid.t.points, 1)});
        Rig wide(choice, equations);
        for (Rig* rig : {&narrow, &wide}) {
            rig->fill();
            rig->advance(steps);
        }
        const Sums& got = wide.probes_heard.at(0).second[1];
        const Sums& expected = narrow.probes_heard.at(0).second[1];
        CHECK(distance(got.transverse, expected.transverse) < rounding);
        CHECK(distance(got.temporal, expected.temporal) < rounding);
        CHECK(distance(normalised(got.spectrum_x), normalised(expected.spectrum_x)) < rounding);
        CHECK(distance(normalised(got.spectrum_t), normalised(expected.spectrum_t)) < rounding);
    });
}

TEST_CASE("tables and filters that do not fit are refused") {
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        Equations equations(grid_of(4, 4, 2), 2);
        add_tables(equations, true, true);
        equations.filters[1][1].clear();
        CHECK_THROWS_WITH(Rig(choice, equations), doctest::Contains("filters"));
        equations.wide_band = false;
        CHECK_THROWS_WITH(Rig(choice, equations), doctest::Contains("table of phases"));
    }
}

}  // namespace
}  // namespace triwave::test
