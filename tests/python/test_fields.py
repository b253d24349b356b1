"""A Gaussian that is given as an array, over any axes, converts as the one that its keys give."""

import gc
import itertools
import shutil

import numpy as np
import pytest
import xarray as xr

import triwave

WAVE = "waves.fundamental."


def gaussian(axes, centre=0.0):
    sizes = {"x": (100, "um"), "y": (100, "um"), "t": (300 / np.sqrt(2 * np.log(2)), "fs")}
    field = 1
    for points, axis in enumerate(axes, 40):
        places = np.linspace(4, -4, points)
        field = field * xr.DataArray(np.exp(-places**2),
                                     {axis: (axis, (places + centre) * sizes[axis][0], {"units": sizes[axis][1]})})
    return field


@pytest.mark.parametrize("axes", ["".join(some) for n in (1, 2, 3) for some in itertools.combinations("xyt", n)])
@pytest.mark.parametrize("strength", [{}, {WAVE + "power": "3 MW"}])
def test_an_array_over_any_axes(doubler, axes, strength):
    plain = strength | {WAVE + "focus": "0 mm", WAVE + "gdd": "20000 fs^2"}
    shaped = plain | {WAVE + "field": gaussian(axes)}
    shaped |= {WAVE + "duration": None} if "t" in axes else {}
    shaped |= {WAVE + "waist": None, WAVE + "focus": None} if axes.startswith("xy") else {}
    expected, found = (triwave.run(doubler, set=changes).summary for changes in (plain, shaped))
    assert found["efficiency"] == pytest.approx(expected["efficiency"], rel=2e-3)


def test_its_values_are_volts_a_metre_and_its_coordinates_hold(doubler):
    doubler["waves"]["fundamental"] = {"wavelength": "1030 nm", "field": gaussian("t", 2).assign_attrs(units="MV/m")}
    wave = triwave.run(doubler).summary["waves"]["fundamental"]
    peak = 8.8541878e-12 * 299792458 * wave["index"] / 2 * 1e12
    assert wave["in"]["peak_intensity_W_per_m2"] == pytest.approx(peak, rel=1e-3)
    assert wave["in"]["delay_s"] == pytest.approx(600e-15 / np.sqrt(2 * np.log(2)), rel=1e-3, abs=0)


def test_a_wave_goes_on_as_it_would_from_a_stage(doubler, launcher):
    second = {"process": "shg", "crystal": doubler["crystal"]}
    path = [{"space": "10 mm"}]
    staged = triwave.run({"stages": [{"name": "a"} | doubler, {"name": "b"} | second | {
        "waves": {"fundamental": {"from": {"stage": "a", "wave": "harmonic", "path": path}}}}]})
    wave = triwave.run(doubler).waves["harmonic"]
    chained = triwave.run(second, set={WAVE + "from": {"wave": wave, "path": path}})
    assert chained.summary["efficiency"] == pytest.approx(staged.summary["efficiency"], rel=1e-3)
    whole, by_values = (triwave.run(second | {"waves": {"fundamental": {"field": given}}})
                        for given in (wave, staged.stages["a"].waves["harmonic"].field))
    assert by_values.summary["efficiency"] == pytest.approx(whole.summary["efficiency"], rel=1e-3)

    efficiencies = {"chained": chained.summary["efficiency"], "values": by_values.summary["efficiency"]}
    chained.save("chained")
    by_values.save("values")
    del chained, by_values, whole, wave
    gc.collect()
    for name, efficiency in efficiencies.items():
        again = launcher("run", "config.json", config=triwave.open(name).config)
        assert again["efficiency"] == pytest.approx(efficiency, rel=1e-5)
        shutil.move(name, name + "-moved")
        assert triwave.run(triwave.open(name + "-moved").config).summary["efficiency"] == pytest.approx(efficiency)


def test_a_poor_array_warns_or_is_refused(doubler):
    def run(field):
        return triwave.check(doubler, set={WAVE + "duration": None, WAVE + "field": field})

    pulse = gaussian("t")
    with pytest.warns(triwave.TriwaveWarning, match="not died away"):
        run(pulse[:24])
    for reason, field in [("evenly", pulse.drop_isel(t=5)), ("not finite", pulse.where(pulse < 0.5)),
                          ("among x, y and t", pulse.rename(t="time")), ("zero everywhere", 0 * pulse),
                          ("V/m", pulse.assign_attrs(units="W"))]:
        with pytest.raises(triwave.InputError, match=reason):
            run(field)
