"""Sweeps, optimisation, phase matching and crystals, against the launcher's and published values."""

import numpy as np
import pint
import pytest

import triwave


def test_a_sweep_is_the_launchers(doubler, launcher):
    theirs = launcher("sweep", "config.json", "--vary", "crystal.length=1mm:2mm:3", "--vary",
                      "crystal.material=BBO,LBO", "-o", "theirs", config=doubler)
    lengths = np.linspace(1, 2, 3)
    for values in "1mm:2mm:3", (lengths, "mm"), lengths * pint.UnitRegistry().mm, ["1 mm", "1.5 mm", "2 mm"]:
        ours = triwave.sweep(doubler, {"crystal.length": values, "crystal.material": ["BBO", "LBO"]})
        assert list(ours["efficiency"].values.flat) == [point["summary"]["efficiency"] for point in theirs["points"]]
    assert ours["crystal.length"].units == "m" and ours["waves.harmonic.out.energy_J"].units == "J"
    assert triwave.open("theirs")["efficiency"].identical(ours["efficiency"])


def test_a_point_that_fails_is_nan_with_a_reason(doubler):
    with pytest.warns(triwave.TriwaveWarning, match="1 of 2 points failed"):
        sweep = triwave.sweep(doubler, {"crystal.length": ["1 mm", "-1 mm"]})
    assert sweep["efficiency"][0] > 0 and np.isnan(sweep["efficiency"][1]) and "length" in sweep["error"][1].item()
    with pytest.raises(triwave.InputError) as caught:
        triwave.sweep(doubler, {"crystal.length": np.linspace(1, 2, 3)})
    assert caught.value.key == "crystal.length"


def test_the_best_focusing_is_boyd_and_kleinmans():
    best = triwave.optimize(triwave.example("shg-cw"),
                            {"waves.fundamental.xi": (1, 6), "crystal.delta_k": "-300/m:0/m"},
                            set={"waves.fundamental.power": "1 mW"}, folder="search")
    assert best.values["waves.fundamental.xi"] == pytest.approx(2.84, rel=0.05)
    assert triwave.run(best.config).summary["efficiency"] == pytest.approx(best.value, rel=2e-3)
    assert repr(triwave.open("search")) == repr(best)


def test_match_is_the_launchers(launcher):
    matches = triwave.match("BBO", "1064 nm", duty_cycle=0.5)
    assert matches == launcher("match", "--material", "BBO", "--wavelengths", "1064nm")["solutions"]
    assert np.degrees(matches[0]["theta_rad"]) == pytest.approx(22.8, abs=0.1) and "ooe" in repr(matches)
    assert len(triwave.match("MgO:PPLN", pump="1064 nm", period="30 um", scan={"temperature": "40C:100C:4"})) >= 4
    with pytest.raises(triwave.InputError) as caught:
        triwave.match("BBO", "1064 nm", theta=3)
    assert caught.value.key == "theta"


def test_indices_for_an_array_of_wavelengths():
    # Malitson, J. Opt. Soc. Am. 55, 1205 (1965).
    index = triwave.crystal("fused silica").index((np.array([587.56, 1064]), "nm"), "n")
    np.testing.assert_allclose(index, [1.45846, 1.44963], atol=1e-5)
    assert triwave.crystal("LBO").optics("1 um", "100 C")["gvd"].dims == ("axis",) and "LBO" in triwave.crystals()
    with pytest.raises(triwave.InputError, match="opaque"):
        triwave.crystal("BBO").index(["1 um", "10 um"])
