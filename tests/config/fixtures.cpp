// A stranger's plugins, as far as a config sees them: their names, options and waves.
#include "triwave/plugin/authoring.hpp"
#include "triwave/plugin/process.hpp"

namespace {

using namespace triwave::plugin;

/// Doubling and then summing. The option `fault` spoils its layout.
class Tripling : public Implements<Process> {
public:
    explicit Tripling(const Context& context) {
        const std::string fault = context.text("fault", "");
        if (fault == "triad") {
            triads_[1].c = 3;
        } else if (fault == "frame") {
            layout_.frame = 3;
        } else if (fault == "name") {
            waves_[1].name = "first";
        } else if (fault == "refusal") {
            throw BadInput("it declines");
        }
    }
    const ProcessLayout* layout() override { return &layout_; }

private:
    ProcessWave waves_[3] = {{"first", role::driving}, {"second"}, {"third"}};
    Triad triads_[2] = {{0, 0, 1}, {0, 1, 2}};
    ProcessLayout layout_{.waves = waves_, .triads = triads_, .frame = 2};
};

constexpr Option process_options[] = {
    {"fault", OptionType::text, "What to spoil", "", "triad|frame|name|refusal"}};

constexpr Option options[] = {
    {"verbose", OptionType::flag, "A flag"},
    {"level", OptionType::integer, "A whole number"},
    {"gain", OptionType::number, "A pure number"},
    {"depths", OptionType::numbers, "Some lengths", "m"},
    {"style", OptionType::text, "A choice", "", "plain|Fancy"},
    {"title", OptionType::text, "Any text"},
};

/// Reading a config must never create a backend or an output.
Status refuse(const Context& /*context*/, Component** /*created*/, Error& error) {
    return error.set(Status::failed, "this plugin only declares options");
}

Status no_device(Error& error) { return error.set(Status::failed, "it finds no device"); }

}  // namespace

TRIWAVE_PLUGINS(describe<Tripling>("tripling", "", process_options),
                Descriptor{Kind::backend, "abacus", "", options, refuse},
                Descriptor{Kind::backend, "absent", "", {}, refuse, no_device},
                Descriptor{Kind::output, "ledger", "", options, refuse},
                Descriptor{Kind::output, "stamp", "", {}, refuse})
