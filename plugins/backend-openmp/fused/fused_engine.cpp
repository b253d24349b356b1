// The fused engine. The linear part is one convolution for each axis, and those commute. So passes
// take turns, and each ends one linear part, mixes, and begins the next while its data is in cache:
//
//   with a time axis:   Y X mix X Y on each slice,   then   T mix T on each bundle of columns
//   without:            X mix X on each bundle of rows,   then   Y mix Y on each bundle of columns
#include <algorithm>
#include <utility>

#include "depositor.hpp"
#include "fused.hpp"
#include "layout.hpp"
#include "line_axis.hpp"

namespace triwave::openmp {
namespace {

template <class Real>
class FusedEngine final : public Engine {
    using Lines = Bundle<Real>;

    struct alignas(128) Worker {
        int thread = 0;
        Block lines{};  ///< One bundle along x.
        Block spare{};  ///< Another, along any axis.
        Lookahead ahead{};
        std::array<Balance, most_mixes> balances{};
        std::array<double, most_fields> peak{};
        std::array<std::array<double, most_fields>, 2> flow{};
    };

public:
    FusedEngine(const Equations& equations, int threads, const Kernels<Real>& kernels)
        : equations_(equations),
          kernels_(kernels),
          fields_(static_cast<int>(equations.fields.size())),
          nx_(equations.grid.x.points),
          ny_(equations.grid.y.points),
          nt_(equations.grid.t.points),
          threads_(fused_threads(equations.grid, threads)),
          outer_(nt_ > 1 ? along_t : along_y),
          axes_{{{equations, along_x, kernels, threads_},
                 {equations, along_y, kernels, threads_},
                 {equations, along_t, kernels, threads_}}},
          layout_(equations.grid, fields_, kernels.lanes, axes_[along_t].legs()),
          data_(1.0 * sizeof(Real) * layout_.size),
          workers_(threads_),
          depositor_(equations, threads_) {
        const double point_bytes = sizeof(Real) * layout_.padded(layout_.column);
        for (int thread = 0; thread < threads_; ++thread) {
            workers_[thread] = {thread, Block(nx_ * point_bytes),
                                Block(std::max({nx_, ny_, nt_}) * point_bytes)};
        }
        for (std::ptrdiff_t i = 0; i < (nt_ > 1 ? nt_ : ny_); ++i) {
            outer_offsets_.push_back(sizeof(Real) *
                                     (nt_ > 1 ? layout_.slice_at(i) : i * layout_.row));
        }
    }

    void clear() override { data_.zero(threads_); }

    void write(std::size_t field, std::size_t slice, const plugin::Complex* values) override {
        const double inverse = 1 / equations_.scale(field);
        each_cell(field, slice, [&](Real* __restrict re, Real* __restrict im, std::ptrdiff_t l) {
            for (std::ptrdiff_t i = 0; i < l; ++i, ++values) {
                re[i] = static_cast<Real>(values->re * inverse);
                im[i] = static_cast<Real>(values->im * inverse);
            }
        });
    }

    void read(std::size_t field, std::size_t slice, plugin::Complex* values) override {
        const double scale = equations_.scale(field);
        each_cell(field, slice, [&](Real* __restrict re, Real* __restrict im, std::ptrdiff_t l) {
            for (std::ptrdiff_t i = 0; i < l; ++i, ++values) {
                *values = {re[i] * scale, im[i] * scale};
            }
        });
    }

    void start() override {
        for (LineAxis<Real>& axis : axes_) {
            axis.restart();
        }
    }

    void run(Pass& pass) override {
        // With no linear part to end, either kind of pass will do, and this one is the cheaper.
        on_rows_ = pass.linear.length_m != 0 && !on_rows_;
        const int first_axis = on_rows_ ? along_x : outer_;
        const int last_axis = on_rows_ ? outer_ - 1 : outer_;
        for (int axis = first_axis; axis <= last_axis; ++axis) {
            axes_[axis].prepare(ending, pass.linear);
            axes_[axis].prepare(beginning, pass.next);
        }
        const Mix* probed = prepare_mixes(pass);
        if (on_rows_) {
            run_rows(pass);
        } else {
            each_column([&](Worker& worker, const Lines& lines, const Place& place) {
                sandwich(pass, worker, lines, place);
            });
        }
        for (int axis = first_axis; axis <= last_axis; ++axis) {
            axes_[axis].collect(ending);
            axes_[axis].collect(beginning);
        }
        for (Worker& worker : workers_) {
            for (int i = 0; i < pass.count; ++i) {
                pass.mixes[i].balance.add(std::exchange(worker.balances[i], {}));
            }
        }
        if (probed != nullptr) {
            depositor_.collect(*probed);
        }
    }

    void inspect(bool quality, Tally* tallies) override {
        for (int axis = 0; axis <= outer_; ++axis) {
            axes_[axis].prepare_derivative(tallies);
        }
        for (Worker& worker : workers_) {
            worker.peak = {};
            worker.flow = {};
        }
        each_column([&](Worker& worker, const Lines& lines, const Place&) {
            differentiate(worker, outer_, lines);
        });
        const std::ptrdiff_t strips = ny_ / layout_.lanes;
        share(threads_, nt_ * strips, [&](int thread, std::ptrdiff_t first, std::ptrdiff_t last) {
            Worker& worker = workers_[thread];
            worker.ahead = {};
            for (std::ptrdiff_t i = first; i < last; ++i) {
                Real* slice = data() + layout_.slice_at(i / strips);
                const Lines lines =
                    gather(slice + i % strips * layout_.lanes * layout_.row, worker.lines);
                differentiate(worker, along_x, lines);
                Balance unused;
                kernels_.survey(fields_, lines, unused.energy.data(), worker.peak.data(),
                                worker.ahead);
                for (std::ptrdiff_t c = 0; c < layout_.columns && nt_ > 1 && i % strips == 0; ++c) {
                    differentiate(worker, along_y,
                                  lines_along(along_y, slice + c * layout_.column));
                }
            }
        });
        for (int axis = 0; axis <= outer_; ++axis) {
            axes_[axis].collect(ending);
        }
        for (int f = 0; f < fields_ && quality; ++f) {
            collect_peak_and_flow(workers_, f, unit(f), tallies[f]);
        }
    }

private:
    [[nodiscard]] Real* data() const { return data_.as<Real>(); }
    [[nodiscard]] double unit(int f) const { return equations_.scale(f) * equations_.scale(f); }

    [[nodiscard]] Lines of_field(Lines lines, int f) const {
        lines.first += f * layout_.cell;
        return lines;
    }

    /// Along y or t, in the layout.
    [[nodiscard]] Lines lines_along(int axis, Real* first) const {
        Lines lines = axes_[axis].bundle(first, axis == along_t ? layout_.slice : layout_.row);
        lines.leg = axis == along_t ? layout_.t_leg : lines.leg;
        return lines;
    }

    Lines gather(Real* rows, const Block& into) const {
        const Lines lines = axes_[along_x].bundle(into.as<Real>(), layout_.padded(layout_.column));
        kernels_.gather_rows(fields_, rows, layout_.row, lines);
        return lines;
    }

    template <class Body>
    void each_cell(std::size_t field, std::size_t slice, Body body) const {
        Real* row = data() + layout_.slice_at(slice) + field * layout_.cell;
        for (std::ptrdiff_t y = 0; y < ny_; ++y, row += layout_.row) {
            for (std::ptrdiff_t c = 0; c < layout_.columns; ++c) {
                Real* re = row + c * layout_.column;
                body(re, re + layout_.lanes, layout_.lanes);
            }
        }
    }

    /// Calls body(worker, lines, place) for each bundle along the outermost axis.
    template <class Body>
    void each_column(Body body) {
        const std::ptrdiff_t count = layout_.columns * (nt_ > 1 ? ny_ : 1);
        share(threads_, count, [&](int thread, std::ptrdiff_t first, std::ptrdiff_t last) {
            Worker& worker = workers_[thread];
            for (std::ptrdiff_t i = first; i < last; ++i) {
                worker.ahead = {};
                if (i + 1 < last && beyond_cache()) {
                    worker.ahead.base = reinterpret_cast<char*>(data() + layout_.column_at(i + 1));
                    worker.ahead.offset = outer_offsets_.data();
                    worker.ahead.offsets_end = outer_offsets_.data() + outer_offsets_.size();
                    worker.ahead.chunk_bytes = sizeof(Real) * layout_.column;
                }
                const Place place{outer_, layout_.column_at(i), i * layout_.lanes};
                body(worker, lines_along(outer_, data() + place.offset), place);
            }
        });
    }

    [[nodiscard]] bool beyond_cache() const {
        return threads_ > 1 || sizeof(Real) * layout_.size > (1U << 19U);
    }

    [[nodiscard]] Lookahead stretch(const Real* first, std::ptrdiff_t count) const {
        return {reinterpret_cast<const char*>(first),
                reinterpret_cast<const char*>(first + (beyond_cache() ? count : 0))};
    }

    void run_rows(const Pass& pass) {
        const std::ptrdiff_t strip = layout_.lanes * layout_.row;
        const std::ptrdiff_t strips = ny_ / layout_.lanes;
        const auto run_strip = [&](Worker& worker, Real* slice, const Place& place) {
            const Lines lines = gather(slice + place.offset, worker.lines);
            sandwich(pass, worker, lines, place);
            kernels_.scatter_rows(fields_, slice + place.offset, layout_.row, lines);
        };
        const auto along_columns = [&](Worker& worker, Real* slice, Half half) {
            for (std::ptrdiff_t c = 0; c < layout_.columns; ++c) {
                convolve(worker, along_y, half, lines_along(along_y, slice + c * layout_.column));
            }
        };
        share(threads_, nt_ > 1 ? nt_ : strips,
              [&](int thread, std::ptrdiff_t first, std::ptrdiff_t last) {
                  Worker& worker = workers_[thread];
                  worker.ahead = {};
                  for (std::ptrdiff_t i = first; i < last; ++i) {
                      if (nt_ == 1) {
                          worker.ahead =
                              stretch(data() + (i + 1) * strip, i + 1 < last ? strip : 0);
                          run_strip(worker, data(), {along_x, i * strip, i * layout_.lanes * nx_});
                          continue;
                      }
                      Real* slice = data() + layout_.slice_at(i);
                      along_columns(worker, slice, ending);
                      if (i + 1 < last) {
                          worker.ahead = stretch(data() + layout_.slice_at(i + 1), layout_.slice);
                      }
                      for (std::ptrdiff_t s = 0; s < strips; ++s) {
                          run_strip(worker, slice,
                                    {along_x, s * strip, s * layout_.lanes * nx_,
                                     static_cast<std::size_t>(i), i == first});
                      }
                      along_columns(worker, slice, beginning);
                  }
              });
    }

    /// Calls `mix` between the two halves of the thermal phase of the pass's mixing part i.
    template <class Body>
    void amid_heat(const Pass& pass, int i, Worker& worker, const Lines& lines, const Place& place,
                   Body mix) {
        if (pass.mixes[i].rise.before == nullptr) {
            mix();
            return;
        }
        Real* plane = turns_[i].template as<Real>() + place.offset;
        const Lines turns = place.axis == along_x   ? gather(plane, worker.spare)
                            : place.axis == along_y ? lines_along(along_y, plane)
                                                    : axes_[along_t].bundle(plane, 0);
        kernels_.turn(fields_, lines, turns);
        mix();
        kernels_.turn(fields_, lines, turns);
    }

    void deposit(const Mix& mix, const Worker& worker, const Lines& lines, const Place& place) {
        for (int f = 0; f < fields_ && mix.tallies != nullptr; ++f) {
            kernels_.deposit(of_field(lines, f), depositor_.target(mix, f, worker.thread, place));
        }
    }

    void convolve(Worker& worker, int axis, Half half, const Lines& lines) const {
        for (int f = 0; f < fields_ && axes_[axis].active(half); ++f) {
            const Lines one = of_field(lines, f);
            kernels_.convolve(axes_[axis].convolution(half, f, worker.thread), one, one, one,
                              worker.ahead);
        }
    }

    void differentiate(Worker& worker, int axis, const Lines& lines) const {
        const Lines slope = axes_[axis].bundle(worker.spare.template as<Real>(), layout_.cell);
        for (int f = 0; f < fields_; ++f) {
            const Lines one = of_field(lines, f);
            kernels_.convolve(axes_[axis].convolution(ending, f, worker.thread), one, slope, slope,
                              worker.ahead);
            if (axis != along_t) {
                worker.flow[axis][f] += kernels_.flow(one, slope);
            }
        }
    }

    void sandwich(const Pass& pass, Worker& worker, const Lines& lines, const Place& place) {
        convolve(worker, place.axis, ending, lines);
        for (int i = 0; i < pass.count; ++i) {
            const Mix& mix = pass.mixes[i];
            double* energy = worker.balances[i].energy.data();
            double* lost = worker.balances[i].lost.data();
            if (mix.stage.mixing_m == 0) {
                kernels_.survey(fields_, lines, energy, worker.peak.data(), worker.ahead);
            } else {
                amid_heat(pass, i, worker, lines, place,
                          [&] { kernels_.mix(mixings_[i], lines, energy, lost, worker.ahead); });
            }
            deposit(mix, worker, lines, place);
        }
        convolve(worker, place.axis, beginning, lines);
    }

    /// Returns the one that has a probe, or null.
    const Mix* prepare_mixes(const Pass& pass) {
        const Mix* probed = nullptr;
        for (int i = 0; i < pass.count; ++i) {
            const Mix& mix = pass.mixes[i];
            if (mix.stage.mixing_m != 0) {
                mixings_[i] = equations_.mixing<Real>(mix.stage);
            }
            if (mix.rise.before != nullptr) {
                prepare_turns(mix, turns_[i]);
            }
            probed = mix.tallies == nullptr ? probed : &mix;
        }
        if (probed != nullptr) {
            depositor_.prepare(*probed, on_rows_ && nt_ > 1);
        }
        return probed;
    }

    void prepare_turns(const Mix& mix, Block& turns) const {
        if (turns.empty()) {
            turns = Block(1.0 * sizeof(Real) * layout_.slice);
        }
        const double half_m = mix.stage.mixing_m / 2;
        share(threads_, ny_, [&](int, std::ptrdiff_t first, std::ptrdiff_t last) {
            for (std::ptrdiff_t y = first; y < last; ++y) {
                for (int f = 0; f < fields_; ++f) {
                    const plugin::Field& field = equations_.fields[f];
                    kernels_.make_turns({mix.rise.before + y * nx_, mix.rise.after + y * nx_,
                                         mix.rise.share, half_m * field.thermal_first_per_m_K,
                                         half_m * field.thermal_second_per_m_K2},
                                        nx_, turns.as<Real>() + y * layout_.row + f * layout_.cell,
                                        layout_.column);
                }
            }
        });
    }

    const Equations& equations_;
    const Kernels<Real>& kernels_;
    int fields_;
    std::ptrdiff_t nx_;
    std::ptrdiff_t ny_;
    std::ptrdiff_t nt_;
    int threads_;
    int outer_;  ///< The axis of the passes on columns.
    std::array<LineAxis<Real>, 3> axes_;
    Layout layout_;
    Block data_;
    std::vector<Worker> workers_;
    Depositor depositor_;
    std::vector<std::ptrdiff_t> outer_offsets_;  ///< Of the points of a column, in bytes.
    bool on_rows_ = false;                       ///< The kind of the latest pass.
    std::array<pointwise::Mixing<Real>, most_mixes> mixings_{};
    std::array<Block, most_mixes> turns_;  ///< Each is laid out as a slice.
};

}  // namespace

template <class Real>
std::unique_ptr<Engine> make_fused_engine(const Equations& equations, int threads, Simd simd) {
    return std::make_unique<FusedEngine<Real>>(equations, threads, kernels_for<Real>(simd));
}
template std::unique_ptr<Engine> make_fused_engine<float>(const Equations&, int, Simd);
template std::unique_ptr<Engine> make_fused_engine<double>(const Equations&, int, Simd);

}  // namespace triwave::openmp
