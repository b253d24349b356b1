// The three-wave processes, each as a list of waves and one triad.
#include <vector>

#include "triwave/plugin/authoring.hpp"
#include "triwave/plugin/process.hpp"

namespace {

using namespace triwave::plugin;

class OneTriad : public Implements<Process> {
public:
    const ProcessLayout* layout() override { return &layout_; }

protected:
    OneTriad(const Context& context, std::vector<ProcessWave> waves, Triad triad,
             std::uint32_t frame)
        : waves_(std::move(waves)),
          triad_(triad),
          layout_{.waves = waves_, .triads = {&triad_, 1}, .frame = frame} {
        for (ProcessWave& wave : waves_) {
            if ((wave.role & role::driving) != 0 && context.flag("undepleted", false)) {
                wave.role |= role::undepleted;
            }
        }
    }

private:
    std::vector<ProcessWave> waves_;
    Triad triad_;
    ProcessLayout layout_;
};

struct SecondHarmonic : OneTriad {
    explicit SecondHarmonic(const Context& context)
        : OneTriad(context,
                   {{"fundamental", role::driving, "The wave whose frequency is doubled"},
                    {"harmonic", 0, "The wave at half the fundamental's wavelength"}},
                   {.a = 0, .b = 0, .c = 1}, /*frame=*/1) {}
};

struct SumFrequency : OneTriad {
    explicit SumFrequency(const Context& context)
        : OneTriad(context,
                   {{"input1", role::driving, "One of the two waves that are summed"},
                    {"input2", role::driving, "The other wave that is summed"},
                    {"sum", 0, "The wave at the sum of their frequencies"}},
                   {.a = 0, .b = 1, .c = 2}, /*frame=*/2) {}
};

template <std::uint32_t daughter_role>
struct DownConversion : OneTriad {
    explicit DownConversion(const Context& context)
        : OneTriad(context,
                   {{"pump", role::driving, "The shortest wave, which gives up its photons"},
                    {"signal", daughter_role, "The wave that is amplified"},
                    {"idler", daughter_role, "The wave at the difference of their frequencies"}},
                   {.a = 1, .b = 2, .c = 0, .may_merge = 1}, /*frame=*/1) {}
};

using Seeded = DownConversion<0>;
using FromVacuum = DownConversion<role::vacuum>;

constexpr Option options[] = {
    {"undepleted", OptionType::flag, "The driving waves lose nothing to the mixing"}};

}  // namespace

TRIWAVE_PLUGINS(describe<SecondHarmonic>("shg", "Second-harmonic generation", options),
                describe<SumFrequency>("sfg", "Sum-frequency generation", options),
                describe<Seeded>("opa", "Optical parametric amplification", options),
                describe<Seeded>("dfg", "Difference-frequency generation", options),
                describe<FromVacuum>("opg", "Optical parametric generation from vacuum noise",
                                     options))
