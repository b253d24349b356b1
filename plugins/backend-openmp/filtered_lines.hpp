// The filtered mixing part of the FFTW engine, on a batch of lines along t.
#pragma once

#include <algorithm>

#include "engine.hpp"
#include "fftw_plan.hpp"
#include "machine.hpp"

namespace triwave::openmp {

/// One thread's own.
template <class Real>
class FilteredLines {
    using Value = Phasor<Real>;
    using Filter = pointwise::Filter;
    using Part = pointwise::Part;

public:
    /// The transforms are of `lines` lines at once.
    FilteredLines(const Equations& equations, const FftwPair<Real>& transforms, std::size_t lines)
        : equations_(equations),
          transforms_(transforms),
          points_(equations.grid.t.points),
          count_(lines * points_),
          stride_((count_ + 15) / 16 * 16),  // Each array is aligned as the plans expect.
          memory_(1.0 * sizeof(Value) * stride_ * (2 * equations.fields.size() + 1)) {}

    /// `first` is the first field's first line. The lines are adjacent cells of a slice.
    void mix(const pointwise::Mixing<Real>& m, Value* first, std::size_t lines,
             double* lost) const {
        const std::size_t slice = equations_.grid.slice_points();
        const auto each_sample = [&](int f, Value* copy, auto body) {
            Value* field = first + f * equations_.grid.points();
            for (std::size_t t = 0; t < points_; ++t) {
                for (std::size_t l = 0; l < lines; ++l) {
                    body(field[t * slice + l], copy[l * points_ + t]);
                }
            }
        };
        for (int f = 0; f < m.fields; ++f) {
            std::fill(array(f, start) + lines * points_, array(f, start) + count_, Value{});
            each_sample(f, array(f, start), [](Value& stored, Value& copy) { copy = stored; });
            filter(Filter::input, f, start);
        }
        mix_and_filter<Part::foresee>(m, Filter::excess, lost);
        mix_and_filter<Part::change>(m, Filter::output, lost);
        for (int f = 0; f < m.fields; ++f) {
            each_sample(f, array(f, work),
                        [](Value& stored, Value& change) { stored = stored + change; });
        }
    }

private:
    enum Array { start, work };

    [[nodiscard]] Value* array(int field, Array which) const {
        return memory_.as<Value>() + (1 + 2 * field + which) * stride_;
    }

    void filter(Filter which, int field, Array of) const {
        Value* samples = array(field, of);
        auto* bins = memory_.as<Value>();
        transforms_.forward(samples, bins);
        const double inverse = 1 / transforms_.gain;
        for (Value* line = bins; line != bins + count_; line += points_) {
            for (std::size_t bin = 0; bin < points_; ++bin) {
                line[bin] =
                    static_cast<Real>(equations_.filter(which, field, bin) * inverse) * line[bin];
            }
        }
        transforms_.backward(bins, samples);
    }

    template <Part part>
    void mix_and_filter(const pointwise::Mixing<Real>& m, Filter which, double* lost) const {
        pointwise::with_kernel(m, [&]<pointwise::Shape shape, pointwise::Cubic cubic>() {
            constexpr int slots = pointwise::slots<shape>;
            for (std::size_t i = 0; i < count_; ++i) {
                Value starts[slots] = {};
                Value works[slots] = {};
                Real taken[slots] = {};
                pointwise::each_slot<shape>(m.fields, [&](int s) {
                    starts[s] = array(m.field_of[s], start)[i];
                    works[s] = array(m.field_of[s], work)[i];
                });
                pointwise::filtered_mix<part, shape, cubic>(m, starts, works, taken);
                pointwise::each_slot<shape>(m.fields, [&](int s) {
                    array(m.field_of[s], work)[i] = works[s];
                    lost[m.field_of[s]] += taken[s];
                });
            }
        });
        for (int f = 0; f < m.fields; ++f) {
            filter(which, f, work);
        }
    }

    const Equations& equations_;
    const FftwPair<Real>& transforms_;
    std::size_t points_;
    std::size_t count_;
    std::size_t stride_;
    Block memory_;
};

}  // namespace triwave::openmp
