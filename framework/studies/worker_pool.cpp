#include "studies/worker_pool.hpp"

#include <fmt/format.h>

#include <atomic>
#include <condition_variable>
#include <optional>
#include <thread>

#include "core/platform.hpp"

namespace triwave {
namespace {

using namespace std::chrono_literals;

/// The jobs of one call of WorkerPool::work(), and what its threads share.
class JobQueue {
public:
    using Finished = std::function<void(std::size_t, const std::string&)>;

    JobQueue(const std::vector<std::size_t>& jobs, const Finished& finished)
        : jobs_(jobs), finished_(finished) {}

    std::optional<std::size_t> take() {
        const std::size_t place = taken_++;
        return place < jobs_.size() && !stopped_ ? std::optional(jobs_[place]) : std::nullopt;
    }

    void finish(std::size_t job, const std::string& result) {
        const std::scoped_lock lock(mutex_);
        finished_(job, result);
        if (++done_ == jobs_.size()) {
            over_.notify_all();
        }
    }

    /// Runs `body`. What it throws stops all the work, and waits for rethrow().
    template <class Body>
    void attempt(Body&& body) {
        try {
            body();
        } catch (...) {
            const std::scoped_lock lock(mutex_);
            fault_ = fault_ ? fault_ : std::current_exception();
            stopped_ = true;
            over_.notify_all();
        }
    }

    /// Waits a little. True while there is work to wait for.
    bool busy(std::chrono::microseconds pause) {
        std::unique_lock lock(mutex_);
        return !over_.wait_for(lock, pause, [&] { return stopped_ || done_ == jobs_.size(); });
    }

    [[nodiscard]] bool stopped() const { return stopped_; }
    [[nodiscard]] std::size_t done() const { return done_; }
    void rethrow() const {
        if (fault_) {
            std::rethrow_exception(fault_);
        }
    }

private:
    const std::vector<std::size_t>& jobs_;
    const Finished& finished_;
    std::atomic<std::size_t> taken_ = 0;
    std::atomic<std::size_t> done_ = 0;
    std::atomic<bool> stopped_ = false;
    std::mutex mutex_;
    std::condition_variable over_;
    std::exception_ptr fault_;
};

// A rank asks for work with an empty message, or with "JOB RESULT". The answer is the next job's
// number, or empty when there is none. A rank that cannot go on says "!REASON".
void answer_ranks(JobQueue& queue, Cluster& cluster) {
    while (const std::optional<Cluster::Message> message = cluster.poll()) {
        const std::string& text = message->text;
        if (text.starts_with('!')) {
            cluster.dismiss(message->rank);
            throw RunError(fmt::format("rank {}: {}", message->rank, text.substr(1)));
        }
        if (const std::optional<std::size_t> next = queue.take()) {
            cluster.send(message->rank, std::to_string(*next));
        } else {
            cluster.dismiss(message->rank);
        }
        if (!text.empty()) {
            queue.finish(std::stoull(text), text.substr(text.find(' ') + 1));
        }
    }
}

}  // namespace

WorkerPool WorkerPool::suited_to(const Setup& setup, Registry& registry, unsigned threads,
                                 std::size_t jobs) {
    const CostForecast forecast = Simulation(setup, registry, {}).describe().forecast.value();
    // Other points may need several times the memory of this one.
    const double fitting = platform::available_memory_bytes() / (8 * forecast.memory_bytes);
    const bool on_device = forecast.device_memory_bytes > 0;
    const double most = on_device ? 1 : std::min<double>({fitting, 1.0 * threads, 1.0 * jobs});
    const auto workers = static_cast<unsigned>(std::max(1.0, most));
    return {workers, threads / workers};
}

void WorkerPool::work(const std::vector<std::size_t>& jobs, const Job& job,
                      const std::function<void(std::size_t, const std::string&)>& finished,
                      Cluster* cluster) const {
    JobQueue queue(jobs, finished);
    const RunOptions options{.threads = threads,
                             .progress = [&queue](const Progress&) { return !queue.stopped(); }};
    std::vector<std::thread> pool;
    queue.attempt([&] {
        while (pool.size() < workers) {
            pool.emplace_back([&] {
                if (workers > 1) {
                    platform::release_binding(threads);
                }
                queue.attempt([&] {
                    while (const std::optional<std::size_t> next = queue.take()) {
                        queue.finish(*next, job(*next, options));
                    }
                });
            });
        }
        while (queue.busy(cluster == nullptr ? 50ms : 1ms)) {
            if (cluster != nullptr) {
                answer_ranks(queue, *cluster);
            }
            const std::size_t done = queue.done();
            if (progress &&
                !progress({fmt::format("{} of {} runs", done, jobs.size()),
                           static_cast<double>(done) / static_cast<double>(jobs.size())})) {
                throw Interrupted();
            }
        }
    });
    for (std::thread& worker : pool) {
        worker.join();
    }
    queue.rethrow();
}

void WorkerPool::serve(const Job& job, Cluster& cluster) const {
    const RunOptions options{.threads = threads * workers, .progress = [this](const Progress& now) {
                                 return !progress || progress(now);
                             }};
    for (std::string next = cluster.ask(""); !next.empty();) {
        const std::string result = job(std::stoull(next), options);
        next = cluster.ask(next.append(" ").append(result));
    }
}

}  // namespace triwave
