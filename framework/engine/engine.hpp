// The fields on one grid in a backend, and the crystal that acts on them.
#pragma once

#include <functional>

#include "engine/backend.hpp"
#include "engine/pass.hpp"
#include "engine/work.hpp"

namespace triwave {

/// The fields turned non-finite.
struct Diverged : RunError {
    Diverged(const std::string& message, const Stepping& tried)
        : RunError(message), stepping(tried) {}
    Stepping stepping;
};

inline constexpr double usual_piece_s = 60;

struct PassRequest {
    Stepping stepping{};
    std::uint64_t planes = 0;  ///< How many intervals along z to measure at.
    bool cuts = false;         ///< Whether each plane keeps its PlaneSample::cut.

    bool trial = false;     ///< It is only there to be compared with the next.
    bool backward = false;  ///< See StageList. Its planes are those of a pass forward, in reverse.
    /// For a pass that iterates. If this says that its grid or its model will not do, it may end
    /// early.
    std::function<bool(const Pass&)> fits{};

    /// The pass halts at the step nearest to each of these z, and calls `snapshot` with the index
    /// of that z and the one that it reached.
    std::vector<double> snapshots_m{};
    std::function<void(std::size_t, double)> snapshot{};

    /// A pass is cut into pieces of at most about this time, with a call between them.
    double piece_s = usual_piece_s;
    /// If there is such a call, a pass that the user stops ends its piece first, and says so.
    std::function<void(const Pass&, std::uint64_t stages_done, bool stopping)> between_pieces{};

    /// If not null, the fields are not those at the entrance: this pass has come as far as `done`.
    const Pass* begun = nullptr;
    PartialPass done{};
};

/// It does not say where light comes from: whatever the fields hold is what it acts on.
class Engine {
public:
    /// The fields are zero. The experiment and the backend must outlive it.
    Engine(const Experiment& experiment, const Backend& backend, const Grid& grid,
           plugin::Precision precision);

    [[nodiscard]] const Experiment& experiment() const { return experiment_; }
    [[nodiscard]] const Backend& backend() const { return backend_; }
    [[nodiscard]] const Grid& grid() const { return grid_; }
    /// To read and write the fields.
    [[nodiscard]] plugin::Propagator& propagator() const { return *propagator_; }

    /// Sets the fields to zero, to be written anew.
    void clear();
    /// Of each field, as it is now. `probe` has flags of plugin::probe.
    [[nodiscard]] std::vector<Measurement> measure(std::uint32_t probe) const;
    /// The record of a pass before its first measurement.
    [[nodiscard]] Pass empty_pass(const PassRequest& request) const;
    /// Takes the fields to the exit face. Throws Diverged and Interrupted.
    Pass propagate(const PassRequest& request, Work& work);
    /// The same, with nothing measured or reported.
    void cross(const Stepping& stepping, bool backward);
    /// The rise is [z][y][x].
    void set_temperature(const std::vector<double>& z_m, const std::vector<double>& rise_K);

private:
    const Experiment& experiment_;
    const Backend& backend_;
    Grid grid_;
    plugin::Precision precision_;
    Owned<plugin::Propagator> propagator_;
    bool fresh_ = true;  ///< Nobody has had the fields since the backend made them.
};

}  // namespace triwave
