#include "report/result_view.hpp"

#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

namespace triwave {

ResultView::ResultView() : result_{.program_version = TRIWAVE_VERSION} {}

ResultView::ResultView(const Experiment& experiment, const Pass& pass,
                       plugin::Propagator& propagator, double z_m)
    : propagator_(&propagator) {
    for (const Field& field : experiment.fields) {
        waves_.push_back({field.name, field.optics.wavelength_m, field.optics.index});
    }
    result_ = {.program_version = TRIWAVE_VERSION,
               .waves = waves_,
               .grid = pass.grid,
               .precision = pass.precision,
               .z_m = z_m,
               .fields = this};
}

void ResultView::cross_exit_face(const Experiment& experiment) {
    for (const Field& field : experiment.fields) {
        transmissions_.push_back(std::sqrt(field.leaving()));
    }
}

void ResultView::name_stage(std::string name, std::uint64_t later_stages) {
    stage_ = std::move(name);
    result_.stage = stage_;
    result_.later_stages = later_stages;
}

void ResultView::complete(const Json& config, const Json& summary, Figures figures,
                          std::vector<NamedArray> arrays) {
    config_ = dumped(config, 2);
    summary_ = dumped(summary, 2);
    numbers_ = std::move(figures);
    for (const Figure& figure : numbers_) {
        if (const std::optional<double> value = figure.number()) {
            figures_.push_back({figure.path, *value});
        }
    }
    data_ = std::move(arrays);
    std::map<std::string, std::uint64_t> lengths;
    for (const NamedArray& array : data_) {
        lengths[array.path] = array.values.size();
    }
    for (const NamedArray& array : data_) {
        std::vector<std::uint64_t>& shape = shapes_.emplace_back();
        for (const std::string& axis : array.axes) {
            shape.push_back(lengths.at(axis));
        }
        if (shape.empty()) {
            shape.push_back(array.values.size());
        }
        axes_.emplace_back(array.axes.begin(), array.axes.end());
        arrays_.push_back(
            {array.path, array.units, array.label, axes_.back(), shape, array.values});
    }
    result_.config_json = config_;
    result_.summary_json = summary_;
    result_.figures = figures_;
    result_.arrays = arrays_;
}

plugin::Status ResultView::read(std::uint32_t wave, std::uint64_t first_slice,
                                plugin::Span<plugin::Complex> values, plugin::Error& error) {
    const plugin::Status status = propagator_->read(wave, first_slice, values, error);
    if (wave < transmissions_.size() && transmissions_[wave] != 1) {
        for (plugin::Complex& value : values) {
            value = {value.re * transmissions_[wave], value.im * transmissions_[wave]};
        }
    }
    return status;
}

}  // namespace triwave
