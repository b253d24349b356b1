// The three-wave processes, each as a list of waves and of the triads that couple them.
#include <vector>

#include "triwave/plugin/authoring.hpp"
#include "triwave/plugin/process.hpp"

namespace {

using namespace triwave::plugin;

class Triads : public Implements<Process> {
public:
    const ProcessLayout* layout() override { return &layout_; }

protected:
    Triads(const Context& context, std::vector<ProcessWave> waves, std::vector<Triad> triads,
           std::uint32_t frame)
        : waves_(std::move(waves)),
          triads_(std::move(triads)),
          layout_{.waves = waves_, .triads = triads_, .frame = frame} {
        for (ProcessWave& wave : waves_) {
            if ((wave.role & role::driving) != 0 && context.flag("undepleted", false)) {
                wave.role |= role::undepleted;
            }
        }
    }

private:
    std::vector<ProcessWave> waves_;
    std::vector<Triad> triads_;
    ProcessLayout layout_;
};

struct SecondHarmonic : Triads {
    explicit SecondHarmonic(const Context& context)
        : Triads(context,
                 {{"fundamental", role::driving, "The wave whose frequency is doubled"},
                  {"harmonic", 0, "The wave at half the fundamental's wavelength"}},
                 {{.a = 0, .b = 0, .c = 1}}, /*frame=*/1) {}
};

struct SumFrequency : Triads {
    explicit SumFrequency(const Context& context)
        : Triads(context,
                 {{"input1", role::driving, "One of the two waves that are summed"},
                  {"input2", role::driving, "The other wave that is summed"},
                  {"sum", 0, "The wave at the sum of their frequencies"}},
                 {{.a = 0, .b = 1, .c = 2}}, /*frame=*/2) {}
};

template <std::uint32_t daughter_role>
struct DownConversion : Triads {
    explicit DownConversion(const Context& context)
        : Triads(context,
                 {{"pump", role::driving, "The shortest wave, which gives up its photons"},
                  {"signal", daughter_role, "The wave that is amplified"},
                  {"idler", daughter_role, "The wave at the difference of their frequencies"}},
                 {{.a = 1, .b = 2, .c = 0, .may_merge = 1}}, /*frame=*/1) {}
};

using Seeded = DownConversion<0>;
using FromVacuum = DownConversion<role::vacuum>;

/// Two couplings in one crystal.
struct Cascade : Triads {
    explicit Cascade(const Context& context)
        : Cascade(context, context.text("scheme", "shg+sfg") == "shg+sfg") {}

private:
    Cascade(const Context& context, bool tripling)
        : Triads(context, tripling ? tripler_waves() : amplifier_waves(),
                 tripling ? std::vector<Triad>{{0, 0, 1}, {0, 1, 2}}
                          : std::vector<Triad>{{1, 2, 0, 1}, {1, 1, 3}},
                 /*frame=*/1) {}

    static std::vector<ProcessWave> tripler_waves() {
        return {{"fundamental", role::driving, "The wave whose frequency is tripled"},
                {"harmonic", 0, "The second harmonic"},
                {"third", 0, "The third harmonic: the sum of the other two"}};
    }
    static std::vector<ProcessWave> amplifier_waves() {
        return {{"pump", role::driving, "The wave that gives up its photons"},
                {"signal", 0, "The wave that is amplified"},
                {"idler", 0, "The wave at the difference of their frequencies"},
                {"signal_harmonic", 0, "The signal's second harmonic"}};
    }
};

constexpr Option undepleted = {"undepleted", OptionType::flag,
                               "The driving waves lose nothing to the mixing"};
constexpr Option options[] = {undepleted};
constexpr Option cascade_options[] = {
    {.key = "scheme",
     .type = OptionType::text,
     .help = "shg+sfg, the default, makes the third harmonic. opa+shg doubles the signal",
     .choices = "shg+sfg|opa+shg"},
    undepleted};

}  // namespace

TRIWAVE_PLUGINS(describe<SecondHarmonic>("shg", "Second-harmonic generation", options),
                describe<SumFrequency>("sfg", "Sum-frequency generation", options),
                describe<Seeded>("opa", "Optical parametric amplification", options),
                describe<Seeded>("dfg", "Difference-frequency generation", options),
                describe<Seeded>("opo", "Optical parametric oscillation: amplification in a cavity",
                                 options),
                describe<FromVacuum>("opg", "Optical parametric generation from vacuum noise",
                                     options),
                describe<Cascade>("cascade", "Two couplings in one crystal", cascade_options))
