// A result on disk, opened for display.
#pragma once

#include <QTemporaryDir>
#include <memory>
#include <nlohmann/json.hpp>

#include "api/run.hpp"
#include "plotting/result_charts.hpp"

namespace triwave::gui {

/// It holds the small arrays. Fields are read a slice at a time. Any thread may use it.
class ShownResult {
public:
    /// `config` is the document that it was just run from, and null for an older result. A preview
    /// lives in `scratch`, which goes with it. With a `stage`, it is only that. Throws InputError.
    explicit ShownResult(const std::filesystem::path& place, Json config = nullptr,
                         std::shared_ptr<QTemporaryDir> scratch = nullptr, std::string stage = "");

    [[nodiscard]] const Json& config() const { return config_; }
    [[nodiscard]] const std::string& stage_name() const { return stage_name_; }
    /// Empty unless it is a whole set-up.
    [[nodiscard]] const std::vector<std::shared_ptr<const ShownResult>>& stages() const {
        return stages_;
    }
    /// The stage of the pinned result that is like this one. Null if there is none, or it is this
    /// one.
    [[nodiscard]] std::shared_ptr<const ShownResult> to_compare_with(
        const std::shared_ptr<const ShownResult>& pinned) const;
    [[nodiscard]] bool preview() const { return scratch_ != nullptr; }
    [[nodiscard]] const StoredResult& stored() const { return stored_; }
    [[nodiscard]] const ResultCharts& charts() const { return charts_; }

    struct Slice {
        Chart intensity;
        Chart phase;
        Chart line_outs;
    };
    /// At the exit, at the time sample `index`, interpolated within its bandwidth. Throws
    /// InputError.
    [[nodiscard]] Slice slice(const StoredField& field, std::uint64_t index) const;
    /// The intensity against t and x, in the row where the beam is brightest.
    [[nodiscard]] Chart space_time(const StoredField& field) const;

private:
    Json config_;
    std::string stage_name_;
    std::shared_ptr<QTemporaryDir> scratch_;
    StoredResult stored_;
    ResultCharts charts_;
    std::vector<std::shared_ptr<const ShownResult>> stages_;
};

using SharedResult = std::shared_ptr<const ShownResult>;

/// The result itself if it has no stages and the name is empty. Null if it has no such stage.
SharedResult stage_of(const SharedResult& result, const std::string& name);

}  // namespace triwave::gui
