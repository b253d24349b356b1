// The line engine. The lanes of a SIMD vector are adjacent samples along t, so x and y need no
// transposes and may have any count of nodes: one, or the half that an even field needs. The fields
// are held as their spectra along t, and each stage is two trips through memory:
//
//   X Y on the plane of each entry,   then   T mix on each group of a few lines.
#include <algorithm>
#include <utility>

#include "../fused/fused.hpp"
#include "beam_axis.hpp"
#include "lines.hpp"
#include "time_axis.hpp"

namespace triwave::openmp {
namespace {

/// What the two copies of a group may take, to stay in the first cache.
constexpr double group_bytes = 30000;
constexpr int most_group_points = 16;

template <class Real>
class LineEngine final : public Engine {
    using Filter = pointwise::Filter;

    /// Adjacent nodes of a row that each stand for as many points.
    struct Group {
        std::ptrdiff_t y;
        std::ptrdiff_t x;
        int points;
        int weight;
    };

    struct alignas(128) Worker {
        Block start{};
        Block work{};
        Block spare{};
        std::array<Block, 2> spectra{};  ///< Along x and y: [field][weight - 1][node][lane]
        std::vector<double> by_bin{};    ///< [field][entry][lane], as is the next.
        std::vector<double> by_sample{};
        Lookahead ahead{};
        std::array<Balance, most_mixes> balances{};
        std::array<double, most_fields> peak{};
        std::array<std::array<double, most_fields>, 2> flow{};
    };

public:
    LineEngine(const Equations& equations, const LineShape& shape)
        : equations_(equations),
          kernels_(kernels_for<Real>(shape.simd)),
          fields_(static_cast<int>(equations.fields.size())),
          threads_(shape.threads),
          time_(equations, kernels_),
          plan_(time_.plan()),
          axes_{{{equations, along_x, shape.folded[along_x], kernels_, time_.bins(), threads_},
                 {equations, along_y, shape.folded[along_y], kernels_, time_.bins(), threads_}}},
          cell_(2 * kernels_.lanes),
          row_(padded(shape.nodes[along_x] * cell_)),
          plane_(padded(shape.nodes[along_y] * row_)),
          entry_(padded(fields_ * plane_)),
          data_(1.0 * sizeof(Real) * plan_.entries * entry_),
          by_node_(2 * fields_ * shape.nodes[along_x] * shape.nodes[along_y]),
          workers_(threads_) {
        const double line_bytes = 1.0 * sizeof(Real) * plan_.entries * fields_ * cell_;
        const int points =
            std::clamp(static_cast<int>(group_bytes / (2 * line_bytes)), 1, most_group_points);
        form_groups(points);
        for (Worker& worker : workers_) {
            worker.start = Block(points * line_bytes);
            worker.work = Block(points * line_bytes);
            worker.spare = Block(2.0 * sizeof(Real) * cell_ * std::ranges::max(shape.nodes));
            for (const int axis : {along_x, along_y}) {
                worker.spectra[axis] =
                    Block(1.0 * sizeof(Real) * fields_ * cell_ * shape.nodes[axis]);
            }
        }
        for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{plan_.entries} * fields_; ++i) {
            offsets_.push_back(sizeof(Real) * (i / fields_ * entry_ + i % fields_ * plane_));
        }
    }

    void clear() override {
        data_.zero(threads_);
        among_bins_ = false;
    }

    void write(std::size_t field, std::size_t slice, const plugin::Complex* values) override {
        const double inverse = 1 / equations_.scale(field);
        for (std::ptrdiff_t y = 0; y < axes_[along_y].nodes(); ++y) {
            const plugin::Complex* row =
                values + axes_[along_y].point_of(y) * equations_.grid.x.points;
            Real* re = sample(field, slice) + y * row_;
            for (std::ptrdiff_t x = 0; x < axes_[along_x].nodes(); ++x, re += cell_) {
                const plugin::Complex value = row[axes_[along_x].point_of(x)];
                re[0] = static_cast<Real>(value.re * inverse);
                re[kernels_.lanes] = static_cast<Real>(value.im * inverse);
            }
        }
    }

    void read(std::size_t field, std::size_t slice, plugin::Complex* values) override {
        const double scale = equations_.scale(field);
        const Real* first = sample(field, slice);
        each_point([&](std::size_t point, std::ptrdiff_t y, std::ptrdiff_t x) {
            const Real* re = first + y * row_ + x * cell_;
            values[point] = {re[0] * scale, re[kernels_.lanes] * scale};
        });
    }

    void start() override { among_bins_ = false; }

    void run(Pass& pass) override {
        const Mix* probed = nullptr;
        bool mixes = false;
        for (int i = 0; i < pass.count; ++i) {
            const Mix& mix = pass.mixes[i];
            if (mix.stage.mixing_m != 0) {
                mixings_[i] = equations_.mixing<Real>(mix.stage);
                mixes = true;
            }
            probed = mix.tallies == nullptr ? probed : &mix;
        }
        forget_sums(pass.linear.spectra != nullptr, probed != nullptr);
        const Real* factors =
            pass.linear.length_m != 0 ? time_.factors(pass.linear.length_m) : nullptr;
        if (factors != nullptr) {
            diffract(pass.linear);
        }
        // A measurement must leave the fields as they are, to the last bit.
        const bool changes = mixes || factors != nullptr || among_bins_ || pass.next.length_m != 0;
        each_group([&](Worker& worker, const Group& group) {
            changes ? advance(pass, factors, worker, group) : look(pass, worker, group);
        });
        among_bins_ = pass.next.length_m != 0;
        for (Worker& worker : workers_) {
            for (int i = 0; i < pass.count; ++i) {
                pass.mixes[i].balance.add(std::exchange(worker.balances[i], {}));
            }
        }
        if (pass.linear.spectra != nullptr) {
            collect_spectra(pass.linear.spectra);
        }
        if (probed != nullptr) {
            collect_intensities(*probed);
        }
    }

    void inspect(bool quality, Tally* tallies) override {
        forget_sums(true, true);
        each_line([&](Worker& worker, int axis, int f, std::ptrdiff_t, Real* line,
                      std::ptrdiff_t step, int weight) {
            worker.flow[axis][f] +=
                weight * axes_[axis].inspect(line, step, spectrum_of(worker, axis, f, weight),
                                             worker.spare.template as<Real>());
        });
        each_group([&](Worker& worker, const Group& group) {
            Real* work = copy_out(worker, group);
            add_intensities(worker, group, work);
            const Lines<Real> bins{worker.start.template as<Real>(), fields_ * group.points * cell_,
                                   group.points * cell_, group.points};
            Balance unused;
            kernels_.lines.to_bins(plan_, bins, time_.normalising(), false, work,
                                   unused.energy.data(), worker.ahead);
            add_spectrum(worker, group, bins);
        });
        collect_spectra(tallies);
        for (int f = 0; f < fields_ && quality; ++f) {
            collect_peak_and_flow(workers_, f, unit(f), tallies[f]);
        }
    }

private:
    /// An odd count of cells, so that the points of a line do not compete for one set of the cache.
    [[nodiscard]] std::ptrdiff_t padded(std::ptrdiff_t stride) const {
        return (stride / cell_ | 1) * cell_;
    }
    [[nodiscard]] double unit(int f) const { return equations_.scale(f) * equations_.scale(f); }
    [[nodiscard]] std::size_t nt() const { return equations_.grid.t.points; }

    [[nodiscard]] Real* sample(std::size_t field, std::size_t slice) const {
        return data_.as<Real>() + slice / kernels_.lanes * entry_ + field * plane_ +
               slice % kernels_.lanes;
    }

    [[nodiscard]] Lines<Real> lines_of(const Group& group) const {
        return {data_.as<Real>() + group.y * row_ + group.x * cell_, entry_, plane_, group.points};
    }

    [[nodiscard]] Real* spectrum_of(const Worker& worker, int axis, int f, int weight) const {
        return worker.spectra[axis].template as<Real>() +
               (2 * f + weight - 1) * axes_[axis].nodes() * kernels_.lanes;
    }

    /// The sum over t of |A|^2 at a node, or of |A|^4.
    [[nodiscard]] double& at_node(bool squared, int f, std::ptrdiff_t y, std::ptrdiff_t x) {
        return by_node_[((2 * f + (squared ? 1 : 0)) * axes_[along_y].nodes() + y) *
                            axes_[along_x].nodes() +
                        x];
    }

    void form_groups(int most_points) {
        const BeamAxis<Real>& across = axes_[along_x];
        for (std::ptrdiff_t y = 0; y < axes_[along_y].nodes(); ++y) {
            for (std::ptrdiff_t x = 0; x < across.nodes(); ++x) {
                const int weight = axes_[along_y].weight(y) * across.weight(x);
                if (x == 0 || groups_.back().weight != weight ||
                    groups_.back().points == most_points) {
                    groups_.push_back({y, x, 0, weight});
                }
                ++groups_.back().points;
            }
        }
    }

    /// Calls body(index in a slice, its node along y, its node along x).
    template <class Body>
    void each_point(Body body) const {
        for (std::size_t y = 0, point = 0; y < equations_.grid.y.points; ++y) {
            for (std::size_t x = 0; x < equations_.grid.x.points; ++x, ++point) {
                body(point, axes_[along_y].node_of(y), axes_[along_x].node_of(x));
            }
        }
    }

    [[nodiscard]] bool beyond_cache() const {
        return threads_ > 1 || sizeof(Real) * plan_.entries * entry_ > (1U << 19U);
    }

    /// The threads get equal shares of the nodes.
    template <class Body>
    void each_group(Body body) {
        const std::ptrdiff_t nx = axes_[along_x].nodes();
        share(threads_, nx * axes_[along_y].nodes(),
              [&](int thread, std::ptrdiff_t first, std::ptrdiff_t last) {
                  Worker& worker = workers_[thread];
                  const auto from = [&](std::ptrdiff_t node) {
                      return std::ranges::partition_point(groups_, [&](const Group& group) {
                          return group.y * nx + group.x + group.points / 2 < node;
                      });
                  };
                  for (auto group = from(first), end = from(last); group != end; ++group) {
                      worker.ahead = {};
                      if (group + 1 != end && beyond_cache()) {
                          worker.ahead.base = reinterpret_cast<char*>(lines_of(group[1]).first);
                          worker.ahead.offset = offsets_.data();
                          worker.ahead.offsets_end = offsets_.data() + offsets_.size();
                          worker.ahead.chunk_bytes = sizeof(Real) * cell_ * group[1].points;
                      }
                      body(worker, *group);
                  }
              });
    }

    /// Calls body(worker, axis, field, entry, first cell, step, weight) for the lines along x and
    /// y.
    template <class Body>
    void each_line(Body body) {
        if (equations_.grid.slice_points() == 1) {
            return;
        }
        share(threads_, offsets_.size(),
              [&](int thread, std::ptrdiff_t first, std::ptrdiff_t last) {
                  Worker& worker = workers_[thread];
                  for (std::ptrdiff_t i = first; i < last; ++i) {
                      Real* plane = data_.as<Real>() + i / fields_ * entry_ + i % fields_ * plane_;
                      worker.ahead = {};
                      if (i + 1 < last && beyond_cache()) {
                          worker.ahead.at = data_.as<char>() + offsets_[i + 1];
                          worker.ahead.chunk_end = worker.ahead.at + sizeof(Real) * plane_;
                      }
                      for (const int axis : {along_x, along_y}) {
                          const BeamAxis<Real>& other = axes_[1 - axis];
                          for (std::ptrdiff_t node = 0;
                               node < other.nodes() && axes_[axis].nodes() > 1; ++node) {
                              body(worker, axis, static_cast<int>(i % fields_), i / fields_,
                                   plane + node * (axis == along_x ? row_ : cell_),
                                   axis == along_x ? cell_ : row_, other.weight(node));
                          }
                      }
                  }
              });
    }

    void diffract(const Linear& linear) {
        for (BeamAxis<Real>& axis : axes_) {
            axis.prepare(linear.length_m);
        }
        each_line([&](Worker& worker, int axis, int f, std::ptrdiff_t entry, Real* line,
                      std::ptrdiff_t step, int weight) {
            axes_[axis].diffract(
                f, entry, line, step,
                linear.spectra == nullptr ? nullptr : spectrum_of(worker, axis, f, weight),
                worker.spare.template as<Real>(), worker.ahead);
        });
    }

    /// Calls body(point, field, its cell in the engine, its cell in `work`).
    template <class Body>
    void each_cell(const Group& group, Real* work, Body body) const {
        const Lines<Real> lines = lines_of(group);
        for (int e = 0; e < plan_.entries; ++e) {
            for (int p = 0; p < group.points; ++p) {
                for (int f = 0; f < fields_; ++f, work += cell_) {
                    body(p, f, lines.first + e * entry_ + f * plane_ + p * cell_, work);
                }
            }
        }
    }

    Real* copy_out(Worker& worker, const Group& group) const {
        Real* work = worker.work.template as<Real>();
        each_cell(group, work,
                  [&](int, int, Real* own, Real* copy) { std::copy_n(own, cell_, copy); });
        return work;
    }

    /// A pass that changes nothing, on samples.
    void look(const Pass& pass, Worker& worker, const Group& group) {
        add_intensities(worker, group, copy_out(worker, group));
        for (int i = 0; i < pass.count; ++i) {
            for (int f = 0; f < fields_; ++f) {
                const double* sums = &at_node(false, f, group.y, group.x);
                worker.balances[i].energy[f] +=
                    group.weight * std::reduce(sums, sums + group.points);
            }
        }
    }

    void advance(const Pass& pass, const Real* factors, Worker& worker, const Group& group) {
        const LineKernels<Real>& kernels = kernels_.lines;
        const Lines<Real> bins = lines_of(group);
        Real* work = worker.work.template as<Real>();
        if (!among_bins_) {
            Balance unused;
            kernels.to_bins(plan_, bins, time_.normalising(), false, copy_out(worker, group),
                            unused.energy.data(), worker.ahead);
        }
        if (pass.linear.spectra != nullptr) {
            add_spectrum(worker, group, bins);
        }
        for (int i = 0; i < pass.count; ++i) {
            const Mix& mix = pass.mixes[i];
            Balance balance;
            heat(mix, group, work);
            mix_group(mix.stage.mixing_m != 0 ? &mixings_[i] : nullptr,
                      std::exchange(factors, nullptr), worker, bins, balance);
            heat(mix, group, work);
            for (int f = 0; f < fields_; ++f) {
                worker.balances[i].energy[f] += group.weight * balance.energy[f] * nt();
                worker.balances[i].lost[f] += group.weight * balance.lost[f];
            }
            const bool ends = i + 1 == pass.count && pass.next.length_m == 0;
            if (mix.tallies != nullptr || ends) {
                kernels.to_samples(plan_, bins, nullptr, time_.ones(), work, worker.ahead);
            }
            if (mix.tallies != nullptr) {
                add_intensities(worker, group, work);
            }
            if (ends) {
                each_cell(group, work,
                          [&](int, int, Real* own, Real* copy) { std::copy_n(copy, cell_, own); });
            }
        }
    }

    /// Applies `factors` and then `mixing`. Either may be null.
    void mix_group(const pointwise::Mixing<Real>* mixing, const Real* factors, Worker& worker,
                   const Lines<Real>& bins, Balance& balance) const {
        const LineKernels<Real>& kernels = kernels_.lines;
        Real* start = worker.start.template as<Real>();
        Real* work = worker.work.template as<Real>();
        const int count = plan_.entries * bins.points;
        const bool filtered = equations_.filtered_mixing();
        kernels.to_samples(plan_, bins, factors,
                           filtered ? time_.filter(Filter::input) : time_.ones(), start,
                           worker.ahead);
        if (filtered && mixing != nullptr) {
            kernels.filtered_mix(*mixing, pointwise::Part::foresee, count, start, work,
                                 balance.lost.data(), worker.ahead);
            kernels.filter(plan_, bins.points, time_.filter(Filter::excess), work, worker.ahead);
        } else {
            std::fill_n(work, cell_ * count * fields_, Real(0));
        }
        if (mixing != nullptr) {
            kernels.filtered_mix(*mixing, pointwise::Part::change, count, start, work,
                                 balance.lost.data(), worker.ahead);
        }
        // Only the change goes through the transforms, so their rounding cannot make the energy
        // drift.
        kernels.to_bins(plan_, bins, filtered ? time_.filter(Filter::output) : time_.normalising(),
                        true, work, balance.energy.data(), worker.ahead);
    }

    /// Half of a mixing part's thermal phase.
    void heat(const Mix& mix, const Group& group, Real* work) const {
        if (mix.rise.before == nullptr) {
            return;
        }
        std::array<std::array<Phasor<Real>, most_fields>, most_group_points> turns;
        for (int p = 0; p < group.points; ++p) {
            const std::size_t at = axes_[along_y].point_of(group.y) * equations_.grid.x.points +
                                   axes_[along_x].point_of(group.x + p);
            const double rise_K =
                std::lerp(mix.rise.before[at], mix.rise.after[at], mix.rise.share);
            for (int f = 0; f < fields_; ++f) {
                turns[p][f] = equations_.half_thermal_turn<Real>(f, rise_K, mix.stage.mixing_m);
            }
        }
        const int lanes = kernels_.lanes;
        each_cell(group, work, [&](int p, int f, Real* re, Real*) {
            const Phasor<Real> turn = turns[p][f];
#pragma omp simd
            for (int l = 0; l < lanes; ++l) {
                const Phasor<Real> a = turned(Phasor<Real>{re[l], re[lanes + l]}, turn);
                re[l] = a.re;
                re[lanes + l] = a.im;
            }
        });
    }

    void forget_sums(bool spectra, bool intensities) {
        for (Worker& worker : workers_) {
            if (spectra) {
                worker.spectra[along_x].zero(1);
                worker.spectra[along_y].zero(1);
                worker.by_bin.assign(fields_ * nt(), 0.0);
            }
            if (intensities || worker.by_sample.empty()) {
                worker.by_sample.assign(fields_ * nt(), 0.0);
            }
            worker.peak = {};
            worker.flow = {};
        }
    }

    void add_spectrum(Worker& worker, const Group& group, const Lines<Real>& bins) const {
        for (int f = 0; f < fields_; ++f) {
            kernels_.lines.sum(
                bins.first + f * bins.field, plan_.entries, bins.entry, group.points, cell_,
                {1.0 * group.weight, &worker.by_bin[f * nt()], nullptr, nullptr, nullptr});
        }
    }

    void add_intensities(Worker& worker, const Group& group, const Real* work) {
        for (int f = 0; f < fields_; ++f) {
            kernels_.lines.sum(work + f * cell_, plan_.entries, group.points * fields_ * cell_,
                               group.points, fields_ * cell_,
                               {1.0 * group.weight, &worker.by_sample[f * nt()],
                                &at_node(false, f, group.y, group.x),
                                &at_node(true, f, group.y, group.x), &worker.peak[f]});
        }
    }

    void collect_spectra(Tally* tallies) const {
        for (int f = 0; f < fields_; ++f) {
            std::array<std::vector<double>, 3>& spectra = tallies[f].spectrum;
            for (std::vector<double>& spectrum : spectra) {
                std::ranges::fill(spectrum, 0.0);
            }
            for (const Worker& worker : workers_) {
                for (std::size_t i = 0; i < nt(); ++i) {
                    spectra[along_t][time_.bins()[i]] += worker.by_bin[f * nt() + i];
                }
                for (const int axis : {along_x, along_y}) {
                    for (const int weight : {1, 2}) {
                        axes_[axis].add_spectrum(spectrum_of(worker, axis, f, weight), weight,
                                                 spectra[axis]);
                    }
                }
            }
            for (const int axis : {along_x, along_y}) {
                if (spectra[axis].size() == 1) {
                    spectra[axis][0] =
                        std::reduce(spectra[along_t].begin(), spectra[along_t].end());
                }
            }
        }
    }

    void collect_intensities(const Mix& mix) {
        for (int f = 0; f < fields_; ++f) {
            Tally& tally = mix.tallies[f];
            std::ranges::fill(tally.temporal, 0.0);
            for (const Worker& worker : workers_) {
                for (std::size_t t = 0; t < nt(); ++t) {
                    tally.temporal[t] += unit(f) * worker.by_sample[f * nt() + t];
                }
            }
            each_point([&](std::size_t point, std::ptrdiff_t y, std::ptrdiff_t x) {
                tally.transverse[point] = unit(f) * at_node(false, f, y, x);
                if ((mix.stage.probe & plugin::probe::squared) != 0) {
                    tally.squared[point] = unit(f) * unit(f) * at_node(true, f, y, x);
                }
            });
        }
    }

    const Equations& equations_;
    const Kernels<Real>& kernels_;
    int fields_;
    int threads_;
    TimeAxis<Real> time_;
    LinePlan<Real> plan_;
    std::array<BeamAxis<Real>, 2> axes_;
    /// The order is [entry][field][y][x][re, im][lane]. Strides are in Reals.
    std::ptrdiff_t cell_;
    std::ptrdiff_t row_;
    std::ptrdiff_t plane_;
    std::ptrdiff_t entry_;
    Block data_;
    std::vector<double> by_node_;
    std::vector<Worker> workers_;
    std::vector<Group> groups_;
    std::vector<std::ptrdiff_t> offsets_;  ///< Of each plane, in bytes.
    bool among_bins_ = false;
    std::array<pointwise::Mixing<Real>, most_mixes> mixings_{};
};

}  // namespace

template <class Real>
std::unique_ptr<Engine> make_line_engine(const Equations& equations, const LineShape& shape) {
    return std::make_unique<LineEngine<Real>>(equations, shape);
}
template std::unique_ptr<Engine> make_line_engine<float>(const Equations&, const LineShape&);
template std::unique_ptr<Engine> make_line_engine<double>(const Equations&, const LineShape&);

}  // namespace triwave::openmp
