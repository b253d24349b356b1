// The kernels that make light on the device, so that it need not come from the host.
#pragma once

#include "backend-cuda/kernels.hpp"
#include "triwave/plugin/noise.hpp"

namespace triwave::cuda {

/// One sample of a smooth, chirped beam that fills the middle of the grid.
template <class Real>
struct TestBeam {
    Layout layout;
    Sample<Real>* field;
    Real phase_rad;

    TRIWAVE_POINTWISE void operator()(Index p) const {
        const auto square = [](Index i, Index n) {
            const Real u = (8 * Real(i) - 4 * Real(n - 1)) / Real(n);
            return u * u;
        };
        const Real spread = square(p % layout.nx, layout.nx) +
                            square(p / layout.nx % layout.ny, layout.ny) +
                            square(p / layout.slice, layout.nt);
        store(field + p,
              turned<Real>({std::exp(-spread), 0}, turn_of<Real>(Real(0.3) * spread + phase_rad)));
    }
};

/// Adds noise to one sample.
template <class Real>
struct AddNoise {
    plugin::WhiteNoise noise;
    double unit;  ///< 1 V/m, in the units of the field.
    Sample<Real>* field;

    TRIWAVE_POINTWISE void operator()(Index p) const {
        const plugin::Complex value = noise.at<Real>(p);
        store(field + p,
              load(field + p) + Phasor<Real>{Real(value.re * unit), Real(value.im * unit)});
    }
};

}  // namespace triwave::cuda
