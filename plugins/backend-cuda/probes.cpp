#include "backend-cuda/probes.hpp"

namespace triwave::cuda {
namespace {

namespace probe = plugin::probe;

/// The most terms that one thread sums. A fold then leaves under 2 / fold_length of its terms.
constexpr Index fold_length = 64;
/// The scratch array is this many times smaller than a field, where the grid allows.
constexpr Index pieces = 4;

}  // namespace

double probe_bytes(double nx, double ny, double nt, double fields, double sample_bytes) {
    const double slice = nx * ny;
    const double scratch = std::max(std::ceil(nt / pieces) * slice, std::ceil(slice / pieces) * nt);
    const double partial = 2 * slice * nt / fold_length * (1 + 2.0 / fold_length);
    return sample_bytes * scratch +
           sizeof(double) * (partial + fields * (2 * slice + nx + ny + 2 * nt + 4));
}

template <class Real>
Probes<Real>::Probes(const pointwise::Equations& equations, const Stream& stream)
    : equations_(equations),
      stream_(stream),
      layout_(equations.grid),
      parts_(layout_),
      slab_slices_(divide_up(layout_.nt, pieces)),
      bundle_columns_(divide_up(layout_.slice, pieces)),
      across_({layout_.ny, layout_.nx}, slab_slices_, std::is_same_v<Real, float>, stream),
      along_time_({layout_.nt}, bundle_columns_, std::is_same_v<Real, float>, stream) {}

template <class Real>
std::size_t Probes<Real>::work_bytes() const {
    return std::max(across_.work_bytes(), along_time_.work_bytes());
}

template <class Real>
void Probes<Real>::allocate(void* work_area) {
    across_.use_work_area(work_area);
    along_time_.use_work_area(work_area);
    scratch_ =
        Buffer<Sample<Real>>(std::max(slab_slices_ * layout_.slice, bundle_columns_ * layout_.nt));
    partial_[0] = Buffer<double>(2 * layout_.points / fold_length);
    partial_[1] = Buffer<double>(2 * partial_[0].size() / fold_length);
    sums_ = Buffer<double>(size());
    // A last piece may not fill the scratch array, and the rest is transformed all the same.
    stream_.zero(scratch_.data(), scratch_.size());
}

template <class Real>
template <class Term>
void Probes<Real>::fold(Term term, Block block, double* out, Merge merge) {
    int turn = 0;
    const auto pass = [&]<class Source>(Source source) {
        const Index parts = divide_up(block.middle, fold_length);
        double* to = parts == 1 ? out : partial_[turn].data();
        const Merge now = parts > 1 && merge == Merge::add_on ? Merge::sum : merge;
        launch(stream_, block.outer * parts * block.inner,
               Fold<Source>{source, block, parts, now, to});
        block.middle = parts;
        turn = 1 - turn;
        return Stored{to};
    };
    Stored rest = pass(term);
    while (block.middle > 1) {
        rest = pass(rest);
    }
}

/// The spectra along x and y, from the (kx, ky) plane that `transverse` holds.
template <class Real>
void Probes<Real>::split_plane(double* sums) {
    const Stored plane{sums + parts_.transverse};
    fold(plane, {1, layout_.ny, layout_.nx}, sums + parts_.spectrum_x);
    fold(plane, {layout_.ny, layout_.nx, 1}, sums + parts_.spectrum_y);
}

template <class Real>
void Probes<Real>::take_spectra(Index f, const Sample<Real>* spectrum) {
    double* sums = sums_of(f);
    fold(Intensity<Real>{spectrum}, {layout_.nt, layout_.slice, 1}, sums + parts_.spectrum_t);
    fold(Intensity<Real>{spectrum}, {1, layout_.nt, layout_.slice}, sums + parts_.transverse);
    split_plane(sums);
}

/// Puts the 2-D transforms of some slices in the scratch array, and says how many.
template <class Real>
Index Probes<Real>::transform_slab(const Sample<Real>* field, Index first_slice) {
    const Index slices = std::min(slab_slices_, layout_.nt - first_slice);
    stream_.copy(scratch_.data(), field + first_slice * layout_.slice, slices * layout_.slice,
                 cudaMemcpyDeviceToDevice);
    across_.forward(scratch_.data());
    return slices;
}

template <class Real>
void Probes<Real>::measure_spectra(Index f, const Sample<Real>* field) {
    double* sums = sums_of(f);
    const Intensity<Real> power{scratch_.data()};
    for (Index first = 0; first < layout_.nt; first += slab_slices_) {
        fold(power, {1, transform_slab(field, first), layout_.slice}, sums + parts_.transverse,
             first == 0 ? Merge::sum : Merge::add_on);
    }
    split_plane(sums);
    for (Index first = 0; first < layout_.slice; first += bundle_columns_) {
        const Index columns = std::min(bundle_columns_, layout_.slice - first);
        launch(stream_, columns * layout_.nt,
               GatherColumns<Real>{layout_, field + first, scratch_.data()});
        along_time_.forward(scratch_.data());
        fold(power, {1, columns, layout_.nt}, sums + parts_.spectrum_t,
             first == 0 ? Merge::sum : Merge::add_on);
    }
}

template <class Real>
void Probes<Real>::take_flow(const Sample<Real>* field, Line line, double* out) {
    stream_.zero(out, 1);
    for (Index first = 0; line.points > 1 && first < layout_.nt; first += slab_slices_) {
        const Index points = transform_slab(field, first) * layout_.slice;
        launch(stream_, points, Differentiate<Real>{scratch_.data(), line});
        across_.inverse(scratch_.data());
        fold(Flow<Real>{field + first * layout_.slice, scratch_.data(), line}, {1, points, 1}, out,
             Merge::add_on);
    }
}

template <class Real>
void Probes<Real>::take_sums(Index f, std::uint32_t probe, const Sample<Real>* field,
                             const double* absorbed) {
    double* sums = sums_of(f);
    const Block over_time{1, layout_.nt, layout_.slice};
    if ((probe & probe::intensity) != 0) {
        fold(Intensity<Real>{field}, over_time, sums + parts_.transverse);
        fold(Intensity<Real>{field}, {layout_.nt, layout_.slice, 1}, sums + parts_.temporal);
        fold(Stored{absorbed}, {1, layout_.lanes, 1}, sums + parts_.absorbed);
    }
    if ((probe & probe::squared) != 0) {
        fold(Intensity<Real>{field, true}, over_time, sums + parts_.squared);
    }
    if ((probe & probe::quality) != 0) {
        fold(Intensity<Real>{field}, {1, layout_.points, 1}, sums + parts_.peak, Merge::largest);
        take_flow(field, {layout_.nx, 1}, sums + parts_.flows);
        take_flow(field, {layout_.ny, layout_.nx}, sums + parts_.flows + 1);
    }
}

template <class Real>
void Probes<Real>::fetch(std::uint32_t probe, double* pinned) const {
    for (Index f = 0; f < equations_.fields.size(); ++f) {
        const auto copy = [&](std::uint32_t flag, Index from, Index to) {
            if ((probe & flag) != 0) {
                stream_.copy(pinned + f * parts_.end + from, sums_of(f) + from, to - from,
                             cudaMemcpyDeviceToHost);
            }
        };
        copy(probe::intensity, parts_.transverse, parts_.squared);
        copy(probe::squared, parts_.squared, parts_.spectrum_x);
        copy(probe::spectra, parts_.spectrum_x, parts_.peak);
        copy(probe::quality, parts_.peak, parts_.end);
    }
}

template <class Real>
void Probes<Real>::deliver(std::uint64_t stage, std::uint32_t probe, double* pinned,
                           plugin::Observer& observer) const {
    std::vector<plugin::Profile> profiles(equations_.fields.size());
    for (Index f = 0; f < profiles.size(); ++f) {
        double* sums = pinned + f * parts_.end;
        const auto scaled = [&](Index first, Index count, double factor) {
            std::for_each_n(sums + first, count, [&](double& sum) { sum *= factor; });
            return plugin::Span<const double>(sums + first, count);
        };
        const double unit = equations_.scale(f) * equations_.scale(f);
        plugin::Profile& profile = profiles[f];
        if ((probe & probe::intensity) != 0) {
            profile.transverse = scaled(parts_.transverse, layout_.slice, unit);
            profile.temporal = scaled(parts_.temporal, layout_.nt, unit);
            profile.absorbed = unit * sums[parts_.absorbed];
        }
        if ((probe & probe::squared) != 0) {
            profile.transverse_squared = scaled(parts_.squared, layout_.slice, unit * unit);
        }
        if ((probe & probe::spectra) != 0) {
            profile.spectrum_x = scaled(parts_.spectrum_x, layout_.nx, unit);
            profile.spectrum_y = scaled(parts_.spectrum_y, layout_.ny, unit);
            profile.spectrum_t = scaled(parts_.spectrum_t, layout_.nt, unit);
        }
        if ((probe & probe::quality) != 0) {
            // A cycle is 2 pi over the axis's points, and the pair of transforms gains a slice's.
            const double cycle = 2 * std::numbers::pi * unit / layout_.slice;
            profile.peak = unit * sums[parts_.peak];
            profile.flow_x = cycle / layout_.nx * sums[parts_.flows];
            profile.flow_y = cycle / layout_.ny * sums[parts_.flows + 1];
        }
    }
    observer.probed(stage, profiles);
}

template class Probes<float>;
template class Probes<double>;

}  // namespace triwave::cuda
