// The result of a run, or what is known of it beforehand. docs/results.md defines the keys.
#pragma once

#include "core/figures.hpp"
#include "core/remark.hpp"
#include "numerics/axes.hpp"

namespace triwave {

struct Timing {
    double propagation_s = 0;  ///< Of the last pass alone.
    double total_s = 0;
    std::uint64_t passes = 0;
    std::uint64_t linear_parts = 0;
    std::uint64_t planes = 0;
    std::optional<std::uint64_t> resumed_linear_parts{};  ///< Only if it was resumed.
    std::uint64_t reused_stages = 0;  ///< Those that an earlier point of a study had computed.

    Timing& operator+=(const Timing& more);
};

/// What a run will take.
struct CostForecast {
    double memory_bytes = 0;
    double device_memory_bytes = 0;
    std::optional<double> time_s{};  ///< Empty if the backend cannot tell.
    std::uint64_t passes = 0;
};

/// One figure of a run, beside that of its repeat on a finer grid.
struct Comparison {
    std::string path;
    double value = 0;
    double finer = 0;
    double change = 0;  ///< Relative.
};

struct Verification {
    Figures settings{};  ///< The finer grid, and its steps.
    std::vector<Comparison> figures{};
};

/// Of one stage, or of a set-up. That has its last stage's figures, and the rest covers them all.
struct Summary {
    std::string name{};  ///< Of a stage among several.
    Grid grid{};
    Figures measured{};                      ///< The settings, and what was measured.
    std::optional<double> error_estimate{};  ///< Empty before the run, as is the timing.
    std::optional<Timing> timing{};
    std::optional<CostForecast> forecast{};
    std::optional<Verification> verification{};
    std::vector<std::string> notes{};
    Remarks warnings{};
    std::vector<Summary> stages{};

    /// Its own figures: `measured`, and those of the members after it.
    [[nodiscard]] Figures own_figures() const;
    /// Those, and each stage's under "stages.NAME".
    [[nodiscard]] Figures figures() const;
};

/// The summary of a set-up, from those of its stages.
Summary summary_of_stages(std::vector<Summary> stages);

/// As summary.json has it.
Json json_of(const Summary& summary);

}  // namespace triwave
