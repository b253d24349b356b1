// The plugin `openmp`: chooses an engine for each problem.
#include "factors.hpp"
#include "fused/fused.hpp"
#include "lines/lines.hpp"
#include "propagator.hpp"

namespace triwave::openmp {
namespace {

using namespace plugin;

constexpr Option options[] = {
    {.key = "engine",
     .help = "fused and lines are the fast ones, and fftw takes any grid; auto is the fastest that "
             "can serve",
     .choices = "auto|fused|lines|fftw"},
    {.key = "simd",
     .help = "the instruction set; auto is the widest that the machine has",
     .choices = "auto|avx512|avx2|baseline"},
};

Simd chosen_simd(const std::string& name) {
    if (name == "auto") {
        return widest_simd();
    }
    if (name != "avx512" && name != "avx2" && name != "baseline") {
        throw BadInput("simd: \"" + name + "\" is not one of auto, avx512, avx2, baseline");
    }
    const Simd simd = name == "avx512" ? Simd::avx512
                      : name == "avx2" ? Simd::avx2
                                       : Simd::baseline;
    if (simd > widest_simd()) {
        throw BadInput("simd: this machine does not have " + name + "; use \"auto\"");
    }
    return simd;
}

/// What the propagator and the tables take, with either engine.
double common_bytes(const Problem& problem) {
    const Grid& grid = problem.grid;
    const double planes = 2 * sizeof(double) * (1.0 * grid.x.points * grid.y.points);
    const double axes = 1.0 * grid.x.points + grid.y.points + grid.t.points;
    const double rows =
        (problem.features & feature::wide_band) == 0
            ? 0
            : 2.0 * sizeof(double) * grid.t.points * (1.0 * grid.x.points + grid.y.points);
    return problem.fields.count * (planes + factor_bytes * axes + rows);
}

class OpenMpBackend final : public Implements<Backend> {
public:
    explicit OpenMpBackend(const Context& context)
        : engine_(context.text("engine", "auto")),
          simd_(chosen_simd(context.text("simd", "auto"))) {
        if (engine_ != "auto" && engine_ != "fused" && engine_ != "lines" && engine_ != "fftw") {
            throw BadInput("engine: \"" + engine_ + "\" is not one of auto, fused, lines, fftw");
        }
    }

    std::uint64_t features() override {
        return feature::temperature | feature::kerr | feature::wide_angle | feature::phase_tables |
               feature::wide_band;
    }

    Status estimate(const Problem& foreign, Cost& cost, Error& error) override {
        return guard(error, [&] {
            const Problem problem = current(foreign);
            const Choice choice = choose(problem);
            const Demand demand = choice.lines   ? line_demand(problem, *choice.lines)
                                  : choice.fused ? fused_demand(problem, simd_)
                                                 : fftw_demand(problem);
            cost.host_bytes = demand.bytes + common_bytes(problem);
            cost.seconds_per_stage = demand.seconds_per_stage;
            cost.precision = problem.precision;
        });
    }

    Status create(const Problem& foreign, plugin::Propagator** created, Error& error) override {
        return guard(error, [&] {
            const Problem problem = current(foreign);
            *created = new Propagator(problem, [&](const Equations& equations) {
                return problem.precision == Precision::float32 ? make<float>(problem, equations)
                                                               : make<double>(problem, equations);
            });
        });
    }

private:
    /// With neither, it is FFTW.
    struct Choice {
        bool fused = false;
        std::optional<LineShape> lines{};
    };

    [[nodiscard]] Choice choose(const Problem& problem) const {
        const bool wide_angle = (problem.features & feature::wide_angle) != 0;
        if (wide_angle && engine_ != "auto" && engine_ != "fftw") {
            throw BadInput("engine: \"" + engine_ +
                           "\" cannot do wide-angle diffraction; use \"auto\"");
        }
        if (engine_ == "fftw" || (wide_angle && problem.grid.slice_points() > 1)) {
            return {};
        }
        if (engine_ == "fused" && !fused_serves(problem.grid)) {
            throw BadInput(
                "engine: \"fused\" needs nx and ny that are multiples of 16, and no "
                "prime factor above 5 in nx, ny or nt; change the grid, or use \"auto\"");
        }
        const std::optional<LineShape> lines = line_shape(problem, simd_);
        if (engine_ == "lines" && !lines) {
            throw BadInput(
                "engine: \"lines\" needs an nt that is a multiple of 4, and no prime factor above "
                "5 in nx, ny or nt; change the grid, or use \"auto\"");
        }
        const bool fused =
            fused_serves(problem.grid) && (problem.features & feature::wide_band) == 0;
        const bool lines_better = lines && (lines->folded[along_x] || lines->folded[along_y]);
        if (fused && (engine_ == "fused" || (engine_ == "auto" && !lines_better))) {
            return {.fused = true};
        }
        return {.lines = lines};
    }

    template <class Real>
    [[nodiscard]] std::unique_ptr<Engine> make(const Problem& problem,
                                               const Equations& equations) const {
        const Choice choice = choose(problem);
        return choice.lines   ? make_line_engine<Real>(equations, *choice.lines)
               : choice.fused ? make_fused_engine<Real>(equations, problem.threads, simd_)
                              : make_fftw_engine<Real>(equations, problem.threads, simd_);
    }

    std::string engine_;
    Simd simd_;
};

Descriptor descriptor() {
    Descriptor made = describe<OpenMpBackend>(
        "openmp", "The CPU: a fused SIMD step, and FFTW3 for other grids", options);
    made.available = [](Error& error) {
        return widest_simd() == Simd::none ? error.set(Status::failed, "this CPU lacks SSSE3")
                                           : Status::ok;
    };
    return made;
}

}  // namespace
}  // namespace triwave::openmp

TRIWAVE_PLUGINS(triwave::openmp::descriptor())
