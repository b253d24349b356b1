#include "elements/path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "elements/plate.hpp"
#include "elements/pulse_front.hpp"
#include "elements/spectral.hpp"

namespace triwave {
namespace {

using Complex = std::complex<double>;

/// Samples across an aperture's radius. Each cell passes the share of it that is open, so the
/// energy's error falls as the square of this: it is about 3e-4 where the rim is brightest.
constexpr double samples_per_radius = 24;
/// The window about an aperture, over its diameter. The rest keeps the edge bands empty.
constexpr double aperture_margin = 1.3;

void scale(Light& light, Complex factor) {
    for (LightField& field : light.fields) {
        field.factor *= factor;
    }
}

/// The share of a cell that lies within a circle about the origin.
double open_share(double x, double y, double width, double height, double radius) {
    const double distance = std::hypot(x, y);
    if (std::abs(distance - radius) > width + height) {
        return distance < radius ? 1 : 0;
    }
    constexpr int strips = 16;
    double open = 0;
    for (int strip = 0; strip < strips; ++strip) {
        const double across = x + width * ((strip + 0.5) / strips - 0.5);
        const double half = std::sqrt(std::max(0.0, radius * radius - across * across));
        open += std::max(0.0, std::min(y + height / 2, half) - std::max(y - height / 2, -half));
    }
    return open / (strips * height);
}

/// Applies one element after another to its light.
struct Traveller {
    Light& light;
    Registry& registry;
    PathLog& log;
    const std::string& key;

    void diffract(double reduced_length_m) const {
        count_time_from_front(light, key, log.warnings);
        for (const std::size_t axis : {0, 1}) {
            light.pending[axis].steps.push_back(
                {.gap = reduced_length_m * light.wavelength_m / two_pi});
        }
    }

    void operator()(const FreeSpace& space) const { diffract(space.length_m); }

    void operator()(const Attenuator& loss) const { scale(light, std::sqrt(loss.transmission)); }

    void operator()(const ThinLens& lens) const {
        bool focuses = false;
        for (const std::size_t axis : {0, 1}) {
            if (const std::optional<double> focal_m = lens.focal_length_m[axis]) {
                light.pending[axis].steps.push_back(
                    {.lens = two_pi / (light.wavelength_m * *focal_m)});
                focuses = focuses || light.bounded(axis);
            }
        }
        if (!focuses && (light.strongest().peak > 0 || !has_space(light.grid))) {
            throw InputError(
                "this light is a plane wave, or fills its window, so a lens cannot focus it. Give "
                "the earlier beam a waist, or leave the lens out.");
        }
    }

    void operator()(const SpectralPhase& terms) const {
        if (!has_time(light.grid) && (terms.best_gdd || terms.delay_s != 0 || terms.gdd_s2 != 0 ||
                                      terms.tod_s3 != 0 || terms.fod_s4 != 0)) {
            throw InputError("it does not apply to cw light. Remove it.");
        }
        scale(light, std::polar(1.0, terms.phase_rad));
        light.delay_s += terms.delay_s;
        light.pending[time_axis].steps.push_back({.gap = -terms.gdd_s2});
        light.pending[time_axis].cubic += terms.tod_s3;
        add_spectral_phase(light, [&](std::vector<double> offsets) {
            for (double& w : offsets) {
                w = w * w * w * w * terms.fod_s4 / 24;
            }
            return offsets;
        });
    }

    /// What it adds to the same length of vacuum, which delays every wave alike.
    void operator()(const Slab& slab) const {
        const Plate plate = plate_of(slab, light.wavelength_m, key, registry, log.warnings);
        diffract(plate.reduced_length_m);
        scale(light, std::polar(plate.amplitude, plate.phase_rad));
        if (!has_time(light.grid)) {
            return;
        }
        light.delay_s += plate.delay_s;
        light.pending[time_axis].steps.push_back({.gap = -plate.gdd_s2});
        const auto [lowest, highest] = plate.dispersion.known_offsets();
        if (const double share = share_outside(light, lowest, highest);
            share > 0.01 && lowest < 0 && highest > 0) {
            add_once(
                log.warnings,
                Remark{key, fmt::format("{:.2g} % of the light lies where the index of {} is not "
                                        "known; there its dispersion is only a smooth continuation",
                                        100 * share, plate.material)});
        }
        add_spectral_phase(light, [&](const std::vector<double>& offsets) {
            return plate.higher_orders(offsets);
        });
    }

    void operator()(const Bandpass& band) const {
        const double carrier = angular_frequency(light.wavelength_m);
        const double before = light.amount();
        keep_band(light, angular_frequency(band.longest_m) - carrier,
                  angular_frequency(band.shortest_m) - carrier);
        if (light.amount() < 1e-9 * before) {
            add_once(log.warnings,
                     Remark{key, fmt::format("it passes none of this light, which is at {}",
                                             length_text(light.wavelength_m))});
        }
    }

    void operator()(const Aperture& hole) const {
        Light flat = light;
        follow_chief_ray(flat);
        flat.pending[time_axis] = {};
        Grid grid = light.grid;
        std::array<Passage, 2> curvature;
        double reach_m = 0;
        for (const std::size_t axis : {0, 1}) {
            curvature[axis].steps = {{.lens = -flatten(flat, axis)}};
            const Axis& own = axis_of(light.grid, axis);
            const Room room = light.bounded(axis)
                                  ? room_for(flat, axis)
                                  : Room{HUGE_VAL, own.points > 1 ? own.spacing() : HUGE_VAL};
            reach_m = std::max(reach_m, room.size / 2);
            const double size = aperture_margin * std::min(2 * hole.radius_m, room.size);
            const double spacing = std::min(room.spacing, hole.radius_m / samples_per_radius);
            axis_of(grid, axis) = {
                16 * static_cast<std::uint64_t>(std::min(std::ceil(size / spacing / 16), 1e6)),
                size};
        }
        if (reach_m < hole.radius_m || light.strongest().peak == 0) {
            return;
        }
        const std::vector<double> open = aperture_mask(grid, hole.radius_m);
        for (std::size_t part = 0; part < light.fields.size(); ++part) {
            Samples samples = resampled(flat, flat.fields[part], grid, 1);
            for (std::size_t i = 0; i < samples.size(); ++i) {
                samples[i] *= open[i % open.size()];
            }
            hold(flat.fields[part], std::move(samples), grid);
        }
        flat.grid = grid;
        flat.pending[time_axis] = light.pending[time_axis];
        for (const std::size_t axis : {0, 1}) {
            // The curvature that was taken off is centred on the chief ray, and not on the axis.
            const double lens = curvature[axis].steps[0].lens;
            const double shift_m = flat.pending[axis].shift;
            flat.across_per_m[axis] += lens * shift_m;
            scale(flat, std::polar(1.0, -lens * shift_m * shift_m / 2));
            flat.pending[axis] = curvature[axis];
        }
        light = std::move(flat);
    }

    void operator()(const HalfWavePlate& plate) const {
        if (light.fields.size() == 1) {
            light.turn_rad = light.turn_rad.value_or(0) + plate.turn_rad;
            return;
        }
        LightField& first = light.fields[0];
        LightField& second = light.fields[1];
        const double lead_rad =
            std::remainder(second.omitted_phase_rad - first.omitted_phase_rad, two_pi);
        const double cosine = std::cos(plate.turn_rad);
        const Complex sine = std::polar(1.0, lead_rad) * std::sin(plate.turn_rad);
        if (std::abs(std::sin(2 * plate.turn_rad)) > 1e-3) {
            add_once(
                log.notes,
                fmt::format(
                    "{} mixes two polarizations that the crystal has put {:.0f} deg apart. That "
                    "phase is birefringence: it changes with a few um of the crystal's length",
                    key, lead_rad / degree));
        }
        Samples one = samples_of(first, light.grid);
        Samples two = samples_of(second, light.grid);
        for (std::size_t i = 0; i < one.size(); ++i) {
            const Complex along_first = first.factor * one[i];
            const Complex along_second = second.factor * two[i];
            one[i] = cosine * along_first - sine * along_second;
            two[i] = std::conj(sine) * along_first + cosine * along_second;
        }
        for (LightField& field : light.fields) {
            field.vacuum_level *= std::norm(std::exchange(field.factor, 1));
        }
        hold(first, std::move(one), light.grid);
        hold(second, std::move(two), light.grid);
    }
};

}  // namespace

std::vector<double> aperture_mask(const Grid& grid, double radius_m) {
    std::vector<double> open(grid.slice_points());
    for (std::uint64_t cell = 0; cell < open.size(); ++cell) {
        open[cell] = std::sqrt(open_share(grid.x.position(cell % grid.x.points),
                                          grid.y.position(cell / grid.x.points), grid.x.spacing(),
                                          grid.y.spacing(), radius_m));
    }
    return open;
}

Light through(Light light, const Path& path, Registry& registry, PathLog& log) {
    bool compress = false;
    for (const PathElement& element : path) {
        blaming(element.key, [&] {
            std::visit(Traveller{light, registry, log, element.key}, element.optic);
        });
        const auto* terms = std::get_if<SpectralPhase>(&element.optic);
        compress = compress || (terms != nullptr && terms->best_gdd);
    }
    follow_chief_ray(light);
    settle_tod(light, compress);
    if (compress) {  // A gdd commutes with every element, and the peak that counts is the last.
        log.best_gdd_s2 = best_compression(light).gdd_s2;
        light.pending[time_axis].steps.push_back({.gap = -*log.best_gdd_s2});
    }
    return light;
}

}  // namespace triwave
