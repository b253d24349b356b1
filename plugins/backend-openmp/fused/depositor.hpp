// Gathers the intensities that the threads of a pass find into the tallies of a probe.
#pragma once

#include <algorithm>

#include "../engine.hpp"

namespace triwave::openmp {

/// Where a bundle is in the grid.
struct Place {
    int axis;
    std::ptrdiff_t offset;  ///< In a slice of the layout.
    std::ptrdiff_t corner;  ///< In a [y][x] plane.
    std::size_t t = 0;
    bool fresh = true;  ///< This thread has not been at that corner before.
};

class Depositor {
public:
    Depositor(const Equations& equations, int threads)
        : equations_(equations), parts_(threads, std::vector<Tally>(equations.fields.size())) {}

    /// Where threads `overlap` in the [y][x] plane, all but the first get planes of their own.
    void prepare(const Mix& mix, bool overlap) {
        overlap_ = overlap;
        squared_ = (mix.stage.probe & plugin::probe::squared) != 0;
        for (std::size_t thread = 0; thread < parts_.size(); ++thread) {
            for (Tally& part : parts_[thread]) {
                part.temporal.assign(equations_.grid.t.points, 0.0);
                if (overlap && thread > 0) {
                    part.transverse.resize(equations_.grid.slice_points());
                    part.squared.resize(squared_ ? equations_.grid.slice_points() : 0);
                }
            }
        }
    }

    Deposit target(const Mix& mix, int field, int thread, const Place& place) {
        Tally& own = parts_[thread][field];
        Tally& planes = overlap_ && thread > 0 ? own : mix.tallies[field];
        return {equations_.scale(field) * equations_.scale(field),
                &planes.transverse[place.corner],
                squared_ ? &planes.squared[place.corner] : nullptr,
                &own.temporal[place.t],
                place.axis == along_t ? 0 : static_cast<std::ptrdiff_t>(equations_.grid.x.points),
                place.axis == along_x,
                place.fresh};
    }

    void collect(const Mix& mix) const {
        const auto add = [](const std::vector<double>& part, std::vector<double>& sum) {
            std::transform(part.begin(), part.end(), sum.begin(), sum.begin(), std::plus<>());
        };
        for (std::size_t f = 0; f < equations_.fields.size(); ++f) {
            Tally& sum = mix.tallies[f];
            sum.temporal = parts_[0][f].temporal;
            for (std::size_t thread = 1; thread < parts_.size(); ++thread) {
                const Tally& part = parts_[thread][f];
                add(part.temporal, sum.temporal);
                if (overlap_) {
                    add(part.transverse, sum.transverse);
                    add(part.squared, sum.squared);
                }
            }
        }
    }

private:
    const Equations& equations_;
    std::vector<std::vector<Tally>> parts_;  ///< [thread][field]
    bool overlap_ = false;
    bool squared_ = false;
};

}  // namespace triwave::openmp
