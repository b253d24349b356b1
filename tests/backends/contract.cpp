// What backend.hpp promises beside the equations: storage, progress, failures and threads.
#include <future>
#include <utility>

#include "backends/rig.hpp"

using namespace triwave;
using namespace triwave::test;
using plugin::Grid;
using plugin::Status;

TEST_CASE("fields start at zero, and slices read back as they were written") {
    on_every_backend([](const BackendChoice& choice, const Grid& grid, double rounding) {
        Rig rig(choice, with_every_term(grid));
        CHECK(sum_of_squares(rig.read(1)) == 0);
        rig.fill();
        const std::size_t slice = grid.slice_points();
        const std::vector<plugin::Complex> patch(2 * slice, {strong, -2 * strong});
        REQUIRE(rig.propagator->write(1, 3, patch, rig.error) == Status::ok);
        Samples expected = speckle(grid, 1);
        std::fill_n(&expected[3 * slice], 2 * slice, Number(strong, -2 * strong));
        CHECK(distance(rig.read(1), expected) < rounding);
        CHECK(distance(rig.read(0), speckle(grid, 0)) < rounding);
        CHECK(distance(rig.read(2), speckle(grid, 2)) < rounding);

        std::vector<plugin::Complex> one(slice);
        REQUIRE(rig.propagator->read(1, 2, one, rig.error) == Status::ok);
        CHECK(distance({Number(one[5].re, one[5].im)}, {expected[2 * slice + 5]}) < rounding);
    });
}

TEST_CASE("progress is told, a run can be cancelled, and the propagator serves again") {
    on_every_backend([](const BackendChoice& choice, const Grid& grid, double rounding) {
        const std::vector<Step> steps = split_steps(1e-3, 12);
        Rig rig(choice, with_every_term(grid));
        rig.fill();
        rig.advance(steps);
        const Samples whole = rig.read(2);
        REQUIRE(rig.progress_heard.size() >= steps.size() / 2);
        CHECK(std::ranges::is_sorted(rig.progress_heard));
        CHECK(rig.progress_heard.back() <= steps.size());
        CHECK(rig.probes_heard.empty());

        rig.cancel_from = 3;
        CHECK(rig.try_advance(steps) == Status::cancelled);
        CHECK(rig.progress_heard.back() <= 5);
        CHECK_FALSE(rig.diverged_at.has_value());

        rig.cancel_from = UINT64_MAX;
        REQUIRE(rig.propagator->clear(rig.error) == Status::ok);
        rig.fill();
        rig.advance(steps);
        CHECK(distance(rig.read(2), whole) < rounding);
    });
}

TEST_CASE("fields that stop being finite end the run, near the stage where they did") {
    on_every_backend([](const BackendChoice& choice, const Grid& grid, double /*rounding*/) {
        for (const std::size_t bad_stage : {4, 5, 40}) {
            CAPTURE(bad_stage);
            std::vector<Step> steps = split_steps(1e-3, 40);
            steps[bad_stage].mixing_m = 1e30;
            Rig rig(choice, with_every_term(grid));
            rig.fill();
            CHECK(rig.try_advance(steps) == Status::failed);
            CHECK(rig.error.message[0] != '\0');
            CHECK(rig.diverged_at >= bad_stage);
            CHECK(rig.diverged_at <= bad_stage + 2);
        }
    });
}

TEST_CASE("arguments out of range are refused with a reason, and harm nothing") {
    on_every_backend([](const BackendChoice& choice, const Grid& grid, double rounding) {
        Equations equations = with_every_term(grid);
        equations.heated = (choice.create()->features() & plugin::feature::temperature) != 0;
        Rig rig(choice, equations);
        rig.fill();
        const auto refused = [&](Status status) {
            return std::exchange(rig.error.message[0], '\0') != '\0' && status != Status::ok;
        };
        const std::uint64_t slice = grid.slice_points();
        struct Place {
            std::uint32_t field;
            std::uint64_t first_slice;
            std::uint64_t values;
        };
        for (const Place place : {Place{3, 0, slice},
                                  {0, grid.t.points, slice},
                                  {0, grid.t.points - 1, 2 * slice},
                                  {0, 0, slice + 1},
                                  {0, UINT64_MAX, slice}}) {
            INFO("field ", place.field, ", slice ", place.first_slice, ", values ", place.values);
            std::vector<plugin::Complex> values(place.values);
            CHECK(
                refused(rig.propagator->write(place.field, place.first_slice, values, rig.error)));
            CHECK(refused(rig.propagator->read(place.field, place.first_slice, values, rig.error)));
        }
        CHECK_THROWS(rig.set_temperature({0, 1e-3}, Reals(slice)));
        CHECK(distance(rig.read(0), speckle(grid, 0)) < rounding);

        const plugin::Stage without_g[] = {{.mixing_m = 1e-4}};
        CHECK(refused(rig.propagator->advance(without_g, rig, rig.error)));
    });
}

TEST_CASE("a problem that contradicts itself is refused") {
    on_every_backend([](const BackendChoice& choice, const Grid& grid, double /*rounding*/) {
        Equations equations = with_every_term(grid);
        equations.couplings[0].c = 3;
        CHECK_THROWS(Rig(choice, equations));
        equations = with_every_term(grid);
        equations.dispersion[1].pop_back();
        CHECK_THROWS(Rig(choice, equations));
        equations = with_every_term(grid);
        equations.couplings.resize(plugin::max_couplings + 1, equations.couplings[0]);
        CHECK_THROWS(Rig(choice, equations));
        CHECK_THROWS(Rig(choice, Equations(grid, plugin::max_fields + 1)));
        CHECK_THROWS(Rig(choice, Equations(grid_of(0, 4, 4), 1)));
    });
}

TEST_CASE("the estimate of an absurd grid covers its fields, and allocates nothing") {
    for (const BackendChoice& choice : every_backend()) {
        CAPTURE(choice);
        const plugin::Field fields[3] = {};
        const plugin::Problem problem{.grid = grid_of(1U << 24U, 1U << 24U, 1U << 24U),
                                      .fields = fields,
                                      .precision = choice.precision};
        plugin::Cost cost;
        plugin::Error error;
        REQUIRE(choice.create()->estimate(problem, cost, error) == Status::ok);
        const double bytes_a_sample = choice.precision == plugin::Precision::float32 ? 8 : 16;
        CHECK(cost.host_bytes + cost.device_bytes >= 3 * bytes_a_sample * 0x1p72);
    }
}

TEST_CASE("propagators of all backends are made and run side by side") {
    // Many sizes, so that the threads meet in the planner of a library that they share.
    const auto run = [](const BackendChoice& choice) {
        Samples last_samples;
        for (std::uint64_t n = 3; n < 24; ++n) {
            Rig rig(choice, with_every_term(grid_of(n, 3, 27 - n)));
            rig.fill();
            rig.advance(split_steps(1e-3, 2));
            last_samples.push_back(rig.read(2).back());
        }
        return last_samples;
    };
    std::vector<std::pair<BackendChoice, std::future<Samples>>> runs;
    for (int copy = 0; copy < 2; ++copy) {
        for (const BackendChoice& choice : every_backend()) {
            runs.emplace_back(choice, std::async(std::launch::async, run, choice));
        }
    }
    const Samples expected = run({"reference"});
    for (auto& started : runs) {
        CAPTURE(started.first);
        CHECK(distance(started.second.get(), expected) < rounding_of(started.first));
    }
}
