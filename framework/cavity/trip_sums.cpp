#include "cavity/trip_sums.hpp"

#include <algorithm>

namespace triwave {
namespace {

void add_values(std::vector<double>& sum, const std::vector<double>& more) {
    sum.resize(more.size());
    std::ranges::transform(sum, more, sum.begin(), std::plus());
}

template <class Value>
void append(std::vector<Value>& series, const std::vector<Value>& more) {
    series.insert(series.end(), more.begin(), more.end());
}

void add_light(Measurement& sum, const Measurement& more, const Axis& time, bool in_series) {
    sum.total += more.total;
    sum.absorbed += more.absorbed;
    sum.peak = in_series ? std::max(sum.peak, more.peak) : sum.peak + more.peak;
    add_values(sum.transverse, more.transverse);
    for (const std::size_t axis : grid_axes) {
        if (axis == time_axis && in_series) {
            append(sum.profile[axis], more.profile[axis]);
            // The parts do not tell the spectrum of the whole, so it counts as one line.
            sum.spectrum[axis].resize(time.points);
            sum.spectrum[axis][0] = sum.total;
        } else {
            add_values(sum.profile[axis], more.profile[axis]);
            add_values(sum.spectrum[axis], more.spectrum[axis]);
        }
    }
    sum.flow = {sum.flow[0] + more.flow[0], sum.flow[1] + more.flow[1]};
}

void add_planes(std::vector<PlaneSample>& sum, const std::vector<PlaneSample>& more,
                bool in_series) {
    for (std::size_t plane = 0; plane < more.size(); ++plane) {
        if (plane == sum.size()) {
            sum.push_back(more[plane]);
            continue;
        }
        const PlaneSample before = sum[plane];
        sum[plane] += more[plane];
        if (in_series) {
            sum[plane].peak = std::max(before.peak, more[plane].peak);
            sum[plane].earliest = before.earliest;
        }
    }
}

void scale_values(std::vector<double>& values, double factor) {
    for (double& value : values) {
        value *= factor;
    }
}

}  // namespace

void add_trip(Pass& sum, const Pass& trip, bool in_series) {
    const std::size_t fields = trip.in.size();
    CavityRecord& record = sum.cavity;
    if (sum.in.empty()) {
        sum = {.grid = in_series ? sum.grid : trip.grid,
               .stepping = trip.stepping,
               .planes = trip.planes,
               .precision = trip.precision,
               .z_m = trip.z_m};
        sum.in.resize(fields);
        sum.out.resize(fields);
        sum.along.resize(fields);
        record.reflected.resize(fields);
        record.history.resize(trip.cavity.history.size());
    }
    add_values(sum.heat_W_per_m3, trip.heat_W_per_m3);
    add_values(record.lost, trip.cavity.lost);
    add_values(record.dropped, trip.cavity.dropped);
    add_values(record.absorbed_backward, trip.cavity.absorbed_backward);
    for (std::size_t field = 0; field < fields; ++field) {
        add_light(sum.in[field], trip.in[field], sum.grid.t, in_series);
        add_light(sum.out[field], trip.out[field], sum.grid.t, in_series);
        add_planes(sum.along[field], trip.along[field], in_series);

        if (in_series) {
            append(record.reflected[field], trip.cavity.reflected[field]);
            append(record.history[field], trip.cavity.history[field]);
        } else {
            add_values(record.reflected[field], trip.cavity.reflected[field]);
        }
    }
}

void scale_pass(Pass& pass, double factor) {
    CavityRecord& record = pass.cavity;
    for (std::vector<double>* values :
         {&pass.heat_W_per_m3, &record.lost, &record.dropped, &record.absorbed_backward}) {
        scale_values(*values, factor);
    }
    for (std::size_t field = 0; field < pass.in.size(); ++field) {
        pass.in[field] *= factor;
        pass.out[field] *= factor;
        scale_values(record.reflected[field], factor);
    }
    for (std::vector<PlaneSample>& planes : pass.along) {
        for (PlaneSample& sample : planes) {
            sample *= factor;
        }
    }
}

}  // namespace triwave
