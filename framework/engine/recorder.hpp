// Drives a propagator through one pass, and fills the Pass with what it hears.
#pragma once

#include <exception>
#include <span>

#include "engine/engine.hpp"

namespace triwave {

inline constexpr std::uint32_t with_spectra = plugin::probe::intensity | plugin::probe::spectra;

inline constexpr std::uint32_t at_the_faces = with_spectra | plugin::probe::quality;

/// In order: begin(), advance() through every stage of the pass, and finish().
class Recorder final : private plugin::Observer {
public:
    Recorder(const Engine& engine, const PassRequest& request, Work& work, Pass& pass);

    void begin();
    /// Skips the stages that a begun pass has behind it. The shares are those of the whole pass.
    void advance(std::span<const plugin::Stage> stages, double from_share, double to_share);
    void finish();

    std::vector<Measurement> measure(std::uint32_t probe);

private:
    std::int32_t progress(std::uint64_t stages_done) override;
    void probed(std::uint64_t stage, plugin::Records<plugin::Profile> profiles) override;
    void diverged(std::uint64_t stage) override;

    template <class Body>
    void hold_exception(Body&& body);
    template <class Body>
    void guarded(Body&& body);

    const Engine& engine_;
    const Experiment& experiment_;
    const PassRequest& request_;
    Work& work_;
    Pass& pass_;
    std::uint64_t stages_ = 0;  ///< Done or skipped.
    std::span<const plugin::Stage> piece_;
    double share_ = 0;  ///< Before the piece.
    double share_per_stage_ = 0;

    std::vector<Measurement> latest_;
    std::exception_ptr held_;
    bool stopping_ = false;
};

}  // namespace triwave
