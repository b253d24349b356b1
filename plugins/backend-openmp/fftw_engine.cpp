// The engine for grids of any size. It convolves one axis at a time, in batches of lines that are
// copied into the cache. A batch is the same on any number of threads, and so is the result.
#include <algorithm>
#include <numeric>
#include <optional>

#include "engine.hpp"
#include "factors.hpp"
#include "fftw_plan.hpp"
#include "filtered_lines.hpp"
#include "fused/fused.hpp"
#include "machine.hpp"
#include "wide_angle.hpp"

namespace triwave::openmp {
namespace {

using pointwise::Phasor;

constexpr double points_per_thread = 2048;
constexpr std::size_t points_worth_measuring = std::size_t{1} << 22U;
constexpr std::size_t most_lines = 16;
constexpr std::size_t mixed_together = 256;

/// A batch is fewer lines where they are long.
std::size_t batch_lines(double points, double all_points) {
    return static_cast<std::size_t>(
        std::clamp(std::min(all_points, 65536.0) / points, 1.0, double{most_lines}));
}

std::vector<std::size_t> in_order(std::size_t count) {
    std::vector<std::size_t> bins(count);
    std::iota(bins.begin(), bins.end(), 0);
    return bins;
}

template <class Real>
class FftwEngine final : public Engine {
    using Value = Phasor<Real>;

    /// All that belongs to an axis of more than one point.
    struct Lines {
        int axis;
        std::size_t points;
        std::size_t stride;
        std::size_t batch;
        Factors<Real> factors;
        std::vector<Value> table;
        std::unique_ptr<FftwPair<Real>> transforms;
    };

    struct Worker {
        Block samples;
        Block bins;
        Block cells;  ///< Some points of all fields, laid out for the SIMD mixing kernel.
        std::vector<double> spectrum{};  ///< [field][bin]
        std::array<double, most_fields> flow{};
        Balance balance{};
    };

public:
    FftwEngine(const Equations& equations, int threads, const Kernels<Real>& kernels)
        : equations_(equations),
          kernels_(kernels),
          fields_(equations.fields.size()),
          slice_(equations.grid.slice_points()),
          points_(equations.grid.points()),
          threads_(useful_threads(threads, points_, points_per_thread)),
          data_(1.0 * sizeof(Value) * fields_ * equations.grid.x.points * equations.grid.y.points *
                equations.grid.t.points) {
        std::size_t longest = 1;
        for (int axis = 0; axis < 3; ++axis) {
            const std::size_t n = equations.axis(axis).points;
            longest = std::max(longest, n * batch_lines(n, points_));
        }
        for (int thread = 0; thread < threads_; ++thread) {
            workers_.push_back({Block(longest * sizeof(Value)), Block(longest * sizeof(Value)),
                                Block(mixed_together * fields_ * sizeof(Value))});
        }
        std::size_t stride = 1;
        for (int axis = 0; axis < 3; ++axis) {
            const std::size_t n = equations.axis(axis).points;
            if (n > 1 || (axis == along_t && axes_.empty())) {
                add_axis(axis, n, stride);
            }
            stride *= n;
        }
        if (equations.wide_angle()) {
            wide_angle_.emplace(equations, axes_.back().axis, kernels);
        }
        for (int axis = 0; axis < 2 && equations.wide_band() && slice_ > 1; ++axis) {
            rows_.emplace_back(equations, axis);
        }
        for (int thread = 0; thread < threads_ && equations.filtered_mixing(); ++thread) {
            filtered_.emplace_back(equations, *axes_.back().transforms, axes_.back().batch);
        }
    }

    void clear() override { data_.zero(threads_); }

    void write(std::size_t f, std::size_t slice, const plugin::Complex* values) override {
        const double inverse = 1 / equations_.scale(f);
        std::transform(values, values + slice_, field(f) + slice * slice_, [&](plugin::Complex a) {
            return Value{Real(a.re * inverse), Real(a.im * inverse)};
        });
    }

    void read(std::size_t f, std::size_t slice, plugin::Complex* values) override {
        const double scale = equations_.scale(f);
        const Value* from = field(f) + slice * slice_;
        std::transform(from, from + slice_, values, [&](Value a) {
            return plugin::Complex{a.re * scale, a.im * scale};
        });
    }

    void start() override {
        for (Lines& lines : axes_) {
            lines.factors.restart();
        }
    }

    void run(Pass& pass) override {
        if (pass.linear.length_m != 0) {
            propagate(pass.linear);
        }
        for (int i = 0; i < pass.count; ++i) {
            mix(pass.mixes[i]);
            if (pass.mixes[i].tallies != nullptr) {
                probe(pass.mixes[i]);
            }
        }
    }

    void inspect(bool quality, Tally* tallies) override {
        for (Lines& lines : axes_) {
            const bool flow = quality && lines.axis != along_t;
            for (std::size_t f = 0; f < fields_ && flow; ++f) {
                lines.factors.derivative(&lines.table[f * lines.points]);
            }
            convolve(lines, tallies, flow ? Use::flow : Use::spectrum);
        }
        fill_flat_spectra(tallies);
        for (std::size_t f = 0; f < fields_ && quality; ++f) {
            double peak = 0;
            for (std::size_t i = 0; i < points_; ++i) {
                peak = std::max(peak, intensity(field(f)[i]));
            }
            tallies[f].peak = peak * equations_.scale(f) * equations_.scale(f);
        }
    }

private:
    /// `open` is the first half of `advance`, which leaves the bins in the field; `close` the rest.
    enum class Use { advance, open, close, spectrum, flow };

    static double intensity(Value a) { return norm(Phasor<double>{a.re, a.im}); }

    [[nodiscard]] Value* field(std::size_t f) const { return data_.as<Value>() + f * points_; }

    void add_axis(int axis, std::size_t n, std::size_t stride) {
        const std::size_t batch = batch_lines(n, points_);
        std::unique_ptr<FftwPair<Real>> transforms;
        double gain = 1;
        if (n > 1) {
            auto* samples = workers_[0].samples.template as<Value>();
            auto* bins = workers_[0].bins.template as<Value>();
            transforms = std::make_unique<FftwPair<Real>>(
                n, batch, samples, bins,
                points_ < points_worth_measuring ? FFTW_ESTIMATE : FFTW_MEASURE);
            gain = transforms->gain;
        }

        axes_.push_back(
            {axis,
             n,
             stride,
             batch,
             {equations_, axis, axes_.empty(), in_order(n), std::vector<double>(n, gain)},
             std::vector<Value>(fields_ * n),
             std::move(transforms)});
    }

    /// Wide angles and wide bands need the spectrum along all axes at once.
    void propagate(const Linear& linear) {
        length_m_ = linear.length_m;
        const std::size_t opened = wide_angle_ || !rows_.empty() ? axes_.size() - 1 : 0;
        for (std::size_t axis = 0; axis < rows_.size(); ++axis) {
            row_tables_[axis] = rows_[axis].tables(length_m_);
        }
        for (std::size_t i = 0; i < axes_.size(); ++i) {
            axes_[i].factors.round(length_m_, axes_[i].table.data());
            convolve(axes_[i], linear.spectra, i < opened ? Use::open : Use::advance);
        }
        for (std::size_t i = 0; i < opened; ++i) {
            convolve(axes_[i], nullptr, Use::close);
        }
        fill_flat_spectra(linear.spectra);
    }

    /// The one bin of an axis of one point holds all the energy.
    void fill_flat_spectra(Tally* tallies) const {
        for (std::size_t f = 0; f < fields_ && tallies != nullptr; ++f) {
            const std::vector<double>& known = tallies[f].spectrum[axes_[0].axis];
            const double total = std::accumulate(known.begin(), known.end(), 0.0);
            for (std::vector<double>& spectrum : tallies[f].spectrum) {
                if (spectrum.size() == 1) {
                    spectrum[0] = total;
                }
            }
        }
    }

    void convolve(const Lines& lines, Tally* tallies, Use use) {
        const std::size_t n = lines.points;
        const std::size_t batches = (points_ / n + lines.batch - 1) / lines.batch;
        for (Worker& worker : workers_) {
            worker.spectrum.assign(tallies == nullptr ? 0 : fields_ * n, 0.0);
            worker.flow = {};
        }
        share(threads_, fields_ * batches, [&](int thread, std::size_t first, std::size_t last) {
            for (std::size_t i = first; i < last; ++i) {
                convolve_batch(lines, i / batches, i % batches * lines.batch, use,
                               workers_[thread]);
            }
        });
        for (std::size_t f = 0; f < fields_ && tallies != nullptr; ++f) {
            std::vector<double>& spectrum = tallies[f].spectrum[lines.axis];
            std::fill(spectrum.begin(), spectrum.end(), 0.0);
            double flow = 0;
            for (const Worker& worker : workers_) {
                std::transform(spectrum.begin(), spectrum.end(), &worker.spectrum[f * n],
                               spectrum.begin(), std::plus<>());
                flow += worker.flow[f];
            }
            if (use == Use::flow) {
                tallies[f].flow[lines.axis] = flow * equations_.scale(f) * equations_.scale(f);
            }
        }
    }

    void convolve_batch(const Lines& lines, std::size_t f, std::size_t first, Use use,
                        Worker& worker) const {
        const std::size_t n = lines.points;
        const std::size_t count = std::min(lines.batch, points_ / n - first);
        std::array<Value*, most_lines> starts{};
        for (std::size_t l = 0; l < count; ++l) {
            const std::size_t line = first + l;
            starts[l] = field(f) + line / lines.stride * lines.stride * n + line % lines.stride;
        }
        auto* samples = worker.samples.template as<Value>();
        auto* bins = n == 1 ? samples : worker.bins.template as<Value>();
        // Calls body(in the field, in the batch, index along the line), in the order of memory.
        const auto each_sample = [&](Value* batch, auto body) {
            for (std::size_t l = 0; l < count && lines.stride == 1; ++l) {
                for (std::size_t i = 0; i < n; ++i) {
                    body(starts[l][i], batch[l * n + i], i);
                }
            }
            for (std::size_t i = 0; i < n && lines.stride != 1; ++i) {
                for (std::size_t l = 0; l < count; ++l) {
                    body(starts[l][i * lines.stride], batch[l * n + i], i);
                }
            }
        };
        const auto put_back = [&](Value* batch) {
            each_sample(batch, [](Value& stored, Value& copy, std::size_t) { stored = copy; });
        };
        Value* copies = use == Use::close ? bins : samples;
        each_sample(copies, [](Value& stored, Value& copy, std::size_t) { copy = stored; });
        std::fill(copies + count * n, copies + lines.batch * n, Value{});
        if (use == Use::close) {
            lines.transforms->backward(bins, samples);
            put_back(samples);
            return;
        }
        if (n > 1) {
            lines.transforms->forward(samples, bins);
        }
        for (std::size_t l = 0; l < count && !worker.spectrum.empty(); ++l) {
            for (std::size_t i = 0; i < n; ++i) {
                worker.spectrum[f * n + i] += intensity(bins[l * n + i]);
            }
        }
        if (use == Use::spectrum) {
            return;
        }
        const Value* table = &lines.table[f * n];
        for (Value* line = bins; line != bins + count * n; line += n) {
            std::transform(line, line + n, table, line, [](Value a, Value b) { return a * b; });
        }
        if (use == Use::open) {
            put_back(bins);
            return;
        }
        for (std::size_t l = 0; wide_angle_ && use == Use::advance && l < count; ++l) {
            wide_angle_->apply(f, first + l, length_m_, bins + l * n);
        }
        const std::size_t nx = equations_.grid.x.points;
        const std::size_t ny = equations_.grid.y.points;
        for (std::size_t l = 0; !rows_.empty() && use == Use::advance && l < count; ++l) {
            for (std::size_t m = 0, row = f * n; m < n; ++m, ++row) {
                bins[l * n + m] = bins[l * n + m] * row_tables_[0][row * nx + (first + l) % nx] *
                                  row_tables_[1][row * ny + (first + l) / nx];
            }
        }
        if (n > 1) {
            lines.transforms->backward(bins, samples);
        }
        if (use == Use::advance) {
            put_back(samples);
            return;
        }
        const plugin::Axis unit{n, static_cast<double>(n)};
        double flow = 0;
        each_sample(samples, [&](Value& a, Value& slope, std::size_t i) {
            flow += unit.position(i) * times_conjugate(slope, a).im;
        });
        worker.flow[f] += flow;
    }

    void prepare_turns(const Mix& mix) {
        turns_.resize(fields_ * slice_);
        share(threads_, slice_, [&](int, std::size_t first, std::size_t last) {
            for (std::size_t i = first; i < last; ++i) {
                const double rise =
                    std::lerp(mix.rise.before[i], mix.rise.after[i], mix.rise.share);
                for (std::size_t f = 0; f < fields_; ++f) {
                    turns_[f * slice_ + i] =
                        equations_.half_thermal_turn<Real>(f, rise, mix.stage.mixing_m);
                }
            }
        });
    }

    void turn(std::size_t first, std::size_t last) const {
        for (std::size_t f = 0; f < fields_; ++f) {
            for (std::size_t i = first, at = first % slice_; i < last; ++i) {
                field(f)[i] = turned(field(f)[i], turns_[f * slice_ + at]);
                at = at + 1 == slice_ ? 0 : at + 1;
            }
        }
    }

    void mix_points(const pointwise::Mixing<Real>& m, std::size_t first, std::size_t last,
                    Real* cells, Balance& balance) const {
        const std::size_t lanes = kernels_.lanes;
        const std::ptrdiff_t step = 2 * lanes * fields_;
        const int count = static_cast<int>((last - first + lanes - 1) / lanes);
        const auto each_value = [&](auto body) {
            for (std::size_t f = 0; f < fields_; ++f) {
                Real* re = cells + 2 * lanes * f;
                for (std::size_t i = first; i < last; i += lanes, re += step) {
                    Value* values = field(f) + i;
                    const std::size_t used = std::min(lanes, last - i);
#pragma omp simd
                    for (std::size_t l = 0; l < used; ++l) {
                        body(values[l], re[l], re[lanes + l]);
                    }
                }
            }
        };
        std::fill_n(cells + (count - 1) * step, step, Real(0));
        each_value([](Value& a, Real& re, Real& im) {
            re = a.re;
            im = a.im;
        });
        Lookahead none;
        kernels_.mix(m, {cells, step, 0, 1, count}, balance.energy.data(), balance.lost.data(),
                     none);
        each_value([](Value& a, Real& re, Real& im) {
            a.re = re;
            a.im = im;
        });
    }

    void mix_filtered(const pointwise::Mixing<Real>& m, Balance& balance) {
        const std::size_t batch = axes_.back().batch;
        std::vector<Balance> parts(threads_);
        share(threads_, (slice_ + batch - 1) / batch,
              [&](int thread, std::size_t from, std::size_t to) {
                  for (std::size_t first = from * batch; first < to * batch; first += batch) {
                      filtered_[thread].mix(m, field(0) + first, std::min(batch, slice_ - first),
                                            parts[thread].lost.data());
                  }
              });
        for (const Balance& part : parts) {
            balance.add(part);
        }
    }

    void mix(Mix& mix) {
        bool mixing = mix.stage.mixing_m != 0;
        bool heated = mix.rise.before != nullptr;
        const auto m = mixing ? equations_.mixing<Real>(mix.stage) : pointwise::Mixing<Real>{};
        if (heated) {
            prepare_turns(mix);
        }
        if (mixing && !filtered_.empty()) {
            turn(0, heated ? points_ : 0);
            mix_filtered(m, mix.balance);
            turn(0, heated ? points_ : 0);
            mixing = heated = false;  // What follows only finds the energies.
        }
        constexpr std::size_t run = mixed_together;
        share(threads_, (points_ + run - 1) / run,
              [&](int thread, std::size_t from, std::size_t to) {
                  Balance balance;
                  for (std::size_t first = from * run; first < to * run; first += run) {
                      const std::size_t last = std::min(first + run, points_);
                      if (heated) {
                          turn(first, last);
                      }
                      if (mixing) {
                          mix_points(m, first, last, workers_[thread].cells.template as<Real>(),
                                     balance);
                      }
                      if (heated) {
                          turn(first, last);
                      }
                      for (std::size_t f = 0; f < fields_ && !mixing; ++f) {
                          balance.energy[f] += std::transform_reduce(
                              field(f) + first, field(f) + last, 0.0, std::plus<>(), intensity);
                      }
                  }
                  workers_[thread].balance = balance;
              });
        for (const Worker& worker : workers_) {
            mix.balance.add(worker.balance);
        }
    }

    void probe(const Mix& mix) const {
        const bool squared = (mix.stage.probe & plugin::probe::squared) != 0;
        share(threads_, fields_, [&](int, std::size_t first, std::size_t last) {
            for (std::size_t f = first; f < last; ++f) {
                Tally& tally = mix.tallies[f];
                std::fill(tally.transverse.begin(), tally.transverse.end(), 0.0);
                std::fill(tally.squared.begin(), tally.squared.end(), 0.0);
                const double unit = equations_.scale(f) * equations_.scale(f);
                const Value* a = field(f);
                for (double& total : tally.temporal) {
                    double sum = 0;
                    for (std::size_t i = 0; i < slice_; ++i) {
                        const double value = unit * intensity(*a++);
                        sum += value;
                        tally.transverse[i] += value;
                        if (squared) {
                            tally.squared[i] += value * value;
                        }
                    }
                    total = sum;
                }
            }
        });
    }

    const Equations& equations_;
    const Kernels<Real>& kernels_;
    std::size_t fields_;
    std::size_t slice_;
    std::size_t points_;
    int threads_;
    Block data_;  ///< [field][t][y][x]
    std::vector<Lines> axes_;
    std::vector<Worker> workers_;
    std::vector<Value> turns_;  ///< [field][y][x]
    std::optional<WideAngle<Real>> wide_angle_;
    std::vector<RowFactors<Real>> rows_;  ///< For x and y, with a wide band.
    std::array<const Value*, 2> row_tables_{};
    std::vector<FilteredLines<Real>> filtered_;  ///< For each thread, if the mixing is filtered.
    double length_m_ = 0;                        ///< Of the linear part that is under way.
};

}  // namespace

template <class Real>
std::unique_ptr<Engine> make_fftw_engine(const Equations& equations, int threads, Simd simd) {
    return std::make_unique<FftwEngine<Real>>(equations, threads, kernels_for<Real>(simd));
}
template std::unique_ptr<Engine> make_fftw_engine<float>(const Equations&, int, Simd);
template std::unique_ptr<Engine> make_fftw_engine<double>(const Equations&, int, Simd);

Demand fftw_demand(const plugin::Problem& problem) {
    const plugin::Grid& grid = problem.grid;
    const double value = problem.precision == plugin::Precision::float32 ? 8 : 16;
    const double fields = problem.fields.count;
    const double slice = 1.0 * grid.x.points * grid.y.points;
    const double points = slice * grid.t.points;
    const int threads = useful_threads(problem.threads, points, points_per_thread);
    double scratch = 0;
    for (const double n : {grid.x.points, grid.y.points, grid.t.points}) {
        scratch = std::max(scratch, n * (2 * value * batch_lines(n, points) + 8 * fields));
    }
    const double turns = (problem.features & plugin::feature::temperature) != 0 ? slice : 0;
    const bool band = (problem.features & plugin::feature::wide_band) != 0;
    const double rows =
        band ? 1.0 * most_row_lengths * grid.t.points * (grid.x.points + grid.y.points) : 0;
    const double effort =
        ((problem.features & plugin::feature::wide_angle) != 0 ? 1.7 : 1) * (band ? 2 : 1);
    return {value * fields * (points + turns + rows) + threads * scratch,
            1e-6 + effort * points * fields * (8 + std::log2(points)) * value * 1.2e-10 / threads};
}

}  // namespace triwave::openmp
