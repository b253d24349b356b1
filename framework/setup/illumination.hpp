// From the waves of a config to the input of each field.
#pragma once

#include <optional>
#include <vector>

#include "config/config.hpp"
#include "config/spectrum.hpp"
#include "elements/experiment.hpp"
#include "light/beam.hpp"
#include "light/camera.hpp"
#include "light/pulse.hpp"
#include "setup/aiming.hpp"
#include "setup/earlier_light.hpp"

namespace triwave {

/// Every call throws InputError. The config must outlive it.
class Illumination {
public:
    /// Reads the files that the waves name, and brings earlier light along its paths.
    Illumination(const Config& config, Registry& registry, const EarlierLight& earlier = {});

    /// Of each wave: as given, or else its file's, or else zero.
    [[nodiscard]] std::vector<double> wavelengths() const;
    /// Of each wave, at these wavelengths.
    [[nodiscard]] std::vector<Entry> entries(const std::vector<double>& wavelengths_m) const;
    /// Gives every field its course and its input. A wave's own wavelength may differ from its
    /// field's.
    void shine(Experiment& experiment, const std::vector<double>& wavelengths_m,
               const std::vector<Entry>& entries) const;

private:
    [[nodiscard]] double time_origin_s() const;
    [[nodiscard]] Pulse pulse_of(std::size_t wave, double wavelength_m, double time_origin_s) const;
    [[nodiscard]] Beam beam_of(const Experiment& experiment, std::size_t field,
                               const Transverse& tilt_per_m) const;
    [[nodiscard]] std::shared_ptr<const Source> source_for(const Experiment& experiment,
                                                           std::size_t field, double wavelength_m,
                                                           const Transverse& tilt_per_m) const;
    /// Adds what the files and the models of the inputs have to say.
    void tell_of_models(Experiment& experiment) const;
    /// `tilt_per_m` is the part of its transverse wave vector that the grid holds.
    void take_arriving(Experiment& experiment, Field& field, double wavelength_m,
                       const Transverse& tilt_per_m) const;

    const Config& config_;
    Registry& registry_;
    std::vector<std::optional<MeasuredSpectrum>> spectra_;  ///< For each wave.
    std::vector<std::optional<PicturedBeam>> pictures_;
    std::vector<std::optional<Light>> arrays_;
    std::vector<std::optional<Light>> arriving_;
    PathLog log_;
};

}  // namespace triwave
