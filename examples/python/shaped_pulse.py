"""Double a pulse of your own making, and mix what leaves to the third harmonic."""

import numpy as np
import xarray as xr

import triwave

t_ps = np.linspace(-8, 8, 256)
double_pulse = np.exp(-(((t_ps + 1.5) / 0.8) ** 2)) + 0.7 * np.exp(-(((t_ps - 1.5) / 0.8) ** 2))
shape = xr.DataArray(double_pulse, {"t": ("t", t_ps, {"units": "ps"})})

doubler = triwave.run({
    "process": "shg",
    "crystal": {"material": "BBO", "length": "2 mm", "theta": "auto"},
    "waves": {"fundamental": {"wavelength": "1030 nm", "field": shape, "energy": "50 uJ", "waist": "0.6 mm"}},
})
tripler = triwave.run({
    "process": "sfg",
    "crystal": {"material": "BBO", "length": "1 mm", "theta": "auto"},
    "waves": {"input1": doubler.waves["fundamental"], "input2": doubler.waves["harmonic"]},
})
print(tripler)

on_axis = tripler.waves["sum"].field.sel(x=0, y=0, method="nearest")
print(f"The third harmonic peaks at {float(abs(on_axis).idxmax()) * 1e12:.2f} ps")
tripler.plot().savefig("third-harmonic.png")
