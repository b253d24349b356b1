// Reduces fields to Profiles on the device, and brings those to the host.
#pragma once

#include "backend-cuda/reductions.hpp"

namespace triwave::cuda {

/// Where the parts of one field's Profile start, in a block of doubles. Fields follow each other.
struct Parts {
    explicit Parts(const Layout& layout)
        : temporal(layout.slice),
          absorbed(temporal + layout.nt),
          squared(absorbed + 1),
          spectrum_x(squared + layout.slice),
          spectrum_y(spectrum_x + layout.nx),
          spectrum_t(spectrum_y + layout.ny),
          peak(spectrum_t + layout.nt),
          flows(peak + 1),
          end(flows + 2) {}

    Index transverse = 0;
    Index temporal, absorbed, squared, spectrum_x, spectrum_y, spectrum_t, peak, flows, end;
};

/// All but deliver() only queue work. Sums are of A / scale until deliver() converts them.
template <class Real>
class Probes {
public:
    /// Only plans. The equations and the stream must outlive it.
    Probes(const pointwise::Equations& equations, const Stream& stream);
    [[nodiscard]] std::size_t work_bytes() const;
    void allocate(void* work_area);

    /// The count of doubles that fetch() may write.
    [[nodiscard]] Index size() const { return parts_.end * equations_.fields.size(); }

    /// From the field's 3-D transform. It overwrites `transverse`, so it comes before take_sums().
    void take_spectra(Index f, const Sample<Real>* spectrum);
    /// The same from the field itself, which stays as it is.
    void measure_spectra(Index f, const Sample<Real>* field);
    /// The parts that `probe` asks for, other than spectra. `absorbed` is by lane.
    void take_sums(Index f, std::uint32_t probe, const Sample<Real>* field, const double* absorbed);

    void fetch(std::uint32_t probe, double* pinned) const;
    /// Once the fetch has arrived.
    void deliver(std::uint64_t stage, std::uint32_t probe, double* pinned,
                 plugin::Observer& observer) const;

private:
    template <class Term>
    void fold(Term term, Block block, double* out, Merge merge = Merge::sum);
    void split_plane(double* sums);
    Index transform_slab(const Sample<Real>* field, Index first_slice);
    void take_flow(const Sample<Real>* field, Line line, double* out);
    [[nodiscard]] double* sums_of(Index f) const { return sums_.data() + f * parts_.end; }

    const pointwise::Equations& equations_;
    const Stream& stream_;
    Layout layout_;
    Parts parts_;
    /// A field that must stay as it is gets transformed in pieces, in `scratch_`.
    Index slab_slices_;
    Index bundle_columns_;
    Transform across_;
    Transform along_time_;
    Buffer<Sample<Real>> scratch_;
    Buffer<double> partial_[2];
    Buffer<double> sums_;
};

/// The device memory that Probes takes, less the work area. In doubles, for absurd grids.
double probe_bytes(double nx, double ny, double nt, double fields, double sample_bytes);

}  // namespace triwave::cuda
