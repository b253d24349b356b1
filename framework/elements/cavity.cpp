#include "elements/cavity.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"

namespace triwave {

void Arm::add_space(double length_m, double wavelength_m) {
    for (Passage& optics : sections.back().optics) {
        optics.steps.push_back({.gap = length_m * wavelength_m / two_pi});
    }
    delay_s += length_m / speed_of_light;
}

void Arm::add_lens(const std::array<std::optional<double>, 2>& focal_length_m,
                   double wavelength_m) {
    for (const std::size_t axis : {0, 1}) {
        if (const std::optional<double> focal_m = focal_length_m[axis]) {
            sections.back().optics[axis].steps.push_back(
                {.lens = two_pi / (wavelength_m * *focal_m)});
        }
    }
}

Passage Arm::passage(std::size_t axis) const {
    Passage whole;
    for (const Section& section : sections) {
        std::ranges::copy(section.optics[axis].steps, std::back_inserter(whole.steps));
    }
    return whole;
}

std::vector<std::complex<double>> Arm::spectrum(const std::vector<double>& offsets) const {
    std::vector<std::complex<double>> factors(offsets.size(), amplitude);
    for (const auto& filter : filters) {
        std::ranges::transform(factors, filter(offsets), factors.begin(), std::multiplies());
    }
    return factors;
}

bool Cavity::feeds_back() const { return std::ranges::any_of(fields, &CavityField::returns); }

bool Cavity::oscillates() const { return std::ranges::any_of(fields, &CavityField::oscillates); }

double Cavity::enhancement(std::size_t field) const {
    const double survival = fields[field].survival;
    return pumping == Pumping::counted ? static_cast<double>(passes)
                                       : 1 / (1 - survival * survival);
}

double Cavity::enhancement() const {
    double most = 1;
    for (std::size_t field = 0; field < fields.size(); ++field) {
        most = std::max(most, enhancement(field));
    }
    return most;
}

double stability_of(const Passage& trip) {
    const RayMatrix ray = trip.matrix();
    return (ray.a + ray.d) / 2;
}

std::optional<CavityMode> mode_of(const Passage& trip) {
    const RayMatrix ray = trip.matrix();
    const double cosine = stability_of(trip);
    if (std::abs(cosine) > 1 - 1e-12) {
        return {};
    }
    const double waist_m = std::sqrt(2 * std::sqrt(1 - cosine * cosine) / std::abs(ray.c));
    return CavityMode{
        {.width = waist_m / 2, .bandwidth = 1 / waist_m, .chirp = (ray.d - ray.a) / (2 * ray.c)},
        ray.b > 0 ? std::acos(cosine) : two_pi - std::acos(cosine)};
}

}  // namespace triwave
