"""Fit an oven's offset and a crystal's d_eff to a measured tuning curve. Here the measurement is made up."""

from typing import Any

import numpy as np
from scipy.optimize import curve_fit

import triwave

config = {
    "process": "shg",
    "crystal": {"material": "MgO:PPLN", "length": "10 mm", "poling_period": "6.92 um"},
    "waves": {"fundamental": {"wavelength": "1064 nm", "polarization": "e", "power": "1 W", "waist": "50 um"},
              "harmonic": {"polarization": "e"}},
}


def green_mw(oven_c: Any, offset_k: float, d_eff_pm_per_v: float) -> Any:
    """The harmonic's power, where the crystal is warmer than the oven shows."""
    curve = triwave.sweep(config, {"crystal.temperature": (oven_c + offset_k, "C")},
                          set={"crystal.d_eff": f"{d_eff_pm_per_v} pm/V"})
    return 1e3 * curve["waves.harmonic.out.power_W"].values


matched_c = triwave.match("MgO:PPLN", "1064 nm", period="6.92 um", polarizations="eee")[0]["temperature_K"] - 273.15
oven = matched_c + np.linspace(-5, 4, 25)
noise_mw = 0.2
measured = green_mw(oven, 0.8, 13.0) + np.random.default_rng(1).normal(0, noise_mw, oven.size)

# The steps of the derivatives must be well above the solver's rounding.
fitted, covariance = curve_fit(green_mw, oven, measured, p0=[0.3, 15], sigma=np.full(oven.size, noise_mw),
                               absolute_sigma=True, method="trf", diff_step=1e-2)
errors = np.sqrt(np.diag(covariance))
print(f"offset {fitted[0]:.3f} +- {errors[0]:.3f} K, d_eff {fitted[1]:.2f} +- {errors[1]:.2f} pm/V")
