#include "engine/slices.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/fourier.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {
namespace {

using plugin::Error;
using plugin::Records;
using plugin::Span;
using plugin::Status;

/// The slices wait for each other after this many stages, so that the user can stop them.
constexpr std::uint64_t stages_together = 24;
/// About this many points of the beam stand for it in the spectrum along t.
constexpr std::uint64_t sampled_cells = 200;

/// A plugin::Profile that owns its arrays.
struct Sums {
    std::vector<double> transverse{};
    std::vector<double> squared{};
    std::vector<double> temporal{};
    std::array<std::vector<double>, 3> spectrum{};
    double absorbed = 0;
    double peak = 0;
    std::array<double, 2> flow{};

    [[nodiscard]] plugin::Profile profile() const {
        return {transverse,  temporal, squared, spectrum[0], spectrum[1],
                spectrum[2], absorbed, peak,    flow[0],     flow[1]};
    }
};

void add(std::vector<double>& sum, const std::vector<double>& part, double factor = 1) {
    sum.resize(part.size());
    for (std::size_t i = 0; i < part.size(); ++i) {
        sum[i] += factor * part[i];
    }
}

/// One slice, and what it said in the latest call.
class Slice final : public plugin::Observer {
public:
    Owned<plugin::Propagator> propagator;
    std::vector<double>
        mismatch_per_m;  ///< For each coupling, from the phases that the fields leave out.
    std::vector<Sums> heard;
    Status status = Status::ok;
    Error error;
    bool finite = true;

    void advance(std::vector<plugin::Stage> stages) {
        std::vector<plugin::Complex> couplings;
        couplings.reserve(3 * mismatch_per_m.size() * stages.size());
        for (plugin::Stage& stage : stages) {
            for (std::size_t i = 0; i < stage.g.count; ++i) {
                const double z_m =
                    stage.z_m + (static_cast<double>(i % 3) - 1) * stage.mixing_m / 2;
                const std::complex g = std::complex(stage.g[i].re, stage.g[i].im) *
                                       std::polar(1.0, mismatch_per_m[i / 3] * z_m);
                couplings.push_back({g.real(), g.imag()});
            }
            stage.g = {couplings.data() + couplings.size() - stage.g.count, stage.g.count};
        }
        status = propagator->advance(stages, *this, error);
    }

    std::int32_t progress(std::uint64_t /*stages_done*/) override { return 1; }
    void diverged(std::uint64_t /*stage*/) override { finite = false; }
    void probed(std::uint64_t /*stage*/, Records<plugin::Profile> profiles) override {
        const auto copy = [](Span<const double> values) {
            return std::vector(values.begin(), values.end());
        };
        heard.clear();
        for (const plugin::Profile own : profiles) {
            heard.push_back({copy(own.transverse),
                             copy(own.transverse_squared),
                             copy(own.temporal),
                             {copy(own.spectrum_x), copy(own.spectrum_y), {}},
                             own.absorbed,
                             own.peak,
                             {own.flow_x, own.flow_y}});
        }
    }
};

class Slices final : public plugin::Implements<plugin::Propagator> {
public:
    Slices(std::vector<Owned<plugin::Propagator>> parts, const Experiment& experiment,
           const Grid& grid, unsigned threads)
        : grid_(grid),
          fields_(experiment.fields.size()),
          threads_(grid.points() > 4096 ? threads : 1),
          slices_(parts.size()) {
        for (std::size_t t = 0; t < parts.size(); ++t) {
            slices_[t].propagator = std::move(parts[t]);
            for (const Interaction& interaction : experiment.interactions) {
                const auto left_out = [&](std::size_t j) {
                    const Field& field = experiment.fields[interaction.fields[j]];
                    return experiment.stretch_over(field, 1).phase_at(
                        experiment.slice_offset(field, grid.t.position(t)));
                };
                slices_[t].mismatch_per_m.push_back(left_out(2) - left_out(0) - left_out(1));
            }
        }
    }

    Status clear(Error& error) override {
        return on_all(error,
                      [](Slice& slice) { slice.status = slice.propagator->clear(slice.error); });
    }

    Status set_temperature(const plugin::TemperatureMap& map, Error& error) override {
        return on_all(error, [&](Slice& slice) {
            slice.status = slice.propagator->set_temperature(map, slice.error);
        });
    }

    Status write(std::uint32_t field, std::uint64_t first, Span<const plugin::Complex> values,
                 Error& error) override {
        return in_turn(first, values, error, [&](plugin::Propagator& slice, auto own) {
            return slice.write(field, 0, own, error);
        });
    }

    Status read(std::uint32_t field, std::uint64_t first, Span<plugin::Complex> values,
                Error& error) override {
        return in_turn(first, values, error, [&](plugin::Propagator& slice, auto own) {
            return slice.read(field, 0, own, error);
        });
    }

    Status advance(Records<plugin::Stage> stages, plugin::Observer& observer,
                   Error& error) override {
        std::vector<plugin::Stage> run;
        for (std::uint64_t i = 0; i < stages.count; ++i) {
            run.push_back(stages[i]);
            if (run.back().probe == 0 && run.size() < stages_together && i + 1 < stages.count) {
                continue;
            }
            if (const Status status = on_all(error, [&](Slice& slice) { slice.advance(run); });
                status != Status::ok) {
                if (!std::ranges::all_of(slices_, &Slice::finite)) {
                    observer.diverged(i);
                }
                return status;
            }
            if (run.back().probe != 0) {
                report(i, joined_sums(), observer);
            }
            if (observer.progress(i + 1) == 0) {
                return error.set(Status::cancelled, "cancelled");
            }
            run.clear();
        }
        return Status::ok;
    }

    Status measure(std::uint32_t probe, plugin::Observer& observer, Error& error) override {
        Status status = on_all(error, [&](Slice& slice) {
            slice.status =
                slice.propagator->measure(probe | plugin::probe::intensity, slice, slice.error);
        });
        std::vector<Sums> sums = status == Status::ok ? joined_sums() : std::vector<Sums>();
        for (std::uint32_t field = 0;
             field < sums.size() && status == Status::ok && (probe & plugin::probe::spectra) != 0;
             ++field) {
            status = find_spectrum(field, sums[field], error);
        }
        if (status == Status::ok) {
            report(0, sums, observer);
        }
        return status;
    }

private:
    template <class Body>
    Status on_all(Error& error, const Body& body) {
#pragma omp parallel for num_threads(threads_)
        for (Slice& slice : slices_) {
            slice.finite = true;
            if (const Status own = plugin::guard(slice.error, [&] { body(slice); });
                own != Status::ok) {
                slice.status = own;
            }
        }
        const auto failed = std::ranges::find_if(
            slices_, [](const Slice& slice) { return slice.status != Status::ok; });
        if (failed == slices_.end()) {
            return Status::ok;
        }
        error = failed->error;
        return failed->status;
    }

    template <class Value, class Body>
    Status in_turn(std::uint64_t first, Span<Value> values, Error& error, const Body& body) {
        const std::uint64_t cells = grid_.slice_points();
        if (values.count % cells != 0 || first > slices_.size() ||
            values.count / cells > slices_.size() - first) {
            return error.set(Status::failed, "the values must be whole slices within the grid");
        }
        Status status = Status::ok;
        for (std::uint64_t i = 0; i < values.count / cells && status == Status::ok; ++i) {
            status = body(*slices_[first + i].propagator, Span<Value>{&values[i * cells], cells});
        }
        return status;
    }

    [[nodiscard]] std::vector<Sums> joined_sums() const {
        std::vector<Sums> all(fields_);
        for (std::size_t field = 0; field < fields_; ++field) {
            Sums& sums = all[field];
            for (const Slice& slice : slices_) {
                const Sums& own = slice.heard.at(field);
                add(sums.transverse, own.transverse);
                add(sums.squared, own.squared);
                sums.temporal.push_back(own.temporal.at(0));
                for (const std::size_t axis : {0, 1}) {  // Each has its own scale.
                    const double scale =
                        std::reduce(own.spectrum[axis].begin(), own.spectrum[axis].end());
                    add(sums.spectrum[axis], own.spectrum[axis],
                        scale > 0 ? own.temporal[0] / scale : 0);
                    sums.flow[axis] += own.flow[axis];
                }
                sums.absorbed += own.absorbed;
                sums.peak = std::max(sums.peak, own.peak);
            }
        }
        return all;
    }

    Status find_spectrum(std::uint32_t field, Sums& sums, Error& error) {
        const double least = 1e-3 * std::ranges::max(sums.transverse);
        std::vector<std::size_t> cells;
        for (std::size_t cell = 0; cell < sums.transverse.size(); ++cell) {
            if (sums.transverse[cell] > least) {
                cells.push_back(cell);
            }
        }
        const std::size_t stride = cells.size() / sampled_cells | 1U;
        std::vector<std::vector<std::complex<double>>> lines((cells.size() + stride - 1) / stride);
        std::vector<plugin::Complex> values(grid_.slice_points());
        for (const Slice& slice : slices_) {
            if (const Status status = slice.propagator->read(field, 0, values, error);
                status != Status::ok) {
                return status;
            }
            for (std::size_t i = 0; i < lines.size(); ++i) {
                lines[i].emplace_back(values[cells[i * stride]].re, values[cells[i * stride]].im);
            }
        }
        sums.spectrum[time_axis].resize(slices_.size());
        for (std::vector<std::complex<double>>& line : lines) {
            fourier_.forward(line);
            for (std::size_t bin = 0; bin < line.size(); ++bin) {
                sums.spectrum[time_axis][bin] += std::norm(line[bin]);
            }
        }
        return Status::ok;
    }

    static void report(std::uint64_t stage, const std::vector<Sums>& sums,
                       plugin::Observer& observer) {
        std::vector<plugin::Profile> profiles(sums.size());
        std::ranges::transform(sums, profiles.begin(), &Sums::profile);
        observer.probed(stage, profiles);
    }

    Grid grid_;
    std::size_t fields_;
    unsigned threads_;
    std::vector<Slice> slices_;
    Fourier fourier_;
};

}  // namespace

Owned<plugin::Propagator> join_slices(std::vector<Owned<plugin::Propagator>> slices,
                                      const Experiment& experiment, const Grid& grid,
                                      unsigned threads) {
    return Owned<plugin::Propagator>(new Slices(std::move(slices), experiment, grid, threads));
}

}  // namespace triwave
