// A whole material plugin: KDP, from F. Zernike, J. Opt. Soc. Am. 54, 1215 (1964).
#include <cmath>

#include "triwave/plugin/authoring.hpp"
#include "triwave/plugin/material.hpp"

namespace {

using namespace triwave::plugin;

constexpr MaterialInfo kdp{
    .id = "sample-KDP",
    .optical_class = OpticalClass::uniaxial,
    .transparency_m = {0.176e-6, 1.4e-6},
    .d_m_per_V = {{0, 0, 0, 0.39e-12, 0, 0}, {0, 0, 0, 0, 0.39e-12, 0}, {0, 0, 0, 0, 0, 0.39e-12}},
};

class Crystal final : public Implements<Material> {
public:
    const MaterialInfo* info() override { return &kdp; }

    Status indices(std::uint32_t axis, Span<const double> wavelength_m, double /*temperature_K*/,
                   Span<double> index, Error& /*error*/) override {
        for (std::uint64_t i = 0; i < index.count; ++i) {
            const double x = std::pow(wavelength_m[i] * 1e6, 2);
            index[i] = std::sqrt(
                axis == 2 ? 2.132668 + 0.008637494 / (x - 0.012281043) + 3.2279924 * x / (x - 400)
                          : 2.259276 + 0.01008956 / (x - 0.012942625) + 13.00522 * x / (x - 400));
        }
        return Status::ok;
    }
};

class Library final : public Implements<MaterialLibrary> {
public:
    Status list(Records<MaterialInfo>* materials, Error& /*error*/) override {
        *materials = {&kdp, 1};
        return Status::ok;
    }

    Status find(Text name, Material** found, Error& error) override {
        return guard(error, [&] { *found = kdp.answers_to(name) ? new Crystal() : nullptr; });
    }
};

}  // namespace

TRIWAVE_PLUGINS(describe<Library>("sample", "One crystal, written in C++"))
