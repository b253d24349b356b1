#include "drivers/resuming.hpp"

#include <utility>

namespace triwave {
namespace {

class Resuming final : public Driver {
public:
    Resuming(std::unique_ptr<Driver> inner, Checkpoint& checkpoint, Work& work)
        : inner_(std::move(inner)), checkpoint_(checkpoint), work_(work) {}

    Engine& engine() override { return inner_->engine(); }
    void complete(Pass& latest) override { inner_->complete(latest); }
    void set_temperature(const std::vector<double>& z_m,
                         const std::vector<double>& rise_K) override {
        inner_->set_temperature(z_m, rise_K);
    }

    Pass run(const PassRequest& request) override {
        latest_ = request;
        latest_.piece_s = checkpoint_.interval_s();
        // Snapshots go into the outputs' files, which do not outlast the process.
        if (request.snapshot) {
            replayed_ = false;
            return inner_->run(latest_);
        }
        number_ = checkpoint_.next_number();
        Pass pass = engine().empty_pass(request);
        replayed_ = checkpoint_.load(number_, pass, nullptr, [] {});
        if (replayed_) {
            work_.resumed_parts += request.stepping.stages();
            if (!work_.report(1)) {
                throw Interrupted();
            }
            return pass;
        }
        pass = compute();
        if (checkpoint_.due(pass, nullptr)) {
            checkpoint_.store(number_, pass, nullptr, [] {});
        } else {
            checkpoint_.keep_in_memory(number_, pass);
        }
        return pass;
    }

    void restore_fields() override {
        checkpoint_.keep_fields_of(number_);
        if (std::exchange(replayed_, false)) {
            work_.begin("restoring the fields", work_of(engine().grid(), latest_.stepping), 0);
            work_.resumed_parts -= latest_.stepping.stages();
            compute();
        }
    }

private:
    /// The latest pass, from as far as the checkpoint has its fields.
    Pass compute() {
        const auto poll = [this] { work_.poll(); };
        PassRequest request = latest_;
        Pass begun = engine().empty_pass(request);
        if (checkpoint_.resumed()) {
            engine().clear();
            PartialPass done{&engine().propagator()};
            if (checkpoint_.load(number_, begun, &done, poll)) {
                request.begun = &begun;
                request.done = done;
            }
        }
        const auto between_pieces = [&](const Pass& pass, std::uint64_t stages_done,
                                        bool stopping) {
            PartialPass partial{&engine().propagator(), stages_done, request.done.absorbed};
            if (!(stopping && checkpoint_.worth_keeping()) && !checkpoint_.due(pass, &partial)) {
                return;
            }
            const std::vector<Measurement> fields = engine().measure(plugin::probe::intensity);
            partial.absorbed.resize(fields.size());
            for (std::size_t field = 0; field < fields.size(); ++field) {
                partial.absorbed[field] += fields[field].absorbed;
            }
            checkpoint_.store(number_, pass, &partial, stopping ? Checkpoint::Poll([] {}) : poll);
        };
        if (checkpoint_.writes()) {
            request.between_pieces = between_pieces;
        }
        return inner_->run(request);
    }

    std::unique_ptr<Driver> inner_;
    Checkpoint& checkpoint_;
    Work& work_;
    PassRequest latest_;
    std::uint64_t number_ = 0;  ///< Of the latest pass in the checkpoint.
    bool replayed_ = false;     ///< It came from there finished, and so without fields.
};

}  // namespace

std::unique_ptr<Driver> with_checkpoint(std::unique_ptr<Driver> inner, Checkpoint& checkpoint,
                                        Work& work) {
    return std::make_unique<Resuming>(std::move(inner), checkpoint, work);
}

}  // namespace triwave
