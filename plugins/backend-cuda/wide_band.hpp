// What a wide band adds to a stage: phases that depend on the frequency, and the filtered mixing.
#pragma once

#include <type_traits>
#include <vector>

#include "backend-cuda/band_kernels.hpp"

namespace triwave::cuda {

template <class Real>
class WideBand {
public:
    /// It allocates nothing yet. The equations and the stream must outlive it.
    WideBand(const pointwise::Equations& equations, const Stream& stream)
        : equations_(equations),
          stream_(stream),
          layout_(equations.grid),
          fields_(equations.fields.size()),
          along_t_({layout_.nt}, layout_.slice, std::is_same_v<Real, float>, stream, true) {}

    [[nodiscard]] std::size_t work_bytes() const { return along_t_.work_bytes(); }
    /// Room for a field, free between stages. Only a filtered mixing has it.
    [[nodiscard]] Sample<Real>* spare() const { return spare_.data(); }

    void allocate(void* work_area) {
        along_t_.use_work_area(work_area);
        std::vector<double> phases;
        std::vector<Real> filters;
        for (Index f = 0; f < fields_; ++f) {
            for (Index m = 0; m < layout_.nt; ++m) {
                for (const int axis : {pointwise::along_x, pointwise::along_y}) {
                    for (Index bin = 0; bin < equations_.axis(axis).points; ++bin) {
                        phases.push_back(equations_.row_phase_per_m(axis, f, m, bin));
                    }
                }
            }
            for (int which = 0; which < 3 && equations_.filtered_mixing(); ++which) {
                for (Index m = 0; m < layout_.nt; ++m) {
                    filters.push_back(static_cast<Real>(
                        equations_.filter(static_cast<Filter>(which), f, m) / layout_.nt));
                }
            }
        }
        send(phases, phases_);
        if (equations_.filtered_mixing()) {
            send(filters, filters_);
            spare_ = Buffer<Sample<Real>>(2 * fields_ * layout_.points);
        }
    }

    void turn_rows(Index f, Sample<Real>* spectrum, double length_m) const {
        launch(stream_, layout_.points,
               TurnRows<Real>{layout_, spectrum, phases_.data() + f * (phases_.size() / fields_),
                              length_m});
    }

    void mix(const plugin::Stage& stage, const pointwise::Rise& rise, Sample<Real>* fields,
             double* absorbed, pointwise::Mixing<Real>* held, Alarm alarm) const {
        const pointwise::Mixing<Real> mixing = equations_.mixing<Real>(stage);
        Sample<Real>* start = spare_.data();
        Sample<Real>* work = start + fields_ * layout_.points;
        const auto settle = [&](Index f, const Sample<Real>* change, Sample<Real>* copy) {
            const plugin::Field& terms = equations_.fields[f];
            launch(stream_, layout_.points,
                   Settle<Real>{layout_.slice, fields + f * layout_.points, change, copy, rise,
                                terms.thermal_first_per_m_K * stage.mixing_m / 2,
                                terms.thermal_second_per_m_K2 * stage.mixing_m / 2, alarm});
        };
        for (Index f = 0; f < fields_; ++f) {
            settle(f, nullptr, start + f * layout_.points);
            filter(f, Filter::input, start);
        }
        for (const pointwise::Part part : {pointwise::Part::foresee, pointwise::Part::change}) {
            pointwise::with_kernel(mixing, [&]<Shape shape, Cubic>() {
                launch(stream_, layout_.lanes,
                       FilteredMix<Real, shape>{
                           layout_, start, work, {stream_, mixing, held}, part, absorbed});
            });
            for (Index f = 0; f < fields_; ++f) {
                filter(f, part == pointwise::Part::foresee ? Filter::excess : Filter::output, work);
            }
        }
        for (Index f = 0; f < fields_; ++f) {
            settle(f, work + f * layout_.points, nullptr);
        }
    }

private:
    using Filter = pointwise::Filter;

    template <class Value>
    void send(const std::vector<Value>& values, Buffer<Value>& there) const {
        there = Buffer<Value>(values.size());
        stream_.copy(there.data(), values.data(), values.size(), cudaMemcpyHostToDevice);
        stream_.finish();
    }

    void filter(Index f, Filter which, Sample<Real>* all_fields) const {
        Sample<Real>* field = all_fields + f * layout_.points;
        along_t_.forward(field);
        launch(stream_, layout_.points,
               Weigh<Real>{layout_.slice, field,
                           filters_.data() + (3 * f + static_cast<int>(which)) * layout_.nt});
        along_t_.inverse(field);
    }

    const pointwise::Equations& equations_;
    const Stream& stream_;
    Layout layout_;
    Index fields_;
    Transform along_t_;
    Buffer<double> phases_;       ///< [field][t][the bins of x, then y]
    Buffer<Real> filters_;        ///< [field][Filter][t]
    Buffer<Sample<Real>> spare_;  ///< Two copies of the fields: see pointwise::filtered_mix().
};

}  // namespace triwave::cuda
