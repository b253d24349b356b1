#include "support/backends.hpp"

namespace triwave::test {
namespace {

bool computes_as_asked(const BackendChoice& choice) {
    const plugin::Field fields[1] = {};
    const plugin::Problem problem{.grid = {{16, 1e-3}, {16, 1e-3}, {16, 1e-12}},
                                  .fields = fields,
                                  .precision = choice.precision};
    plugin::Cost cost;
    call(choice.label(),
         [&](plugin::Error& error) { return choice.create()->estimate(problem, cost, error); });
    return cost.precision == choice.precision;
}

std::vector<BackendChoice> find_backends() {
    std::vector<BackendChoice> choices;
    for (const PluginRecord* record : registry().all(plugin::Kind::backend)) {
        if ((!only_backend().empty() && record->name != only_backend()) ||
            !record->obstacle().empty()) {
            continue;
        }
        std::vector<std::string> engines = {""};
        for (const plugin::Option option : record->descriptor.options) {
            if (option.key.view() == "engine") {
                engines.emplace_back("fftw");
            }
        }
        for (const auto precision : {plugin::Precision::float32, plugin::Precision::float64}) {
            for (const std::string& engine : engines) {
                if (const BackendChoice choice{record->name, precision, engine};
                    computes_as_asked(choice)) {
                    choices.push_back(choice);
                }
            }
        }
    }
    // A backend that fails to load must fail the tests, not drop out of them.
    if (const std::vector<std::string> faults = registry().faults(); !faults.empty()) {
        throw RunError(faults.front());
    }
    if (choices.empty()) {
        throw RunError("no backend has been built");
    }
    return choices;
}

}  // namespace

std::string BackendChoice::precision_name() const {
    return precision == plugin::Precision::float32 ? "single" : "double";
}

std::string BackendChoice::label() const {
    return name + ", " + precision_name() + (engine.empty() ? "" : ", " + engine);
}

Owned<plugin::Backend> BackendChoice::create() const {
    return registry().create<plugin::Backend>(
        name, engine.empty() ? Settings{} : Settings{{.key = "engine", .text = engine}});
}

std::ostream& operator<<(std::ostream& stream, const BackendChoice& choice) {
    return stream << choice.label();
}

const std::vector<BackendChoice>& every_backend() {
    static const std::vector<BackendChoice> choices = find_backends();
    return choices;
}

}  // namespace triwave::test
