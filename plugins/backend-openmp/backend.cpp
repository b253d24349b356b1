// The plugin `openmp`: chooses an engine for each problem.
#include "factors.hpp"
#include "propagator.hpp"

namespace triwave::openmp {
namespace {

using namespace plugin;

class OpenMpBackend final : public Implements<Backend> {
public:
    std::uint64_t features() override { return feature::temperature; }

    Status estimate(const Problem& foreign, Cost& cost, Error& error) override {
        return guard(error, [&] {
            const Problem problem = current(foreign);
            const Demand demand = fftw_demand(problem);
            cost.host_bytes = demand.bytes;
            cost.seconds_per_stage = demand.seconds_per_stage;
            cost.precision = problem.precision;
        });
    }

    Status create(const Problem& foreign, plugin::Propagator** created, Error& error) override {
        return guard(error, [&] {
            const Problem problem = current(foreign);
            *created = new Propagator(problem, [&](const Equations& equations) {
                return problem.precision == Precision::float32
                           ? make_fftw_engine<float>(equations, problem.threads)
                           : make_fftw_engine<double>(equations, problem.threads);
            });
        });
    }
};

}  // namespace
}  // namespace triwave::openmp

TRIWAVE_PLUGINS(triwave::plugin::describe<triwave::openmp::OpenMpBackend>(
    "openmp", "The CPU: FFTW3 and OpenMP"))
