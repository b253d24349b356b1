#include "light/footprint.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/constants.hpp"
#include "numerics/fourier.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

constexpr double most_lines = 192;

double sum_of(std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

/// The noise in a weighted sum of |value|^2.
struct Noise {
    double floor = 0;
    double weights = 0;
    double squared_weights = 0;
    double greatest_weight = 0;

    /// Leaves only what stands clear of it. Chance passes about once in a million.
    void remove_from(std::vector<double>& sums) const {
        const double chance = floor * (5 * std::sqrt(squared_weights) + 9 * greatest_weight);
        for (double& sum : sums) {
            sum = sum - floor * weights > chance ? sum - floor * weights : 0;
        }
    }
};

struct ChosenLine {
    std::size_t first;
    double weight;
};

/// A few lines that stand for all, at even steps of the energy.
std::vector<ChosenLine> choose_lines(std::span<const Complex> field, std::size_t points,
                                     std::size_t stride, double floor) {
    std::vector<double> energy(field.size() / points);
    const Complex* value = field.data();
    for (std::size_t first = 0; first < energy.size(); first += stride) {
        for (std::size_t i = 0; i < points; ++i) {
            for (std::size_t line = first; line < first + stride; ++line, ++value) {
                energy[line] += value->real() * value->real() + value->imag() * value->imag();
            }
        }
    }
    Noise{floor, static_cast<double>(points), static_cast<double>(points), 1}.remove_from(energy);
    const double step = sum_of(energy) / most_lines;
    std::vector<ChosenLine> chosen;
    double passed = step / 2;
    for (std::size_t line = 0; step > 0 && line < energy.size(); ++line) {
        passed += energy[line];
        const double steps = std::floor(passed / step);
        passed -= steps * step;
        if (steps > 0 && energy[line] > 0) {
            chosen.push_back(
                {line / stride * stride * points + line % stride, steps * step / energy[line]});
        }
    }
    return chosen;
}

double mean_of(std::span<const double> places, std::span<const double> weights) {
    return std::inner_product(places.begin(), places.end(), weights.begin(), 0.0) / sum_of(weights);
}

double rms_of(std::span<const double> places, std::span<const double> weights, double centre) {
    double sum = 0;
    for (std::size_t i = 0; i < places.size(); ++i) {
        sum += weights[i] * (places[i] - centre) * (places[i] - centre);
    }
    return std::sqrt(sum / sum_of(weights));
}

/// Whether it is about as bright at both ends as it is on average.
bool fills_window(std::span<const double> profile) {
    const std::size_t edge = std::max<std::size_t>(profile.size() / 16, 1);
    return std::min(sum_of(profile.first(edge)), sum_of(profile.last(edge))) *
               static_cast<double>(profile.size()) >
           0.3 * sum_of(profile) * static_cast<double>(edge);
}

/// Sums over the chosen lines along one axis.
class Survey {
public:
    Survey(std::span<const Complex> field, const Axis& along, std::size_t stride, double floor)
        : field_(field),
          stride_(stride),
          lines_(choose_lines(field, along.points, stride, floor)),
          noise_{.floor = floor} {
        for (std::uint64_t i = 0; i < along.points; ++i) {
            x.push_back(along.position(i));
            k.push_back(along.frequency(i));
        }
        for (const ChosenLine& line : lines_) {
            noise_.weights += line.weight;
            noise_.squared_weights += line.weight * line.weight;
            noise_.greatest_weight = std::max(noise_.greatest_weight, line.weight);
        }
    }

    /// |value|^2 at each sample, after a change that keeps the energy.
    template <class Change>
    std::vector<double> intensity(const Change& change) {
        std::vector<double> sums(x.size());
        for (const ChosenLine& line : lines_) {
            std::vector<Complex> values = gather(line);
            change(values);
            for (std::size_t i = 0; i < sums.size(); ++i) {
                sums[i] += line.weight * std::norm(values[i]);
            }
        }
        noise_.remove_from(sums);
        return sums;
    }

    /// Whether noise has gained at the ends of the window as it has on average. Single samples
    /// cannot tell: of weakly amplified noise, only a few stand clear, and look like a pulse.
    [[nodiscard]] bool amplified_throughout() const {
        const std::size_t edge = std::max<std::size_t>(x.size() / 8, 1);
        double all = 0;
        double ends = 0;
        for (const ChosenLine& line : lines_) {
            const std::vector<Complex> values = gather(line);
            for (std::size_t i = 0; i < values.size(); ++i) {
                const double excess = line.weight * (std::norm(values[i]) - noise_.floor);
                all += excess;
                ends += i < edge || i + edge >= values.size() ? excess : 0;
            }
        }
        const auto count = static_cast<double>(2 * edge);
        return noise_.floor > 0 &&
               ends > 3 * noise_.floor * std::sqrt(count * noise_.squared_weights) &&
               ends / count > 0.3 * all / static_cast<double>(x.size());
    }

    std::vector<double> spectrum() {
        return intensity([&](std::vector<Complex>& values) {
            fourier_.forward(values);
            const double scale = 1 / std::sqrt(static_cast<double>(values.size()));
            for (Complex& value : values) {
                value *= scale;
            }
        });
    }

    /// The profile with the chirp undone.
    std::vector<double> narrowest(const Extent& extent) {
        std::vector<Complex> factors;
        factors.reserve(k.size());
        for (const double each : k) {
            factors.push_back(
                std::polar(1.0, -extent.chirp * std::pow(each - extent.carrier, 2) / 2));
        }
        return intensity(
            [&](std::vector<Complex>& values) { fourier_.filter(values.data(), 1, factors); });
    }

    /// The mean of (x - centre) (k - carrier), over the bins in which `spectrum` has light.
    double covariance(const Extent& extent, std::span<const double> spectrum) {
        double sum = 0;
        for (const ChosenLine& line : lines_) {
            std::vector<Complex> plain = gather(line);
            std::vector<Complex> moment = plain;
            for (std::size_t i = 0; i < x.size(); ++i) {
                moment[i] *= x[i] - extent.centre;
            }
            fourier_.forward(plain);
            fourier_.forward(moment);
            for (std::size_t i = 0; i < k.size(); ++i) {
                if (spectrum[i] > 0) {
                    sum += line.weight * (k[i] - extent.carrier) *
                           (std::conj(moment[i]) * plain[i]).real();
                }
            }
        }
        return sum / (static_cast<double>(k.size()) * sum_of(spectrum));
    }

    std::vector<double> x;
    std::vector<double> k;

private:
    [[nodiscard]] std::vector<Complex> gather(const ChosenLine& line) const {
        std::vector<Complex> values(x.size());
        for (std::size_t i = 0; i < values.size(); ++i) {
            values[i] = field_[line.first + i * stride_];
        }
        return values;
    }

    std::span<const Complex> field_;
    std::size_t stride_;
    std::vector<ChosenLine> lines_;
    Noise noise_;
    Fourier fourier_;
};

}  // namespace

Footprint footprint_of(std::span<const Complex> field, const Grid& grid, std::size_t axis,
                       double floor) {
    const Axis& along = axis_of(grid, axis);
    if (along.points == 1) {
        return {};
    }
    const std::array<std::size_t, 3> strides = {1, grid.x.points, grid.slice_points()};
    Survey survey(field, along, strides[axis], floor);
    const std::vector<double> profile = survey.intensity([](std::vector<Complex>&) {});
    const std::vector<double> spectrum = survey.spectrum();
    if (sum_of(spectrum) == 0) {
        return {.beyond = Beyond::periodic};
    }
    Footprint print{.peak_place = survey.x[std::ranges::max_element(profile) - profile.begin()]};
    const double total = sum_of(spectrum);
    for (const double bin : spectrum) {
        print.spectrum.push_back(bin / total);
    }
    Extent& rms = print.rms;
    rms.carrier = mean_of(survey.k, spectrum);
    const double bandwidth = rms_of(survey.k, spectrum, rms.carrier);
    if (sum_of(profile) == 0 || bandwidth == 0 || fills_window(profile) ||
        survey.amplified_throughout()) {
        // Steady light with a dent from a pulse goes on level. Noise, or a tilt, repeats.
        const bool steady = floor == 0 && std::ranges::max_element(spectrum) == spectrum.begin();
        print.beyond = steady ? Beyond::level : Beyond::periodic;
        rms.carrier = steady ? 0 : rms.carrier;
        print.extent = rms;
        return print;
    }
    print.beyond = Beyond::nothing;
    rms.bandwidth = bandwidth;
    rms.centre = mean_of(survey.x, profile);
    rms.chirp = -survey.covariance(rms, spectrum) / (bandwidth * bandwidth);
    std::vector<double> narrowest = survey.narrowest(rms);
    if (sum_of(narrowest) == 0) {
        rms.chirp = 0;
        narrowest = profile;
    }
    // One bright sample has no measurable width, but the uncertainty relation gives it one.
    rms.width = std::max(rms_of(survey.x, narrowest, rms.centre),
                         std::min(1 / (2 * bandwidth), along.spacing()));
    print.extent = rms;
    print.extent.width = std::max(rms.width, gaussian_width(survey.x, narrowest, rms.centre));
    print.extent.bandwidth = gaussian_width(survey.k, spectrum, rms.carrier);
    return print;
}

bool is_even(std::span<const Complex> field, const Grid& grid, std::size_t axis) {
    const std::size_t points = axis_of(grid, axis).points;
    const std::size_t stride = axis == 0 ? 1 : grid.x.points;
    double odd = 0;
    double all = 0;
    for (std::size_t block = 0; block < field.size(); block += points * stride) {
        for (std::size_t i = 1 - points % 2; i <= points / 2; ++i) {
            for (std::size_t j = block; j < block + stride; ++j) {
                odd += std::norm(field[j + i * stride] - field[j + (points / 2 * 2 - i) * stride]);
                all += std::norm(field[j + i * stride]);
            }
        }
    }
    return odd <= 1e-10 * all;
}

Extent carried(const Extent& extent, const Passage& passage) {
    const RayMatrix ray = passage.matrix();
    const double k = extent.carrier;
    Extent after{.carrier = ray.c * extent.centre + ray.d * k + passage.tilt};
    if (extent.width == 0) {
        return after;
    }
    after.centre = ray.a * extent.centre + ray.b * k + passage.cubic * k * k / 2 + passage.shift;
    // Where the width is least, x and k are independent. This is the ray matrix from there.
    const double b = ray.b + passage.cubic * k - ray.a * extent.chirp;
    const double d = ray.d - ray.c * extent.chirp;
    after.bandwidth = std::hypot(ray.c * extent.width, d * extent.bandwidth);
    after.chirp =
        -(ray.a * ray.c * std::pow(extent.width, 2) + b * d * std::pow(extent.bandwidth, 2)) /
        std::pow(after.bandwidth, 2);
    after.width = extent.width * extent.bandwidth / after.bandwidth;
    return after;
}

}  // namespace triwave
