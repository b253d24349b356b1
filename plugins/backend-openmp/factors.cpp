#include "factors.hpp"

#include <algorithm>

namespace triwave::openmp {

template <class Real>
Factors<Real>::Factors(const Equations& equations, int axis, bool whole,
                       std::vector<std::size_t> bins, std::vector<double> gains)
    : equations_(equations),
      axis_(axis),
      whole_(whole),
      bins_(std::move(bins)),
      gains_(std::move(gains)),
      excess_(bins_.size() * equations.fields.size()) {}

template <class Real>
void Factors<Real>::restart() {
    std::fill(excess_.begin(), excess_.end(), 0.0);
}

template <class Real>
auto Factors<Real>::exact(double length_m) -> const Exact& {
    for (const Exact& known : cache_) {
        if (known.length_m == length_m) {
            return known;
        }
    }
    constexpr std::size_t most_lengths = 8;
    if (cache_.size() == most_lengths) {
        cache_.pop_front();
    }
    Exact made{length_m, {}, {}};
    made.factors.reserve(excess_.size());
    made.inverse_norms.reserve(excess_.size());
    const bool timeless = whole_ && axis_ != along_t && equations_.grid.t.points == 1;
    for (std::size_t f = 0; f < equations_.fields.size(); ++f) {
        const double decay =
            whole_ ? std::exp(-equations_.fields[f].absorption_per_m * length_m / 2) : 1;
        const double common = timeless ? equations_.phase_per_m(along_t, f, 0) : 0;
        for (std::size_t i = 0; i < bins_.size(); ++i) {
            const double size = decay / gains_[i];
            const double phase = (common + equations_.phase_per_m(axis_, f, bins_[i])) * length_m;
            made.factors.emplace_back(size * std::cos(phase), size * std::sin(phase));
            made.inverse_norms.push_back(size > 1e-20 ? 1 / (size * size) : 0);
        }
    }
    return cache_.emplace_back(std::move(made));
}

template <class Real>
void Factors<Real>::round(double length_m, pointwise::Phasor<Real>* table) {
    const Exact& wanted = exact(length_m);
    for (std::size_t i = 0; i < excess_.size(); ++i) {
        const std::complex<double>& factor = wanted.factors[i];
        table[i] = pointwise::rounded<Real>({factor.real(), factor.imag()}, wanted.inverse_norms[i],
                                            excess_[i]);
    }
}

template <class Real>
void Factors<Real>::derivative(pointwise::Phasor<Real>* table) const {
    const plugin::Axis unit{bins_.size(), static_cast<double>(bins_.size())};
    for (std::size_t i = 0; i < bins_.size(); ++i) {
        table[i] = {0, static_cast<Real>(unit.frequency(bins_[i]) / gains_[i])};
    }
}

template <class Real>
const pointwise::Phasor<Real>* RowFactors<Real>::tables(double length_m) {
    for (const auto& [known_m, tables] : cache_) {
        if (known_m == length_m) {
            return tables.data();
        }
    }
    if (cache_.size() == most_row_lengths) {
        cache_.pop_front();
    }
    std::vector<pointwise::Phasor<Real>>& made = cache_.emplace_back(length_m, 0).second;
    for (std::size_t f = 0; f < equations_.fields.size(); ++f) {
        for (std::size_t t_bin = 0; t_bin < equations_.grid.t.points; ++t_bin) {
            for (std::size_t bin = 0; bin < equations_.axis(axis_).points; ++bin) {
                const double phase = equations_.row_phase_per_m(axis_, f, t_bin, bin) * length_m;
                made.push_back(
                    {static_cast<Real>(std::cos(phase)), static_cast<Real>(std::sin(phase))});
            }
        }
    }
    return made.data();
}

template class RowFactors<float>;
template class RowFactors<double>;
template class Factors<float>;
template class Factors<double>;

}  // namespace triwave::openmp
