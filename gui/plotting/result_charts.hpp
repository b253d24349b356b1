// The plots of one run, from its summary and the arrays that docs/results.md lists.
#pragma once

#include <functional>
#include <memory>

#include "api/basics.hpp"
#include "plotting/chart.hpp"
#include "plotting/headlines.hpp"

namespace triwave::gui {

struct ArrayValues {
    std::string unit{};
    std::vector<double> values{};  ///< Empty if the result has no such array.
};

/// A map on x and y, or a curve if only one of them varies.
Chart transverse_chart(const QString& title, Map map, const QColor& colour);

/// A plot that the result lacks is an empty Chart. What `read` throws is passed on.
class ResultCharts {
public:
    using Reader = std::function<ArrayValues(const std::string& path)>;

    ResultCharts(const Json& summary, Reader read);

    [[nodiscard]] const std::vector<std::string>& waves() const { return waves_; }
    [[nodiscard]] QColor colour(const std::string& wave) const;
    /// The wave that gained the most.
    [[nodiscard]] std::string product() const;
    /// Whether the axis 'x', 'y' or 't' has several points.
    [[nodiscard]] bool varies(char axis) const;

    /// At both faces. With no wave, the exit's of all waves.
    [[nodiscard]] Chart pulse(const std::string& wave = {}) const;
    [[nodiscard]] Chart spectrum(const std::string& wave) const;
    /// At the brightest point of the beam that leaves, where there is light.
    [[nodiscard]] Chart temporal_phase(const std::string& wave) const;
    [[nodiscard]] Chart spectral_phase(const std::string& wave) const;
    [[nodiscard]] Chart far_field(const std::string& wave) const;
    /// The far field along x, against the wavelength.
    [[nodiscard]] Chart angular_spectrum(const std::string& wave) const;
    /// The fluence at the exit.
    [[nodiscard]] Chart profile(const std::string& wave) const;
    /// How a cavity's light builds up.
    [[nodiscard]] Chart history() const;
    [[nodiscard]] Chart energy_along_z() const;
    [[nodiscard]] Chart radius_along_z() const;
    [[nodiscard]] Chart centroid_along_z() const;
    /// The plane of z and the axis 'x' or 'y'.
    [[nodiscard]] Chart cut(const std::string& wave, char axis) const;
    /// The plane normal to 'x', 'y' or 'z' through the hottest point, or at `z_m`.
    [[nodiscard]] Chart temperature(char normal, std::optional<double> z_m = {}) const;

    /// Those that tell the most, best first.
    [[nodiscard]] std::vector<Chart> overview(std::size_t most) const;

private:
    /// The coordinates of a wave's output: its own if it has an `after` path.
    [[nodiscard]] std::vector<double> out_axis(const std::string& wave,
                                               const std::string& name) const;
    [[nodiscard]] double carrier_Hz(const std::string& wave) const;
    [[nodiscard]] ArrayValues of_wave(const std::string& wave, const std::string& name) const;
    [[nodiscard]] Chart beam_along_z(const std::string& name, const QString& title) const;

    std::shared_ptr<const Json> summary_;
    Reader read_;
    std::vector<std::string> waves_;
};

}  // namespace triwave::gui
