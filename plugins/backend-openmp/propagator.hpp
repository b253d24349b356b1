// Turns the host's stages into an engine's passes, and keeps the books.
#pragma once

#include <functional>

#include "engine.hpp"

namespace triwave::openmp {

class Propagator final : public plugin::Implements<plugin::Propagator> {
public:
    using MakeEngine = std::function<std::unique_ptr<Engine>(const Equations&)>;
    Propagator(const plugin::Problem& problem, const MakeEngine& make_engine);

    plugin::Status clear(plugin::Error& error) override;
    plugin::Status write(std::uint32_t field, std::uint64_t first_slice,
                         plugin::Span<const plugin::Complex> values, plugin::Error& error) override;
    plugin::Status read(std::uint32_t field, std::uint64_t first_slice,
                        plugin::Span<plugin::Complex> values, plugin::Error& error) override;
    plugin::Status set_temperature(const plugin::TemperatureMap& map,
                                   plugin::Error& error) override;
    plugin::Status advance(plugin::Records<plugin::Stage> stages, plugin::Observer& observer,
                           plugin::Error& error) override;
    plugin::Status measure(std::uint32_t probe, plugin::Observer& observer,
                           plugin::Error& error) override;

private:
    Tally* tallies(int set, std::uint32_t probe);
    void gather_mixes(plugin::Records<plugin::Stage> stages, std::uint64_t first, int set,
                      Pass& pass);
    [[nodiscard]] bool book(const Balance& balance);
    void book_linear_loss(const Balance& before, double length_m);
    void report(std::uint64_t stage, std::uint32_t probe, int set, plugin::Observer& observer);

    Equations equations_;
    std::unique_ptr<Engine> engine_;
    bool untouched_ = true;
    std::vector<double> absorbed_;
    std::vector<double> planes_m_;
    std::vector<double> rise_K_;
    /// One pass may add to the spectra of two stages, so those take turns between two sets. All
    /// else is in the first.
    std::array<std::vector<Tally>, 2> tallies_;
};

}  // namespace triwave::openmp
