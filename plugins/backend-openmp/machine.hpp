// Threads, memory and the floating-point mode.
#pragma once

#include <omp.h>

#include <cstddef>
#include <cstdint>

namespace triwave::openmp {

/// While it lives, this thread treats denormals as zero: a Gaussian's tails are full of them, and
/// each costs a hundred cycles.
class FlushDenormals {
public:
    FlushDenormals();
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;
    ~FlushDenormals();

private:
    std::uint64_t saved_;
};

/// Splits [0, count) evenly, and calls body(thread, first, last) for each thread below `threads`,
/// even if OpenMP grants fewer. The body must not throw.
template <class Body>
void share(int threads, std::size_t count, const Body& body) {
    if (threads == 1) {
        const FlushDenormals flush;
        body(0, std::size_t{0}, count);
        return;
    }
#pragma omp parallel num_threads(threads)
    {
        const FlushDenormals flush;
        for (int thread = omp_get_thread_num(); thread < threads; thread += omp_get_num_threads()) {
            body(thread, count * thread / threads, count * (thread + 1) / threads);
        }
    }
}

/// As many of `threads` as can have `least` of the work each.
int useful_threads(std::uint32_t threads, double work, double least);

/// Memory that starts as zeros, aligned for any vector. A large block asks for huge pages.
class Block {
public:
    Block() = default;
    /// Throws std::bad_alloc.
    explicit Block(double bytes);
    Block(Block&& other) noexcept { swap(other); }
    Block& operator=(Block&& other) noexcept {
        swap(other);
        return *this;
    }
    ~Block();

    template <class T>
    [[nodiscard]] T* as() const {
        return static_cast<T*>(start_);
    }
    [[nodiscard]] bool empty() const { return start_ == nullptr; }
    void zero(int threads);

private:
    void swap(Block& other) noexcept;

    void* allocation_ = nullptr;
    void* start_ = nullptr;
    std::size_t bytes_ = 0;
};

}  // namespace triwave::openmp
