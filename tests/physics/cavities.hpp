// The cavities that several tests share.
#pragma once

#include "physics/runs.hpp"

namespace triwave::test {

/// A singly resonant ring of plane waves, at 2.2 times its threshold.
inline const char* const plane_oscillator = R"({"process": "opo",
  "crystal": {"material": "custom", "length": "30 mm", "d_eff": "14 pm/V", "delta_k": 0,
              "optics": {"signal": {"index": 2.14}, "idler": {"index": 2.07}, "pump": {"index": 2.16}}},
  "waves": {"pump": {"wavelength": "1030 nm", "intensity": "80 kW/cm^2"}, "signal": {"wavelength": "1500 nm"}},
  "cavity": {"input": {"reflectivity": {"signal": 1}}, "output": {"reflectivity": {"signal": 0.96}},
             "return": [{"space": "400 mm"}]}})";

/// The same with beams, in a stable ring.
inline Changes with_beams() {
    return {R"(waves.pump={"wavelength": "1030 nm", "power": "12 W", "waist": "matched"})",
            "crystal.delta_k=-40 1/m",
            "cavity.input.radius=75 mm",
            "cavity.output.radius=75 mm",
            "cavity.input.distance=36 mm",
            "cavity.output.distance=36 mm"};
}

inline double intensity_at(const Run& run, const std::string& place) {
    return run["waves." + place + ".intensity_W_per_m2"];
}
inline double power_at(const Run& run, const std::string& place) {
    return run["waves." + place + ".power_W"];
}

}  // namespace triwave::test
