// A config with some keys left to vary.
#pragma once

#include <map>
#include <mutex>

#include "simulation/simulation.hpp"
#include "simulation/stage_cache.hpp"
#include "studies/variation.hpp"

namespace triwave {

/// A level for each of a study's variations.
using Point = std::vector<Level>;

/// Safe to share between threads.
class Study {
public:
    /// Unless `retune` is set, what the crystal leaves "auto" is solved for `document` and then
    /// held, as it is in a crystal that has been bought. So are the polarizations.
    Study(const Json& document, std::vector<Variation> variations, bool retune, Registry& registry);

    [[nodiscard]] const std::vector<Variation>& variations() const { return variations_; }
    [[nodiscard]] Registry& registry() const { return registry_; }

    /// Runs one point. The stages that it has in common with an earlier one are not run again.
    [[nodiscard]] std::unique_ptr<Outcome> run(Setup setup, RunOptions options) const;
    /// The config of one point. The first call for a crystal that is "best" runs it, with the
    /// threads and the progress of `tuning`. Throws InputError.
    [[nodiscard]] Json document(const Point& point, const RunOptions& tuning = {}) const;
    /// Sets the varied keys, and nothing else.
    void apply(Json& document, const Point& point) const;
    /// {KEY: SI number or text}
    [[nodiscard]] Json values(const Point& point) const;
    /// {"notes": [...], "warnings": [...]}, about the choices that it holds.
    [[nodiscard]] Json remarks() const;
    /// Two studies with the same identity give the same results.
    [[nodiscard]] Json identity() const;

private:
    void choose_polarizations(Json& base, const Point& first) const;

    std::string document_;
    std::vector<Variation> variations_;
    bool retune_;
    Registry& registry_;
    mutable StageCache cache_;
    mutable std::mutex mutex_;
    mutable Summary remarks_;
    mutable std::map<std::string, std::string> held_;  ///< The base, before and after solving.
};

}  // namespace triwave
