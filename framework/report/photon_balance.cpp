#include "report/photon_balance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace triwave {
namespace {

/// In the unit of the sums. With the exact coupling, each frequency has its own photon.
double photons_in(const Experiment& experiment, std::size_t field, const Measurement& light,
                  const Grid& grid) {
    const double photon_J = experiment.fields[field].photon_J();
    if (!experiment.model.exact_coupling || !has_time(grid)) {
        return light.total / photon_J;
    }
    double photons = 0;
    const std::vector<double> offsets = part_offsets(light, grid.t);
    for (std::uint64_t bin = 0; bin < grid.t.points; ++bin) {
        // The mixing leaves alone what lies below zero frequency.
        const double own_J = photon_J + reduced_planck * offsets[bin];
        photons += own_J > 1e-3 * photon_J ? parts_by_offset(light)[bin] / own_J : 0;
    }
    return photons;
}

void remove_component(std::vector<double>& vector, const std::vector<double>& direction) {
    const double norm =
        std::inner_product(direction.begin(), direction.end(), direction.begin(), 0.0);
    const double along = std::inner_product(vector.begin(), vector.end(), direction.begin(), 0.0);
    for (std::size_t i = 0; norm > 1e-9 && i < vector.size(); ++i) {
        vector[i] -= along / norm * direction[i];
    }
}

}  // namespace

double photon_balance(const Experiment& experiment, const Pass& pass) {
    const std::size_t count = experiment.fields.size();
    std::vector<double> unexplained(count);
    double photons = 0;
    double unknown = 0;
    for (std::size_t field = 0; field < count; ++field) {
        const double entering = photons_in(experiment, field, pass.in[field], pass.grid);
        const double staying = photons_in(experiment, field, pass.out[field], pass.grid);
        const double through = pass.in[field].total + pass.out[field].total;
        // Of what was absorbed, only the energy is known.
        const double absorbed =
            through > 0 ? pass.out[field].absorbed * (entering + staying) / through : 0;
        if (experiment.model.exact_coupling) {
            const Moments band = spectral_moments(pass.out[field], pass.grid, time_axis);
            unknown += absorbed * (std::abs(band.mean) + std::sqrt(band.variance)) /
                       angular_frequency(experiment.fields[field].optics.wavelength_m);
        }
        unexplained[field] = staying + absorbed - entering;
        photons += std::max(staying + absorbed, entering);
    }
    std::vector<std::vector<double>> exchanges;
    for (const Interaction& interaction : experiment.interactions) {
        std::vector<double> exchange(count);
        for (std::size_t j = 0; j < 3; ++j) {
            if (experiment.kappas(interaction)[j] != 0) {
                exchange[interaction.fields[j]] += j == 2 ? -1 : 1;
            }
        }
        for (const std::vector<double>& earlier : exchanges) {
            remove_component(exchange, earlier);
        }
        remove_component(unexplained, exchange);
        exchanges.push_back(exchange);
    }
    double error = 0;
    for (const double number : unexplained) {
        error += std::abs(number);
    }
    return photons > 0 ? std::max(0.0, error - unknown) / photons : 0;
}

}  // namespace triwave
