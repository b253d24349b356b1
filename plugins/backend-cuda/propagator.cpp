#include "backend-cuda/propagator.hpp"

#include <numeric>
#include <optional>
#include <utility>

#include "backend-cuda/input_kernels.hpp"
#include "backend-cuda/probes.hpp"
#include "backend-cuda/wide_band.hpp"

namespace triwave::cuda {
namespace {

using namespace plugin;

/// The most stages between two checkpoints. The host runs at most two checkpoints ahead.
constexpr Index checkpoint_stages = 8;
/// Fields pass between double and the device's precision in pieces of this many samples.
constexpr Index staging_samples = Index{1} << 18U;

double sample_bytes(const Problem& problem) {
    return problem.precision == Precision::float32 ? sizeof(Sample<float>) : sizeof(Sample<double>);
}

/// All that a propagator allocates on the device, but for the work area and the temperature.
double device_bytes(const Problem& problem) {
    const double nx = problem.grid.x.points;
    const double ny = problem.grid.y.points;
    const double nt = problem.grid.t.points;
    const double fields = problem.fields.count;
    const double sample = sample_bytes(problem);
    const double lanes = nx * ny * std::ceil(nt / Layout::lane_length);
    const double tables = (nx + ny + nt) * (sizeof(Rate) + sizeof(double) + sample);
    const double wide =
        (problem.features & feature::wide_angle) != 0 ? nx + ny + 2 * fields * nt : 0;
    const double band = (problem.features & feature::wide_band) != 0
                            ? nt * (sample * (2 * nx * ny + 3) + sizeof(double) * (nx + ny))
                            : 0;
    return fields * (sample * nx * ny * nt + band + sizeof(double) * lanes + tables) +
           sizeof(Index) +
           (problem.precision == Precision::float32 ? sizeof(pointwise::Mixing<float>)
                                                    : sizeof(pointwise::Mixing<double>)) +
           sizeof(double) * wide + probe_bytes(nx, ny, nt, fields, sample);
}

/// What the host learns of the device at one stage. It is read while later stages run.
struct Checkpoint {
    Event arrived;
    Buffer<Index, Place::pinned_host> alarm{1};
    Buffer<double, Place::pinned_host> sums;
    std::optional<Index> stage;  ///< Empty unless it waits to be read.
    std::uint32_t probe = 0;
};

template <class Real>
class DevicePropagator final : public Implements<Propagator>, public NoiseMaker {
public:
    DevicePropagator(const Problem& problem, pointwise::Equations equations, int device)
        : equations_(std::move(equations)),
          layout_(equations_.grid),
          device_(device),
          transform_({layout_.nt, layout_.ny, layout_.nx}, 1, std::is_same_v<Real, float>, stream_),
          probes_(equations_, stream_) {
        if (equations_.wide_band()) {
            band_.emplace(equations_, stream_);
        }
        // Never empty, so that no plan is given a null area.
        const auto work = std::max<std::size_t>(
            {transform_.work_bytes(), probes_.work_bytes(), band_ ? band_->work_bytes() : 0, 1});
        require_device_bytes(device_bytes(problem) + work, "this grid");
        work_area_ = Buffer<char>(work);
        transform_.use_work_area(work_area_.data());
        probes_.allocate(work_area_.data());
        if (band_) {
            band_->allocate(work_area_.data());
        }
        fields_ = Buffer<Sample<Real>>(field_count() * layout_.points);
        held_ = Buffer<pointwise::Mixing<Real>>(1);
        absorbed_ = Buffer<double>(field_count() * layout_.lanes);
        for (Checkpoint& checkpoint : checkpoints_) {
            checkpoint.sums = Buffer<double, Place::pinned_host>(probes_.size());
        }
        zero();
        make_tables();
        if (equations_.wide_angle()) {
            send_wavenumbers();
        }
        zero();
    }

    ~DevicePropagator() override { stream_.abandon(device_); }

    void* extension(Text name) override {
        return name.view() == NoiseMaker::id ? static_cast<NoiseMaker*>(this) : nullptr;
    }

    Status add_noise(const WhiteNoise& noise, Span<const double> filter, Error& error) override {
        return on_device(error, [&] {
            if (noise.field >= field_count() || (!filter.empty() && filter.count != layout_.nt)) {
                throw BadInput("the noise does not fit the problem");
            }
            Sample<Real>* light = field(noise.field);
            const AddNoise<Real> add{noise, 1 / equations_.scale(noise.field), light};
            if (filter.empty()) {
                launch(stream_, layout_.points, add);
            } else {
                add_filtered(add, filter);
            }
        });
    }

    Status clear(Error& error) override {
        return on_device(error, [&] { zero(); });
    }

    Status write(std::uint32_t f, std::uint64_t first_slice, Span<const Complex> values,
                 Error& error) override {
        return in_pieces(f, first_slice, values, error, [&](auto piece, Sample<Real>* there) {
            const double unit = 1 / equations_.scale(f);
            std::transform(piece.begin(), piece.end(), staging_.data(), [&](Complex a) {
                return Sample<Real>{Real(a.re * unit), Real(a.im * unit)};
            });
            stream_.copy(there, staging_.data(), piece.count, cudaMemcpyHostToDevice);
            stream_.finish();
        });
    }

    Status read(std::uint32_t f, std::uint64_t first_slice, Span<Complex> values,
                Error& error) override {
        return in_pieces(f, first_slice, values, error, [&](auto piece, Sample<Real>* there) {
            stream_.copy(staging_.data(), there, piece.count, cudaMemcpyDeviceToHost);
            stream_.finish();
            const double unit = equations_.scale(f);
            std::transform(staging_.data(), staging_.data() + piece.count, piece.begin(),
                           [&](Sample<Real> a) {
                               return Complex{a.re * unit, a.im * unit};
                           });
        });
    }

    Status set_temperature(const TemperatureMap& foreign, Error& error) override {
        return on_device(error, [&] {
            const TemperatureMap map = current(foreign);
            check_map(equations_, map);
            planes_m_.clear();
            if (rise_K_.size() != map.rise_K.count) {
                stream_.finish();
                rise_K_ = {};
                require_device_bytes(sizeof(double) * map.rise_K.count, "the temperature map");
                rise_K_ = Buffer<double>(map.rise_K.count);
            }
            stream_.copy(rise_K_.data(), map.rise_K.data, rise_K_.size(), cudaMemcpyHostToDevice);
            stream_.finish();
            planes_m_.assign(map.z_m.begin(), map.z_m.end());
        });
    }

    Status advance(Records<Stage> stages, Observer& observer, Error& error) override {
        return on_device(error, [&] {
            check_stages(equations_, stages);
            start();
            stream_.zero(excess_.data(), excess_.size());
            const Status status = run(stages, observer);
            stream_.finish();
            return status == Status::ok
                       ? status
                       : error.set(status, status == Status::cancelled
                                               ? "cancelled"
                                               : "the fields are no longer finite");
        });
    }

    Status measure(std::uint32_t probe, Observer& observer, Error& error) override {
        return on_device(error, [&] {
            for (Index f = 0; f < field_count(); ++f) {
                if ((probe & probe::spectra) != 0) {
                    probes_.measure_spectra(f, field(f));
                }
                probes_.take_sums(f, probe, field(f), absorbed(f));
            }
            double* sums = checkpoints_[0].sums.data();
            probes_.fetch(probe, sums);
            stream_.finish();
            probes_.deliver(0, probe, sums, observer);
        });
    }

private:
    [[nodiscard]] Index field_count() const { return equations_.fields.size(); }
    [[nodiscard]] Sample<Real>* field(Index f) const { return fields_.data() + f * layout_.points; }
    [[nodiscard]] double* absorbed(Index f) const { return absorbed_.data() + f * layout_.lanes; }

    /// The selected device belongs to the thread, and any thread may call.
    template <class Body>
    Status on_device(Error& error, Body body) {
        return guard(error, [&] {
            select_device(device_);
            return body();
        });
    }

    /// Calls move(some values, their place on the device), for pieces that fit `staging_`.
    template <class Value, class Move>
    Status in_pieces(std::uint32_t f, Index first_slice, Span<Value> values, Error& error,
                     Move move) {
        return on_device(error, [&] {
            slices_in(equations_, f, first_slice, values.count);
            for (Index done = 0; done < values.count; done += staging_.size()) {
                const Index count = std::min<Index>(staging_.size(), values.count - done);
                move(Span<Value>(values.data + done, count),
                     field(f) + first_slice * layout_.slice + done);
            }
        });
    }

    void zero() {
        stream_.zero(fields_.data(), fields_.size());
        stream_.zero(absorbed_.data(), absorbed_.size());
    }

    void add_filtered(AddNoise<Real> add, Span<const double> filter) {
        const Transform along_t({layout_.nt}, layout_.slice, std::is_same_v<Real, float>, stream_,
                                true);
        // A wide band, which is what has filtered noise, has room to spare until it mixes.
        const bool spare = band_ && equations_.filtered_mixing();
        const Buffer<Sample<Real>> own(spare ? 0 : layout_.points);
        const Buffer<char> own_area(spare ? 0 : std::max<std::size_t>(along_t.work_bytes(), 1));
        along_t.use_work_area(spare ? work_area_.data() : own_area.data());
        std::vector<Real> factors(filter.count);
        std::ranges::transform(filter, factors.begin(),
                               [&](double factor) { return Real(factor / layout_.nt); });
        const Buffer<Real> weights(factors.size());
        stream_.copy(weights.data(), factors.data(), factors.size(), cudaMemcpyHostToDevice);

        Sample<Real>* light = std::exchange(add.field, spare ? band_->spare() : own.data());
        stream_.zero(add.field, layout_.points);
        launch(stream_, layout_.points, add);
        along_t.forward(add.field);
        launch(stream_, layout_.points, Weigh<Real>{layout_.slice, add.field, weights.data()});
        along_t.inverse(add.field);
        launch(
            stream_, layout_.points,
            Settle<Real>{layout_.slice, light, add.field, nullptr, {}, 0, 0, {alarm_.data(), 0}});
        stream_.finish();
    }

    /// The sum of |a|^2 over the first field.
    double first_energy() {
        double* sums = checkpoints_[0].sums.data();
        probes_.take_sums(0, probe::intensity, field(0), absorbed(0));
        probes_.fetch(probe::intensity, sums);
        stream_.finish();
        const double* temporal = sums + Parts(layout_).temporal;
        return std::accumulate(temporal, temporal + layout_.nt, 0.0);
    }

    /// What a transform and its inverse multiply a beam by. In single precision, rounded twiddle
    /// factors make that differ from the count of points, the same way at every step. So it is
    /// measured on a smooth beam, averaged over a few where the grid is small. Overwrites a field.
    double transform_gain() {
        if (std::is_same_v<Real, double>) {
            return layout_.points;
        }
        const Index trials = std::clamp<Index>((Index{1} << 15U) / layout_.points, 1, 32);
        double before = 0;
        double after = 0;
        for (Index trial = 0; trial < trials; ++trial) {
            launch(stream_, layout_.points,
                   TestBeam<Real>{layout_, field(0), Real(1.11 * (trial + 1))});
            before += first_energy();
            transform_.forward(field(0));
            transform_.inverse(field(0));
            after += first_energy();
        }
        return std::sqrt(after / before);
    }

    /// The time axis also carries what belongs to no axis: absorption, and the transforms' gain.
    void make_tables() {
        std::optional<double>& known = transform_.round_trip_gain();
        const double gain = known ? *known : known.emplace(transform_gain());
        std::vector<Rate> rates;
        for (Index f = 0; f < field_count(); ++f) {
            for (const int axis : {pointwise::along_x, pointwise::along_y, pointwise::along_t}) {
                const bool whole = axis == pointwise::along_t;
                for (Index bin = 0; bin < equations_.axis(axis).points; ++bin) {
                    rates.push_back({equations_.phase_per_m(axis, f, bin),
                                     whole ? equations_.fields[f].absorption_per_m / 2 : 0,
                                     whole ? 1 / gain : 1});
                }
            }
        }
        rates_ = Buffer<Rate>(rates.size());
        excess_ = Buffer<double>(rates.size());
        factors_ = Buffer<Sample<Real>>(rates.size());
        stream_.copy(rates_.data(), rates.data(), rates.size(), cudaMemcpyHostToDevice);
        stream_.finish();
    }

    void send_wavenumbers() {
        std::vector<double> all = equations_.squared_frequencies(pointwise::along_x);
        const auto append = [&](const std::vector<double>& more) {
            all.insert(all.end(), more.begin(), more.end());
        };
        append(equations_.squared_frequencies(pointwise::along_y));
        for (Index f = 0; f < field_count(); ++f) {
            for (const double k : equations_.wavenumbers(f)) {
                append({k, k > 0 ? 1 / k : 0});
            }
        }
        wavenumbers_ = Buffer<double>(all.size());
        stream_.copy(wavenumbers_.data(), all.data(), all.size(), cudaMemcpyHostToDevice);
        stream_.finish();
    }

    void propagate(const Stage& stage, Alarm alarm) {
        launch(stream_, rates_.size(),
               Tabulate<Real>{rates_.data(), stage.linear_m, excess_.data(), factors_.data()});
        // Field by field: the work area is then that of one, and a small one stays in the cache.
        for (Index f = 0; f < field_count(); ++f) {
            transform_.forward(field(f));
            if ((stage.probe & probe::spectra) != 0) {
                probes_.take_spectra(f, field(f));
            }
            const double lost =
                -std::expm1(-equations_.fields[f].absorption_per_m * stage.linear_m);
            const Sample<Real>* factors = factors_.data() + f * (factors_.size() / field_count());
            launch(stream_, layout_.lanes,
                   Propagate<Real>{layout_, field(f), factors, lost / layout_.points, absorbed(f),
                                   alarm});
            if (equations_.wide_angle()) {
                const double* squares = wavenumbers_.data();
                launch(stream_, layout_.lanes,
                       Widen<Real>{layout_, field(f), squares,
                                   squares + layout_.nx + layout_.ny + 2 * f * layout_.nt,
                                   0.5 / equations_.fields[f].wavenumber_per_m, stage.linear_m});
            }
            if (band_) {
                band_->turn_rows(f, field(f), stage.linear_m);
            }
            transform_.inverse(field(f));
        }
    }

    void mix(const Stage& stage, Alarm alarm) {
        Heat heat{pointwise::rise_at(stage.z_m, planes_m_, rise_K_.data(), layout_.slice), {}, {}};
        if (band_ && equations_.filtered_mixing()) {
            band_->mix(stage, heat.rise, fields_.data(), absorbed_.data(), held_.data(), alarm);
            return;
        }
        const pointwise::Mixing<Real> mixing = equations_.mixing<Real>(stage);
        for (int slot = 0; slot < mixing.fields; ++slot) {
            const Field& terms = equations_.fields[mixing.field_of[slot]];
            heat.first_per_K[slot] = terms.thermal_first_per_m_K * stage.mixing_m / 2;
            heat.second_per_K2[slot] = terms.thermal_second_per_m_K2 * stage.mixing_m / 2;
        }
        pointwise::with_kernel(mixing, [&]<Shape shape, Cubic cubic>() {
            // The general shape is rare, so one version with every term serves.
            constexpr Cubic terms = shape == Shape::general ? Cubic::kerr : cubic;
            launch(stream_, layout_.lanes,
                   Mix<Real, shape, terms>{layout_,
                                           fields_.data(),
                                           {stream_, mixing, held_.data()},
                                           heat,
                                           absorbed_.data(),
                                           alarm});
        });
    }

    /// Forgets what a run that ended early has left.
    void start() {
        stream_.zero(alarm_.data(), 1);
        for (Checkpoint& checkpoint : checkpoints_) {
            checkpoint.stage.reset();
        }
    }

    void send(Checkpoint& checkpoint, Index stage, std::uint32_t probe) {
        for (Index f = 0; f < field_count(); ++f) {
            probes_.take_sums(f, probe, field(f), absorbed(f));
        }
        probes_.fetch(probe, checkpoint.sums.data());
        stream_.copy(checkpoint.alarm.data(), alarm_.data(), 1, cudaMemcpyDeviceToHost);
        checkpoint.arrived.record(stream_);
        checkpoint.stage = stage;
        checkpoint.probe = probe;
    }

    /// False if the fields had stopped being finite by then.
    bool receive(Checkpoint& checkpoint, Observer& observer) {
        const std::optional<Index> stage = std::exchange(checkpoint.stage, std::nullopt);
        if (!stage) {
            return true;
        }
        checkpoint.arrived.wait();
        if (const Index raised_by = *checkpoint.alarm.data(); raised_by != 0) {
            observer.diverged(raised_by - 1);
            return false;
        }
        if (checkpoint.probe != 0) {
            probes_.deliver(*stage, checkpoint.probe, checkpoint.sums.data(), observer);
        }
        return true;
    }

    /// The host waits for a checkpoint only once it has queued the next, so the device never idles.
    Status run(Records<Stage> stages, Observer& observer) {
        int turn = 0;
        Index unchecked = 0;
        for (Index index = 0; index < stages.count; ++index) {
            const Stage stage = stages[index];
            if (stage.linear_m != 0) {
                propagate(stage, {alarm_.data(), index});
            }
            if (stage.mixing_m != 0) {
                mix(stage, {alarm_.data(), index});
            }
            if (++unchecked == checkpoint_stages || stage.probe != 0 || index + 1 == stages.count) {
                send(checkpoints_[turn], index, stage.probe);
                turn = 1 - turn;
                unchecked = 0;
                if (!receive(checkpoints_[turn], observer)) {
                    return Status::failed;
                }
            }
            if (index + 1 == stages.count && !receive(checkpoints_[1 - turn], observer)) {
                return Status::failed;
            }
            if (observer.progress(index + 1) == 0) {
                return Status::cancelled;
            }
        }
        return Status::ok;
    }

    pointwise::Equations equations_;
    Layout layout_;
    int device_;
    Stream stream_;
    Buffer<char> work_area_;
    Transform transform_;
    Probes<Real> probes_;
    std::optional<WideBand<Real>> band_;
    Buffer<Sample<Real>> fields_;  ///< [field][t][y][x], in units of each field's scale.
    Buffer<double> absorbed_;      ///< [field][lane]
    Buffer<Rate> rates_;           ///< [field][the bins of x, then y, then t], as are the next two.
    Buffer<double> excess_;
    Buffer<Sample<Real>> factors_;
    Buffer<double> wavenumbers_;  ///< For Widen: kx^2, ky^2, then [field][the bins of t][k, 1 / k].
    Buffer<Index> alarm_{1};
    Buffer<pointwise::Mixing<Real>> held_;  ///< See Coefficients.
    Buffer<double> rise_K_;
    std::vector<double> planes_m_;
    Buffer<Sample<Real>, Place::pinned_host> staging_{std::min(staging_samples, layout_.points)};
    Checkpoint checkpoints_[2];
};

}  // namespace

void forecast(const Problem& problem, Cost& cost) {
    const Grid& grid = problem.grid;
    const double slice = 1.0 * grid.x.points * grid.y.points;
    const double axes = 1.0 * grid.x.points + grid.y.points + grid.t.points;
    cost.device_bytes = device_bytes(problem) + sample_bytes(problem) * slice * grid.t.points;
    // Two checkpoints, each with two planes and two sets of axes for each field; and the tables.
    cost.host_bytes =
        problem.fields.count * (sizeof(double) * 4 * (slice + axes) + sizeof(Rate) * axes) +
        sample_bytes(problem) * staging_samples;
    cost.precision = problem.precision;
}

Propagator* new_propagator(const Problem& problem, int device) {
    pointwise::Equations equations(problem);
    // Before planning: cuFFT's own refusal of a huge grid would not give the sizes.
    require_device_bytes(device_bytes(problem), "this grid, before cuFFT's work area,");
    if (problem.precision == Precision::float32) {
        return new DevicePropagator<float>(problem, std::move(equations), device);
    }
    return new DevicePropagator<double>(problem, std::move(equations), device);
}

}  // namespace triwave::cuda
