#include "machine.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#endif
#ifdef __linux__
#include <sys/mman.h>
#endif

namespace triwave::openmp {
namespace {

#if defined(__x86_64__) || defined(_M_X64)
constexpr std::uint64_t flush_bits = 0x8040;  // Flush to zero, and denormals are zero.
std::uint64_t mode() { return _mm_getcsr(); }
void set_mode(std::uint64_t bits) { _mm_setcsr(static_cast<unsigned>(bits)); }
#elif defined(__aarch64__)
constexpr std::uint64_t flush_bits = 1U << 24U;
std::uint64_t mode() {
    std::uint64_t bits = 0;
    __asm__ __volatile__("mrs %0, fpcr" : "=r"(bits));
    return bits;
}
void set_mode(std::uint64_t bits) { __asm__ __volatile__("msr fpcr, %0" : : "r"(bits)); }
#else
constexpr std::uint64_t flush_bits = 0;
std::uint64_t mode() { return 0; }
void set_mode(std::uint64_t /*bits*/) {}
#endif

constexpr std::size_t huge_page = std::size_t{1} << 21U;

}  // namespace

FlushDenormals::FlushDenormals() : saved_(mode()) { set_mode(saved_ | flush_bits); }

FlushDenormals::~FlushDenormals() { set_mode(saved_); }

int useful_threads(std::uint32_t threads, double work, double least) {
    return static_cast<int>(std::max(1.0, std::min<double>(threads, work / least)));
}

Block::Block(double bytes) {
    if (bytes > 1e18) {
        throw std::bad_alloc();
    }
    bytes_ = static_cast<std::size_t>(bytes);
    // From half a huge page on, one fault for the whole costs less than one for each small page.
    const std::size_t alignment = bytes_ >= huge_page / 2 ? huge_page : 128;
    const std::size_t whole = (bytes_ + alignment - 1) / alignment * alignment;
    allocation_ = std::calloc(whole + alignment, 1);
    if (allocation_ == nullptr) {
        throw std::bad_alloc();
    }
    start_ = static_cast<char*>(allocation_) + alignment -
             reinterpret_cast<std::uintptr_t>(allocation_) % alignment;
#ifdef __linux__
    if (alignment == huge_page) {
        madvise(start_, whole, MADV_HUGEPAGE);  // Only advice: a refusal costs speed alone.
    }
#endif
}

Block::~Block() { std::free(allocation_); }

void Block::zero(int threads) {
    share(threads, bytes_, [&](int, std::size_t first, std::size_t last) {
        std::memset(as<char>() + first, 0, last - first);
    });
}

void Block::swap(Block& other) noexcept {
    std::swap(allocation_, other.allocation_);
    std::swap(start_, other.start_);
    std::swap(bytes_, other.bytes_);
}

}  // namespace triwave::openmp
