#include "results/held_result.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "light/light.hpp"

namespace triwave {

HeldResult::HeldResult(const plugin::Result& original) {
    rest_.name_stage(original.stage.str(), original.later_stages);
    if (!original.summary_json.empty()) {  // A snapshot has only its fields.
        Figures figures;
        for (const plugin::Figure figure : original.figures) {
            figures.push_back({figure.path.str(), figure.value});
        }
        std::vector<NamedArray> arrays;
        for (const plugin::Array array : original.arrays) {
            NamedArray& copy =
                arrays.emplace_back(NamedArray{array.path.str(),
                                               array.units.str(),
                                               array.label.str(),
                                               {},
                                               {array.values.begin(), array.values.end()}});
            for (const plugin::Text axis : array.axes) {
                copy.axes.push_back(axis.str());
            }
        }
        rest_.complete(Json::parse(original.config_json.view()),
                       Json::parse(original.summary_json.view()), std::move(figures),
                       std::move(arrays));
    }
    for (const plugin::ResultWave wave : original.waves) {
        fields_.push_back(allocate_samples(original.grid.t.points, original.grid.slice_points()));
        read_whole_field(original, static_cast<std::uint32_t>(waves_.size()), fields_.back());
        waves_.push_back({names_.emplace_back(wave.name.str()), wave.wavelength_m, wave.index});
    }
    result_ = rest_.get();
    result_.waves = waves_;
    result_.grid = original.grid;
    result_.precision = original.precision;
    result_.z_m = original.z_m;
    result_.fields = this;
}

plugin::Status HeldResult::read(std::uint32_t wave, std::uint64_t first_slice,
                                plugin::Span<plugin::Complex> values, plugin::Error& error) {
    const std::uint64_t first = first_slice * result_.grid.slice_points();
    if (wave >= fields_.size() || first + values.count > fields_[wave].size()) {
        return error.set(plugin::Status::failed, "the result has no such slices");
    }
    std::copy_n(&fields_[wave][first], values.count,
                reinterpret_cast<std::complex<double>*>(values.data));
    return plugin::Status::ok;
}

void read_whole_field(const plugin::Result& result, std::uint32_t wave,
                      std::span<std::complex<double>> values) {
    call("reading a field", [&](plugin::Error& error) {
        return result.fields->read(
            wave, 0, {reinterpret_cast<plugin::Complex*>(values.data()), values.size()}, error);
    });
}

}  // namespace triwave
