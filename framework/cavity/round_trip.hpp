// One round trip: through the crystal in a backend, and past the mirrors on the host.
//
// Light is counted at the crystal's entrance, inside. Of a field with the input S that comes back
// as K, the input mirror lets  t S + r K  in, and  t K - r S  out.
//
// In the steady state of a stable cavity, what comes back is given as the amplitudes of the modes
// that fit on the grid, for each time. They are far fewer than the samples. And light in the grid's
// corners, which they leave out, would take as long to settle as it lives.
#pragma once

#include "cavity/arm_map.hpp"
#include "engine/engine.hpp"

namespace triwave {

/// The samples of each field. One that is empty is dark.
using Fields = std::vector<Samples>;

class RoundTrip {
public:
    /// The engine must outlive it.
    explicit RoundTrip(Engine& engine);

    [[nodiscard]] Engine& engine() const { return engine_; }
    [[nodiscard]] const Experiment& experiment() const { return engine_.experiment(); }
    [[nodiscard]] const Cavity& cavity() const { return cavity_; }

    void set_steps(const Stepping& stepping) { stepping_ = stepping; }
    void set_temperature(const std::vector<double>& z_m, const std::vector<double>& rise_K);

    /// What comes back of the fields that return. If `exits` is not null, it gets the total of each
    /// field at the exit face.
    Fields go(const Fields& entering, std::vector<double>* exits = nullptr);

    /// The same with every measurement, and with what comes back of all fields.
    struct Measured {
        Pass pass;  ///< Forward, but for the heat. Its record has only the losses.
        Fields exits;
        Fields returned;
    };
    Measured measure(const Fields& entering, const PassRequest& request);
    /// What comes back of fields that have reached the exit face.
    Fields come_back(Fields exits) { return come_back(std::move(exits), nullptr, nullptr); }

    [[nodiscard]] bool in_modes(std::size_t field) const {
        return !from_modes_[field][0].entries.empty();
    }
    /// Between a field's samples and the form in which it comes back.
    [[nodiscard]] Samples to_modes(std::size_t field, Samples samples) const;
    [[nodiscard]] Samples to_samples(std::size_t field, Samples modes) const;
    /// The length of that form.
    [[nodiscard]] std::size_t size_of(std::size_t field) const;

    /// Replaces the engine's fields.
    void load(const Fields& fields);

    /// The lowest mode of a field, the same at all times. Empty if it has none.
    [[nodiscard]] Samples lowest_mode(std::size_t field) const;
    /// Counts a field's phase from that of its lowest mode in the crystal as it now is.
    void tune_to_mode(std::size_t field);
    /// Whether its modes are not those of the ray matrix: it walks off the mirrors' axis, or meets
    /// an aperture.
    [[nodiscard]] bool disturbed(std::size_t field) const;
    void add_phase(std::size_t field, double phase_rad) {
        tuning_[field] *= std::polar(1.0, phase_rad);
    }
    /// Roughly what a round trip with no mixing makes of each of its modes, one after another.
    Samples among_modes(std::size_t field);
    /// The share of its amplitude that a round trip leaves, with no mixing.
    [[nodiscard]] double survival(std::size_t field) const { return survival_[field]; }
    /// What such a round trip does to each bin along t.
    [[nodiscard]] Samples cold_spectrum(std::size_t field) const;
    /// How far it moves the beam.
    [[nodiscard]] double shift_m(std::size_t field, std::size_t axis) const;
    /// Whether a field has no end along an axis.
    [[nodiscard]] bool endless(std::size_t field, std::size_t axis) const;

private:
    Fields come_back(Fields fields, const PassRequest* request, Pass* pass);
    void cross_backward(Fields& fields, const PassRequest* request, Pass* pass);
    [[nodiscard]] double probe_height() const;
    void apply_temperature(bool backward);
    [[nodiscard]] Samples closing_factors(std::size_t field) const;

    Engine& engine_;
    const Cavity& cavity_;
    Stepping stepping_;
    std::vector<ArmMap> turns_;
    std::vector<ArmMap> closings_;
    std::vector<BeamMap> from_modes_;
    std::vector<BeamMap> to_modes_;
    std::vector<std::complex<double>> tuning_;
    std::vector<double> survival_;
    std::vector<double> heated_z_m_;
    std::vector<double> rise_K_;
};

/// What the input mirror lets in, of a field's input and of what came back.
Samples let_in(const CavityField& route, const Samples& input, Samples returned);
/// The intensity that leaves through the input mirror, summed over each slice.
std::vector<double> let_out(const Field& field, const CavityField& route, const Samples& input,
                            Samples returned, const Grid& grid);

}  // namespace triwave
