// A copy of all that an output sees of one stage, which outlives the backend.
#pragma once

#include <complex>

#include "report/result_view.hpp"

namespace triwave {

class HeldResult final : private plugin::FieldSource {
public:
    /// Throws RunError or InputError if the fields cannot be read or held.
    explicit HeldResult(const plugin::Result& original);
    HeldResult(const HeldResult&) = delete;
    HeldResult& operator=(const HeldResult&) = delete;

    [[nodiscard]] const plugin::Result& get() const { return result_; }

private:
    plugin::Status read(std::uint32_t wave, std::uint64_t first_slice,
                        plugin::Span<plugin::Complex> values, plugin::Error& error) override;

    ResultView rest_;
    std::deque<std::string> names_;
    std::vector<plugin::ResultWave> waves_;
    std::vector<std::vector<std::complex<double>>> fields_;
    plugin::Result result_;
};

/// Reads all of one field into `values`, as [t][y][x]. Throws RunError.
void read_whole_field(const plugin::Result& result, std::uint32_t wave,
                      std::span<std::complex<double>> values);

}  // namespace triwave
