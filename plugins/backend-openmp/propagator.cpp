#include "propagator.hpp"

#include <algorithm>

namespace triwave::openmp {

using namespace plugin;

Propagator::Propagator(const Problem& problem, const MakeEngine& make_engine)
    : equations_(problem), engine_(make_engine(equations_)), absorbed_(equations_.fields.size()) {
    tallies_.fill(std::vector<Tally>(absorbed_.size()));
}

Status Propagator::clear(Error& error) {
    return guard(error, [&] {
        if (!untouched_) {
            engine_->clear();
        }
        untouched_ = true;
        std::fill(absorbed_.begin(), absorbed_.end(), 0.0);
    });
}

Status Propagator::write(std::uint32_t field, std::uint64_t first_slice, Span<const Complex> values,
                         Error& error) {
    return guard(error, [&] {
        const std::size_t slices = slices_in(equations_, field, first_slice, values.count);
        untouched_ = false;
        for (std::size_t i = 0; i < slices; ++i) {
            engine_->write(field, first_slice + i, &values[i * equations_.grid.slice_points()]);
        }
    });
}

Status Propagator::read(std::uint32_t field, std::uint64_t first_slice, Span<Complex> values,
                        Error& error) {
    return guard(error, [&] {
        const std::size_t slices = slices_in(equations_, field, first_slice, values.count);
        for (std::size_t i = 0; i < slices; ++i) {
            engine_->read(field, first_slice + i, &values[i * equations_.grid.slice_points()]);
        }
    });
}

Status Propagator::set_temperature(const TemperatureMap& map, Error& error) {
    return guard(error, [&] {
        const TemperatureMap given = current(map);
        check_map(equations_, given);
        rise_K_.assign(given.rise_K.begin(), given.rise_K.end());
        planes_m_.assign(given.z_m.begin(), given.z_m.end());
    });
}

Tally* Propagator::tallies(int set, std::uint32_t probe) {
    const Grid& grid = equations_.grid;
    for (Tally& tally : tallies_[set]) {
        if ((probe & pointwise_probes) != 0) {
            tally.transverse.resize(grid.slice_points());
            tally.temporal.resize(grid.t.points);
        }
        if ((probe & probe::squared) != 0) {
            tally.squared.resize(grid.slice_points());
        }
        for (int axis = 0; axis < 3 && (probe & probe::spectra) != 0; ++axis) {
            tally.spectrum[axis].resize(equations_.axis(axis).points);
        }
    }
    return probe == 0 ? nullptr : tallies_[set].data();
}

/// Fills the pass with the stages from `first` on that can share it, and looks at the one after.
void Propagator::gather_mixes(Records<Stage> stages, std::uint64_t first, int set, Pass& pass) {
    bool probed = false;
    pass.count = 0;
    pass.next = {};
    for (std::uint64_t i = first; i < stages.count; ++i) {
        const Stage stage = stages[i];
        if (stage.linear_m != 0 && (i > first || pass.linear.length_m == 0)) {
            pass.next = {stage.linear_m, tallies(1 - set, stage.probe & probe::spectra)};
            return;
        }
        const std::uint32_t probe = stage.probe & pointwise_probes;
        if (pass.count == most_mixes || (probed && probe != 0)) {
            return;
        }
        probed = probed || probe != 0;
        const Rise rise = pointwise::rise_at(stage.z_m, planes_m_, rise_K_.data(),
                                             equations_.grid.slice_points());
        pass.mixes[pass.count++] = {stage, stage.mixing_m == 0 ? Rise{} : rise, tallies(0, probe)};
    }
}

/// False if the fields are not finite.
bool Propagator::book(const Balance& balance) {
    double total = 0;
    for (std::size_t f = 0; f < absorbed_.size(); ++f) {
        absorbed_[f] += balance.lost[f] * equations_.scale(f) * equations_.scale(f);
        total += balance.energy[f];
    }
    return std::isfinite(total);
}

void Propagator::book_linear_loss(const Balance& before, double length_m) {
    for (std::size_t f = 0; f < absorbed_.size(); ++f) {
        absorbed_[f] -= before.energy[f] * equations_.scale(f) * equations_.scale(f) *
                        std::expm1(-equations_.fields[f].absorption_per_m * length_m);
    }
}

void Propagator::report(std::uint64_t stage, std::uint32_t probe, int set, Observer& observer) {
    std::vector<Profile> profiles(absorbed_.size());
    for (std::size_t f = 0; f < profiles.size(); ++f) {
        Profile& profile = profiles[f];
        const Tally& tally = tallies_[0][f];
        if ((probe & probe::intensity) != 0) {
            profile.transverse = tally.transverse;
            profile.temporal = tally.temporal;
            profile.absorbed = absorbed_[f];
        }
        if ((probe & probe::squared) != 0) {
            profile.transverse_squared = tally.squared;
        }
        if ((probe & probe::spectra) != 0) {
            profile.spectrum_x = tallies_[set][f].spectrum[along_x];
            profile.spectrum_y = tallies_[set][f].spectrum[along_y];
            profile.spectrum_t = tallies_[set][f].spectrum[along_t];
        }
        if ((probe & probe::quality) != 0) {
            profile.peak = tally.peak;
            profile.flow_x = tally.flow[along_x];
            profile.flow_y = tally.flow[along_y];
        }
    }
    observer.probed(stage, profiles);
}

Status Propagator::advance(Records<Stage> stages, Observer& observer, Error& error) {
    return guard(error, [&] {
        check_stages(equations_, stages);
        untouched_ = false;
        engine_->start();
        Pass pass;
        int set = 0;
        for (std::uint64_t done = 0; done < stages.count; set = 1 - set) {
            pass.linear = pass.next;
            gather_mixes(stages, done, set, pass);
            const int own = pass.count;
            if (own == 0) {  // An empty mixing part finds the energy that meets the first stage.
                pass.mixes[pass.count++] = {};
            }
            engine_->run(pass);
            for (int i = 0; i < own; ++i, ++done) {
                const Mix& mix = pass.mixes[i];
                if (!book(mix.balance)) {
                    observer.diverged(done);
                    return error.set(Status::failed, "the fields are no longer finite");
                }
                if (mix.stage.probe != 0) {
                    report(done, mix.stage.probe, set, observer);
                }
                if (observer.progress(done + 1) == 0) {
                    return error.set(Status::cancelled, "cancelled");
                }
            }
            book_linear_loss(pass.mixes[pass.count - 1].balance, pass.next.length_m);
        }
        return Status::ok;
    });
}

Status Propagator::measure(std::uint32_t probe, Observer& observer, Error& error) {
    return guard(error, [&] {
        if ((probe & pointwise_probes) != 0) {
            Pass pass;
            pass.mixes[pass.count++] = {{.probe = probe}, {}, tallies(0, probe)};
            engine_->run(pass);
        }
        if ((probe & (probe::spectra | probe::quality)) != 0) {
            engine_->inspect((probe & probe::quality) != 0, tallies(0, probe::spectra));
        }
        report(0, probe, 0, observer);
    });
}

}  // namespace triwave::openmp
